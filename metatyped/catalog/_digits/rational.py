"""Base conversion as the paper writes it (sections 2 and 5): to be read, and too slow to run."""

from dataclasses import dataclass
from fractions import Fraction
from operator import index
from typing import TypeAlias, final

_State: TypeAlias = tuple[Fraction, Fraction, Fraction]


@final
@dataclass(frozen=True)
class RationalConversion:
    """The state is (v, w_i, w_o): an accumulator, and the weights of the next digits in and out.

    >>> from metatyped import left_metamorphism
    >>> spec = RationalConversion(source=10, target=2)
    >>> list(left_metamorphism(spec, spec, [6, 2, 5], flush=spec.flush))
    [1, 0, 1]
    """

    source: int
    target: int

    def __post_init__(self) -> None:
        # The fixed width of a NumPy integer would spread to the fractions, and overflow.
        vars(self).update({name: index(base) for name, base in vars(self).items()})

    @property
    def initial(self) -> _State:
        """e_C."""
        return Fraction(0), Fraction(1, self.source), Fraction(1, self.target)

    def consume(self, state: _State, digit: int, /) -> _State:
        """▷_C."""
        v, w_i, w_o = state
        return v + digit * w_i, w_i / self.source, w_o

    def flush(self, state: _State, /) -> tuple[int, _State] | None:
        """g_C: right once the input has ended, and too eager before."""
        v, w_i, w_o = state
        if v <= 0:
            return None
        digit = v // w_o
        return digit, (v - digit * w_o, w_i, w_o / self.target)

    def produce(self, state: _State, /) -> tuple[int, _State] | None:
        """g'_C: only a digit that no further input can change."""
        v, w_i, w_o = state
        digit = v // w_o
        r = v - digit * w_o
        if v > 0 and r + self.source * w_i <= w_o:
            return digit, (r, w_i, w_o / self.target)
        return None
