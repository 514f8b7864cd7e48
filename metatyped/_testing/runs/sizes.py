"""Keeping numbers that could exhaust a parser's memory out of the inputs that a check makes."""

import re
from collections.abc import Sequence

# The digit counts of a dangerous number. A shorter number is harmless as a size to allocate, and a
# longer one does not fit in 64 bits.
_LARGE_SIZE_DIGITS = range(7, 21)


def has_new_large_size(grown: Sequence[object], example: Sequence[object]) -> bool:
    """Whether an edit made a number that a parser may take for a size, and reserve gigabytes for.

    >>> has_new_large_size(b"*2222222222 $5", b"*2 $5")
    True
    """
    sizes = _large_sizes(grown)
    return bool(sizes) and not sizes <= _large_sizes(example)


def _large_sizes(whole: Sequence[object]) -> set[str]:
    text = whole.decode("latin-1") if isinstance(whole, bytes) else whole
    if not isinstance(text, str):
        return set()
    return {number for number in re.findall("[0-9]+", text) if len(number) in _LARGE_SIZE_DIGITS}
