"""Trying one case of a law on real values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic

from metatyped._laws.law import Law, Outcome, Sides
from metatyped._support.variables import A, S


@dataclass(frozen=True)
class Failure(Generic[S, A]):
    """A law that does not hold for these items."""

    law: Law[S, A]
    items: Sequence[A]
    sides: Sides[S]
    error: Exception | None = None
    """What was raised, if the law could not even give its sides."""

    def only_states_differ(self) -> bool:
        left, right = self.sides
        return left.looks_like(right)


class NoFailure(Enum):
    """The two ways in which a case of a law can pass."""

    HOLDS = auto()
    NO_PREMISE = auto()
    """The case says nothing, and so does not count."""


# `judge` is the hot loop of every search, and Python 3.11 is slow to find a member of an enum.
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
        if not left.agrees(right, same):
            return Failure(law, items, sides)
    except RecursionError:
        raise
    except Exception as error:
        return Failure(law, items, (Outcome("a result"), Outcome("an exception")), error)
    # Where both routes refuse the item, they agree, but there has been no output to compare.
    return HOLDS if left.refusal is None else NO_PREMISE
