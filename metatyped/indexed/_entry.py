"""From evidence and a plain list, through an indexed algorithm, to a plain iterator.

An algorithm works for all names (`_algorithms.py`), so here they are all `object`.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import overload

from metatyped._evidence.capture import capture_metamorphism
from metatyped._evidence.seal import (
    left_puzzle_of,
    metamorphism_of,
    puzzle_of,
    shortening_puzzle_of,
)
from metatyped._evidence.witness import (
    InfiniteJigsaw,
    Jigsaw,
    LeftJigsaw,
    Sealed,
    ShorteningJigsaw,
    Sorting,
    Streaming,
)
from metatyped._laws.streaming import streaming_condition
from metatyped._paper.algebra import Coalgebra, LeftAlgebra, Sortable
from metatyped._paper.colist import unfoldr
from metatyped._paper.definition import stated_flush, unstated
from metatyped._specs.converters import Metamorphism
from metatyped._specs.puzzles import Puzzle
from metatyped._support.variables import A, B, G, S, T
from metatyped.indexed._algorithms import (
    InfiniteJigsawAlgorithm,
    JigsawAlgorithm,
    LeftAlgorithm,
    LeftJigsawAlgorithm,
    ShorteningJigsawAlgorithm,
    StreamingAlgorithm,
)
from metatyped.indexed._kernel.alg_list import AlgList, LeftList, adder, alg_list
from metatyped.indexed._kernel.coalg_list import CoalgList, Done, done, emit, outputs
from metatyped.indexed._kernel.functions import Coalg, LeftAlg
from metatyped.indexed._kernel.laws import InfiniteJigsawLaw, JigsawLaw, LeftJigsawLaw, StreamingLaw
from metatyped.indexed._kernel.shortening import ShorteningJigsawLaw
from metatyped.indexed._phantoms import Endless
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._runtime.terms import Term, World
from metatyped.indexed._variables import N


def _left_list(world: World, items: Iterable[A]) -> LeftList[A, object, object]:
    """The items, as a list that folds to a state transformation."""

    def composed(rest: Term, item: Term, _: A) -> Term:
        return Term(world, "from-left-alg", (rest, item))

    return alg_list(world, composed, list(items))


def _start(world: World) -> Named[object, object]:
    """The initial state."""
    return Named(world, world.initial, world.initial.value())


def _flushed(run: Generator[B, None, Term], spec: Metamorphism[object, A, B]) -> Iterator[B]:
    """The outputs, and then what the flush gives from the state that they end in."""
    last = yield from run
    if spec.flush is not None:
        yield from unfoldr(spec.flush.one, last.value())


def _left_world(spec: Metamorphism[object, A, B], *, audit: bool) -> World:
    """A new run of a left metamorphism."""
    flushes = spec.flush is not None
    return World(spec.initial, spec.produce.one, spec.same, audit=audit, flushes=flushes)


def _jigsaw_world(spec: Puzzle[object, A, B], *, audit: bool) -> World:
    """A new run of a puzzle."""
    return World(spec.initial, spec.produce, spec.same, audit=audit)


def _top_row(
    world: World, spec: Puzzle[object, A, B], items: Iterable[A]
) -> AlgList[A, object, object]:
    """The items, as a list that the puzzle's algebra folds."""
    return alg_list(world, adder(world, spec.add), spec.admit(items))


def run_left(
    algorithm: LeftAlgorithm,
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    items: Iterable[A],
    *,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    audit: bool = False,
) -> Iterator[B]:
    """Run an algorithm that needs no law, such as `cbp`."""
    flush = stated_flush(flush, coalgebra, algebra)
    spec = capture_metamorphism(algebra, coalgebra, flush=flush).opened()
    world = _left_world(spec, audit=audit)
    f: LeftAlg[object, object, A] = LeftAlg(world, spec.consume)
    g: Coalg[object, object, B] = Coalg(world, spec.produce.one)
    h = _left_list(world, items)
    colist = algorithm(f, g, _start(world), h)
    return _flushed(outputs(colist, f._applied(h, world.initial)), spec)


