"""The entry point for testing a specification's laws. It only ever runs copies of it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from math import inf
from random import Random
from typing import Generic, NamedTuple

from metatyped._core.laws import jigsaw, streaming
from metatyped._core.laws.finding import Finding, Tested
from metatyped._core.laws.law import Law
from metatyped._core.laws.purity import forgetting
from metatyped._core.laws.report import Rows, counted, violation
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.copies import copier, snapshot
from metatyped._core.specs.introspection import alike, fingerprint
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.errors import InconclusiveError, LawViolationError
from metatyped._support.show import show_error
from metatyped._support.variables import A, B, S
from metatyped._testing.runs.contrast import result_rows, run_violation, with_cuts
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.oracle import consult, hold_outputs_to
from metatyped._testing.runs.results import Result
from metatyped._testing.runs.runner import Runner
from metatyped._testing.runs.trials import Trials
from metatyped._testing.states.examiner import Breach, Examiner, Found
from metatyped._testing.states.examples import Examples
from metatyped._testing.states.items import Items
from metatyped._testing.states.play import play
from metatyped._testing.states.pool import pool_of
from metatyped._testing.states.shrink import shrink_breach
from metatyped._testing.states.steps import Add
from metatyped._testing.states.system import System, converter_system, puzzle_system
from metatyped._testing.states.walks import HORIZON, Walks

_MOST_SHOWN = 5_000  # outputs of a run in a report
_LONGEST_SEARCHED = 500  # items, and outputs, of an example whose failing cut a report shows
_SECOND_SEARCH = 0.1  # the fraction of `effort` for an extra search, such as for output types
_OVERWRITTEN = (
    "An output was lost because more input came before `produce` took it. Keep outputs in a "
    "queue,\nor write a Transducer, whose `step` returns its outputs, and use check_transducer."
)


class ArrayTest(NamedTuple):
    """The test of a jigsaw's `piece_array`, which may be deferred until its first use."""

    passes: Callable[[], bool]
    """Whether `piece_array` may be used. The first call tests it, and raises if it is wrong."""
    caveats: list[str]


