"""What makes a proof under an invariant a proof about every run."""

from collections.abc import Callable, Sequence
from typing import Generic, Literal, NamedTuple

from metatyped._laws.law import EXPECTED, Law, Outcome, Sides
from metatyped._variables import A, S


class Move(NamedTuple, Generic[S, A]):
    """A member that leads from a state to no state or to one."""

    name: str
    takes: Literal["state", "item"]
    after: Callable[[S, Sequence[A]], Sequence[S]]


def consuming(name: str, add: Callable[[S, A], S]) -> Move[S, A]:
    return Move(name, "item", lambda state, items: [add(state, items[0])])


def producing(name: str, produce: Callable[[S], tuple[object, S] | None]) -> Move[S, A]:
    return Move(name, "state", lambda s, _: [] if (step := produce(s)) is None else [step[1]])


def invariant_laws(invariant: Callable[[S], bool], moves: Sequence[Move[S, A]]) -> list[Law[S, A]]:
    """The initial state has the invariant. Where it holds, each move succeeds and keeps it."""

    def kept(states: Sequence[S]) -> Sides[S]:
        good: Outcome[S] = Outcome("a state with the invariant")
        return good, good if all(map(invariant, states)) else Outcome("", (), tuple(states))

    def laws(move: Move[S, A]) -> list[Law[S, A]]:
        name, takes, after = move

        def total(state: S, items: Sequence[A]) -> Sides[S]:
            after(state, items)
            return Outcome("a result"), Outcome("a result")

        def keeps(state: S, items: Sequence[A]) -> Sides[S]:
            return kept(after(state, items))

        return [
            Law(f"the totality of {name}", f"{name} never raises", EXPECTED, takes, total),
            Law("the invariant", f"{name} keeps the invariant", EXPECTED, takes, keeps),
        ]

    statement = "the initial state has the invariant"
    first: Law[S, A] = Law("the invariant", statement, EXPECTED, "initial", lambda s, _: kept([s]))
    return [first, *(law for move in moves for law in laws(move))]
