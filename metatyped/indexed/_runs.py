"""What the `run_*` functions share: making the kernel's objects, and finishing the outputs.

As in `_entry.py`, every type-level name here is `object`.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice

from metatyped._core.colist import unfoldr
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.laws.streaming import streaming_condition
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.variables import A, B
from metatyped.indexed._kernel.alg_list import AlgList, adder, alg_list
from metatyped.indexed._kernel.functions import Coalg, LeftAlg
from metatyped.indexed._kernel.laws import StreamingLaw
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._runtime.terms import Term, World


def left_world(spec: Metamorphism[object, A, B], *, audit: bool) -> World:
    """A new run of a left metamorphism."""
    flushes = spec.flush is not None
    return World(spec.initial, spec.produce.one, spec.same, audit=audit, flushes=flushes)


def jigsaw_world(spec: Puzzle[object, A, B], *, audit: bool) -> World:
    """A new run of a jigsaw."""
    return World(spec.initial, spec.produce, spec.same, audit=audit)


def initial_state(world: World) -> Named[object, object]:
    """The initial state, with its name."""
    return Named(world, world.initial, world.initial.value())


def streaming_law(
    world: World, spec: Metamorphism[object, A, B]
) -> StreamingLaw[object, object, object, A, B]:
    """The streaming condition as an axiom. The specification must come from evidence."""
    f: LeftAlg[object, object, A] = LeftAlg(world, spec.consume)
    g: Coalg[object, object, B] = Coalg(world, world.g, spec.produce.one)
    return StreamingLaw(world, f, g, streaming_condition(spec))


def flush_coalgebra(world: World, spec: Metamorphism[object, A, B]) -> Coalg[object, object, B]:
    """The specification's flush, or a coalgebra with no outputs if it has none."""

    def flush(state: object) -> tuple[B, object] | None:
        return None if spec.flush is None else spec.flush.one(state)

    return Coalg(world, world.coalgebra("flush", flush), flush)


def top_row(
    world: World, spec: Puzzle[object, A, B], items: Iterable[A]
) -> AlgList[A, object, object]:
    """The items, as a list that the jigsaw's algebra folds."""
    return alg_list(world, adder(world, spec.add), spec.admit(items))


def then_flush(run: Generator[B, None, Term], spec: Metamorphism[object, A, B]) -> Iterator[B]:
    """Yield the outputs of `run`, and then those of `flush` from its last state.

    The flushed outputs are not covered by the indexed types.
    """
    last = yield from run
    if spec.flush is not None:
        yield from unfoldr(spec.flush.one, last.value())


def retried(run: Iterator[B], item_by_item: Callable[[], Iterator[B]]) -> Iterator[B]:
    """The outputs of a run on chunks, with all those that come before a refused item.

    A chunk is consumed whole or not at all, so a refusal loses what the start of its chunk had
    settled. A second run, on chunks of one item, gives those outputs and then raises in its turn.
    """
    delivered = 0
    try:
        for output in run:
            yield output
            delivered += 1
    except REFUSALS as error:
        refusal = error
    else:
        return
    yield from islice(item_by_item(), delivered, None)
    raise refusal
