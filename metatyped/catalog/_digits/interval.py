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
    zeros = _trailing(digits, 0) if rest == 0 else 0
    if zeros:
        digits = digits[: count - zeros]
        shift = power(base, count - zeros)
    return digits, (int(rest), int(fast(width) * shift), scale)


def settled_digits(interval: Interval, base: int) -> tuple[Sequence[int], Interval]:
    """Many steps of `settled_digit` at once."""
    step = settled_digit(interval, base)
    if step is None:
        return (), interval
    _, width, scale = interval
    # Over this many digits the interval stays narrower than the last of them.
    count = int((scale.bit_length() - 1 - width.bit_length()) / log2(base)) - 1
    if count < 2:
        digit, rest = step
        return (digit,), rest
    digits, rest = leading_digits(interval, base, count)
    rest_low, rest_width, _ = rest
    if rest_low + rest_width <= scale:
        return digits, rest
    # It straddles a boundary, as 0.1299... and 0.1300... do: a carry could change these digits.
    return leading_digits(interval, base, len(digits) - _trailing(digits, base - 1) - 1)


def _trailing(digits: Sequence[int], digit: int) -> int:
    """How many times this digit comes at the end."""
    for count, other in enumerate(reversed(digits)):
        if other != digit:
            return count
    return len(digits)
