"""What makes a proof under an invariant a proof about every run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple

from metatyped._laws.law import EXPECTED, Law, Takes
from metatyped._laws.outcome import (
    AS_REQUIRED,
    SATISFIED,
    NewState,
    NoOutput,
    Output,
    Sides,
    produced,
)
from metatyped._support.variables import A, S


class Move(NamedTuple, Generic[S, A]):
    """A member that leads from a state to no state or to one."""

    name: str
    takes: Takes
    after: Callable[[S, Sequence[A]], NewState[S] | Output[S] | NoOutput]
    """Calls the member on a state, and on the item if it takes one."""


def consuming(name: str, add: Callable[[S, A], S]) -> Move[S, A]:
    """The move of an algebra."""
    return Move(name, Takes.ITEM, lambda state, items: NewState(add(state, items[0])))


def producing(name: str, produce: Callable[[S], tuple[object, S] | None]) -> Move[S, A]:
    """The move of a coalgebra."""
    return Move(name, Takes.STATE, lambda state, _: produced(produce(state)))


def _kept(invariant: Callable[[S], bool], state: S) -> Sides[S]:
    """The condition that this state has the invariant."""
    return SATISFIED if invariant(state) else (AS_REQUIRED, NewState(state))


def move_laws(invariant: Callable[[S], bool], move: Move[S, A]) -> list[Law[S, A]]:
    """Where the invariant holds, the move succeeds and keeps it."""
    name, takes, after = move

    def total(state: S, items: Sequence[A]) -> Sides[S]:
        after(state, items)
        return SATISFIED

    def keeps(state: S, items: Sequence[A]) -> Sides[S]:
        outcome = after(state, items)
        return SATISFIED if isinstance(outcome, NoOutput) else _kept(invariant, outcome.state)

    return [
        Law(f"the totality of {name}", f"{name} never raises", EXPECTED, takes, total),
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
    """The laws of `flush`, which gets a drained state, or one that it has left itself."""

    invariant: Callable[[S], bool]
    produce: Callable[[S], tuple[object, S] | None]
    flush: Callable[[S], tuple[object, S] | None]

    def anywhere(self) -> list[Law[S, A]]:
        """These suffice, and ask for more than is needed."""
        return move_laws(self.invariant, producing("flush", self.flush))

    def first(self) -> list[Law[S, A]]:
        """These are needed, and suffice with `stays_drained` or with `again`."""
        return move_laws(self.invariant, producing("flush", self._if_drained))

    def stays_drained(self) -> list[Law[S, A]]:
        """`flush` leaves a drained state drained, so `first` covers its later steps too."""
        return move_laws(self._is_drained, producing("flush", self._if_drained))

    def again(self) -> list[Law[S, A]]:
        """The laws for a state that `flush` has left, drained or not."""
        return move_laws(self.invariant, producing("flush after flush", self._twice))

    def output(self) -> Law[S, A]:
        """It says nothing, but meets its premise only if `flush` can give an output."""

        def sides(state: S, _: Sequence[A]) -> Sides[S] | None:
            return None if self._if_drained(state) is None else SATISFIED

        return Law("the output of flush", "flush gives an output", EXPECTED, Takes.STATE, sides)

    def _is_drained(self, state: S) -> bool:
        return self.produce(state) is None

    def _if_drained(self, state: S) -> tuple[object, S] | None:
        return self.flush(state) if self._is_drained(state) else None

    def _twice(self, state: S) -> tuple[object, S] | None:
        try:
            step = self.flush(state)
        except AssertionError:  # then no run comes here: an earlier step would have broken a law
            return None
        if step is None:
            return None
        _, rest = step
        return self.flush(rest) if self.invariant(rest) else None
