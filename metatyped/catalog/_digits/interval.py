"""The digits that every number in an interval shares. All that streams digits produces this way."""

from collections.abc import Sequence
from math import log2
from typing import TypeAlias

from metatyped._support.integers import divide, fast, power, to_digits

Interval: TypeAlias = tuple[int, int, int]
"""`(low, width, scale)`: from `low / scale`, up to but not including `(low + width) / scale`."""


def settled_digit(interval: Interval, base: int) -> tuple[int, Interval] | None:
    """The first digit and what is left, if the whole interval agrees on it and is not at 0."""
    low, width, scale = interval
    digit, rest = divmod(low * base, scale)
    if low > 0 and rest + width * base <= scale:
        return digit, (rest, width * base, scale)
    return None


def leading_digits(interval: Interval, base: int, count: int) -> tuple[Sequence[int], Interval]:
    """The first digits of the low end, in one division, without zeros that nothing follows."""
    low, width, scale = interval
    shift = power(base, count)
    quotient, rest = divide(fast(low) * shift, scale)
    digits = to_digits(quotient, base, count)
    if rest == 0 and (zeros := _trailing(digits, 0)):
        digits, shift = digits[: count - zeros], power(base, count - zeros)
    return digits, (int(rest), int(fast(width) * shift), scale)


def settled_digits(interval: Interval, base: int) -> tuple[Sequence[int], Interval]:
    """Many steps of `settled_digit` at once."""
    if (step := settled_digit(interval, base)) is None:
        return (), interval
    _, width, scale = interval
    # Over this many digits the interval stays narrower than the last of them.
    count = int((scale.bit_length() - 1 - width.bit_length()) / log2(base)) - 1
    if count < 2:
        return (step[0],), step[1]
    digits, rest = leading_digits(interval, base, count)
    if rest[0] + rest[1] <= scale:
        return digits, rest
    # It straddles a boundary, as 0.1299... and 0.1300... do: a carry could change these digits.
    return leading_digits(interval, base, len(digits) - _trailing(digits, base - 1) - 1)


def _trailing(digits: Sequence[int], digit: int) -> int:
    return next((n for n, other in enumerate(reversed(digits)) if other != digit), len(digits))
