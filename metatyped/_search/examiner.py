"""Trying laws at the states that a search reaches, and keeping count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Generic

from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import Law, Takes
from metatyped._search.steps import Node, Step, is_drained, take
from metatyped._search.system import System
from metatyped._support.variables import A, S


class Found(Exception):  # noqa: N818 (it ends the search, and is no error)
    """The examiner has a failure."""


class Examiner(Generic[S, A]):
    def __init__(self, system: System[S, A]) -> None:
        self.system = system
        self.root: Node[S, A] = Node(system.initial)
        self.cases: Counter[Law[S, A]] = Counter()
        self.refusal: Exception | None = None
        """The first that was met. It may be why nothing came out."""
        self.found: tuple[Node[S, A], Failure[S, A]] | None = None

    def try_law(self, law: Law[S, A], node: Node[S, A], items: Sequence[A] = ()) -> None:
        verdict = judge(law, node.state, items, self.system.same)
        if isinstance(verdict, Failure):
            self.found = node, verdict
            raise Found
        if verdict == "holds":
            self.cases[law] += 1

    def try_laws(self, takes: Takes, node: Node[S, A], items: Sequence[A] = ()) -> None:
        for law in self.system.laws:
            if law.takes is takes:
                self.try_law(law, node, items)

    def step(self, node: Node[S, A], step: Step[A]) -> Node[S, A] | None:
        try:
            taken = take(self.system, node.state, step)
        except self.system.refusals as error:
            self.refusal = self.refusal or error
            return None
        except RecursionError:
            raise
        except Exception:  # a law will meet it too, and report it
            if isinstance(step, tuple):
                self.try_laws(Takes.ITEM, node, step)
            else:
                self.try_laws(Takes.END if step == "flush" else Takes.STATE, node)
            raise
        return None if taken is None else Node(taken[1], (node, step), taken[0])

    def chain(self, node: Node[S, A], coalgebra: str, most: int) -> list[Node[S, A]]:
        """This state, and those after it while the coalgebra gives outputs, up to `most`."""
        nodes = [node]
        while len(nodes) <= most and (after := self.step(nodes[-1], coalgebra)) is not None:
            nodes.append(after)
        return nodes

    def end_input(self, node: Node[S, A], most: int) -> None:
        """Try the laws of `flush` on its first steps from here, if it would get this state."""
        if self.system.flush is not None and is_drained(self.system, node.state):
            self.try_laws(Takes.END, node)
            for after in self.chain(node, "flush", most)[1:]:
                self.try_laws(Takes.END, after)
