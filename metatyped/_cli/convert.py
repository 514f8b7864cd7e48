"""The `metatyped convert` command.

A complete numeral is converted by long division, which can find its repeating part. One that is
still arriving on a pipe goes through the catalog's `base_conversion`, and each digit is printed as
soon as further input cannot change it.
"""

import time
from collections.abc import Iterator
from itertools import islice, repeat

from metatyped import Feeder
from metatyped._cli.expansion import MORE, expand, spell, spell_whole, with_period
from metatyped._cli.numeral import InputError, Numeral
from metatyped._cli.reading import read_text
from metatyped._support.integers import divide, from_digits, power
from metatyped.catalog import base_conversion

_DEFAULT_DIGITS = 1_000
# Once the digits asked for are printed, the command reads on in a pipe, to learn whether more would
# follow, and whether a late exponent makes them wrong. The pipe may be endless, hence these limits.
_LOOK_AHEAD = 1_000_000  # the most characters to read on for
_LEAST_LOOK_AHEAD = 10_000  # this many are waited for, however long they take
_PATIENCE_SECONDS = 1.0  # how long to wait for the others
_TOO_LATE = (
    "an exponent or a / came too late, so any digits printed are wrong: "
    "give the numeral as an argument, or from a file with <"
)


def convert(text: str, source: int | None, target: int, limit: int | None) -> Iterator[str]:
    """Yield the numeral `text` in the base `target`, with at most `limit` digits after the point.

    If `text` is `-`, the numeral is read from standard input.
    """
    is_piped = text == "-"
    numeral = Numeral(read_text() if is_piped else [text], source)
    if is_piped and numeral.has_point and not numeral.is_scaled():
        yield from _streamed(numeral, target, limit)
    else:
        yield _exact(numeral, target, _DEFAULT_DIGITS if limit is None else limit)


def _exact(numeral: Numeral, target: int, limit: int) -> str:
    """Read the numeral to its end, and convert it by long division."""
    numeral.read()
    numerator, denominator = numeral.magnitude()
    whole, rest = map(int, divide(numerator, denominator))
    sign = "-" if numeral.negative and numerator else ""
    tail = with_period(rest, denominator, target, limit)
    return sign + spell_whole(whole, target) + _with_point(tail)


def _with_point(tail: str) -> str:
    """The fractional part, with a point in front if it has any digits."""
    return tail if tail in ("", MORE) else f".{tail}"


def _streamed(numeral: Numeral, target: int, limit: int | None) -> Iterator[str]:
    """Yield the result in parts, each as soon as further input cannot change it."""
    whole = int(from_digits(numeral.whole, numeral.base))
    sign = "-" if numeral.negative else ""
    tail = filter(None, _fraction_parts(numeral, target, limit))
    if whole:
        yield sign + spell_whole(whole, target)
        yield _with_point(next(tail, ""))
    else:
        # Print nothing until the first part of the fraction is known: "-0" may turn out to be 0,
        # and "." may turn out not to be a numeral.
        first = next(tail, "")
        yield f"{sign}0{_with_point(first)}" if first else "0"
    yield from tail


def _fraction_parts(numeral: Numeral, target: int, limit: int | None) -> Iterator[str]:
    """Yield the digits after the point as they become known, then `...` if some are left out."""
    feeder = Feeder(base_conversion(numeral.base, target))
    printed = 0
    unneeded = 0  # input digits that have come since the last output digit that is wanted
    for chunk in numeral.fraction():
        if printed == limit:
            unneeded += len(chunk)
        digits = feeder.feed(chunk)
        wanted = digits if limit is None else digits[: limit - printed]
        yield spell(wanted)
        printed += len(wanted)
        if len(wanted) < len(digits) or unneeded > _LOOK_AHEAD:
            yield MORE
            if _is_scaled_later(numeral):
                raise InputError(_TOO_LATE)
            return
    if numeral.exponent:
        raise InputError(_TOO_LATE)
    rest = _after_period(numeral, target, printed) if numeral.period else feeder.close()
    yield spell(islice(rest, _DEFAULT_DIGITS if limit is None else limit - printed))
    if next(rest, None) is not None:
        yield MORE


def _after_period(numeral: Numeral, target: int, printed: int) -> Iterator[int]:
    """The output digits after the first `printed`, for a numeral that ended in a repeating part."""
    numerator, denominator = numeral.magnitude()
    _, rest = divide(numerator * power(target, printed), denominator)
    if rest == 0 and set(numeral.period) == {numeral.base - 1}:
        # The input ends like 0.4(9), so the digits already printed are just below the exact value.
        # Continue with the target base's highest digit.
        return repeat(target - 1)
    return expand(int(rest), denominator, target)


def _is_scaled_later(numeral: Numeral) -> bool:
    """Whether an exponent or a `/` comes soon. The wait is bounded: the input may be endless."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    count = _LEAST_LOOK_AHEAD
    while not numeral.is_scaled(count):
        if count >= _LOOK_AHEAD or time.monotonic() >= deadline:
            return False
        count = min(2 * count, _LOOK_AHEAD)
    return True
