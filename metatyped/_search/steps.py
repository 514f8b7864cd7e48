"""Steps from state to state, and the way back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic

from metatyped._search.system import System
from metatyped._support.variables import A, S

# A step is a one-item tuple to consume, or the name of a coalgebra.
Step = tuple[A] | str


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node(Generic[S, A]):
    """A state, and the way there."""

    state: S
    before: tuple[Node[S, A], Step[A]] | None = None
    value: object = None
    """The item or the output of the last step."""

    def path(self) -> list[tuple[Step[A], object]]:
        """Each step, with its item or output."""
        path: list[tuple[Step[A], object]] = []
        node = self
        while node.before is not None:
            path.append((node.before[1], node.value))
            node = node.before[0]
        return path[::-1]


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


def is_drained(system: System[S, A], state: S) -> bool:
    """Whether `produce` gives `None`, so that `flush` would get this state at the input's end."""
    try:
        return system.produce(state) is None
    except system.refusals:
        return False
