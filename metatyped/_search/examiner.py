"""Trying laws at the states that a search reaches, and keeping count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic

from metatyped._laws.judge import HOLDS, Failure, judge
from metatyped._laws.law import Law, Takes
from metatyped._search.steps import Add, Point, Step, Unfold, is_drained, take
from metatyped._search.system import System
from metatyped._specs.members import Member
from metatyped._support.variables import A, S


class Found(Exception):  # noqa: N818 (it ends the search, and is no error)
    """The search has found a fault. An exception cannot be generic, so its finder keeps it."""


@dataclass(frozen=True)
class Breach(Generic[S, A]):
    """A law that fails, and where."""

    point: Point[S, A]
    failure: Failure[S, A]


class Examiner(Generic[S, A]):
    """Takes the steps of a search, and tries its laws. It raises `Found` when one fails."""

    def __init__(self, system: System[S, A]) -> None:
        self.system = system
        self.root: Point[S, A] = Point(system.initial)
        self.cases: Counter[Law[S, A]] = Counter()
        """How often each law has met its premise, and held."""
        self.refusal: Exception | None = None
        """The first that was met. It may be why nothing came out."""
        self.breach: Breach[S, A] | None = None

    def try_law(self, law: Law[S, A], point: Point[S, A], items: Sequence[A] = ()) -> None:
        verdict = judge(law, point.state, items, self.system.same)
        if verdict is HOLDS:
            self.cases[law] += 1
        elif isinstance(verdict, Failure):
            self.breach = Breach(point, verdict)
            raise Found

    def try_laws(self, takes: Takes, point: Point[S, A], items: Sequence[A] = ()) -> None:
        """Try each law of one kind."""
        for law in self.system.laws:
            if law.takes is takes:
                self.try_law(law, point, items)

    def visit(self, point: Point[S, A], items: Iterable[A]) -> None:
        """Try the laws about this state, alone and with each of these items."""
        self.try_laws(Takes.STATE, point)
        for item in items:
            self.try_laws(Takes.ITEM, point, (item,))

    def end_input(self, point: Point[S, A], most: int) -> None:
        """Try the laws of `flush` on its first steps from here, if it would get this state."""
        if self.system.flush is not None and is_drained(self.system, point.state):
            self.try_laws(Takes.END, point)
            for after in self.unfold(point, most, Member.FLUSH)[1:]:
                self.try_laws(Takes.END, after)

    def step(self, point: Point[S, A], step: Step[A]) -> Point[S, A] | None:
        """The point after a step, or `None` if the step is refused or there is no output."""
        try:
            return take(self.system, point, step)
        except self.system.refusals as error:
            if self.refusal is None:
                self.refusal = error
            return None
        except RecursionError:
            raise
        except Exception:  # a law will meet it too, and report it
            match step:
                case Add(item):
                    self.try_laws(Takes.ITEM, point, (item,))
                case Member.PRODUCE:
                    self.try_laws(Takes.STATE, point)
                case Member.FLUSH:
                    self.try_laws(Takes.END, point)
            raise

    def unfold(
        self, point: Point[S, A], most: int, coalgebra: Unfold = Member.PRODUCE
    ) -> list[Point[S, A]]:
        """This point, and the one after each output of the coalgebra, up to `most` outputs."""
        points = [point]
        while len(points) <= most and (after := self.step(points[-1], coalgebra)) is not None:
            points.append(after)
        return points
