"""The laws that make a user's invariant true of every state that a run can reach.

The prover assumes the invariant when it proves the other laws. That is sound only if the initial
state has it, and each method that returns a state keeps it.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Final, Generic, NamedTuple, final

from metatyped._core.laws.law import EXPECTED, Law, Takes
from metatyped._core.laws.outcome import (
    AS_REQUIRED,
    REFUSALS,
    SATISFIED,
    NewState,
    NoOutput,
    Output,
    Sides,
    attempt,
    produced,
)
from metatyped._support.variables import A, S


@final
class Always:
    """The default invariant, which is true of every state."""

    def __call__(self, state: object, /) -> bool:
        return True

    def __repr__(self) -> str:
        return "always"


always: Final = Always()


class Move(NamedTuple, Generic[S, A]):
    """A member that takes a state, and may lead to another: `consume`, `produce` or `flush`."""

    name: str
    takes: Takes
    after: Callable[[S, Sequence[A]], NewState[S] | Output[S] | NoOutput]
    """Calls the member on a state, and on the item if it takes one."""
    may_refuse: bool
    """Whether it may raise one of `REFUSALS`, and so end the run."""


def consuming(name: str, add: Callable[[S, A], S], *, may_refuse: bool = False) -> Move[S, A]:
    """The `Move` for a method that adds an item to a state, such as `consume`."""
    return Move(name, Takes.ITEM, lambda state, items: NewState(add(state, items[0])), may_refuse)


def producing(
    name: str, produce: Callable[[S], tuple[object, S] | None], *, may_refuse: bool = False
) -> Move[S, A]:
    """The `Move` for a method that takes an output from a state: `produce` or `flush`."""
    return Move(name, Takes.STATE, lambda state, _: produced(produce(state)), may_refuse)


def _kept(invariant: Callable[[S], bool], state: S) -> Sides[S]:
    """The condition that this state has the invariant."""
    return SATISFIED if invariant(state) else (AS_REQUIRED, NewState(state))


def move_laws(invariant: Callable[[S], bool], move: Move[S, A]) -> list[Law[S, A]]:
    """The laws that `move` does not raise, and that it keeps the invariant.

    If `move.may_refuse` is set, it may raise one of `REFUSALS` to reject its input.
    """
    name, takes, after, may_refuse = move
    allowed_errors = REFUSALS if may_refuse else ()

    def total(state: S, items: Sequence[A]) -> Sides[S]:
        with suppress(*allowed_errors):
            after(state, items)
        return SATISFIED

    def keeps(state: S, items: Sequence[A]) -> Sides[S]:
        try:
            outcome = after(state, items)
        except allowed_errors:
            return SATISFIED
        return SATISFIED if isinstance(outcome, NoOutput) else _kept(invariant, outcome.state)

    totality = f"{name} raises only to refuse its input" if may_refuse else f"{name} never raises"
    return [
        Law(f"the totality of {name}", totality, EXPECTED, takes, total),
        Law("the invariant", f"{name} keeps the invariant", EXPECTED, takes, keeps),
    ]


def invariant_laws(invariant: Callable[[S], bool], moves: Sequence[Move[S, A]]) -> list[Law[S, A]]:
    """The initial state has the invariant, and so has every state that these moves reach."""

    def at_first(state: S, _: Sequence[A]) -> Sides[S]:
        return _kept(invariant, state)

    statement = "the initial state has the invariant"
    first: Law[S, A] = Law("the invariant", statement, EXPECTED, Takes.INITIAL, at_first)
    return [first, *(law for move in moves for law in move_laws(invariant, move))]


@dataclass(frozen=True)
class Flushing(Generic[S, A]):
    """Ways to prove that `flush` does not raise, and that it keeps the invariant.

    Call a state *drained* if `produce` gives `None` for it. A run first passes `flush` a drained
    state, and then each state that `flush` itself has returned.
    """

    invariant: Callable[[S], bool]
    produce: Callable[[S], tuple[object, S] | None]
    flush: Callable[[S], tuple[object, S] | None]
    may_refuse: bool

    def anywhere(self) -> list[Law[S, A]]:
        """A sufficient condition: `flush` succeeds and keeps the invariant in every state."""
        return move_laws(self.invariant, self._move("flush", self.flush))

    def first(self) -> list[Law[S, A]]:
        """The laws of `anywhere`, but only for states in which `produce` gives `None`.

        They are sufficient together with `stays_drained` or `again`.
        """
        return move_laws(self.invariant, self._move("flush", self._if_drained))

    def stays_drained(self) -> list[Law[S, A]]:
        """`flush` leaves a drained state drained, so `first` covers its later steps too."""
        return move_laws(self._is_drained, self._move("flush", self._if_drained))

    def again(self) -> list[Law[S, A]]:
        """The laws for a state that `flush` has returned, drained or not."""
        return move_laws(self.invariant, self._move("flush after flush", self._twice))

    def output(self) -> Law[S, A]:
        """A law that always holds, but whose premise is met only if `flush` gives an output."""

        def sides(state: S, _: Sequence[A]) -> Sides[S] | None:
            outcome = attempt("flush", self._if_drained, state)
            return SATISFIED if isinstance(outcome, Output) else None

        return Law("the output of flush", "flush gives an output", EXPECTED, Takes.STATE, sides)

    def _move(self, name: str, step: Callable[[S], tuple[object, S] | None]) -> Move[S, A]:
        return producing(name, step, may_refuse=self.may_refuse)

    def _is_drained(self, state: S) -> bool:
        return self.produce(state) is None

    def _if_drained(self, state: S) -> tuple[object, S] | None:
        return self.flush(state) if self._is_drained(state) else None

    def _twice(self, state: S) -> tuple[object, S] | None:
        try:
            step = produced(self.flush(state))
        # By the laws of `first` and `again`, no assertion fails in a state that a run passes to
        # `flush`. So no run reaches this state, and it can be skipped.
        except AssertionError:
            return None
        if isinstance(step, NoOutput):
            return None
        return self.flush(step.state) if self.invariant(step.state) else None
