"""Base conversion as the paper writes it (sections 2 and 5): to be read, and too slow to run."""

from dataclasses import dataclass
from fractions import Fraction
from operator import index
from typing import TypeAlias, final

_State: TypeAlias = tuple[Fraction, Fraction, Fraction]


@final
@dataclass(frozen=True)
class RationalConversion:
    """The paper's specification of base conversion, to read: `convert_fraction` is the one to run.

    >>> from metatyped import left_metamorphism
    >>> spec = RationalConversion(source=10, target=2)
    >>> list(left_metamorphism(spec, spec, [6, 2, 5], flush=spec.flush))
    [1, 0, 1]

    A state is `(v, w_i, w_o)`: an accumulator, and the weights of the next digits in and out.
    Neither the bases nor the digits are checked.

    Args:
        source: The base of the input, an integer of any type and size.
        target: The base of the output.
    """

    source: int
    target: int

    def __post_init__(self) -> None:
        # The fixed width of a NumPy integer would spread to the fractions, and overflow.
        object.__setattr__(self, "source", index(self.source))
        object.__setattr__(self, "target", index(self.target))

    @property
    def initial(self) -> _State:
        """The state before any digit, which is the paper's e_C.

        >>> RationalConversion(10, 2).initial
        (Fraction(0, 1), Fraction(1, 10), Fraction(1, 2))
        """
        return Fraction(0), Fraction(1, self.source), Fraction(1, self.target)

    def consume(self, state: _State, digit: int, /) -> _State:
        """Add one digit to the accumulator: the paper's ▷_C.

        >>> spec = RationalConversion(10, 2)
        >>> spec.consume(spec.initial, 6)
        (Fraction(3, 5), Fraction(1, 100), Fraction(1, 2))

        Args:
            state: The state so far.
            digit: The next digit of the input.

        Returns:
            The state after it.
        """
        v, w_i, w_o = state
        return v + digit * w_i, w_i / self.source, w_o

    def flush(self, state: _State, /) -> tuple[int, _State] | None:
        """Take the next digit, as if the input had ended: the paper's g_C.

        >>> spec = RationalConversion(10, 2)
        >>> spec.flush(spec.consume(spec.initial, 6))
        (1, (Fraction(1, 10), Fraction(1, 100), Fraction(1, 4)))

        Before the end that is too eager, since more input could raise the digit.

        Args:
            state: The state so far.

        Returns:
            The digit and the state after it, or `None` if the accumulator is zero.
        """
        v, w_i, w_o = state
        if v <= 0:
            return None
        digit = v // w_o
        return digit, (v - digit * w_o, w_i, w_o / self.target)

    def produce(self, state: _State, /) -> tuple[int, _State] | None:
        """Take the next digit, if no further input can change it: the paper's g'_C.

        >>> spec = RationalConversion(10, 3)
        >>> spec.produce(spec.consume(spec.initial, 3)) is None  # 0.3... may be either side of 1/3
        True

        Args:
            state: The state so far.

        Returns:
            The digit and the state after it, or `None` if more input could change the digit.
        """
        v, w_i, w_o = state
        digit = v // w_o
        r = v - digit * w_o
        if v > 0 and r + self.source * w_i <= w_o:
            return digit, (r, w_i, w_o / self.target)
        return None
