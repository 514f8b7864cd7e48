"""Deciding one law for every state that has the invariant and every item in the domain."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Generic, Literal, NamedTuple, TypeAlias, cast

from metatyped._errors import InconclusiveError
from metatyped._laws.law import Law
from metatyped._prover.numbers import Kind, kind_of, unknown
from metatyped._prover.paths import Path, explore
from metatyped._prover.shapes import check_shape, equal, like
from metatyped._prover.solver import Solver
from metatyped._variables import S


class Suspect(NamedTuple, Generic[S]):
    """Where the solver says that a law fails. Only the real code can confirm it."""

    state: S
    item: int
    error: Exception | None


@dataclass(frozen=True)
class Domain(Generic[S]):
    """All that a proof covers."""

    initial: S
    invariant: Callable[[S], bool]
    items: range

    def has_state(self, state: S) -> bool:
        check_shape(self.initial, state)
        return bool(self.invariant(state))

    def has_item(self, item: int) -> bool:
        """`item in items`, in a form that a symbol can answer, and for true ints only."""
        low, high = sorted([self.items[0], self.items[-1]])
        if kind_of(item) not in (int, bool) or not low <= item <= high:
            return False
        return abs(self.items.step) == 1 or (item - low) % self.items.step == 0

    def case(self, number: Callable[[Kind], object]) -> tuple[S, int]:
        # Trusted: the copy has the shape of `initial`, and a symbol passes for its kind of number.
        return cast("tuple[S, int]", like((self.initial, 0), number))


_Result: TypeAlias = Exception | Literal["holds", "no premise", "fails"]


def _try(law: Law[S, int], domain: Domain[S], state: S, item: int) -> _Result:
    try:
        if law.takes != "initial" and not (domain.has_item(item) and domain.has_state(state)):
            return "no premise"
        if (sides := law.sides(state, [item])) is None:
            return "no premise"
        return "holds" if all(side.refusal is None for side in sides) and equal(*sides) else "fails"
    except InconclusiveError:
        raise
    except Exception as error:
        return error


def decide(
    law: Law[S, int], domain: Domain[S], solver: Solver
) -> Suspect[S] | Literal["holds", "no premise"]:
    """`judge`, for all cases at once."""

    def case(number: Callable[[Kind], object]) -> tuple[S, int]:
        state, item = domain.case(number)
        return domain.initial if law.takes == "initial" else state, item

    def run(path: Path) -> tuple[list[str], _Result]:
        names: list[str] = []

        def number(kind: Kind) -> object:
            name, symbol = unknown(path, kind, f"unknown {len(names)}")
            names.append(name)
            return symbol

        return names, _try(law, domain, *case(number))

    held = False
    for path, (names, result) in explore(solver, run):
        if result in ("holds", "no premise"):
            held |= result == "holds"
        elif (values := solver.example(path.script, names)) is not None:
            state, item = case(partial(_next_value, iter(values)))
            return Suspect(state, item, result if isinstance(result, Exception) else None)
    return "holds" if held else "no premise"


def _next_value(values: Iterator[Fraction], kind: Kind) -> object:
    return next(values) > 0 if kind is bool else kind(next(values))
