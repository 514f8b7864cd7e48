"""The shortest decimal that reads back as a given float: a metaphorism (section 7).

The fold turns the bits of the float into all the numbers that round to it. Of their many decimals,
the unfold picks the shortest, and of those the nearest.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from metatyped import left_metamorphism


@dataclass(frozen=True)
class Target:
    """In units of the last digit given."""

    rest: Fraction  # the float, less the digits so far
    below: Fraction  # how far under the float a number may be, and still round to it
    above: Fraction
    is_even: bool = True  # then a tie rounds to it too

    def is_hit(self) -> bool:
        is_tie = self.rest in (self.below, -self.above)
        return -self.above < self.rest < self.below or (is_tie and self.is_even)


@dataclass(frozen=True)
class Shortest:
    initial: Target

    def consume(self, state: Target, bit: int) -> Target:
        last_place = 2 * state.above
        return replace(state, rest=2 * state.rest + bit * last_place, is_even=not bit)

    def produce(self, state: Target) -> tuple[int, Target] | None:
        if state.is_hit():
            return None
        rest, below, above = 10 * state.rest, 10 * state.below, 10 * state.above
        down, up = ((n, Target(rest - n, below, above, state.is_even)) for n in _around(rest))
        hits = [step for step in (down, up) if step[1].is_hit()]
        return min(hits, key=lambda step: (abs(step[1].rest), step[0] % 2), default=down)


def _around(number: Fraction) -> tuple[int, int]:
    return math.floor(number), math.ceil(number)


def shortest(number: float) -> Decimal:
    if not 0 < number < math.inf:
        raise ValueError(f"expected a positive, finite float, not {number}")
    point = Decimal(number).adjusted() + 2  # the first digit is 0, unless it is rounded up
    unit, ulp = Fraction(10) ** point, Fraction(math.ulp(number))
    gap_below = Fraction(number - math.nextafter(number, 0))
    spec = Shortest(Target(Fraction(0), gap_below / 2 / unit, ulp / 2 / unit))
    bits = map(int, f"{Fraction(number) // ulp:b}")
    digits = tuple(left_metamorphism(spec, spec, bits))
    return Decimal((0, digits, point - len(digits)))


if __name__ == "__main__":
    print(shortest(0.1), shortest(0.1 + 0.2), shortest(5e-324))
