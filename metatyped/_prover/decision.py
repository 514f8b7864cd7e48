"""Deciding one law for every state that has the invariant and every item in the domain."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Generic, Literal, NamedTuple, TypeAlias, cast

from metatyped._laws.law import Law, Takes
from metatyped._prover.numbers import Kind, kind_of, unknown
from metatyped._prover.paths import Path, explore
from metatyped._prover.queues import unknown_queue
from metatyped._prover.shapes import Many, equal, like, widened
from metatyped._prover.solver import Solver
from metatyped._prover.twins import following_queues
from metatyped._support.errors import InconclusiveError
from metatyped._support.variables import S

_VAGUE_ATTEMPTS = 3


class Suspect(NamedTuple, Generic[S]):
    """Where the solver says that a law fails. Only the real code can confirm it."""

    state: S
    item: int
    error: Exception | None


class Widened(BaseException):
    """A tuple has changed its length. The domain has grown, so every law must be proved again."""


class _TooVague(BaseException):
    """Without the values of masks and shifts, the law is neither proved nor refuted."""


class Domain(Generic[S]):
    """All that a proof covers."""

    def __init__(self, initial: S, invariant: Callable[[S], bool], items: range) -> None:
        self.initial, self.invariant, self.items = initial, invariant, items
        self._shape: object = initial

    def has_state(self, state: S) -> bool:
        if (shape := widened(self._shape, state)) is not self._shape:
            self._shape = shape
            raise Widened
        return bool(following_queues(self.invariant)(state))

    def has_item(self, item: int) -> bool:
        """`item in items`, in a form that a symbol can answer, and for true ints only."""
        low, high = sorted([self.items[0], self.items[-1]])
        if kind_of(item) not in (int, bool) or not low <= item <= high:
            return False
        return abs(self.items.step) == 1 or (item - low) % self.items.step == 0

    def case(self, law: Law[S, int], leaf: Callable[[Kind | Many], object]) -> tuple[S, int]:
        # Trusted: the copy has the shape of a state, and a symbol passes for what it stands for.
        state, item = cast("tuple[S, int]", like((self._shape, 0), leaf))
        return self.initial if law.takes is Takes.INITIAL else state, item


Verdict: TypeAlias = Suspect[S] | Literal["holds", "no premise"]
_Result: TypeAlias = Exception | Literal["holds", "no premise", "fails"]


def decide(law: Law[S, int], domain: Domain[S], solver: Solver) -> Verdict[S]:
    """`judge`, for all cases at once.

    A law often holds whatever `x & y` and `1 << n` are. Only if not are their operands enumerated.
    """
    with suppress(_TooVague):
        return _decide(law, domain, solver, exact=False)
    return _decide(law, domain, solver, exact=True)


def _decide(law: Law[S, int], domain: Domain[S], solver: Solver, *, exact: bool) -> Verdict[S]:
    def run(path: Path) -> tuple[list[str], _Result]:
        names: list[str] = []
        try:
            return names, _try(law, domain, *domain.case(law, partial(_unknown, path, names)))
        except InconclusiveError:
            if path.is_vague:
                raise _TooVague from None
            raise

    held = False
    for path, (names, result) in explore(solver, run, exact=exact):
        if result in ("holds", "no premise"):
            held |= result == "holds"
        elif (values := _example(solver, path, names)) is not None:
            state, item = domain.case(law, partial(_next_value, iter(values)))
            if path.is_vague and _try(law, domain, state, item) in ("holds", "no premise"):
                raise _TooVague
            return Suspect(state, item, result if isinstance(result, Exception) else None)
    return "holds" if held else "no premise"


def _try(law: Law[S, int], domain: Domain[S], state: S, item: int) -> _Result:
    try:
        if law.takes is not Takes.INITIAL and not (
            domain.has_item(item) and domain.has_state(state)
        ):
            return "no premise"
        if (sides := law.sides(state, [item])) is None:
            return "no premise"
        return "holds" if all(side.refusal is None for side in sides) and equal(*sides) else "fails"
    except InconclusiveError:
        raise
    except Exception as error:
        return error


def _example(solver: Solver, path: Path, names: list[str]) -> list[list[Fraction]] | None:
    """Values that lead down this path, or `None` if it is proved that there are none."""
    for attempt in range(_VAGUE_ATTEMPTS) if path.is_vague else count():
        if (answer := solver.ask(path.script, names, attempt)) != "unknown":
            return None if answer == "unsat" else answer
    raise _TooVague


def _unknown(path: Path, names: list[str], leaf: Kind | Many) -> object:
    meaning = f"unknown {len(names)}"
    name, value = (
        unknown_queue(path, leaf.kind, meaning)
        if isinstance(leaf, Many)
        else unknown(path, leaf, meaning)
    )
    names.append(name)
    return value


def _next_value(values: Iterator[list[Fraction]], leaf: Kind | Many) -> object:
    numbers = next(values)
    if isinstance(leaf, Many):
        return tuple(map(leaf.kind, numbers))
    (number,) = numbers or [Fraction(0)]
    return number > 0 if leaf is bool else leaf(number)
