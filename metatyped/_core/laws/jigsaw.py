"""The conditions of the jigsaw model: figures 7, 9 and 10, and the left variant of section 7."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from metatyped._core.colist import unfoldr
from metatyped._core.laws.law import EXPECTED, Law, Takes
from metatyped._core.laws.outcome import (
    AS_REQUIRED,
    NO_OUTPUT,
    SATISFIED,
    Answer,
    NewState,
    Outcome,
    Sides,
    produced,
)
from metatyped._core.laws.purity import congruence, purity
from metatyped._core.specs.members import Member
from metatyped._core.specs.puzzles import Ending, InfinitePuzzle, LeftPuzzle, Puzzle, fits_int64
from metatyped._support.variables import A, B, S

if TYPE_CHECKING:
    from metatyped._core.specs.puzzles import ArrayForm


def verb(spec: Puzzle[S, A, B]) -> Member:
    """The name of the algebra's method that adds an item: `consume` or `prepend`."""
    return Member.CONSUME if isinstance(spec, LeftPuzzle) else Member.PREPEND


def _gives_an_output(spec: Puzzle[S, A, B], state: S) -> Sides[S]:
    """The condition that `produce` does not return `None`."""
    return (AS_REQUIRED, NO_OUTPUT) if spec.produce(state) is None else SATISFIED


def _square(spec: Puzzle[S, A, B], state: S, item: A, edge: B, rest: S) -> Sides[S]:
    """Diagram (3): `g (a ◁ s) ≡ just (b', a' ◁ s')`, where `(b', a') = piece (a, b)`.

    Where columns shorten, it is nothing instead if `b'` is straight and `a' ◁ s'` is empty.
    """
    west, south = spec.piece(item, edge)
    after = spec.add(rest, south)
    at_risk = spec.shortens and spec.ending is not None and west == spec.ending.straight
    step = None if at_risk and spec.produce(after) is None else (west, after)
    return produced(step), produced(spec.produce(spec.add(state, item)))


def jigsaw_condition(spec: Puzzle[S, A, B]) -> Law[S, A]:
    """The main law: the square of diagram (3) commutes whenever `g s ≡ just (b, s')`."""

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        if (step := spec.produce(state)) is None:
            return None
        edge, rest = step
        return _square(spec, state, items[0], edge, rest)

    return Law(
        "the jigsaw condition",
        "a piece must turn a state's output into the output it has once the item is added",
        (f"produce, piece, {verb(spec)}", f"{verb(spec)}, then produce"),
        Takes.ITEM,
        sides,
    )


def _ending_laws(spec: Puzzle[S, A, B], ending: Ending[A, B]) -> list[Law[S, A]]:
    """The side conditions for a jigsaw whose output may end (figure 10)."""

    def nothing_from_e(state: S, _: Sequence[A]) -> Sides[S]:
        return NO_OUTPUT, produced(spec.produce(state))

    def flat(state: S, items: Sequence[A]) -> Sides[S] | None:
        if not ending.is_flat(items[0]) or spec.produce(state) is not None:
            return None
        return NO_OUTPUT, produced(spec.produce(spec.add(state, items[0])))

    def not_flat(state: S, items: Sequence[A]) -> Sides[S] | None:
        if ending.is_flat(items[0]) or (spec.shortens and spec.produce(state) is not None):
            return None
        return _gives_an_output(spec, spec.add(state, items[0]))

    def straight(state: S, items: Sequence[A]) -> Sides[S] | None:
        if ending.is_flat(items[0]) or spec.produce(state) is not None:
            return None
        return _square(spec, state, items[0], ending.straight, state)

    which = "empty state" if spec.shortens else "state"
    return [
        Law(
            "nothing-from-e", "the initial state is empty", EXPECTED, Takes.INITIAL, nothing_from_e
        ),
        Law(
            "flat? (is_flat is true)", "a flat item keeps a state empty", EXPECTED, Takes.ITEM, flat
        ),
        Law(
            "flat? (is_flat is false)",
            f"after an item that is not flat, no {which} is empty",
            EXPECTED,
            Takes.ITEM,
            not_flat,
        ),
        Law(
            "the jigsaw condition at a straight edge",
            "an empty state must behave as if it produced `straight` and stayed as it is",
            ("piece on straight, prepend", "prepend, then produce"),
            Takes.ITEM,
            straight,
        ),
    ]


