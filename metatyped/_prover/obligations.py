"""Proving the laws of a captured specification, and confining it to what was proved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Generic

from metatyped._laws import jigsaw, streaming
from metatyped._laws.finding import Finding, Proved
from metatyped._laws.invariant import Flushing, consuming, invariant_laws, producing
from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import Law, Takes
from metatyped._laws.report import violation
from metatyped._prover.deadline import Deadline, Overdue
from metatyped._prover.decision import Domain, Suspect, Verdict, Widened, decide
from metatyped._prover.instrumenting import converter_for_queues, puzzle_for_queues
from metatyped._prover.refusal import beyond, place_of
from metatyped._prover.solver import Solver
from metatyped._prover.subset import check_subset
from metatyped._search.tester import Tester
from metatyped._specs.converters import Metamorphism
from metatyped._specs.puzzles import InfinitePuzzle, Puzzle
from metatyped._support.errors import InconclusiveError, InvalidItemError
from metatyped._support.show import show, show_error
from metatyped._support.variables import B, S, T

_VACUOUS = "no state with the invariant meets its premise"
_MAYBE_UNREACHABLE = (
    "A solver found this state. If the invariant is too weak, it may be unreachable."
)


@dataclass(frozen=True)
class ProvedPuzzle:
    """What a proof has shown of a puzzle."""

    accepts: Callable[[int], bool]
    """Whether an item is covered by the proof, and accepted by the puzzle itself."""
    array_passes: Callable[[], bool]
    """Whether `piece_array` has passed its test."""
    finding: Finding[Proved]


class Proof(Generic[S]):
    """One proof: of the specification called `name`, over some states and items, in some time."""

    def __init__(
        self, name: str, initial: S, invariant: Callable[[S], bool], items: range, timeout: float
    ) -> None:
        if type(items) is not range:
            raise TypeError(f"for a proof, items is the whole domain, a range, not {show(items)}")
        if not items:
            raise ValueError("items is an empty range: give all the items that may be consumed")
        if not 0 < timeout < inf:
            raise ValueError(f"timeout must be a positive number of seconds, not {timeout}")
        self._name = name
        self._domain = Domain(initial, invariant, items)
        self._deadline = Deadline(timeout)
        self._solver = Solver(self._deadline)
        self._doing = "anything"  # for a message: the law that is being decided

    def converter(
        self, spec: Metamorphism[S, int, B]
    ) -> tuple[Metamorphism[S, int, B], Finding[Proved]]:
        """The converter, confined to the domain, and what is known about it."""
        members = [spec.consume, spec.finished, *(producer.one for producer in spec.producers())]
        finding = self._prove(members, partial(self._converter_laws, converter_for_queues(spec)))
        spec = self._confined(spec)
        if streaming.block_laws(spec):
            with self._in_time("test the block members"):
                finding = finding.but(f"only tested: {self._tester().blocks(spec)}")
        return spec, finding

    def puzzle(self, spec: Puzzle[S, int, B]) -> ProvedPuzzle:
        """Prove the laws of a puzzle, and test its array form."""
        members: list[object] = [spec.add, spec.produce, spec.piece]
        if isinstance(spec, InfinitePuzzle):
            members.append(spec.straight)
        if spec.ending is not None:
            members += [spec.ending.straight, spec.ending.is_flat]
        finding = self._prove(members, partial(self._puzzle_laws, puzzle_for_queues(spec)))
        with self._in_time("test piece_array"):
            array_passes, caveats = self._tester().array_form(spec)
        covered = self._domain.has_item

        def accepts(item: int) -> bool:
            return covered(item) and (spec.accepts is None or spec.accepts(item))

        return ProvedPuzzle(accepts, array_passes, finding.but(*caveats))

    def _tester(self) -> Tester[int]:
        """What tests the members that are not proved."""
        return Tester(self._name, self._domain.items, effort=1, seed=0)

    @contextmanager
    def _in_time(self, task: str) -> Iterator[None]:
        """Hold a task other than proving to the deadline."""
        try:
            with self._deadline.enforced():
                yield
        except Overdue as error:
            raise InconclusiveError(f"{self._name}: did not {task}: {error}") from None

    def _prove(self, members: Sequence[object], prove_laws: Callable[[], str]) -> Finding[Proved]:
        """Check that the members are in the subset, and then call `prove_laws`."""
        domain = self._domain
        scope = f"for all states with the invariant and items in {show(domain.items)}"
        try:
            check_subset([*members, domain.invariant, domain.initial])
            while True:  # again each time that the shape of the states widens
                with suppress(Widened), self._deadline.enforced():
                    return Finding(Proved, f"{prove_laws()}, {scope}")
        except InconclusiveError as error:
            cause = f"{error}{place_of(error)}"
        except Overdue as error:
            cause = str(error)
        raise InconclusiveError(f"{self._name}: did not prove {self._doing}: {cause}")

    def _converter_laws(self, spec: Metamorphism[S, int, B]) -> str:
        """Prove the laws of a converter, and give their names."""
        has_state = self._domain.has_state
        produce = spec.produce.one
        moves = [consuming("consume", spec.consume)]
        moves.append(producing("produce", produce))
        self._require(*invariant_laws(has_state, moves))
        flush: Flushing[S, int] | None = None
        if spec.flush is not None:
            flush = Flushing(has_state, produce, spec.flush.one)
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

    def _flush_laws(self, flush: Flushing[S, int]) -> None:
        """Prove that `flush` is safe on each state that it can get, in the first way that works."""
        if self._hold(flush.anywhere()):
            return
        self._require(*flush.first())
        if not self._hold(flush.stays_drained()):
            self._require(*flush.again())

    def _puzzle_laws(self, spec: Puzzle[S, int, B]) -> str:
        """Prove the laws of a puzzle, and give their names."""
        moves = [consuming(jigsaw.verb(spec), spec.add)]
        moves.append(producing("produce", spec.produce))
        others = [jigsaw.closure(spec, self._domain.has_item), *jigsaw.side_conditions(spec)]
        self._require(*invariant_laws(self._domain.has_state, moves), *others)
        condition = jigsaw.jigsaw_condition(spec)
        if not self._require(condition):
            raise InconclusiveError(_VACUOUS)
        return _names([*others, condition])

    def _decide(self, law: Law[S, int]) -> Verdict[S]:
        self._doing = law.name
        return decide(law, self._domain, self._solver)

    def _require(self, *laws: Law[S, int]) -> bool:
        """Prove these or raise. The answer is whether some state meets a premise."""
        met = False
        for law in laws:
            verdict = self._decide(law)
            if isinstance(verdict, Suspect):
                raise self._replay(law, verdict)
            if verdict == "holds":
                met = True
        return met

    def _hold(self, laws: Sequence[Law[S, int]]) -> bool:
        """Try laws that would be of use, but that a good specification may break."""
        with suppress(InconclusiveError):
            return not any(isinstance(self._decide(law), Suspect) for law in laws)
        return False

    def _replay(self, law: Law[S, int], suspect: Suspect[S]) -> Exception:
        """The error to raise, which depends on what the real code does with the solver's values."""
        state = suspect.state
        items = [suspect.item] if law.takes is Takes.ITEM else []
        is_initial = law.takes is Takes.INITIAL
        replayed = law if is_initial else _given(self._domain.has_state, law)
        failure = judge(replayed, state, items, None)
        if not isinstance(failure, Failure):
            return _unconfirmed(suspect)
        if isinstance(failure.error, InconclusiveError):
            return failure.error
        if is_initial:
            return violation(self._name, failure, state, (), [])
        return violation(self._name, failure, state, None, [_MAYBE_UNREACHABLE])

    def _confined(self, spec: Metamorphism[S, int, B]) -> Metamorphism[S, int, B]:
        """The same converter, which refuses any item that the proof does not cover."""
        covered = self._domain.has_item
        reason = f"the proof covers only ints in {show(self._domain.items)}"

        def admit(item: int) -> int:
            if not covered(item):
                raise InvalidItemError(item, reason)
            return item

        def admit_all(items: Sequence[int]) -> Sequence[int]:
            for item in items:
                admit(item)
            return items

        # Partials and not closures, so that each run gets its own copy of the members.
        spec = replace(spec, consume=partial(_admitting, spec.consume, admit))
        if spec.consume_block is None:
            return spec
        return replace(spec, consume_block=partial(_admitting, spec.consume_block, admit_all))


def _unconfirmed(suspect: Suspect[S]) -> InconclusiveError:
    """The error for a case that failed on symbols, and that the real code passes."""
    if suspect.error is None:
        return InconclusiveError(
            f"the real code does not confirm the solver's counterexample, {show(suspect.state)} "
            f"with item {show(suspect.item)}: the two sides may be `==` without being the same"
        )
    said = show_error(suspect.error)
    said = said.replace("'Symbol'", "an unknown number").replace("'Queue'", "an unknown tuple")
    if "Rational" in said:
        said += " (for `Fraction(x, y)`, write `x * Fraction(1) / y`)"
    return beyond(f"an operation that gave {said}{place_of(suspect.error)}")


def _names(laws: Sequence[Law[S, int]]) -> str:
    """Their names, each once."""
    return ", ".join(dict.fromkeys(law.name for law in laws))


def _admitting(consume: Callable[[S, T], S], admit: Callable[[T], T], state: S, given: T) -> S:
    return consume(state, admit(given))


def _given(invariant: Callable[[S], bool], law: Law[S, int]) -> Law[S, int]:
    """The same law, with the invariant as a further premise."""
    return replace(law, sides=lambda s, items: law.sides(s, items) if invariant(s) else None)
