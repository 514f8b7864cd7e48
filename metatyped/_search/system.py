"""A specification as a search sees it: states, two kinds of step, and laws to try."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic

from metatyped._laws import jigsaw, streaming
from metatyped._laws.law import Law
from metatyped._laws.outcome import REFUSALS
from metatyped._specs.converters import Metamorphism
from metatyped._specs.members import Member
from metatyped._specs.puzzles import Puzzle
from metatyped._support.variables import A, B, S


@dataclass(frozen=True)
class System(Generic[S, A]):
    """What a converter and a puzzle have in common, so that one search serves both."""

    initial: S
    verb: Member
    """The member that `add` stands for."""
    add: Callable[[S, A], S]
    produce: Callable[[S], tuple[object, S] | None]
    same: Callable[[S, S], bool] | None
    laws: Sequence[Law[S, A]]
    condition: Law[S, A]
    """The law whose premise must be met, or the search has shown nothing."""
    flush: Callable[[S], tuple[object, S] | None] | None = None
    refusals: tuple[type[Exception], ...] = ()
    """The errors by which a member rejects its input. A puzzle has none."""
    placed: Callable[[S, A], tuple[object, A] | None] | None = None
    """In a puzzle, the piece under an item. What it passes down becomes an item too."""


def converter_system(spec: Metamorphism[S, A, B]) -> System[S, A]:
    """A converter, with all of its laws."""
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
    """A puzzle, with the laws of all its members but `piece_array`."""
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
