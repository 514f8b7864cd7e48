"""Steps from state to state, and the way back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias

from metatyped._search.system import System
from metatyped._specs.members import Member
from metatyped._support.variables import A, S

# A search makes an `Add` and a `Point` at each step. Neither is ever changed, but a frozen
# dataclass takes three times as long to make.


@dataclass(slots=True)
class Add(Generic[A]):
    """The step of the algebra: `consume` or `prepend` this item."""

    item: A


Unfold: TypeAlias = Literal[Member.PRODUCE, Member.FLUSH]
"""The step of a coalgebra."""

Step: TypeAlias = Add[A] | Unfold


@dataclass(slots=True, eq=False, repr=False)
class Point(Generic[S, A]):
    """A state that a search has reached, and the way there. The initial one has no way."""

    state: S
    before: Point[S, A] | None = None
    step: Step[A] | None = None
    """What led here from `before`."""
    output: object = None
    """What that step gave, if it was an `Unfold`."""

    def way(self) -> list[Point[S, A]]:
        """The points after the initial one, up to this one."""
        points = []
        point = self
        while point.before is not None:
            points.append(point)
            point = point.before
        return points[::-1]

    def steps(self) -> list[Step[A]]:
        """The steps from the initial state to this one."""
        return [point.step for point in self.way() if point.step is not None]

    def trace(self, verb: Member) -> list[tuple[Member, object]]:
        """Each step with its item or output, for a report. `verb` is the member that adds."""
        trace: list[tuple[Member, object]] = []
        for point in self.way():
            match point.step:
                case Add(item):
                    trace.append((verb, item))
                case Member() as coalgebra:
                    trace.append((coalgebra, point.output))
        return trace


def take(system: System[S, A], point: Point[S, A], step: Step[A]) -> Point[S, A] | None:
    """The point after a step, or `None` if a coalgebra has no output. A member may raise."""
    if isinstance(step, Add):
        return Point(system.add(point.state, step.item), point, step)
    coalgebra = system.produce if step is Member.PRODUCE else system.flush
    if coalgebra is None or (unfolded := coalgebra(point.state)) is None:
        return None
    output, state = unfolded
    return Point(state, point, step, output)


def advance(system: System[S, A], point: Point[S, A], step: Step[A]) -> Point[S, A] | None:
    """`take`, but a step that is refused gives `None` too."""
    try:
        return take(system, point, step)
    except system.refusals:
        return None


def is_drained(system: System[S, A], state: S) -> bool:
    """Whether `produce` gives `None`, so that `flush` would get this state at the input's end."""
    try:
        return system.produce(state) is None
    except system.refusals:
        return False
