"""Trying one case of a law on real values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal

from metatyped._laws.law import Law, Outcome, Sides
from metatyped._support.variables import A, S


@dataclass(frozen=True)
class Failure(Generic[S, A]):
    """A law that does not hold for these items."""

    law: Law[S, A]
    items: Sequence[A]
    sides: Sides[S]
    error: Exception | None = None


def judge(
    law: Law[S, A], state: S, items: Sequence[A], same: Callable[[S, S], bool] | None
) -> Failure[S, A] | Literal["holds", "no premise"]:
    """Try one case of a law. An exception breaks it too."""
    try:
        if (sides := law.sides(state, items)) is None:
            return "no premise"
        if not sides[0].agrees(sides[1], same):
            return Failure(law, items, sides)
    except RecursionError:
        raise
    except Exception as error:
        return Failure(law, items, (Outcome("a result"), Outcome("an exception")), error)
    # Where both routes refuse the item, they agree, but there has been no output to compare.
    return "no premise" if sides[0].refusal is not None else "holds"
