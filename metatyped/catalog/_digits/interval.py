"""The leading digits that all numbers in an interval share, which are therefore safe to output."""

from collections.abc import Sequence
from math import log2
from typing import TypeAlias

from metatyped._support.integers import divide, fast, power, to_digits

Interval: TypeAlias = tuple[int, int, int]
"""`(low, width, scale)`: from `low / scale`, up to but not including `(low + width) / scale`."""


def common_digit(interval: Interval, base: int) -> tuple[int, Interval] | None:
    """The first digit and the remaining interval, if all numbers in the interval share that digit.

    Returns `None` if they do not, or if the interval starts at 0, where the expansion may have
    ended.
    """
    low, width, scale = interval
    digit, rest = divmod(low * base, scale)
    if low > 0 and rest + width * base <= scale:
        return digit, (rest, width * base, scale)
    return None


def leading_digits(interval: Interval, base: int, count: int) -> tuple[Sequence[int], Interval]:
    """The first `count` digits of the interval's low end, and the remaining interval.

    It takes one division. If the expansion ends within those digits, trailing zeros are dropped.
    """
    low, width, scale = interval
    shift = power(base, count)
    quotient, rest = divide(fast(low) * shift, scale)
    digits = to_digits(quotient, base, count)
    zeros = _trailing(digits, 0) if rest == 0 else 0
    if zeros:
        digits = digits[: count - zeros]
        shift = power(base, count - zeros)
    return digits, (int(rest), int(fast(width) * shift), scale)


def common_digits(interval: Interval, base: int) -> tuple[Sequence[int], Interval]:
    """Leading digits that all numbers in the interval share, and the remaining interval."""
    step = common_digit(interval, base)
    if step is None:
        return (), interval
    _, width, scale = interval
    # After this many digits, the interval is still narrower than one unit of the last digit.
    count = int((scale.bit_length() - 1 - width.bit_length()) / log2(base)) - 1
    if count < 2:
        digit, rest = step
        return (digit,), rest
    digits, rest = leading_digits(interval, base, count)
    rest_low, rest_width, _ = rest
    if rest_low + rest_width <= scale:
        return digits, rest
    # The interval straddles a boundary, as from 0.1299... to 0.1300... does. So leave out the
    # trailing 9s (in base 10) and the digit before them, which a carry could change.
    return leading_digits(interval, base, len(digits) - _trailing(digits, base - 1) - 1)


def _trailing(digits: Sequence[int], digit: int) -> int:
    """How many times `digit` is repeated at the end of `digits`."""
    for count, other in enumerate(reversed(digits)):
        if other != digit:
            return count
    return len(digits)
