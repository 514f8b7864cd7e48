"""Proving the laws of a captured specification, and confining it to what was proved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Generic

from metatyped._laws import jigsaw, streaming
from metatyped._laws.finding import Finding
from metatyped._laws.invariant import Flushing, consuming, invariant_laws, producing
from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import Law, Takes
from metatyped._laws.report import violation
from metatyped._prover.deadline import Deadline, Overdue
from metatyped._prover.decision import Domain, Suspect, Verdict, Widened, decide
from metatyped._prover.solver import Solver
from metatyped._prover.subset import check_subset
from metatyped._prover.twins import with_twins
from metatyped._search.tester import Tester
from metatyped._specs.converters import Metamorphism
from metatyped._specs.puzzles import InfinitePuzzle, Puzzle
from metatyped._support.errors import InconclusiveError, InvalidItemError
from metatyped._support.show import show, show_error
from metatyped._support.variables import B, S, T

_VACUOUS = "no state with the invariant meets its premise"


class Proof(Generic[S]):
    """Whose laws are proved, over which states and items, and in how long."""

    def __init__(
        self, subject: str, initial: S, invariant: Callable[[S], bool], items: range, timeout: float
    ) -> None:
        if type(items) is not range:
            raise TypeError(f"for a proof, items is the whole domain, a range, not {show(items)}")
        if not items:
            raise ValueError("items is an empty range: give all the items that may be consumed")
        if not 0 < timeout < inf:
            raise ValueError(f"timeout must be a positive number of seconds, not {timeout}")
        self._subject, self._domain = subject, Domain(initial, invariant, items)
        self._deadline = Deadline(timeout)
        self._solver, self._doing = Solver(self._deadline), "anything"

    def converter(self, spec: Metamorphism[S, int, B]) -> tuple[Metamorphism[S, int, B], Finding]:
        """The converter, confined to the domain, and what is known about it."""
        members = [spec.consume, spec.finished, *(producer.one for producer in spec.producers())]
        finding = self._prove(members, partial(self._converter_laws, with_twins(spec)))
        spec = self._confined(spec)
        if streaming.block_laws(spec):
            with self._in_time("test the block members"):
                finding = finding.but(f"only tested: {self._trial().blocks(spec)}")
        return spec, finding

    def puzzle(
        self, spec: Puzzle[S, int, B]
    ) -> tuple[Callable[[int], bool], Callable[[], bool], Finding]:
        """What the jigsaw may now accept, whether its array form passes, and what is known."""
        members: list[object] = [spec.add, spec.produce, spec.piece]
        members += [spec.straight] if isinstance(spec, InfinitePuzzle) else []
        members += [] if spec.ending is None else [spec.ending.straight, spec.ending.is_flat]
        finding = self._prove(members, partial(self._puzzle_laws, with_twins(spec)))
        with self._in_time("test piece_array"):
            array_passes, caveats = self._trial().array_form(spec)
        covered = self._domain.has_item
        accepts = spec.accepts or covered
        return lambda item: covered(item) and accepts(item), array_passes, finding.but(*caveats)

    def _trial(self) -> Tester[int]:
        return Tester(self._subject, self._domain.items, effort=1, seed=0)

    @contextmanager
    def _in_time(self, task: str) -> Iterator[None]:
        try:
            with self._deadline.enforced():
                yield
        except Overdue as error:
            raise InconclusiveError(f"{self._subject}: did not {task}: {error}") from None

    def _prove(self, members: Sequence[object], prove_laws: Callable[[], str]) -> Finding:
        domain = self._domain
        try:
            check_subset([*members, domain.invariant, domain.initial])
            while True:
                with suppress(Widened), self._deadline.enforced():
                    scope = f"for all states with the invariant and items in {show(domain.items)}"
                    return Finding("Proved", f"{prove_laws()}, {scope}")
        except (InconclusiveError, Overdue) as error:
            failure = f"{self._subject}: did not prove {self._doing}: {error}"
            raise InconclusiveError(failure) from None

    def _converter_laws(self, spec: Metamorphism[S, int, B]) -> str:
        """Prove them, and give their names."""
        has_state, produce = self._domain.has_state, spec.produce.one
        moves = [consuming("consume", spec.consume)]
        moves += [producing("produce", produce)]
        self._require(*invariant_laws(has_state, moves))
        flush: Flushing[S, int] | None = spec.flush and Flushing(has_state, produce, spec.flush.one)
        if flush is not None and not self._hold(flush.anywhere()):
            self._require(*flush.first())
            if not self._hold(flush.stays_drained()):
                self._require(*flush.again())
        condition, others = streaming.streaming_condition(spec), streaming.finished_laws(spec)
        if not self._require(condition):
            if flush is None or not self._require(flush.output()):
                self._doing = condition.name
                raise InconclusiveError(_VACUOUS)
            condition = replace(condition, name=f"{condition.name} (all output comes from flush)")
        self._require(*others)
        return _names([condition, *others])

    def _puzzle_laws(self, spec: Puzzle[S, int, B]) -> str:
        """Prove them, and give their names."""
        moves = [consuming(jigsaw.verb(spec), spec.add)]
        moves += [producing("produce", spec.produce)]
        others = [jigsaw.closure(spec, self._domain.has_item), *jigsaw.side_conditions(spec)]
        self._require(*invariant_laws(self._domain.has_state, moves), *others)
        if not self._require(condition := jigsaw.jigsaw_condition(spec)):
            raise InconclusiveError(_VACUOUS)
        return _names([*others, condition])

    def _decide(self, law: Law[S, int]) -> Verdict[S]:
        self._doing = law.name
        return decide(law, self._domain, self._solver)

    def _require(self, *laws: Law[S, int]) -> bool:
        """Prove these or raise. The answer is whether some state meets a premise."""
        met = False
        for law in laws:
            if isinstance(verdict := self._decide(law), Suspect):
                raise self._replay(law, verdict)
            met |= verdict == "holds"
        return met

    def _hold(self, laws: Sequence[Law[S, int]]) -> bool:
        """Try laws that would be of use, but that a good specification may break."""
        with suppress(InconclusiveError):
            return not any(isinstance(self._decide(law), Suspect) for law in laws)
        return False

    def _replay(self, law: Law[S, int], suspect: Suspect[S]) -> Exception:
        """The error to raise, which depends on what the real code does with the solver's values."""
        state, item, error = suspect
        domain, items = self._domain, [item] * (law.takes is Takes.ITEM)
        if law.takes is Takes.INITIAL:
            steps: tuple[()] | None = ()
        else:
            steps, law = None, _given(domain.has_state, law)
        if isinstance(failure := judge(law, state, items, None), Failure):
            if isinstance(failure.error, InconclusiveError):
                return failure.error
            note = "A solver found this state. If the invariant is too weak, it may be unreachable."
            return violation(self._subject, failure, state, steps, [note] * (steps is None))
        if error is None:
            return InconclusiveError(
                f"the real code does not confirm the solver's counterexample, {show(state)} with "
                f"item {show(item)}: the two sides may be `==` without being the same"
            )
        said = show_error(error)
        hint = " (for `Fraction(x, y)`, write `x * Fraction(1) / y`)" * ("Rational" in said)
        return InconclusiveError(f"the prover cannot follow an operation that gave {said}{hint}")

    def _confined(self, spec: Metamorphism[S, int, B]) -> Metamorphism[S, int, B]:
        covered, block = self._domain.has_item, spec.consume_block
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
        return replace(
            spec,
            consume=partial(_admitting, spec.consume, admit),
            consume_block=block and partial(_admitting, block, admit_all),
        )


def _names(laws: Sequence[Law[S, int]]) -> str:
    return ", ".join(dict.fromkeys(law.name for law in laws))


def _admitting(consume: Callable[[S, T], S], admit: Callable[[T], T], state: S, given: T) -> S:
    return consume(state, admit(given))


def _given(invariant: Callable[[S], bool], law: Law[S, int]) -> Law[S, int]:
    return replace(law, sides=lambda s, items: law.sides(s, items) if invariant(s) else None)
