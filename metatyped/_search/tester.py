"""Testing the laws of a captured specification. Only copies of it run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from math import inf
from typing import Generic

from metatyped._laws import jigsaw, streaming
from metatyped._laws.finding import Finding
from metatyped._laws.law import Law
from metatyped._laws.purity import forgetting
from metatyped._laws.report import Rows, violation
from metatyped._search.cuttings import Cutting
from metatyped._search.examiner import Examiner, Found
from metatyped._search.examples import Examples, play
from metatyped._search.pool import Items, pool
from metatyped._search.results import Result, consult, hold_outputs_to, rows, run_violation
from metatyped._search.shrink import Case, as_found, shrink
from metatyped._search.system import System, converter_system, puzzle_system
from metatyped._search.walks import HORIZON, Walks
from metatyped._specs.anatomy import fingerprint
from metatyped._specs.converters import Metamorphism
from metatyped._specs.copies import copier, snapshot
from metatyped._specs.puzzles import Puzzle
from metatyped._support.errors import InconclusiveError, LawViolationError
from metatyped._support.show import show_error
from metatyped._support.variables import A, B, S

_MOST_SHOWN = 5_000  # outputs of a run in a report
_RETRIAL = 0.1  # of the effort, for a specification that has changed itself


def _optional(examiner: Examiner[S, A]) -> str:
    """The optional members whose laws were met."""
    names = {law.name for law in +examiner.cases if "law of" in law.name}
    return ", ".join(sorted(name.removeprefix("the law of ") for name in names))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class Tester(Generic[A]):
    """Whose laws are tested, on which inputs, and how hard."""

    def __init__(
        self,
        subject: str,
        items: Items[A] | None,
        effort: float,
        seed: int,
        examples: Iterable[Sequence[A]] = (),
    ) -> None:
        if not 0 < effort < inf:
            raise ValueError(f"effort must be a positive number, not {effort}")
        self.subject = subject
        self.pool, self._effort, self._seed = pool(items, examples, seed), effort, seed

    def converter(
        self, spec: Metamorphism[S, A, B], expected: Callable[..., Iterable[object]] | None
    ) -> Finding:
        """What was covered. Raises on a failure."""
        if expected is not None and not self.pool.examples:
            raise TypeError("expected is compared on examples: give examples= as well")
        fresh = copier(spec)
        before, examiner = fingerprint(used := fresh()), Examiner(converter_system(used))
        walks = Walks(examiner, self.pool, self._effort, self._seed)
        examples = Examples(examiner, used, self.pool, self._effort, self._seed)
        with suppress(Found):
            walks.short()
            examples.given()
            walks.long()
            examples.grown()
            walks.wait_for_output()
        if examiner.found is not None or examples.culprit is not None:
            raise self._converter_error(fresh(), examiner, examples.culprit)
        if fingerprint(used) != before:
            self._forgets(examiner.system, lambda: converter_system(fresh()))
        if expected is not None:
            for example in self.pool.examples:
                run = partial(play, fresh(), Cutting(whole := self.pool.block(example)))
                hold_outputs_to(self.subject, whole, consult(expected, example), run)
        covered, sampled = examples.covered, len(self.pool.examples) - examples.covered
        promise = f"; every cutting of {_counted(covered, 'example')}" * bool(covered)
        finding = self._verdict(examiner, promise)
        if sampled:
            return finding.but(f"{_counted(sampled, 'example')} only sampled")
        return finding

    def blocks(self, spec: Metamorphism[S, A, B]) -> str:
        """Test only the block members, and name them."""
        used = snapshot(spec)
        system = replace(converter_system(used), laws=streaming.block_laws(used))
        return _optional(self._walk(system, spec.initial, self._effort))

    def puzzle(self, spec: Puzzle[S, A, B]) -> Finding:
        """What was covered. Raises on a failure."""
        fresh = copier(spec)
        before, system = fingerprint(used := fresh()), puzzle_system(used)
        examiner = self._walk(system, spec.initial, self._effort, wait=True)
        if fingerprint(used) != before:
            self._forgets(system, lambda: puzzle_system(fresh()))
        return self._verdict(examiner)

    def array_form(self, spec: Puzzle[S, A, B]) -> tuple[Callable[[], bool], list[str]]:
        """Whether `piece_array` has passed its test, and the caveats about it.

        That is at once, unless the check is to be quick: importing NumPy takes longer than it does.
        """

        @cache
        def passes() -> bool:
            used = snapshot(spec)
            if used.piece_array is None or find_spec("numpy") is None:
                return False
            laws = jigsaw.array_laws(used, used.piece_array)
            system = replace(puzzle_system(used), laws=laws)
            return self._walk(system, spec.initial, self._effort).cases[laws[0]] > 0

        if spec.piece_array is None:
            return passes, []
        if self._effort >= 1 and passes():
            return passes, ["only tested: piece_array"]
        return passes, ["piece_array will be tested before its first use"]

    def _walk(
        self, system: System[S, A], initial: S, effort: float, *, wait: bool = False
    ) -> Examiner[S, A]:
        """`initial` is the state as it was before anything ran."""
        walks = Walks(examiner := Examiner(system), self.pool, effort, self._seed)
        with suppress(Found):
            walks.short()
            walks.long()
            if wait:
                walks.wait_for_output()
        if examiner.found is not None:
            case = as_found(system, *examiner.found)
            raise self._error(system, shrink(replace(system, initial=initial), self.pool, case))
        return examiner

    def _forgets(self, used: System[S, A], fresh: Callable[[], System[S, A]]) -> None:
        """The specification has changed itself. That is allowed if no answer shows it."""

        def twin(index: int) -> Law[S, A]:
            return forgetting(used.laws[index], lambda: fresh().laws[index])

        laws = [twin(index) for index, law in enumerate(used.laws) if law.member is not None]
        self._walk(replace(used, laws=laws), used.initial, self._effort * _RETRIAL)

    def _converter_error(
        self, spec: Metamorphism[S, A, B], examiner: Examiner[S, A], cutting: Cutting[A] | None
    ) -> LawViolationError:
        def results(cutting: Cutting[A]) -> dict[str, Result]:
            cuttings = {"as cut": cutting, "at once": Cutting(cutting.whole)}
            return {name: play(snapshot(spec), cut, _MOST_SHOWN) for name, cut in cuttings.items()}

        system = replace(examiner.system, initial=spec.initial)
        if examiner.found is None:
            cutting = cutting or Cutting(())
            note = "Two states are equal, or the `same`, and yet they give other outputs."
            return run_violation(
                self.subject, system.condition.name, cutting, results(cutting), note
            )
        case = as_found(system, *examiner.found)
        if cutting is None:
            case = shrink(system, self.pool, case)
            items = [step[0] for step in case.steps if isinstance(step, tuple)]
            cutting = Cutting(self.pool.block([*items, *case.failure.items]), [len(items)])
        about_cuts = case.failure.law is system.condition
        return self._error(system, case, rows(cutting, results(cutting)) if about_cuts else ())

    def _error(self, system: System[S, A], case: Case[S, A], run: Rows = ()) -> LawViolationError:
        could_refuse = case.failure.error is not None and bool(system.refusals)
        notes = ["To refuse input on purpose, raise a ValueError."] * could_refuse
        kind = self.pool.kind
        return violation(
            self.subject, case.failure, case.state, case.trace, notes, kind=kind, run=run
        )

    def _verdict(self, examiner: Examiner[S, A], promise: str = "") -> Finding:
        """The premise of the main condition must have been met."""
        condition, refusal = examiner.system.condition, examiner.refusal
        if not (cases := examiner.cases[condition]):
            why = "" if refusal is None else f" A step raised {show_error(refusal)}"
            raise InconclusiveError(
                f"{self.subject}: the premise of {condition.name} was never met. No state "
                f"produced and then took an item, in runs of up to {HORIZON:,} items. Give "
                f"examples or items that lead to an output before the input ends.{why}"
            ) from refusal
        also = f"; also tested: {others}" if (others := _optional(examiner)) else ""
        return Finding(
            "Tested", f"{condition.name} in {cases:,} cases, seed {self._seed}{also}{promise}"
        )
