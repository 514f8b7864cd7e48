"""What the `run_*` functions share: making the kernel's objects, and reading the outputs.

An algorithm works for all type-level names, so this module uses `object` for every name.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import Generic

from metatyped._core.colist import unfoldr
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.laws.streaming import streaming_condition
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.variables import A, B
from metatyped.indexed._kernel.alg_list import AlgList, LeftList, adder, alg_list
from metatyped.indexed._kernel.coalg_list import CoalgList, outputs
from metatyped.indexed._kernel.functions import Coalg, LeftAlg
from metatyped.indexed._kernel.laws import StreamingLaw
from metatyped.indexed._phantoms import App
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._runtime.terms import Term, World


class LeftRun(Generic[A, B]):
    """One run of a left metamorphism: the arguments for its algorithm, and then its outputs."""

    def __init__(self, spec: Metamorphism[object, A, B], *, audit: bool) -> None:
        flushes = spec.flush is not None
        world = World(spec.initial, spec.produce.one, spec.same, audit=audit, flushes=flushes)
        self._spec = spec
        self.world: World = world
        self.initial: Named[object, object] = Named(world, world.initial, spec.initial)
        self.f: LeftAlg[object, object, A] = LeftAlg(world, spec.consume)
        self.g: Coalg[object, object, B] = Coalg(world, world.g, spec.produce.one)

    def law(self) -> StreamingLaw[object, object, object, A, B]:
        """The streaming condition as an axiom. The specification must come from evidence."""
        return StreamingLaw(self.world, self.f, self.g, streaming_condition(self._spec))

    def flush(self) -> Coalg[object, object, B]:
        """The specification's flush, or a coalgebra with no outputs if it has none."""
        return Coalg(self.world, self.world.coalgebra("flush", self._flush), self._flush)

    def outputs(
        self, colist: CoalgList[B, object, App[object, object]], items: LeftList[A, object, object]
    ) -> Iterator[B]:
        """The outputs of the algorithm's result for these items, and then those of the flush.

        The indexed types do not cover the outputs of the flush.
        """
        index = self.f._applied(items, self.world.initial)
        return self._then_flush(outputs(colist, self.world.g, index))

    def _then_flush(self, produced: Generator[B, None, Term]) -> Iterator[B]:
        last_state = yield from produced
        if self._spec.flush is not None:
            yield from unfoldr(self._spec.flush.one, last_state.value())

    def _flush(self, state: object) -> tuple[B, object] | None:
        return None if self._spec.flush is None else self._spec.flush.one(state)


def jigsaw_world(spec: Puzzle[object, A, B], *, audit: bool) -> World:
    """The context for a new run of a jigsaw."""
    return World(spec.initial, spec.produce, spec.same, audit=audit)


def top_row(
    world: World, spec: Puzzle[object, A, B], items: Iterable[A]
) -> AlgList[A, object, object]:
    """The items, as a list that the jigsaw's algebra folds."""
    return alg_list(world, adder(world, spec.add), spec.admit(items))


def retried(run: Iterator[B], item_by_item: Callable[[], Iterator[B]]) -> Iterator[B]:
    """Yield the outputs of `run`. If it refuses an item, first yield all that precede that item.

    `run` consumes a chunk whole or not at all, so it loses the outputs that the start of the bad
    chunk had settled. `item_by_item` starts a second run, on chunks of one item, which gives them.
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
