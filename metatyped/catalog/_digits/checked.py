"""Digits as input."""

from collections.abc import Sequence
from operator import index

from metatyped import InvalidItemError


def digit_in(base: int, item: int) -> int:
    """An integer of any kind, as an `int` below the base."""
    try:
        digit = index(item)
    except TypeError:
        raise InvalidItemError(item, "a digit must be an int") from None
    if not 0 <= digit < base:
        reason = f"not a digit in base {base}" if base < 10**30 else "not a digit in this base"
        raise InvalidItemError(item, reason)
    return digit


def digits_in(base: int, items: Sequence[int]) -> Sequence[int]:
    """`digit_in` for each."""
    try:
        if not (data := bytes(iter(items))).translate(None, bytes(range(min(base, 256)))):
            return data
    except (TypeError, ValueError):
        pass
    return [digit_in(base, item) for item in items]
