"""Base conversion for fractions, on integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeAlias

from metatyped import Streaming, check_streaming, stream, stream_chunks
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._constructors.capture import capture_metamorphism
from metatyped._support.integers import check_base, fast, from_digits, power
from metatyped.catalog._digits.checked import digit_in, digits_in
from metatyped.catalog._digits.interval import (
    Interval,
    common_digit,
    common_digits,
    leading_digits,
)
from metatyped.catalog._evidence import QUICK, SMALL, once

# `flush_block` gives digits in blocks that double in size. The first has `_FIRST_BLOCK` digits, so
# that a few digits are cheap. Even for a small state they grow to `_MIN_LONGEST_BLOCK`, to spread
# each call's overhead.
_FIRST_BLOCK = 4
_MIN_LONGEST_BLOCK = 1024


State: TypeAlias = tuple[Interval, int]
"""`(interval, flushed)`: where the rest of the output lies, and how many digits were flushed."""


@dataclass(frozen=True)
class Conversion:
    """Base conversion whose state is the interval in which the rest of the output lies.

    It is `RationalConversion` with one denominator, in units of the last output digit. In that
    class's terms, `low / scale` is v / (w_o b_o), and `width / scale` is w_i b_i / (w_o b_o).
    """

    source: int
    target: int

    initial = ((0, 1, 1), 0)

    def consume(self, state: State, digit: int) -> State:
        (low, width, scale), flushed = state
        return (low * self.source + digit * width, width, scale * self.source), flushed

    def produce(self, state: State) -> tuple[int, State] | None:
        interval, flushed = state
        step = common_digit(interval, self.target)
        if step is None:
            return None
        digit, rest = step
        return digit, (rest, flushed)

    def flush(self, state: State) -> tuple[int, State] | None:
        """The next digit after the input has ended, when the interval has width 0."""
        (low, _, scale), flushed = state
        step = common_digit((low, 0, scale), self.target)
        if step is None:
            return None
        digit, rest = step
        return digit, (rest, flushed + 1)

    def consume_block(self, state: State, digits: Sequence[int]) -> State:
        (low, width, scale), flushed = state
        shift = power(self.source, len(digits))
        low = fast(low) * shift + from_digits(digits, self.source) * fast(width)
        return (int(low), width, int(fast(scale) * shift)), flushed

    def produce_block(self, state: State) -> tuple[Sequence[int], State]:
        interval, flushed = state
        digits, rest = common_digits(interval, self.target)
        return digits, (rest, flushed)

    def flush_block(self, state: State) -> tuple[Sequence[int], State]:
        """Flush many digits at once, in blocks that double until they are as long as the state."""
        (low, _, scale), flushed = state
        if low == 0:
            return (), state
        longest = max(_MIN_LONGEST_BLOCK, scale.bit_length() // self.target.bit_length())
        count = min(flushed + _FIRST_BLOCK, longest)
        digits, interval = leading_digits((low, 0, scale), self.target, count)
        return digits, (interval, flushed + len(digits))


class BaseConversion(Conversion):
    """A `Conversion` that refuses what is not a digit."""

    def consume(self, state: State, digit: int) -> State:
        return super().consume(state, digit_in(self.source, digit))

    def consume_block(self, state: State, digits: Sequence[int]) -> State:
        return super().consume_block(state, digits_in(self.source, digits))


@once
def base_conversion(source: int, target: int) -> Streaming[int, int]:
    """The evidence behind `convert_fraction`, for use with `stream`, `Feeder` or pipelines.

    >>> from metatyped import Feeder
    >>> feeder = Feeder(base_conversion(10, 2))
    >>> feeder.feed([6, 2, 5]), list(feeder.close())
    ([1, 0, 1], [])

    Args:
        source: The base of the input, an integer of any type and size.
        target: The base of the output.

    Returns:
        Evidence for a converter of the digits after the point, most significant first. For a base
        above 256, the laws are tested with base 256 instead.

    Raises:
        ValueError: If a base is below 2.
        InvalidItemError: In a run, at an item that is not a digit.
    """
    spec = BaseConversion(check_base("source", source), check_base("target", target))
    model = BaseConversion(min(spec.source, SMALL), min(spec.target, SMALL))
    law = check_streaming(
        model,
        items=range(model.source),
        flush=model.flush,
        flush_block=model.flush_block,
        # If `source` dwarfs `target`, one item gives many test cases, so less effort is enough.
        effort=QUICK * min(0.5, model.target.bit_length() / model.source.bit_length()),
    )
    if model == spec:
        return law
    captured = capture_metamorphism(spec, spec, flush=spec.flush, flush_block=spec.flush_block)
    return assume_lawful_like(law, captured)


def _doubling(digits: Iterable[int]) -> Iterator[list[int]]:
    """Group the digits into chunks that double in size."""
    rest = iter(digits)
    size = 1
    while chunk := list(islice(rest, size)):
        yield chunk
        size *= 2


def convert_fraction(
    digits: Iterable[int], *, source: int, target: int, patience: int | None = None
) -> Iterator[int]:
    """Convert the digits after the point from one base to another, exactly and lazily.

    >>> list(convert_fraction([6, 2, 5], source=10, target=2))
    [1, 0, 1]

    Args:
        digits: Integers of any type, most significant first. They may be endless. An iterator is
            never read ahead, and takes quadratic time. A sequence goes in by chunks that double,
            which is far faster, unless `patience` is given.
        source: The base of the input, of any size.
        target: The base of the output.
        patience: How many digits in a row may give no output. By default there is no bound.

    Returns:
        A lazy iterator of digits, which may be endless even if the input is not.

    Raises:
        ValueError: If a base is below 2.
        InvalidItemError: From the iterator, at an item that is not a digit.
        StalledError: From the iterator, once `patience` has run out.
    """
    law = base_conversion(source, target)
    if isinstance(digits, Sequence) and patience is None:
        return chain.from_iterable(stream_chunks(law, _doubling(digits)))
    return stream(law, digits, patience=patience)