def _endless_laws(spec: Puzzle[S, A, B]) -> list[Law[S, A]]:
    """The side conditions for a jigsaw whose output never ends: g∞ in figures 7 and 9."""

    def endless(state: S, _: Sequence[A]) -> Sides[S]:
        return _gives_an_output(spec, state)

    laws: list[Law[S, A]] = [
        Law("endless production", "every state gives an output", EXPECTED, Takes.STATE, endless)
    ]
    if isinstance(spec, InfinitePuzzle):
        straight = spec.straight

        def sides(state: S, _: Sequence[A]) -> Sides[S]:
            return produced((straight, state)), produced(spec.produce(state))

        statement = "the initial state produces `straight` and stays as it is"
        laws.append(Law("straight-production", statement, EXPECTED, Takes.INITIAL, sides))
    return laws


def side_conditions(spec: Puzzle[S, A, B]) -> list[Law[S, A]]:
    """The laws about the initial state and empty states, which the jigsaw condition leaves out."""
    if spec.ending is None:
        return _endless_laws(spec)
    return _ending_laws(spec, spec.ending)


def placed(spec: Puzzle[S, A, B], state: S, item: A) -> tuple[B, A] | None:
    """Apply `piece` to `item` and the first output of `state`. `None` if no piece goes there."""
    if (step := spec.produce(state)) is not None:
        edge, _ = step
        return spec.piece(item, edge)
    if spec.ending is None or spec.ending.is_flat(item):
        return None
    return spec.piece(item, spec.ending.straight)


def closure(spec: Puzzle[S, A, B], within: Callable[[A], bool]) -> Law[S, A]:
    """The law that every item which `piece` passes down satisfies `within`."""

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        if (piece := placed(spec, state, items[0])) is None:
            return None
        _, south = piece
        return SATISFIED if within(south) else (AS_REQUIRED, Answer(south))

    return Law("the closure of piece", "piece stays within the domain", EXPECTED, Takes.ITEM, sides)


def accepts_is_total(accepts: Callable[[A], bool]) -> Law[S, A]:
    """The law that a jigsaw's `accepts` gives an answer for every item."""

    def sides(_: S, items: Sequence[A]) -> Sides[S]:
        bool(accepts(items[0]))
        return SATISFIED

    return Law("the totality of accepts", "accepts never raises", EXPECTED, Takes.ITEM, sides)


def puzzle_laws(spec: Puzzle[S, A, B], condition: Law[S, A]) -> list[Law[S, A]]:
    """Every law of a jigsaw except those of `piece_array`, in the order in which to check them."""

    def added(state: S, items: Sequence[A]) -> Outcome[S]:
        return NewState(spec.add(state, items[0]))

    def piece(state: S, items: Sequence[A]) -> Outcome[S]:
        return Answer(placed(spec, state, items[0]))

    laws: list[Law[S, A]] = [
        purity("produce", Takes.STATE, lambda state, _: produced(spec.produce(state)), spec.same),
        purity(verb(spec), Takes.ITEM, added, spec.same),
        *side_conditions(spec),
        purity("piece", Takes.ITEM, piece, spec.same),
        condition,
    ]
    if spec.accepts is not None:
        laws.append(closure(spec, spec.accepts))
    if spec.same is not None:
        laws.append(congruence(condition, spec.add, [spec.produce], spec.same))
    return laws


def array_laws(spec: Puzzle[S, A, B], piece_array: ArrayForm) -> list[Law[S, A]]:
    """The laws that `piece_array` agrees with `piece`, on single pairs and on longer arrays."""
    import numpy as np

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        edges = list(islice(unfoldr(spec.produce, state), len(items)))
        if spec.ending is not None:
            edges.append(spec.ending.straight)
        pairs = list(zip(items, edges, strict=False))
        if not pairs or not fits_int64(value for pair in pairs for value in pair):
            return None
        wests, souths = piece_array(*np.array(pairs, dtype=np.int64).T.copy())
        return (
            Answer([spec.piece(*pair) for pair in pairs]),
            Answer(list(zip(wests.tolist(), souths.tolist(), strict=True))),
        )

    name = "the law of piece_array"
    statement = "piece_array equals piece on each pair"
    routes = ("by piece", "by piece_array")
    return [
        Law(name, statement, routes, Takes.ITEM, sides),
        Law(name, statement, routes, Takes.BLOCK, sides),
    ]
