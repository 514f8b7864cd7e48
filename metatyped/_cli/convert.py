"""`metatyped convert`."""

import time
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice, repeat

from metatyped import Feeder
from metatyped._cli.expansion import expand, spell, spell_whole, with_period
from metatyped._cli.numeral import InputError, Numeral
from metatyped._cli.stdin import read_text
from metatyped._support.integers import divide, from_digits, power
from metatyped.catalog import base_conversion

_DEFAULT_DIGITS = 1_000
_LOOK_AHEAD = 1_000_000
"""Input digits to read, once all that was asked for is printed, to learn what would follow."""
_LEAST_LOOK_AHEAD = 10_000
_PATIENCE_SECONDS = 1.0
_TOO_LATE = (
    "an exponent or a / came too late, so any digits printed are wrong: "
    "give the numeral as an argument, or from a file with <"
)


def run(options: Namespace) -> Iterator[str]:
    piped, target, limit = options.numeral == "-", options.target, options.digits
    numeral = Numeral(read_text() if piped else [options.numeral], options.source)
    if piped and numeral.has_point and not numeral.is_scaled():
        return _streamed(numeral, target, limit)
    return iter([_exact(numeral, target, _DEFAULT_DIGITS if limit is None else limit)])


def _exact(numeral: Numeral, target: int, limit: int) -> str:
    numeral.read()
    numerator, denominator = numeral.magnitude()
    whole, rest = map(int, divide(numerator, denominator))
    sign = "-" if numeral.negative and numerator else ""
    tail = with_period(rest, denominator, target, limit)
    return sign + spell_whole(whole, target) + "." * (tail not in ("", "...")) + tail


def _after_period(numeral: Numeral, target: int, printed: int) -> Iterator[int]:
    """The digits after those printed, now that the value is known."""
    numerator, denominator = numeral.magnitude()
    _, rest = divide(numerator * power(target, printed), denominator)
    if rest == 0 and set(numeral.period) == {numeral.base - 1}:
        return repeat(target - 1)  # what is printed stays just below the value, as 0.4(9) does
    return expand(int(rest), denominator, target)


def _is_scaled_later(numeral: Numeral) -> bool:
    """Read on for an exponent or a `/`, but not for long: the input may be slow and endless."""
    deadline, count = time.monotonic() + _PATIENCE_SECONDS, _LEAST_LOOK_AHEAD
    while not numeral.is_scaled(count):
        if count >= _LOOK_AHEAD or time.monotonic() >= deadline:
            return False
        count = min(2 * count, _LOOK_AHEAD)
    return True


def _settled(numeral: Numeral, target: int, limit: int | None) -> Iterator[str]:
    """The digits after the point as they settle, and then "..." if they are not all."""
    feeder = Feeder(base_conversion(numeral.base, target))
    printed = unneeded = 0
    for block in numeral.fraction():
        unneeded += len(block) * (printed == limit)
        digits = feeder.feed(block)
        wanted = digits if limit is None else digits[: limit - printed]
        yield spell(wanted)
        printed += len(wanted)
        if len(wanted) < len(digits) or unneeded > _LOOK_AHEAD:
            yield "..."
            if _is_scaled_later(numeral):
                raise InputError(_TOO_LATE)
            return
    if numeral.exponent:
        raise InputError(_TOO_LATE)
    rest = _after_period(numeral, target, printed) if numeral.period else feeder.close()
    yield spell(islice(rest, _DEFAULT_DIGITS if limit is None else limit - printed))
    yield "..." * (next(rest, None) is not None)


def _streamed(numeral: Numeral, target: int, limit: int | None) -> Iterator[str]:
    whole = int(from_digits(numeral.whole, numeral.base))
    head = "-" * numeral.negative + spell_whole(whole, target)
    point = "."
    if whole:  # before that, "-0" may turn out to be 0, and "." to be no numeral
        yield head
        head = ""
    for text in filter(None, _settled(numeral, target, limit)):
        yield head + point * (text != "...") + text
        head = point = ""
    if head:
        yield "0"
