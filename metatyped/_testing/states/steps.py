"""The steps of a search, and its nodes, which remember how their state was reached."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias

from metatyped._core.specs.members import Member
from metatyped._support.variables import A, S
from metatyped._testing.states.system import System

# A search makes an `Add` and a `SearchNode` at each step. Neither is ever mutated, but a frozen
# dataclass takes three times as long to construct.


@dataclass(slots=True)
class Add(Generic[A]):
    """The step of the algebra: `consume` or `prepend` this item."""

    item: A


Unfold: TypeAlias = Literal[Member.PRODUCE, Member.FLUSH]
"""The step of a coalgebra."""

Step: TypeAlias = Add[A] | Unfold


@dataclass(slots=True, eq=False, repr=False)
class SearchNode(Generic[S, A]):
    """A state that a search has reached, with a link to its parent. The root has no parent."""

    state: S
    parent: SearchNode[S, A] | None = None
    step: Step[A] | None = None
    """The step that led here from `parent`."""
    output: object = None
    """The output of that step, if it was `produce` or `flush`."""

    def path(self) -> list[SearchNode[S, A]]:
        """The nodes from the root to this one, without the root."""
        nodes = []
        node = self
        while node.parent is not None:
            nodes.append(node)
            node = node.parent
        return nodes[::-1]

    def steps(self) -> list[Step[A]]:
        """The steps from the initial state to this one."""
        return [node.step for node in self.path() if node.step is not None]

    def trace(self, verb: Member) -> list[tuple[Member, object]]:
        """Each step with its item or output, for a report. `verb` is `consume` or `prepend`."""
        trace: list[tuple[Member, object]] = []
        for node in self.path():
            match node.step:
                case Add(item):
                    trace.append((verb, item))
                case Member() as coalgebra:
                    trace.append((coalgebra, node.output))
        return trace


def take(system: System[S, A], node: SearchNode[S, A], step: Step[A]) -> SearchNode[S, A] | None:
    """The node after a step, or `None` if there is no output. The user's method may raise."""
    if isinstance(step, Add):
        return SearchNode(system.add(node.state, step.item), node, step)
    coalgebra = system.produce if step is Member.PRODUCE else system.flush
    if coalgebra is None or (unfolded := coalgebra(node.state)) is None:
        return None
    output, state = unfolded
    return SearchNode(state, node, step, output)


def advance(system: System[S, A], node: SearchNode[S, A], step: Step[A]) -> SearchNode[S, A] | None:
    """Like `take`, but also returns `None` if the specification rejects the input."""
    try:
        return take(system, node, step)
    except system.refusals:
        return None


def is_drained(system: System[S, A], state: S) -> bool:
    """Whether `produce` gives `None`, so that `flush` would get this state at the input's end."""
    try:
        return system.produce(state) is None
    except system.refusals:
        return False
