"""A specification as a transition system: states, steps that add or output, and laws."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic

from metatyped._core.laws import jigsaw, streaming
from metatyped._core.laws.law import Law
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.members import Member
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.variables import A, B, S


@dataclass(frozen=True)
class System(Generic[S, A]):
    """What a converter and a jigsaw have in common, so that one search serves both."""

    initial: S
    verb: Member
    """The name of the method behind `add`, for reports: `consume` or `prepend`."""
    add: Callable[[S, A], S]
    produce: Callable[[S], tuple[object, S] | None]
    same: Callable[[S, S], bool] | None
    laws: Sequence[Law[S, A]]
    condition: Law[S, A]
    """The main law. If its premise is never true, the search has shown nothing."""
    flush: Callable[[S], tuple[object, S] | None] | None = None
    refusals: tuple[type[Exception], ...] = ()
    """The exceptions by which a method rejects its input on purpose. A jigsaw has none."""
    placed: Callable[[S, A], tuple[object, A] | None] | None = None
    """In a jigsaw, places the piece under an item. Returns its left edge and the item below."""


def converter_system(spec: Metamorphism[S, A, B]) -> System[S, A]:
    """The transition system of a converter, with all of its laws."""
    condition = streaming.streaming_condition(spec)
    return System(
        initial=spec.initial,
        verb=Member.CONSUME,
        add=spec.consume,
        produce=spec.produce.one,
        same=spec.same,
        laws=streaming.converter_laws(spec, condition),
        condition=condition,
        flush=None if spec.flush is None else spec.flush.one,
        refusals=REFUSALS,
    )


def puzzle_system(spec: Puzzle[S, A, B]) -> System[S, A]:
    """The transition system of a jigsaw, with the laws of all its methods but `piece_array`."""
    condition = jigsaw.jigsaw_condition(spec)
    return System(
        initial=spec.initial,
        verb=jigsaw.verb(spec),
        add=spec.add,
        produce=spec.produce,
        same=spec.same,
        laws=jigsaw.puzzle_laws(spec, condition),
        condition=condition,
        placed=partial(jigsaw.placed, spec),
    )
