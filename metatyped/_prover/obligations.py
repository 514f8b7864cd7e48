"""Proving the laws of a captured specification, and confining it to what was proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Generic

from metatyped._errors import InconclusiveError, InvalidItemError
from metatyped._laws import jigsaw, streaming
from metatyped._laws.invariant import Move, consuming, invariant_laws, producing
from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import Law
from metatyped._laws.report import violation
from metatyped._prover.decision import Domain, Suspect, decide
from metatyped._prover.solver import Solver
from metatyped._prover.subset import check_subset
from metatyped._search.trial import Trial
from metatyped._show import show, show_error
from metatyped._subjects import Converter, InfinitePuzzle, Puzzle
from metatyped._variables import B, S, T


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
        self._subject, self._solver = subject, Solver(timeout)
        self._domain = Domain(initial, invariant, items)

    def converter(self, spec: Converter[S, int, B]) -> tuple[Converter[S, int, B], str]:
        """The converter, confined to the domain, and a summary of what is known about it."""
        moves = [consuming("consume", spec.consume)]
        moves += [producing(producer.name, producer.one) for producer in spec.producers()]
        members = [spec.consume, spec.finished, *(producer.one for producer in spec.producers())]
        condition = streaming.streaming_condition(spec)
        summary = self._prove(
            members, moves, [condition, *streaming.finished_laws(spec)], condition
        )
        spec = self._confined(spec)
        if streaming.block_laws(spec):
            summary += f"; only tested: {self._trial().blocks(spec)}"
        return spec, f"streaming evidence about {self._subject}: {summary}"

    def puzzle(
        self, spec: Puzzle[S, int, B]
    ) -> tuple[Callable[[int], bool], Callable[[], bool], str]:
        """What the jigsaw may now accept, whether its array form passes, and a summary."""
        moves = [consuming(jigsaw.verb(spec), spec.add)]
        moves += [producing("produce", spec.produce)]
        members: list[object] = [spec.add, spec.produce, spec.piece]
        members += [spec.straight] if isinstance(spec, InfinitePuzzle) else []
        members += [] if spec.ending is None else [spec.ending.straight, spec.ending.is_flat]
        condition, covered = jigsaw.jigsaw_condition(spec), self._domain.has_item
        laws = [jigsaw.closure(spec, covered), *jigsaw.side_conditions(spec), condition]
        summary = self._prove(members, moves, laws, condition)
        array_passes, note = self._trial().array_form(spec)
        accepts = spec.accepts or covered
        summary = f"{spec.kind} evidence about {self._subject}: {summary}{note}"
        return lambda item: covered(item) and accepts(item), array_passes, summary

    def _trial(self) -> Trial[int]:
        return Trial(self._subject, self._domain.items, effort=1, seed=0)

    def _prove(
        self,
        members: Sequence[object],
        moves: Sequence[Move[S, int]],
        laws: Sequence[Law[S, int]],
        condition: Law[S, int],
    ) -> str:
        domain, doing = self._domain, "anything"
        try:
            check_subset([*members, domain.invariant, domain.initial])
            for law in [*invariant_laws(domain.has_state, moves), *laws]:
                doing = law.name
                verdict = decide(law, domain, self._solver)
                if isinstance(verdict, Suspect):
                    raise self._replay(law, verdict)
                if law is condition and verdict == "no premise":
                    raise InconclusiveError("no state with the invariant meets its premise")
        except InconclusiveError as error:
            raise InconclusiveError(f"{self._subject}: did not prove {doing}: {error}") from None
        names = ", ".join(dict.fromkeys(law.name for law in laws))
        return (
            f"Proved, {names}, for all states with the invariant and items in {show(domain.items)}"
        )

    def _replay(self, law: Law[S, int], suspect: Suspect[S]) -> Exception:
        """The error to raise, which depends on what the real code does with the solver's values."""
        state, item, error = suspect
        domain, items = self._domain, [item] * (law.takes == "item")
        if law.takes == "initial":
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

    def _confined(self, spec: Converter[S, int, B]) -> Converter[S, int, B]:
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


def _admitting(consume: Callable[[S, T], S], admit: Callable[[T], T], state: S, given: T) -> S:
    return consume(state, admit(given))


def _given(invariant: Callable[[S], bool], law: Law[S, int]) -> Law[S, int]:
    return replace(law, sides=lambda s, items: law.sides(s, items) if invariant(s) else None)
