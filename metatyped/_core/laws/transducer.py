"""The law of a transducer: one step over `x + y` equals a step over `x` and then one over `y`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import concat
from typing import TypeAlias

from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.outcome import (
    REFUSALS,
    SATISFIED,
    Answer,
    Block,
    ItemRefused,
    Sides,
    StateRefused,
    agree,
)
from metatyped._core.laws.purity import purity
from metatyped._core.specs.transducer import CapturedTransducer, End
from metatyped._support.chunks import concatenated
from metatyped._support.show import show
from metatyped._support.variables import A, B, C, S

Steps: TypeAlias = Block[S] | Answer | ItemRefused
"""The outcome of some steps. It is an `Answer` if one of them returned `End`."""


@dataclass(frozen=True)
class _Ended:
    """All that the steps up to an `End` gave, in a form that `==` can compare."""

    outputs: list[object]
    error: str
    unread: list[object]


def steps(
    transducer: CapturedTransducer[A, C, S, B], state: S, chunks: Sequence[Sequence[A]]
) -> Steps[S]:
    """Step over each chunk in turn. Unlike a driver, this does not repeat a step that raises."""
    valid_prefix = transducer.chunking.valid_prefix
    outputs: list[B] = []
    for count, items in enumerate(chunks, 1):
        chunk, _ = valid_prefix(items)
        try:
            result = transducer.whole_step(state, chunk)
        except REFUSALS as error:
            return ItemRefused("step", error)
        if isinstance(result, End):
            unread = concatenated([result.unread, *chunks[count:]]) if result.error is None else ()
            return Answer(_Ended([*outputs, *result.outputs], repr(result.error), list(unread)))
        more, state = _pair(result)
        outputs += _sequence("step", more)
    return Block(tuple(outputs), state)


def finishing(transducer: CapturedTransducer[A, C, S, B], state: S) -> Answer | StateRefused:
    """The outcome of `finish`."""
    try:
        end = transducer.ending(state)
    except REFUSALS as error:
        return StateRefused("finish", error)
    if end.error is not None:
        return StateRefused("finish", end.error)
    return Answer(list(_sequence("finish", end.outputs)))


def _pair(result: tuple[Sequence[B], S]) -> tuple[Sequence[B], S]:
    """Return `result`, or raise `TypeError` unless it is an `(outputs, state)` pair.

    A `step` that was never type-checked may return the outputs alone.
    """
    given: object = result
    if not (isinstance(given, tuple) and len(given) == 2):
        raise TypeError(f"step must return a tuple (outputs, state), not {show(given)}")
    return result


def _sequence(member: str, outputs: Sequence[B]) -> Sequence[B]:
    """Return `outputs`, or raise `TypeError` unless it is a sequence.

    Code that was never type-checked may give a generator, and a driver cannot tell if that is
    empty.
    """
    if not (hasattr(outputs, "__len__") and hasattr(outputs, "__getitem__")):
        raise TypeError(
            f"{member} must give its outputs in a sequence, not {type(outputs).__name__}"
        )
    return outputs


def transducer_law(transducer: CapturedTransducer[A, C, S, B]) -> Law[S, Sequence[A]]:
    """The law, for any number of parts. Each of its "items" is one chunk."""

    def sides(state: S, chunks: Sequence[Sequence[A]]) -> Sides[S]:
        as_cut = steps(transducer, state, chunks)
        at_once = steps(transducer, state, [reduce(concat, chunks)] if chunks else [])
        # The two errors need not match: if `step` rejects a chunk, the driver repeats the step on
        # smaller parts, down to a single item.
        if isinstance(as_cut, ItemRefused) and isinstance(at_once, ItemRefused):
            return SATISFIED
        return as_cut, at_once

    return Law(
        "the transducer law",
        "a step over x + y equals a step over x and then one over y",
        ("as cut", "at once"),
        Takes.BLOCK,
        sides,
    )


def whole_run_law(transducer: CapturedTransducer[A, C, S, B]) -> Law[S, Sequence[A]]:
    """The transducer law, and then `finish` on both states: equal states must end alike."""
    law = transducer_law(transducer)

    def sides(state: S, chunks: Sequence[Sequence[A]]) -> Sides[S] | None:
        stepped = law.sides(state, chunks)
        match stepped:
            case (Block() as as_cut, Block() as at_once) if agree(as_cut, at_once, transducer.same):
                return finishing(transducer, as_cut.state), finishing(transducer, at_once.state)
        return stepped

    return replace(law, sides=sides)


def step_purity(transducer: CapturedTransducer[A, C, S, B]) -> Law[S, Sequence[A]]:
    """`step` does not mutate its state, and remembers nothing."""

    def outcome(state: S, chunks: Sequence[Sequence[A]]) -> Steps[S]:
        return steps(transducer, state, chunks)

    return purity("step", Takes.BLOCK, outcome, transducer.same)
