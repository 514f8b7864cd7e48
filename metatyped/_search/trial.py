"""Testing the laws of a captured specification."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from math import inf
from typing import TYPE_CHECKING, Generic

from metatyped._anatomy import snapshot
from metatyped._errors import InconclusiveError
from metatyped._laws import jigsaw, streaming
from metatyped._laws.law import REFUSALS
from metatyped._laws.report import violation
from metatyped._search.pool import Items, pool
from metatyped._search.shrink import shrink
from metatyped._search.system import System
from metatyped._search.walks import HORIZON, Search
from metatyped._show import show_error
from metatyped._subjects import Converter, Puzzle
from metatyped._variables import A, B, S

if TYPE_CHECKING:
    from collections.abc import Callable

    from metatyped._subjects import ArrayForm


def converter_system(spec: Converter[S, A, B]) -> System[S, A]:
    condition = streaming.streaming_condition(spec)
    laws = streaming.converter_laws(spec, condition)
    flush = None if spec.flush is None else spec.flush.one
    return System(
        spec.initial,
        "consume",
        spec.consume,
        spec.produce.one,
        spec.same,
        laws,
        condition,
        flush,
        refusals=REFUSALS,
    )


def puzzle_system(spec: Puzzle[S, A, B]) -> System[S, A]:
    condition = jigsaw.jigsaw_condition(spec)
    laws = jigsaw.puzzle_laws(spec, condition)
    return System(
        spec.initial,
        jigsaw.verb(spec),
        spec.add,
        spec.produce,
        spec.same,
        laws,
        condition,
        emitted=partial(jigsaw.placed, spec),
    )


def _covered(system: System[S, A], search: Search[S, A]) -> tuple[int, str]:
    names = {law.name for law, count in search.cases.items() if count}
    others = sorted(name.removeprefix("the law of ") for name in names if "law of" in name)
    return search.cases[system.condition], ", ".join(others)


class Trial(Generic[A]):
    """Whose laws are tested, on which items, and how hard."""

    def __init__(self, subject: str, items: Items[A], effort: float, seed: int) -> None:
        if not 0 < effort < inf:
            raise ValueError(f"effort must be a positive number, not {effort}")
        self.subject = subject
        self._pool, self._effort, self._seed = pool(items, seed), effort, seed

    def _search(self, system: System[S, A], *, wait: bool) -> Search[S, A]:
        pristine = replace(system, initial=snapshot(system.initial))
        search = Search(system, self._pool, self._effort, self._seed)
        if (found := search.run(wait=wait)) is not None:
            node, failure = found
            case = shrink(pristine, self._pool, node.steps(), node.state, failure)
            could_refuse = case.failure.error is not None and bool(system.refusals)
            notes = ["To refuse input on purpose, raise a ValueError."] * could_refuse
            raise violation(self.subject, case.failure, case.state, case.trace, notes)
        return search

    def run(self, system: System[S, A]) -> tuple[int, str]:
        """The number of cases of the main condition, and what was covered. Raises on a failure."""
        return _covered(system, self._search(system, wait=False))

    def verdict(self, system: System[S, A]) -> str:
        """Like `run`, but the premise must have been met."""
        cases, others = _covered(system, search := self._search(system, wait=True))
        if not cases:
            why = "" if search.refusal is None else f" A step raised {show_error(search.refusal)}"
            raise InconclusiveError(
                f"{self.subject}: the premise of {system.condition.name} was never met. No state "
                f"produced and then took an item, in runs of up to {HORIZON:,} items. Give `items` "
                f"that lead to an output: a sequence is also tried in its own order.{why}"
            ) from search.refusal
        also = f"; also tested: {others}" * bool(others)
        return f"Tested, {system.condition.name} in {cases:,} cases, seed {self._seed}{also}"

    def array_form(self, spec: Puzzle[S, A, B]) -> tuple[Callable[[], ArrayForm | None], str]:
        """The array form of `piece`, to be had only once it has been tested, and a note on it.

        That is at once, unless the check is to be quick: importing NumPy takes longer than it does.
        """

        @cache
        def tested() -> ArrayForm | None:
            if (piece_array := spec.array_form()) is None or find_spec("numpy") is None:
                return None
            laws = jigsaw.array_laws(spec, piece_array)
            cases, _ = self.run(replace(puzzle_system(spec), laws=laws, condition=laws[0]))
            return piece_array if cases else None

        if spec.array_form() is None:
            return tested, ""
        if self._effort >= 1 and tested() is not None:
            return tested, "; only tested: piece_array"
        return tested, "; piece_array will be tested before its first use"
