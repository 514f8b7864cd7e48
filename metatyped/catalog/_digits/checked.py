"""Refusing input that is not digits."""

from collections.abc import Sequence
from operator import index

from metatyped import InvalidItemError


def digit_in(base: int, item: int) -> int:
    """An integer of any type, as an `int` below the base."""
    try:
        digit = index(item)
    except TypeError:
        raise InvalidItemError(item, "a digit must be an int") from None
    if not 0 <= digit < base:
        # Python will not print a huge int.
        reason = f"not a digit in base {base}" if base < 10**30 else "not a digit in this base"
        raise InvalidItemError(item, reason)
    return digit


def digits_in(base: int, items: Sequence[int]) -> Sequence[int]:
    """`digit_in` for each. If they fit in bytes, that takes no loop in Python."""
    try:
        data = bytes(iter(items))  # given an array itself, `bytes` would copy its memory
    except (TypeError, ValueError):
        pass
    else:
        strays = data.translate(None, delete=bytes(range(min(base, 256))))
        if not strays:
            return data
    return [digit_in(base, item) for item in items]