def run_streaming(
    algorithm: StreamingAlgorithm, law: Streaming[A, B], items: Iterable[A], *, audit: bool = False
) -> Iterator[B]:
    """Run an algorithm that needs the streaming condition, such as `stream`.

    >>> from metatyped.catalog import regroup
    >>> from metatyped.indexed import stream
    >>> list(run_streaming(stream, regroup(8, 6, pad=True), b"ab", audit=True))
    [24, 22, 8]

    The items are read at the call. `audit` runs the proofs as well, on the actual values, in
    quadratic time, and raises `LawViolationError` if a tested law fails on this input.
    """
    spec = metamorphism_of(law)
    world = _left_world(spec, audit=audit)
    f: LeftAlg[object, object, A] = LeftAlg(world, spec.consume)
    g: Coalg[object, object, B] = Coalg(world, spec.produce.one)
    indexed = StreamingLaw(world, f, g, streaming_condition(spec))
    h = _left_list(world, items)
    colist = algorithm(indexed, _start(world), h)
    return _flushed(outputs(colist, f._applied(h, world.initial)), spec)


@overload
def run_jigsaw(
    algorithm: JigsawAlgorithm, law: Sorting[T], items: Iterable[Sortable], *, audit: bool = False
) -> Iterator[Sortable | T]: ...
@overload
def run_jigsaw(
    algorithm: JigsawAlgorithm, law: Jigsaw[A, B], items: Iterable[A], *, audit: bool = False
) -> Iterator[B]: ...
def run_jigsaw(
    algorithm: JigsawAlgorithm, law: Sealed[object], items: Iterable[object], *, audit: bool = False
) -> Iterator[object]:
    """Run an algorithm that needs figure 10's conditions. See `run_streaming`."""
    spec = puzzle_of(law)
    if spec.ending is None or spec.shortens:
        raise TypeError(f"expected evidence from check_jigsaw, but got {law!r}")
    world = _jigsaw_world(spec, audit=audit)
    top = _top_row(world, spec, items)
    indexed: JigsawLaw[object, object, object, object] = JigsawLaw(world, spec, spec.ending)
    return outputs(algorithm(indexed, top), top._index)


def run_shortening_jigsaw(
    algorithm: ShorteningJigsawAlgorithm,
    law: ShorteningJigsaw[A, B],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[B]:
    """Run an algorithm for columns that shorten. See `run_streaming`."""
    spec = shortening_puzzle_of(law)
    assert spec.ending is not None
    world = _jigsaw_world(spec, audit=audit)
    top = _top_row(world, spec, items)
    indexed: ShorteningJigsawLaw[object, object, A, B] = ShorteningJigsawLaw(
        world, spec, spec.ending
    )
    return outputs(algorithm(indexed, top), top._index)


@overload
def run_infinite_jigsaw(
    algorithm: InfiniteJigsawAlgorithm,
    law: Sorting[T],
    items: Iterable[Sortable],
    *,
    audit: bool = False,
) -> Iterator[Sortable | T]: ...
@overload
def run_infinite_jigsaw(
    algorithm: InfiniteJigsawAlgorithm,
    law: InfiniteJigsaw[A, B],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[B]: ...
def run_infinite_jigsaw(
    algorithm: InfiniteJigsawAlgorithm,
    law: Sealed[object],
    items: Iterable[object],
    *,
    audit: bool = False,
) -> Iterator[object]:
    """Run an algorithm that needs the conditions of figures 7 and 9. See `run_streaming`."""
    spec = puzzle_of(law)
    if spec.title != "infinite jigsaw":  # `isinstance` would leave its parameters unknown
        raise TypeError(f"expected evidence from check_infinite_jigsaw, but got {law!r}")
    world = _jigsaw_world(spec, audit=audit)
    top = _top_row(world, spec, items)
    indexed: InfiniteJigsawLaw[object, object, object, object] = InfiniteJigsawLaw(
        world, spec, next(spec.boundary())
    )
    return outputs(algorithm(indexed, top), top._index)


def _unfolded(g: Coalg[G, S, B], s: Named[N, S]) -> CoalgList[B, G, N]:
    """`unfoldr g s`, with its index."""

    def decon() -> CoalgList[B, G, N]:
        step = g.inspect(s)
        if isinstance(step, Done):
            return done(step.eq)
        return emit(step.output, step.eq, _unfolded(g, step.state))

    return CoalgList(decon)


def run_left_jigsaw(
    algorithm: LeftJigsawAlgorithm,
    law: LeftJigsaw[A, B],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[B]:
    """Run a left jigsaw from the colist that unfolds from `initial`. See `run_streaming`."""
    spec = left_puzzle_of(law)
    world = _jigsaw_world(spec, audit=audit)
    indexed: LeftJigsawLaw[object, object, A, B] = LeftJigsawLaw(world, spec)
    g: Coalg[Endless[object], object, B] = Coalg(world, spec.produce)
    s = _start(world)
    h = _left_list(world, spec.admit(items))
    colist = algorithm(indexed, s, _unfolded(g, s), h)
    return outputs(colist, indexed.f._applied(h, s._term))
