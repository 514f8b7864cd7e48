"""Trying one case of a law on real values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic

from metatyped._core.laws.law import Law
from metatyped._core.laws.outcome import AS_REQUIRED, Crashed, Refused, Sides, agree, look_alike
from metatyped._support.variables import A, S


@dataclass(frozen=True)
class Failure(Generic[S, A]):
    """A law that does not hold for these items."""

    law: Law[S, A]
    items: Sequence[A]
    sides: Sides[S]

    @property
    def error(self) -> Exception | None:
        """The exception that stopped the law from computing its sides, if there was one."""
        _, found = self.sides
        return found.error if isinstance(found, Crashed) else None

    def only_states_differ(self) -> bool:
        left, right = self.sides
        return look_alike(left, right)


class NoFailure(Enum):
    """The two ways in which a case of a law can pass."""

    HOLDS = auto()
    NO_PREMISE = auto()
    """The case says nothing, and so does not count."""


# Aliases for speed: `judge` is the hot loop of every search, and Python 3.11 is slow to look up a
# member of an enum.
HOLDS = NoFailure.HOLDS
NO_PREMISE = NoFailure.NO_PREMISE


def judge(
    law: Law[S, A], state: S, items: Sequence[A], same: Callable[[S, S], bool] | None
) -> Failure[S, A] | NoFailure:
    """Try one case of a law. An exception breaks it too."""
    try:
        sides = law.sides(state, items)
        if sides is None:
            return NO_PREMISE
        left, right = sides
        if not agree(left, right, same):
            return Failure(law, items, sides)
    except RecursionError:
        raise
    except Exception as error:
        return Failure(law, items, (AS_REQUIRED, Crashed(error)))
    # If both sides reject the item, they agree, but no output was compared. So the case does not
    # count.
    return NO_PREMISE if isinstance(left, Refused) else HOLDS
