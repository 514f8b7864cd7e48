"""Steps from state to state, and the way back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic

from metatyped._search.system import System
from metatyped._variables import A, S

# A step is a one-item tuple to consume, or the name of a coalgebra.
Step = tuple[A] | str


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node(Generic[S, A]):
    """A state, and the way there."""

    state: S
    before: tuple[Node[S, A], Step[A]] | None = None

    def steps(self) -> list[Step[A]]:
        steps: list[Step[A]] = []
        node = self
        while node.before is not None:
            node, step = node.before
            steps.append(step)
        return steps[::-1]


def take(system: System[S, A], state: S, step: Step[A]) -> tuple[object, S] | None:
    if isinstance(step, tuple):
        return step[0], system.add(state, step[0])
    coalgebra = system.flush if step == "flush" else system.produce
    return None if coalgebra is None else coalgebra(state)


def advance(system: System[S, A], state: S, step: Step[A]) -> tuple[object, S] | None:
    """The item or output of a step and the state after it, or `None` if it cannot be taken."""
    try:
        return take(system, state, step)
    except system.refusals:
        return None
