"""Continued fractions from digits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from metatyped import Streaming, check_streaming, stream
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._constructors.capture import capture_metamorphism
from metatyped._support.integers import check_base
from metatyped.catalog._digits.checked import digit_in
from metatyped.catalog._evidence import QUICK, SMALL, once

State: TypeAlias = tuple[int, int, int, int]
"""`(a, b, c, d)`, as in `ContinuedFraction`."""


@dataclass(frozen=True)
class ContinuedFraction:
    """The specification of a continued fraction, whose state is a Möbius transformation.

    What is left to expand is (a x + b) / (c x + d), where 0 <= x < 1 is the unread input.
    """

    source: int

    initial = (1, 0, 0, 1)

    def consume(self, state: State, item: int) -> State:
        """Put (digit + x) / source in the place of x."""
        a, b, c, d = state
        digit = digit_in(self.source, item)
        return a, a * digit + b * self.source, c, c * digit + d * self.source

    def flush(self, state: State) -> tuple[int, State] | None:
        """Take the next term as if the input had ended (x = 0): a step of Euclid's algorithm."""
        a, b, c, d = state
        if d == 0:
            return None
        term = b // d
        return term, (c, d, a - term * c, b - term * d)

    def produce(self, state: State) -> tuple[int, State] | None:
        """Take the same term as `flush`, but only if it is right for every x up to 1."""
        step = self.flush(state)
        if step is None:
            return None
        _, (a, b, c, d) = step
        return step if 0 <= c + d <= a + b else None


@once
def _law(source: int) -> Streaming[int, int]:
    """Evidence for one base. For a large base, the laws are tested with a small one."""
    spec = ContinuedFraction(source)
    if source > SMALL:
        return assume_lawful_like(_law(SMALL), capture_metamorphism(spec, spec, flush=spec.flush))
    return check_streaming(spec, items=range(source), flush=spec.flush, effort=QUICK)


def continued_fraction(digits: Iterable[int], *, source: int) -> Iterator[int]:
    """The terms of the continued fraction of 0.digits, starting with 0.

    >>> list(continued_fraction([6, 2, 5], source=10))
    [0, 1, 1, 1, 2]

    Args:
        digits: The digits after the point, as integers of any type. They may be endless. If they
            then spell a rational, as 0.333... does, some term is never determined.
        source: Their base.

    Returns:
        A lazy iterator of the terms, each as soon as further digits cannot change it.

    Raises:
        ValueError: If the base is below 2.
        InvalidItemError: From the iterator, at an item that is not a digit.
    """
    return stream(_law(check_base("source", source)), digits)
