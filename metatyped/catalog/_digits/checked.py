"""Digits as input: checked, and in blocks where they are all to hand."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from operator import index

from metatyped import InvalidItemError


def checked_digits(digits: Iterable[int], base: int, start: int = 0) -> Iterator[int]:
    for position, digit in enumerate(digits, start):
        try:
            number = index(digit)
        except TypeError:
            raise InvalidItemError(digit, "a digit must be an int", position) from None
        if not 0 <= number < base:
            reason = f"not a digit in base {base}" if base < 10**30 else "not a digit in this base"
            raise InvalidItemError(digit, reason, position)
        yield number


def checked_blocks(digits: Sequence[int], base: int) -> Iterator[Sequence[int]]:
    """Blocks that double, from one digit. The digits before a bad one come first."""
    rest, start = iter(digits), 0
    valid = bytes(range(min(base, 256)))
    while block := list(islice(rest, start + 1)):
        packed = None
        with suppress(TypeError, ValueError):
            packed = bytes(block)
        if packed is not None and not packed.translate(None, valid):
            yield packed
        else:
            good: list[int] = []
            try:
                good.extend(checked_digits(block, base, start))
            except InvalidItemError:
                yield good
                raise
            yield good
        start += len(block)
