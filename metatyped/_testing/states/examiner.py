"""Testing laws at the states that a search reaches, and counting the cases that pass."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic

from metatyped._core.laws.judge import HOLDS, Failure, judge
from metatyped._core.laws.law import Law, Takes
from metatyped._core.specs.members import Member
from metatyped._support.variables import A, S
from metatyped._testing.states.steps import Add, SearchNode, Step, Unfold, is_drained, take
from metatyped._testing.states.system import System


class Found(Exception):  # noqa: N818 (it ends the search, and is no error)
    """Raised to stop the search at a failure.

    An exception cannot be generic, so the details are stored on the object that raised it.
    """


@dataclass(frozen=True)
class Breach(Generic[S, A]):
    """A counterexample: a law's failure, and the search node at which it happened."""

    node: SearchNode[S, A]
    failure: Failure[S, A]


class Examiner(Generic[S, A]):
    """Takes the steps of a search, and tests laws on its states. Raises `Found` when one fails."""

    def __init__(self, system: System[S, A]) -> None:
        self.system = system
        self.root: SearchNode[S, A] = SearchNode(system.initial)
        self.cases: Counter[Law[S, A]] = Counter()
        """For each law, the number of cases in which its premise was true and it held."""
        self.refusal: Exception | None = None
        """The first exception that rejected an input. It may explain why there was no output."""
        self.breach: Breach[S, A] | None = None

    def try_law(self, law: Law[S, A], node: SearchNode[S, A], items: Sequence[A] = ()) -> None:
        verdict = judge(law, node.state, items, self.system.same)
        if verdict is HOLDS:
            self.cases[law] += 1
        elif isinstance(verdict, Failure):
            self.breach = Breach(node, verdict)
            raise Found

    def try_laws(self, takes: Takes, node: SearchNode[S, A], items: Sequence[A] = ()) -> None:
        """Test each law that takes this sort of argument: a state, an item, a block and so on."""
        for law in self.system.laws:
            if law.takes is takes:
                self.try_law(law, node, items)

    def visit(self, node: SearchNode[S, A], items: Iterable[A]) -> None:
        """Try the laws about this state, alone and with each of these items."""
        self.try_laws(Takes.STATE, node)
        for item in items:
            self.try_laws(Takes.ITEM, node, (item,))

    def end_input(self, node: SearchNode[S, A], most: int) -> None:
        """Test the laws of `flush` on up to `most` steps, if `produce` has nothing left here."""
        if self.system.flush is not None and is_drained(self.system, node.state):
            self.try_laws(Takes.END, node)
            for after in self.unfold(node, most, Member.FLUSH)[1:]:
                self.try_laws(Takes.END, after)

    def step(self, node: SearchNode[S, A], step: Step[A]) -> SearchNode[S, A] | None:
        """The node after a step, or `None` if the step rejects the input or has no output."""
        try:
            return take(self.system, node, step)
        except self.system.refusals as error:
            if self.refusal is None:
                self.refusal = error
            return None
        except RecursionError:
            raise
        # The user's method crashed. Test the laws that make the same call, so that one of them
        # reports the crash.
        except Exception:
            match step:
                case Add(item):
                    self.try_laws(Takes.ITEM, node, (item,))
                case Member.PRODUCE:
                    self.try_laws(Takes.STATE, node)
                case Member.FLUSH:
                    self.try_laws(Takes.END, node)
            raise

    def unfold(
        self, node: SearchNode[S, A], most: int, coalgebra: Unfold = Member.PRODUCE
    ) -> list[SearchNode[S, A]]:
        """This node, then the node after each output of the coalgebra, up to `most` outputs."""
        nodes = [node]
        while len(nodes) <= most and (after := self.step(nodes[-1], coalgebra)) is not None:
            nodes.append(after)
        return nodes
