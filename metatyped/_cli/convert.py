"""`metatyped convert`."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat

from metatyped import Feeder
from metatyped._cli.expansion import expand, spell, spell_whole, with_period
from metatyped._cli.numeral import Numeral
from metatyped._cli.stdin import read_text
from metatyped._integers import divide, from_digits, power
from metatyped.catalog import base_conversion

_DEFAULT_DIGITS = 1_000
_LOOK_AHEAD = 1_000_000
"""Input digits to read, once all that was asked for is printed, to learn if more would follow."""


def run(options: Namespace) -> Iterator[str]:
    source, target, limit = options.source, options.target, options.digits
    if options.numeral == "-":
        return _streamed(Numeral(read_text(), source), source, target, limit)
    limit = _DEFAULT_DIGITS if limit is None else limit
    return iter([_exact(Numeral([options.numeral], source), source, target, limit)])


def _ratio(fraction: Sequence[int], period: Sequence[int], base: int) -> tuple[int, int]:
    """0.fraction(period), as a numerator and a denominator."""
    nines = power(base, len(period)) - 1 if period else 1
    numerator = from_digits(fraction, base) * nines + from_digits(period, base)
    return int(numerator), int(power(base, len(fraction)) * nines)


def _exact(numeral: Numeral, source: int, target: int, limit: int) -> str:
    fraction = bytes(chain.from_iterable(numeral.fraction()))
    numerator, denominator = _ratio(fraction, numeral.period, source)
    carry, numerator = divide(numerator, denominator)  # 0.(9) is 1
    whole = int(from_digits(numeral.whole, source) + carry)
    sign = "-" if numeral.negative and (whole or numerator) else ""
    tail = with_period(int(numerator), denominator, target, limit)
    return sign + spell_whole(whole, target) + "." * (tail not in ("", "...")) + tail


def _after_period(
    fraction: Sequence[int], period: Sequence[int], source: int, target: int, printed: int
) -> Iterator[int]:
    """The digits after those printed, now that the value is known."""
    numerator, denominator = _ratio(fraction, period, source)
    _, rest = divide(numerator * power(target, printed), denominator)
    if rest == 0 and set(period) == {source - 1}:
        return repeat(target - 1)  # what is printed stays just below the value, as 0.4(9) does
    return expand(int(rest), denominator, target)


def _settled(numeral: Numeral, source: int, target: int, limit: int | None) -> Iterator[str]:
    """The digits after the point as they settle, and then "..." if they are not all."""
    feeder, fraction = Feeder(base_conversion(source, target)), bytearray()
    printed = unneeded = 0
    for block in numeral.fraction():
        fraction += bytes(block)
        unneeded += len(block) * (printed == limit)
        digits = feeder.feed(block)
        wanted = digits if limit is None else digits[: limit - printed]
        yield spell(wanted)
        printed += len(wanted)
        if len(wanted) < len(digits) or unneeded > _LOOK_AHEAD:
            yield "..."
            return
    rest = feeder.close()
    if numeral.period:
        rest = _after_period(fraction, numeral.period, source, target, printed)
    yield spell(islice(rest, _DEFAULT_DIGITS if limit is None else limit - printed))
    yield "..." * (next(rest, None) is not None)


def _streamed(numeral: Numeral, source: int, target: int, limit: int | None) -> Iterator[str]:
    whole = int(from_digits(numeral.whole, source))
    head = "-" * numeral.negative + spell_whole(whole, target)
    point = "."
    if whole:  # before that, "-0" may turn out to be 0, and "." to be no numeral
        yield head
        head = ""
    for text in filter(None, _settled(numeral, source, target, limit)):
        yield head + point * (text != "...") + text
        head = point = ""
    if head:
        yield "0"
