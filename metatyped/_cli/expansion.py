"""Writing out a ratio of natural numbers as digits in some base."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from math import log2

from metatyped._support.integers import TO_NUMERALS, divide, fast, power, to_digits

MORE = "..."
"""What ends an expansion that has more digits than are printed."""

# Long division finds digits in blocks that double in size. `_FIRST_BLOCK` is small, so that a few
# digits are cheap. Even for a short denominator, blocks grow to `_MIN_LONGEST_BLOCK` digits, to
# spread the overhead of each step.
_FIRST_BLOCK = 4
_MIN_LONGEST_BLOCK = 1024


def spell(digits: Iterable[int]) -> str:
    """Each digit as its character, from `0` to `z`."""
    return bytes(digits).translate(TO_NUMERALS).decode()


def spell_whole(number: int, base: int) -> str:
    """A natural number in a base. Unlike `str`, this has no limit on its length."""
    if number == 0:
        return "0"
    count = int(number.bit_length() / log2(base)) + 2  # enough, whatever the rounding
    return spell(to_digits(number, base, count)).lstrip("0")


def ends(numerator: int, denominator: int, base: int) -> bool:
    """Whether the expansion is finite."""
    # The expansion is finite if some power of `base` clears the denominator. This power is high
    # enough, since no prime divides the denominator more times than it has bits.
    _, rest = divide(numerator * power(base, denominator.bit_length()), denominator)
    return rest == 0


def expand(numerator: int, denominator: int, base: int) -> Iterator[int]:
    """The digits after the point of a fraction below 1, by long division, many at each step."""
    longest = max(_MIN_LONGEST_BLOCK, denominator.bit_length() // base.bit_length())

    def blocks(rest: int, divisor: int) -> Iterator[Sequence[int]]:
        count = _FIRST_BLOCK
        while rest:
            quotient, rest = divide(rest * power(base, count), divisor)
            digits = bytes(to_digits(quotient, base, count))
            yield digits if rest else digits.rstrip(b"\0")
            count = min(2 * count, longest)

    return chain.from_iterable(blocks(fast(numerator), fast(denominator)))


def with_period(numerator: int, denominator: int, base: int, limit: int) -> str:
    """Up to `limit` digits of a proper fraction, with a repeating part in brackets, or `...`."""
    # The digits repeat when a remainder of the long division does. Two different remainders are at
    # least 1 / denominator apart, so they lead to different digits within `window` places.
    window = int(denominator.bit_length() / log2(base)) + 2
    digits = expand(numerator, denominator, base)
    text = ""
    count = 0
    while True:
        count = min(limit, 2 * count + window)
        text += spell(islice(digits, count + window - len(text)))
        has_ended = len(text) < count + window
        if has_ended and len(text) <= limit:
            return text
        period = None if has_ended else _period(text, window)
        if period is not None:
            start = _first_repeat(text, period, window)
            return f"{text[:start]}({text[start : start + period]})"
        if count == limit:
            return text[:limit] + MORE


def _period(text: str, window: int) -> int | None:
    """The distance back to the previous occurrence of the last `window` digits, if there is one."""
    backwards = text[::-1]
    distance = backwards.find(backwards[:window], 1)
    return distance if distance > 0 else None


def _first_repeat(text: str, period: int, window: int) -> int:
    """Where the digits start to repeat with this period."""

    def repeats(at: int) -> bool:
        return text[at : at + window] == text[at + period : at + period + window]

    return bisect_left(range(len(text) - window - period + 1), True, key=repeats)
