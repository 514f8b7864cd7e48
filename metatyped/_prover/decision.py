"""Deciding one law for every state that has the invariant and every item in the domain."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Generic, Literal, NamedTuple, TypeAlias, cast

from metatyped._laws.law import Law, Takes
from metatyped._laws.outcome import Refused
from metatyped._prover.instrumenting import following_queues
from metatyped._prover.numbers import type_of, unknown
from metatyped._prover.paths import Path, explore
from metatyped._prover.queues import unknown_queue
from metatyped._prover.shapes import Leaf, Many, equal, fill_shape, widened
from metatyped._prover.solver import Solver, Values
from metatyped._support.errors import InconclusiveError
from metatyped._support.variables import S

_VAGUE_RETRIES = 3


@dataclass(frozen=True)
class Suspect(Generic[S]):
    """Where the solver says that a law fails. Only the real code can confirm it."""

    state: S
    item: int
    error: Exception | None
    """What the code raised there, on symbols."""


Verdict: TypeAlias = Suspect[S] | Literal["holds", "no premise"]
"""How a law fares on all paths."""
_Result: TypeAlias = Exception | Literal["holds", "no premise", "fails"]
"""How it fares on one."""


class _PathEnd(NamedTuple):
    """What is known at the end of a path."""

    result: _Result
    names: list[str]
    """The solver's names for the leaves of the state, and for the item."""


class Widened(BaseException):
    """A tuple has changed its length. The domain has grown, so every law must be proved again."""


class _TooVague(BaseException):
    """Without the values of masks and shifts, the law is neither proved nor refuted."""


class Domain(Generic[S]):
    """All that a proof covers: the states of one shape that have the invariant, and some items."""

    def __init__(self, initial: S, invariant: Callable[[S], bool], items: range) -> None:
        self.initial = initial
        self.invariant = invariant
        self.items = items
        self._shape: object = initial

    def has_state(self, state: S) -> bool:
        """Whether it has the invariant. If it needs a wider shape, this raises `Widened`."""
        shape = widened(self._shape, state)
        if shape is not self._shape:
            self._shape = shape
            raise Widened
        return bool(following_queues(self.invariant)(state))

    def has_item(self, item: int) -> bool:
        """`item in items`, in a form that a symbol can answer, and for true ints only."""
        low, high = sorted([self.items[0], self.items[-1]])
        if type_of(item) not in (int, bool) or not low <= item <= high:
            return False
        return abs(self.items.step) == 1 or (item - low) % self.items.step == 0

    def case(self, law: Law[S, int], value_for: Callable[[Leaf], object]) -> tuple[S, int]:
        """A state and an item to try a law on, made of what `value_for` gives for each leaf."""
        # Trusted: the copy has the shape of a state, and a symbol passes for what it stands for.
        state, item = cast("tuple[S, int]", fill_shape((self._shape, 0), value_for))
        if law.takes is Takes.INITIAL:
            return self.initial, item
        return state, item


def decide(law: Law[S, int], domain: Domain[S], solver: Solver) -> Verdict[S]:
    """`judge`, for all cases at once.

    A law often holds whatever `x & y` and `1 << n` are. Only if not are their operands enumerated.
    """
    with suppress(_TooVague):
        return _decide(law, domain, solver, exact=False)
    return _decide(law, domain, solver, exact=True)


def _decide(law: Law[S, int], domain: Domain[S], solver: Solver, *, exact: bool) -> Verdict[S]:
    def follow(path: Path) -> _PathEnd:
        names: list[str] = []
        try:
            state, item = domain.case(law, partial(_new_unknown, path, names))
            return _PathEnd(_try(law, domain, state, item), names)
        except InconclusiveError:
            if path.is_vague:  # with exact values, this path may be impossible
                raise _TooVague from None
            raise

    has_held = False
    for path, end in explore(solver, follow, exact=exact):
        if end.result == "holds":
            has_held = True
        if end.result in ("holds", "no premise"):
            continue
        values = _values_along(path, end.names, solver)
        if values is None:
            continue
        state, item = domain.case(law, partial(_next_value, iter(values)))
        if path.is_vague and _try(law, domain, state, item) in ("holds", "no premise"):
            raise _TooVague
        return Suspect(state, item, end.result if isinstance(end.result, Exception) else None)
    return "holds" if has_held else "no premise"


def _try(law: Law[S, int], domain: Domain[S], state: S, item: int) -> _Result:
    """Try one case of a law, on symbols or on real values."""
    try:
        is_assumed = law.takes is not Takes.INITIAL  # of `initial`, the invariant is to be shown
        if is_assumed and not (domain.has_item(item) and domain.has_state(state)):
            return "no premise"
        sides = law.sides(state, [item])
        if sides is None:
            return "no premise"
        if any(isinstance(side, Refused) for side in sides):
            return "fails"
        return "holds" if equal(*sides) else "fails"
    except InconclusiveError:
        raise
    except Exception as error:
        return error


def _values_along(path: Path, names: list[str], solver: Solver) -> Values | None:
    """Values that lead down this path, or `None` if it is proved that there are none."""
    retries = 0
    while True:  # until the solver knows, or the deadline has passed
        answer = solver.ask(path.script, names, retries)
        if answer != "unknown":
            return None if answer == "unsat" else answer
        retries += 1
        if path.is_vague and retries == _VAGUE_RETRIES:
            raise _TooVague


def _new_unknown(path: Path, names: list[str], leaf: Leaf) -> object:
    """A symbol or a queue for this leaf. Its name is added to `names`."""
    meaning = f"unknown {len(names)}"
    value: object
    if isinstance(leaf, Many):
        name, value = unknown_queue(path, leaf.item_type, meaning)
    else:
        name, value = unknown(path, leaf, meaning)
    names.append(name)
    return value


def _next_value(values: Iterator[list[Fraction]], leaf: Leaf) -> object:
    """The solver's value for the next leaf, in that leaf's own type."""
    numbers = next(values)
    if isinstance(leaf, Many):
        return tuple(map(leaf.item_type, numbers))
    number = numbers[0] if numbers else Fraction(0)
    return number > 0 if leaf is bool else leaf(number)
