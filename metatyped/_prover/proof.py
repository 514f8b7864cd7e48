"""Which laws make up the proof of a converter or a puzzle, and in which order they are proved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from math import inf
from typing import Generic

from metatyped._core.laws import jigsaw, streaming
from metatyped._core.laws.finding import Finding, Proved
from metatyped._core.laws.invariant import Always, Flushing, consuming, invariant_laws, producing
from metatyped._core.laws.judge import Failure, NoFailure, judge
from metatyped._core.laws.law import Law
from metatyped._core.laws.report import violation
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.puzzles import InfinitePuzzle, Puzzle
from metatyped._prover.chunking import ChunkProver
from metatyped._prover.confinement import confined
from metatyped._prover.deadline import Deadline, DeadlinePassed
from metatyped._prover.decision import Candidate, Decision, decide
from metatyped._prover.domain import Domain, Widened
from metatyped._prover.instrumenting import (
    accepting_symbols,
    converter_for_symbols,
    puzzle_for_symbols,
)
from metatyped._prover.items import ItemDomain
from metatyped._prover.lemmas import Lemmas, Verdict
from metatyped._prover.replay import replay
from metatyped._prover.solver import Solver
from metatyped._prover.subset import SubsetReport, check_subset
from metatyped._prover.unsupported import place_of
from metatyped._support.errors import InconclusiveError, LawViolationError
from metatyped._support.variables import A, B, S
from metatyped._testing.states.cross_check import cross_check_converter, cross_check_puzzle
from metatyped._testing.states.tester import Tester

_VACUOUS = "no state with the invariant meets its premise"
_MOST_ITEMS_TO_ACCEPT = 10_000  # in the test of an `accepts` that cannot be proved


@dataclass(frozen=True)
class ProvedPuzzle(Generic[A]):
    """What a proof has shown of a puzzle."""

    accepts: Callable[[A], bool]
    """Whether an item is covered by the proof, and accepted by the puzzle itself."""
    array_passes: Callable[[], bool]
    """Whether `piece_array` has passed its test."""
    finding: Finding[Proved]


class Proof(Generic[S, A]):
    """One proof: of the specification called `name`, over some states and items, in some time."""

    _domain: Domain[S, A]  # set by `_attempt`, anew for each attempt

    def __init__(
        self,
        name: str,
        initial: S,
        invariant: Callable[[S], bool],
        items: ItemDomain[A],
        timeout: float,
    ) -> None:
        if not 0 < timeout < inf:
            raise ValueError(f"timeout must be a positive number of seconds, not {timeout}")
        self._name = name
        self._initial = initial
        self._invariant = invariant
        self._items = items
        self._deadline = Deadline(timeout)
        self._solver = Solver(self._deadline)
        self._doing = "anything"  # for a message: the law that is being decided
        self._suggest_may_refuse = False

    def converter(
        self, spec: Metamorphism[S, A, B], *, may_refuse: bool
    ) -> tuple[Metamorphism[S, A, B], Finding[Proved]]:
        """Prove a converter's laws.

        Returns the converter, changed to reject items that the proof does not cover, and the
        finding.
        """
        self._suggest_may_refuse = not may_refuse
        members = [spec.consume, spec.finished, *(producer.one for producer in spec.producers())]
        prove_laws = partial(self._converter_laws, converter_for_symbols(spec), may_refuse)
        finding = self._prove(members, prove_laws)
        if may_refuse:
            finding = replace(finding, coverage=f"{finding.coverage}; it may refuse its input")
        chunked = ChunkProver(self._name, spec, self._domain, self._lemmas(members)).run()
        finding = replace(finding, coverage="; ".join([finding.coverage, *chunked.claims]))
        if streaming.block_laws(chunked.unproved):
            with self._in_time("test the block members"):
                finding = finding.but(f"only tested: {self._tester().blocks(chunked.unproved)}")
        self._cross_check(chunked.spec, may_refuse=may_refuse)
        return confined(chunked.spec, self._items), finding

    def puzzle(self, spec: Puzzle[S, A, B]) -> ProvedPuzzle[A]:
        """Prove the laws of a puzzle, and test its array form."""
        members: list[object] = [spec.add, spec.produce, spec.piece]
        if isinstance(spec, InfinitePuzzle):
            members.append(spec.straight)
        if spec.ending is not None:
            members += [spec.ending.straight, spec.ending.is_flat]
        finding = self._prove(members, partial(self._puzzle_laws, puzzle_for_symbols(spec)))
        if spec.accepts is not None:
            finding = finding.but(*self._accepts_is_total(spec.accepts, self._lemmas(members)))
        with self._in_time("test piece_array"):
            array_passes, caveats = self._tester().array_form(spec)
        self._cross_check(spec)
        covered = self._items.has

        def accepts(item: A) -> bool:
            return covered(item) and (spec.accepts is None or spec.accepts(item))

        return ProvedPuzzle(accepts, array_passes, finding.but(*caveats))

    def _accepts_is_total(self, accepts: Callable[[A], bool], lemmas: Lemmas) -> list[str]:
        """Prove that `accepts` never raises, or else test that. Returns the caveats."""
        law: Law[S, A] = jigsaw.accepts_is_total(accepting_symbols(accepts))
        verdict = lemmas.attempt(law, self._domain, accepts)
        if verdict is Verdict.PROVED:
            return []
        suspects = [verdict.case.item] if isinstance(verdict, Candidate) else []
        with self._in_time("test accepts"):
            for item in chain(suspects, islice(self._items.samples, _MOST_ITEMS_TO_ACCEPT)):
                failure = judge(law, self._initial, [item], None)
                if isinstance(failure, Failure):
                    raise violation(self._name, failure, self._initial, ())
        return ["only tested: accepts"]

    def _lemmas(self, members: Sequence[object]) -> Lemmas:
        """What tries further laws, once those about `members` are proved."""
        with self._in_time("start on the lemmas"):
            return Lemmas([*members, self._invariant, self._initial], self._deadline)

    def _cross_check(
        self, spec: Metamorphism[S, A, B] | Puzzle[S, A, B], *, may_refuse: bool = False
    ) -> None:
        """Search the real code for a counterexample, in case the prover itself is at fault.

        It comes last and has its own short time limit, so it cannot make a proof time out.
        """
        samples, covers = self._items.samples, self._items.has
        if isinstance(spec, Puzzle):
            cross_check_puzzle(self._name, spec, samples, covers)
        else:
            may_expand = self._domain.may_expand
            cross_check_converter(
                self._name, spec, samples, covers, may_refuse=may_refuse, may_expand=may_expand
            )

    def _tester(self) -> Tester[A]:
        """What tests the members that are not proved."""
        return Tester(self._name, self._items.samples, effort=1, seed=0)

    @contextmanager
    def _in_time(self, task: str) -> Iterator[None]:
        """Apply the deadline to a task other than proving."""
        try:
            with self._deadline.enforced():
                yield
        except DeadlinePassed as error:
            raise InconclusiveError(f"{self._name}: did not {task}: {error}") from None

    def _prove(self, members: Sequence[object], prove_laws: Callable[[], str]) -> Finding[Proved]:
        """Check that the prover supports the code that it will run, and then call `prove_laws`.

        The check covers `members` (the user's functions), the invariant and the initial state.
        """
        try:
            report = check_subset([*members, self._invariant, self._initial])
            attempt = partial(self._attempt, prove_laws, report)
            try:
                return attempt(bound_ints=False)
            except LawViolationError as error:
                if not isinstance(error.__cause__, OverflowError):
                    raise
            # A huge int overflowed a float. It may be that no run reaches such an int, but an
            # invariant cannot state a bound for all the items in a tuple. So try again with bounded
            # ints.
            return attempt(bound_ints=True)
        except InconclusiveError as error:
            cause = f"{error}{place_of(error)}"
        except DeadlinePassed as error:
            cause = str(error)
        finally:
            self._solver.close()
        raise InconclusiveError(f"{self._name}: did not prove {self._doing}: {cause}")

    def _attempt(
        self, prove_laws: Callable[[], str], report: SubsetReport, *, bound_ints: bool
    ) -> Finding[Proved]:
        """Call `prove_laws`, and again each time that the shape of the states widens."""
        self._domain = Domain(
            self._initial,
            self._invariant,
            self._items,
            bound_ints=bound_ints,
            allows_text=report.allows_text,
            sentinels=report.sentinels,
        )
        states = "all reachable states" if bound_ints else "all states"
        if not isinstance(self._invariant, Always):
            states += " with the invariant"
        while True:
            with suppress(Widened), self._deadline.enforced():
                return Finding(Proved, f"{prove_laws()}, for {states} and {self._items.scope}")

    def _converter_laws(self, spec: Metamorphism[S, A, B], may_refuse: bool) -> str:
        """Prove the laws of a converter, and give their names."""
        has_state = self._domain.has_state
        produce = spec.produce.one
        moves = [consuming("consume", spec.consume, may_refuse=may_refuse)]
        moves.append(producing("produce", produce, may_refuse=may_refuse))
        self._require(*invariant_laws(has_state, moves))
        flush: Flushing[S, A] | None = None
        if spec.flush is not None:
            flush = Flushing(has_state, produce, spec.flush.one, may_refuse)
            self._flush_laws(flush)
        condition = streaming.streaming_condition(spec)
        if not self._require(condition):  # `produce` never gives an output
            if flush is None or not self._require(flush.output()):
                self._doing = condition.name
                raise InconclusiveError(_VACUOUS)
            condition = replace(condition, name=f"{condition.name} (all output comes from flush)")
        others = streaming.finished_laws(spec)
        self._require(*others)
        return _names([condition, *others])

    def _flush_laws(self, flush: Flushing[S, A]) -> None:
        """Prove that `flush` is safe on each state that it can get, in the first way that works."""
        if self._can_prove(flush.anywhere()):
            return
        self._require(*flush.first())
        if not self._can_prove(flush.stays_drained()):
            self._require(*flush.again())

    def _puzzle_laws(self, spec: Puzzle[S, A, B]) -> str:
        """Prove the laws of a puzzle, and give their names."""
        moves = [consuming(jigsaw.verb(spec), spec.add)]
        moves.append(producing("produce", spec.produce))
        others = [jigsaw.closure(spec, self._items.has), *jigsaw.side_conditions(spec)]
        self._require(*invariant_laws(self._domain.has_state, moves), *others)
        condition = jigsaw.jigsaw_condition(spec)
        if not self._require(condition):
            raise InconclusiveError(_VACUOUS)
        return _names([*others, condition])

    def _decide(self, law: Law[S, A]) -> Decision[S, A]:
        self._doing = law.name
        return decide(law, self._domain, self._solver)

    def _require(self, *laws: Law[S, A]) -> bool:
        """Prove each law, or raise. Returns whether some state meets the premise of any law."""
        met = False
        for law in laws:
            decision = self._decide(law)
            if isinstance(decision, Candidate):
                suggest = self._suggest_may_refuse
                raise replay(self._name, law, self._domain, decision, suggest_may_refuse=suggest)
            if decision is NoFailure.HOLDS:
                met = True
        return met

    def _can_prove(self, laws: Sequence[Law[S, A]]) -> bool:
        """Try to prove laws that would be useful, but that a correct specification may break."""
        with suppress(InconclusiveError):
            return not any(isinstance(self._decide(law), Candidate) for law in laws)
        return False


def _names(laws: Sequence[Law[S, A]]) -> str:
    """The names of the laws, without duplicates, joined by commas."""
    return ", ".join(dict.fromkeys(law.name for law in laws))
