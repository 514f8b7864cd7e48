"""Base conversion in the jigsaw model, for fractions and for naturals."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import index
from typing import TYPE_CHECKING, Self, TypeAlias

from metatyped import InfiniteJigsaw, Jigsaw, check_infinite_jigsaw, check_jigsaw
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._constructors.capture import capture_infinite_jigsaw, capture_jigsaw
from metatyped._core.evidence.seal import puzzle_of
from metatyped._support.integers import check_base
from metatyped.catalog._evidence import QUICK, SMALL, once

if TYPE_CHECKING:
    import numpy as np

    Array: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]


@dataclass(frozen=True)
class _Bases(ABC):
    """The base class of the two base-conversion jigsaws.

    In both, a piece rewrites a two-digit number in mixed bases, with the two bases swapped.
    """

    source: int
    target: int

    straight = 0

    def __post_init__(self) -> None:
        # The class is frozen, so this is the way to turn integers of other types into ints.
        object.__setattr__(self, "source", check_base("source", self.source))
        object.__setattr__(self, "target", check_base("target", self.target))

    def model(self) -> Self:
        """A copy of this jigsaw, with bases that are small enough for a quick check."""
        return type(self)(min(self.source, SMALL), min(self.target, SMALL))

    def read(self, item: int) -> int:
        """An integer of any type as an `int`. Anything else is left for `accepts` to refuse."""
        return index(item) if hasattr(item, "__index__") else item

    def is_flat(self, digit: int) -> bool:
        return digit == 0

    def accepts(self, digit: object) -> bool:
        return isinstance(digit, int) and 0 <= digit < self.source

    @property
    def piece_array(self) -> Callable[[Array, Array], tuple[Array, Array]] | None:
        """The NumPy form of `piece`, or `None` if the bases are so large that int64 overflows."""
        return self._pieces if self.source * self.target < 2**63 else None

    @abstractmethod
    def _pieces(self, digits: Array, edges: Array) -> tuple[Array, Array]:
        """Apply `piece` to each pair of a digit and an edge, with NumPy."""


class Fractions(_Bases):
    """The jigsaw for fractions, most significant digit first. The state is the fraction itself."""

    initial = Fraction(0)

    def prepend(self, digit: int, value: Fraction) -> Fraction:
        return (digit + value) / self.source

    def produce(self, value: Fraction) -> tuple[int, Fraction] | None:
        return divmod(value * self.target, 1) if value > 0 else None

    def piece(self, digit: int, edge: int) -> tuple[int, int]:
        return divmod(digit * self.target + edge, self.source)

    def _pieces(self, digits: Array, edges: Array) -> tuple[Array, Array]:
        return _divmod(digits * self.target + edges, self.source)


class EndlessFractions(Fractions):
    """The infinite jigsaw for fractions, in which zero gives the digit 0 for ever (section 6.2)."""

    def produce(self, value: Fraction) -> tuple[int, Fraction]:
        return divmod(value * self.target, 1)


class Naturals(_Bases):
    """The jigsaw for naturals, least significant digit first (Nakano). It cannot stream."""

    initial = 0

    def prepend(self, digit: int, number: int) -> int:
        return digit + self.source * number

    def produce(self, number: int) -> tuple[int, int] | None:
        return (number % self.target, number // self.target) if number > 0 else None

    def piece(self, digit: int, edge: int) -> tuple[int, int]:
        total = digit + self.source * edge
        return total % self.target, total // self.target

    def _pieces(self, digits: Array, edges: Array) -> tuple[Array, Array]:
        carries, remainders = _divmod(digits + self.source * edges, self.target)
        return remainders, carries


def _divmod(totals: Array, base: int) -> tuple[Array, Array]:
    """`divmod`, by `//` alone: NumPy vectorizes that for a constant divisor, but not `%`."""
    quotients = totals // base
    return quotients, totals - quotients * base


@once
def fraction_jigsaw(source: int, target: int) -> Jigsaw[int, int]:
    """Evidence for converting the digits after the point, most significant first.

    >>> from metatyped import jigsaw
    >>> list(jigsaw(fraction_jigsaw(10, 2), [6, 2, 5]))
    [1, 0, 1]

    Args:
        source: The base of the input, an integer of any type and size.
        target: The base of the output.

    Returns:
        Evidence for `jigsaw`, which refuses an item that is not a digit. For a base above 256, the
        laws are tested with base 256 instead.

    Raises:
        ValueError: If a base is below 2.
    """
    spec = Fractions(source, target)
    model = spec.model()
    law = check_jigsaw(model, model, model, items=range(model.source), effort=QUICK / 2)
    puzzle = capture_jigsaw(spec, spec, spec)
    puzzle = replace(puzzle, read=spec.read, array_passes=puzzle_of(law).array_passes)
    return assume_lawful_like(law, puzzle, is_the_model=model == spec)


@once
def infinite_fraction_jigsaw(source: int, target: int) -> InfiniteJigsaw[int, int]:
    """`fraction_jigsaw` as in section 6.2: where the expansion ends, zeros follow for ever.

    >>> from itertools import islice
    >>> from metatyped import jigsaw
    >>> list(islice(jigsaw(infinite_fraction_jigsaw(10, 2), [6, 2, 5]), 5))
    [1, 0, 1, 0, 0]

    Args:
        source: The base of the input, an integer of any type and size.
        target: The base of the output.

    Returns:
        Evidence for `jigsaw`, which refuses an item that is not a digit. For a base above 256, the
        laws are tested with base 256 instead.

    Raises:
        ValueError: If a base is below 2.
    """
    spec = EndlessFractions(source, target)
    model = spec.model()
    law = check_infinite_jigsaw(model, model, model, items=range(model.source), effort=QUICK / 2)
    puzzle = capture_infinite_jigsaw(spec, spec, spec)
    puzzle = replace(puzzle, read=spec.read, array_passes=puzzle_of(law).array_passes)
    return assume_lawful_like(law, puzzle, is_the_model=model == spec)


@once
def natural_jigsaw(source: int, target: int) -> Jigsaw[int, int]:
    """Evidence for converting a natural number, least significant digit first. 0 has no digits.

    >>> from metatyped import jigsaw
    >>> list(jigsaw(natural_jigsaw(10, 16), [4, 5, 2]))
    [14, 15]

    Args:
        source: The base of the input, an integer of any type and size.
        target: The base of the output.

    Returns:
        Evidence for `jigsaw`, which refuses an item that is not a digit. For a base above 256, the
        laws are tested with base 256 instead.

    Raises:
        ValueError: If a base is below 2.
    """
    spec = Naturals(source, target)
    model = spec.model()
    law = check_jigsaw(model, model, model, items=range(model.source), effort=QUICK / 2)
    puzzle = capture_jigsaw(spec, spec, spec)
    puzzle = replace(puzzle, read=spec.read, array_passes=puzzle_of(law).array_passes)
    return assume_lawful_like(law, puzzle, is_the_model=model == spec)
