"""Checking that input items are digits."""

from collections.abc import Sequence
from operator import index

from metatyped import InvalidItemError

_HUGE_BASE = 10**30  # from here on, a message leaves the base out: Python will not print a huge int


def digit_in(base: int, item: int) -> int:
    """Return an integer of any type as an `int`. Raises `InvalidItemError` if it is no digit."""
    try:
        digit = index(item)
    except TypeError:
        raise InvalidItemError(item, "a digit must be an int") from None
    if not 0 <= digit < base:
        shown = f"base {base}" if base < _HUGE_BASE else "this base"
        reason = f"not a digit in {shown}"
        raise InvalidItemError(item, reason)
    return digit


def digits_in(base: int, items: Sequence[int]) -> Sequence[int]:
    """Apply `digit_in` to each item. If they fit in bytes, that takes no loop in Python."""
    try:
        data = bytes(iter(items))  # given an array itself, `bytes` would copy its memory
    except (TypeError, ValueError):
        pass
    else:
        invalid = data.translate(None, delete=bytes(range(min(base, 256))))
        if not invalid:
            return data
    return [digit_in(base, item) for item in items]
