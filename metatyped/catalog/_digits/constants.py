"""The endless digits of π and e: consume terms of a series, and output the digits they fix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from metatyped import Streaming, check_streaming, stream_chunks
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._constructors.capture import capture_metamorphism
from metatyped._support.integers import check_base, fast, low_bits, power
from metatyped.catalog._digits.interval import Interval, common_digit, common_digits
from metatyped.catalog._digits.series import PI, E, Series, Terms, join
from metatyped.catalog._evidence import QUICK, SMALL, once

_FIRST_CHUNK = 9  # terms of the series to start with: few, so that the first digits come quickly


class State(NamedTuple):
    """The state of an `Expansion`: the terms summed so far, and the digits already output."""

    consumed: int
    """How many terms have been consumed."""
    terms: Terms
    places: int
    """How many digits after the point have been produced."""
    interval: Interval
    """Bounds on the digits that have not been produced yet."""


@dataclass(frozen=True)
class Expansion:
    """The digits after the point of a series' limit. An item is a request for one more term."""

    series: Series
    base: int

    @property
    def initial(self) -> State:
        return self._state(self.series.head, self.series.terms(0, self.series.head), 0)

    def _state(self, count: int, terms: Terms, places: int) -> State:
        """The state with these `count` terms, once `places` digits have been produced."""
        p, q, t = terms
        low, width, bits = self.series.bounds(count, terms)
        shift = power(self.base, places)
        interval = int(low_bits(low * shift, bits)), int(width * shift), 1 << bits
        return State(count, (int(p), int(q), int(t)), places, interval)

    def consume(self, state: State, _: None) -> State:
        terms = join(state.terms, self.series.term(state.consumed))
        return self._state(state.consumed + 1, terms, state.places)

    def produce(self, state: State) -> tuple[int, State] | None:
        step = common_digit(state.interval, self.base)
        if step is None:
            return None
        digit, interval = step
        return digit, state._replace(places=state.places + 1, interval=interval)

    def consume_block(self, state: State, requests: Sequence[None]) -> State:
        p, q, t = state.terms
        count = state.consumed + len(requests)
        terms = join((fast(p), fast(q), fast(t)), self.series.terms(state.consumed, count))
        return self._state(count, terms, state.places)

    def produce_block(self, state: State) -> tuple[Sequence[int], State]:
        digits, interval = common_digits(state.interval, self.base)
        return digits, state._replace(places=state.places + len(digits), interval=interval)


@once
def _law(series: Series, base: int) -> Streaming[None, int]:
    """Evidence for one expansion. For a large base, the laws are tested with a small one."""
    if base > SMALL:
        spec = Expansion(series, base)
        return assume_lawful_like(_law(series, SMALL), capture_metamorphism(spec, spec, flush=None))
    # One item gives dozens of digits, each of them a test case, so less effort is enough.
    return check_streaming(Expansion(series, base), items=[None], effort=QUICK / 20)


def _requests(size: int) -> Iterator[Sequence[None]]:
    """Endless chunks of requests for terms. Each doubles the number of terms so far."""
    yield (None,) * size
    while True:
        yield (None,) * size
        size *= 2


def _digits(series: Series, base: int) -> Iterator[int]:
    """The whole part of a series' limit, and then its digits."""
    low, _, bits = series.bounds(series.head, series.terms(0, series.head))
    batches = stream_chunks(_law(series, check_base("base", base)), _requests(_FIRST_CHUNK))
    return chain([low >> bits], chain.from_iterable(batches))


def pi_digits(base: int = 10) -> Iterator[int]:
    """The digits of π, without end.

    >>> from itertools import islice
    >>> list(islice(pi_digits(), 6)), list(islice(pi_digits(2), 6))
    ([3, 1, 4, 1, 5, 9], [3, 0, 0, 1, 0, 0])

    Args:
        base: An integer of any type and size.

    Returns:
        An endless iterator: the whole part as one number, and then the digits after the point.

    Raises:
        ValueError: If the base is below 2.
    """
    return _digits(PI, base)


def e_digits(base: int = 10) -> Iterator[int]:
    """The digits of e, without end.

    >>> from itertools import islice
    >>> list(islice(e_digits(), 6))
    [2, 7, 1, 8, 2, 8]

    Args:
        base: An integer of any type and size.

    Returns:
        An endless iterator: the whole part as one number, and then the digits after the point.

    Raises:
        ValueError: If the base is below 2.
    """
    return _digits(E, base)
