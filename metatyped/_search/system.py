"""A specification as a search sees it: states, two kinds of step, and laws to try."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic

from metatyped._laws import jigsaw, streaming
from metatyped._laws.law import REFUSALS, Law
from metatyped._specs.converters import Metamorphism
from metatyped._specs.puzzles import Puzzle
from metatyped._support.variables import A, B, S


@dataclass(frozen=True)
class System(Generic[S, A]):
    initial: S
    verb: str
    """What the user calls `add`."""
    add: Callable[[S, A], S]
    produce: Callable[[S], tuple[object, S] | None]
    same: Callable[[S, S], bool] | None
    laws: Sequence[Law[S, A]]
    condition: Law[S, A]
    """The law whose premise must be met, or the search has shown nothing."""
    flush: Callable[[S], tuple[object, S] | None] | None = None
    refusals: tuple[type[Exception], ...] = ()
    emitted: Callable[[S, A], tuple[object, A] | None] | None = None
    """The piece under an item. What it passes down becomes an item too."""


def converter_system(spec: Metamorphism[S, A, B]) -> System[S, A]:
    condition = streaming.streaming_condition(spec)
    laws = streaming.converter_laws(spec, condition)
    flush = None if spec.flush is None else spec.flush.one
    return System(
        spec.initial,
        "consume",
        spec.consume,
        spec.produce.one,
        spec.same,
        laws,
        condition,
        flush,
        refusals=REFUSALS,
    )


def puzzle_system(spec: Puzzle[S, A, B]) -> System[S, A]:
    condition = jigsaw.jigsaw_condition(spec)
    laws = jigsaw.puzzle_laws(spec, condition)
    return System(
        spec.initial,
        jigsaw.verb(spec),
        spec.add,
        spec.produce,
        spec.same,
        laws,
        condition,
        emitted=partial(jigsaw.placed, spec),
    )