class Tester(Generic[A]):
    """Tests the laws of the specification called `name`. Its methods raise when a law fails."""

    __test__ = False  # pytest would take it for a class of tests, by its name

    def __init__(
        self,
        name: str,
        items: Items[A] | None,
        effort: float,
        seed: int,
        examples: Iterable[Sequence[A]] = (),
    ) -> None:
        if not 0 < effort < inf:
            raise ValueError(f"effort must be a positive number, not {effort}")
        self.name = name
        self.pool = pool_of(items, examples, seed)
        self._effort = effort
        self._seed = seed

    def converter(
        self,
        spec: Metamorphism[S, A, B],
        expected: Callable[[Sequence[A]], Iterable[object]] | None,
    ) -> Finding[Tested]:
        """Test all the laws of a converter, and its outputs against `expected`."""
        if expected is not None and not self.pool.examples:
            raise TypeError("expected is compared on examples: give examples= as well")
        fresh = copier(spec)
        used = fresh()
        before = fingerprint(used)
        examiner = Examiner(converter_system(used))
        walks = Walks(examiner, self.pool, self._effort, self._seed)
        examples = Examples(examiner, used, self.pool, self._effort, self._seed)
        with suppress(Found):
            walks.short()
            examples.given()
            walks.long()
            examples.grown()
            walks.wait_for_output()
        if examiner.breach is not None:
            raise self._converter_error(fresh(), examiner.system, examiner.breach, examples.culprit)
        if examples.culprit is not None:
            note = "Two states are equal, or the `same`, and yet they give other outputs."
            law = examiner.system.condition.name
            results = _cut_and_uncut(fresh(), examples.culprit)
            more = self._failing_cut(fresh(), examples.culprit)
            raise run_violation(self.name, law, examples.culprit, results, [note], more=more)
        if fingerprint(used) != before:
            self._check_forgets(examiner.system, lambda: converter_system(fresh()))
        if expected is not None:
            for example in self.pool.examples:
                whole = self.pool.block(example)
                run = partial(play, fresh(), Cutting(whole))
                hold_outputs_to(self.name, whole, consult(expected, example), run)
        self._warn_of_block_types(spec)
        if examiner.cases[examiner.system.condition] == 0 and self._is_a_plain_fold(spec):
            coverage = f"no state produced, in runs of up to {HORIZON:,} items, seed {self._seed}"
            return Finding(Tested, coverage, ("all output comes from flush",))
        finding = self._finding(examiner, examples.covered)
        if sampled := len(self.pool.examples) - examples.covered:
            return finding.but(f"{counted(sampled, 'example')} only sampled")
        return finding

    def _warn_of_block_types(self, spec: Metamorphism[S, A, B]) -> None:
        """Warn if a block method's outputs equal the single ones, but have other types.

        That breaks no law, but the types would reveal where the chunks end.
        """
        used = snapshot(spec)
        if laws := streaming.block_type_laws(used):
            system = replace(converter_system(used), laws=laws)
            try:
                self._walk(system, spec.initial, self._effort * _SECOND_SEARCH)
            except LawViolationError as error:
                warnings.warn(str(error), stacklevel=4)

    def _is_a_plain_fold(self, spec: Metamorphism[S, A, B]) -> bool:
        """Whether the user's own inputs give output from `flush`, and none from `produce`."""

        def gives_output(variant: Metamorphism[S, A, B]) -> bool:
            inputs = [*self.pool.examples, self.pool.given]
            return any(play(snapshot(variant), Cutting(whole), 1).value for whole in inputs)

        return gives_output(spec) and not gives_output(replace(spec, flush=None))

    def blocks(self, spec: Metamorphism[S, A, B]) -> str:
        """Test only the block methods, such as `consume_block`, and return their names."""
        used = snapshot(spec)
        system = replace(converter_system(used), laws=streaming.block_laws(used))
        return _optional_members(self._walk(system, spec.initial, self._effort))

    def puzzle(self, spec: Puzzle[S, A, B]) -> Finding[Tested]:
        """Test the laws of all the methods of a jigsaw but `piece_array`."""
        fresh = copier(spec)
        used = fresh()
        before = fingerprint(used)
        system = puzzle_system(used)
        examiner = self._walk(system, spec.initial, self._effort, wait=True)
        if fingerprint(used) != before:
            self._check_forgets(system, lambda: puzzle_system(fresh()))
        return self._finding(examiner)

    def array_form(self, spec: Puzzle[S, A, B]) -> ArrayTest:
        """Test `piece_array`: now, or if the check is to be quick, before its first use.

        Importing NumPy takes longer than a quick check does.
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
            return ArrayTest(passes, [])
        if self._effort >= 1 and passes():
            return ArrayTest(passes, ["only tested: piece_array"])
        return ArrayTest(passes, ["piece_array will be tested before its first use"])

    def _walk(
        self, system: System[S, A], initial: S, effort: float, *, wait: bool = False
    ) -> Examiner[S, A]:
        """Search with generated inputs only. `initial` is the state before anything ran."""
        examiner = Examiner(system)
        walks = Walks(examiner, self.pool, effort, self._seed)
        with suppress(Found):
            walks.short()
            walks.long()
            if wait:
                walks.wait_for_output()
        if examiner.breach is not None:
            small = shrink_breach(replace(system, initial=initial), self.pool, examiner.breach)
            raise self._error(system, small)
        return examiner

    def _check_forgets(self, used: System[S, A], fresh: Callable[[], System[S, A]]) -> None:
        """Check that a specification which has mutated itself still answers like a fresh copy."""

        def against_a_new_copy(index: int) -> Law[S, A]:
            return forgetting(used.laws[index], lambda: fresh().laws[index])

        purities = [index for index, law in enumerate(used.laws) if law.purity_of is not None]
        system = replace(used, laws=[against_a_new_copy(index) for index in purities])
        self._walk(system, used.initial, self._effort * _SECOND_SEARCH)

    def _converter_error(
        self,
        spec: Metamorphism[S, A, B],
        system: System[S, A],
        breach: Breach[S, A],
        cutting: Cutting[A] | None,
    ) -> LawViolationError:
        """The error for a counterexample. If `cutting` is given, both are shrunk already."""
        if cutting is None:
            breach = shrink_breach(replace(system, initial=spec.initial), self.pool, breach)
            items = [step.item for step in breach.node.steps() if isinstance(step, Add)]
            cutting = Cutting(self.pool.block([*items, *breach.failure.items]), [len(items)])
        if breach.failure.law is not system.condition:
            return self._error(system, breach)
        results = _cut_and_uncut(spec, cutting)
        as_cut, at_once = results.values()
        # Leave out the two runs' results if they are equal. They would distract from the states,
        # which are what differs.
        if as_cut.agrees(at_once):
            return self._error(system, breach)
        is_overwritten = (
            _has_lost_outputs(as_cut, at_once) and not breach.failure.only_states_differ()
        )
        notes = [_OVERWRITTEN] if is_overwritten else []
        run = [("input", with_cuts(cutting)), *result_rows(cutting, results)]
        return self._error(system, breach, [*run, *self._failing_cut(spec, cutting)], notes)

    def _failing_cut(self, spec: Metamorphism[S, A, B], shown: Cutting[A]) -> Rows:
        """The row of a report that shows a cut of one of the user's examples, if one fails."""
        for example in self.pool.examples:
            if not isinstance(example, range) and len(example) <= _LONGEST_SEARCHED:
                runner = Runner[A](self.name, partial(play, spec, most=_LONGEST_SEARCHED))
                trials = Trials(runner, self.pool.block(example), Random(self._seed))
                if rows := trials.failing_cut(shown.whole):
                    return rows
        return []

    def _error(
        self, system: System[S, A], breach: Breach[S, A], run: Rows = (), hints: Sequence[str] = ()
    ) -> LawViolationError:
        notes = list(hints)
        if breach.failure.error is not None and system.refusals:
            notes.append("To refuse input on purpose, raise a ValueError.")
        steps = breach.node.trace(system.verb)
        state = breach.node.state
        return violation(
            self.name, breach.failure, state, steps, notes, kind=self.pool.kind, run=run
        )

    def _finding(self, examiner: Examiner[S, A], covered: int = 0) -> Finding[Tested]:
        """Summarize a search that passed. Raises if the main law's premise was never true."""
        condition = examiner.system.condition
        cases = examiner.cases[condition]
        if cases == 0:
            refusal = examiner.refusal
            why = "" if refusal is None else f" A step raised {show_error(refusal)}"
            raise InconclusiveError(
                f"{self.name}: the premise of {condition.name} was never met. No state "
                f"produced and then took an item, in runs of up to {HORIZON:,} items. Give "
                f"examples or items that lead to an output before the input ends.{why}"
            ) from refusal
        coverage = [f"{condition.name} in {cases:,} cases, seed {self._seed}"]
        if members := _optional_members(examiner):
            coverage.append(f"also tested: {members}")
        if covered:
            coverage.append(f"every cutting of {counted(covered, 'example')}")
        return Finding(Tested, "; ".join(coverage))


def _cut_and_uncut(spec: Metamorphism[S, A, B], cutting: Cutting[A]) -> dict[str, Result]:
    """The results of an input in chunks and in one piece, for a report to compare."""
    return {
        "as cut": play(snapshot(spec), cutting, _MOST_SHOWN),
        "at once": play(snapshot(spec), Cutting(cutting.whole), _MOST_SHOWN),
    }


def _has_lost_outputs(as_cut: Result, at_once: Result) -> bool:
    """Whether the whole input gives only the last of the outputs that its chunks give."""
    more, fewer = as_cut.value, at_once.value
    if not (isinstance(more, list) and isinstance(fewer, list)):
        return False
    return 0 < len(fewer) < len(more) and alike(more[-len(fewer) :], fewer)


def _optional_members(examiner: Examiner[S, A]) -> str:
    """The names of the optional methods whose laws were tested in at least one case."""
    names = {law.optional_member for law in examiner.cases if law.optional_member is not None}
    return ", ".join(sorted(names))
