"""From evidence and a plain list, through an indexed algorithm, to a plain iterator.

Each algorithm is taken as a rank-2 callback: it must work for all names, so it cannot assume
anything of the ones that it is given. Here they are all `object`.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Protocol, overload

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
from metatyped._support.variables import A, B, F, G, S, T
from metatyped.indexed._kernel.alg_list import AlgList, LeftList, adder, alg_list
from metatyped.indexed._kernel.coalg_list import CoalgList, Done, done, emit, outputs
from metatyped.indexed._kernel.functions import Coalg, LeftAlg
from metatyped.indexed._kernel.laws import InfiniteJigsawLaw, JigsawLaw, LeftJigsawLaw, StreamingLaw
from metatyped.indexed._kernel.shortening import ShorteningJigsawLaw
from metatyped.indexed._phantoms import App, Endless
from metatyped.indexed._runtime.names import Name, Named
from metatyped.indexed._runtime.terms import Term, World
from metatyped.indexed._variables import H, N


class LeftAlgorithm(Protocol):
    def __call__(
        self, f: LeftAlg[F, S, A], g: Coalg[G, S, B], s: Named[N, S], items: LeftList[A, F, H], /
    ) -> CoalgList[B, G, App[H, N]]: ...


class StreamingAlgorithm(Protocol):
    def __call__(
        self, law: StreamingLaw[F, G, S, A, B], s: Named[N, S], items: LeftList[A, F, H], /
    ) -> CoalgList[B, G, App[H, N]]: ...


class JigsawAlgorithm(Protocol):
    def __call__(
        self, law: JigsawLaw[F, G, A, B], items: AlgList[A, F, N], /
    ) -> CoalgList[B, G, N]: ...


class ShorteningJigsawAlgorithm(Protocol):
    def __call__(
        self, law: ShorteningJigsawLaw[F, G, A, B], items: AlgList[A, F, N], /
    ) -> CoalgList[B, G, N]: ...


class InfiniteJigsawAlgorithm(Protocol):
    def __call__(
        self, law: InfiniteJigsawLaw[F, G, A, B], items: AlgList[A, F, N], /
    ) -> CoalgList[B, Endless[G], N]: ...


class LeftJigsawAlgorithm(Protocol):
    def __call__(
        self,
        law: LeftJigsawLaw[F, G, A, B],
        s: Name[N],
        bs: CoalgList[B, Endless[G], N],
        items: LeftList[A, F, H],
        /,
    ) -> CoalgList[B, Endless[G], App[H, N]]: ...


def _left_list(world: World, items: Iterable[A]) -> LeftList[A, object, object]:
    def composed(rest: Term, item: Term, _: A) -> Term:
        return Term(world, "from-left-alg", (rest, item))

    return alg_list(world, composed, list(items))


def _start(world: World) -> Named[object, object]:
    return Named(world, world.initial, world.initial.value())


def _flushed(run: Generator[B, None, Term], spec: Metamorphism[object, A, B]) -> Iterator[B]:
    last = yield from run
    if spec.flush is not None:
        yield from unfoldr(spec.flush.one, last.value())


def _parameters(
    spec: Metamorphism[object, A, B], *, audit: bool
) -> tuple[World, LeftAlg[object, object, A], Coalg[object, object, B]]:
    flushes = spec.flush is not None
    world = World(spec.initial, spec.produce.one, spec.same, audit=audit, flushes=flushes)
    return world, LeftAlg(world, spec.consume), Coalg(world, spec.produce.one)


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
    world, f, g = _parameters(spec, audit=audit)
    h = _left_list(world, items)
    return _flushed(outputs(algorithm(f, g, _start(world), h), f._applied(h, world.initial)), spec)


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
    world, f, g = _parameters(spec, audit=audit)
    h, indexed = _left_list(world, items), StreamingLaw(world, f, g, streaming_condition(spec))
    index = f._applied(h, world.initial)
    return _flushed(outputs(algorithm(indexed, _start(world), h), index), spec)


def _board(
    spec: Puzzle[object, A, B], items: Iterable[A], *, audit: bool
) -> tuple[World, AlgList[A, object, object]]:
    world = World(spec.initial, spec.produce, spec.same, audit=audit)
    return world, alg_list(world, adder(world, spec.add), spec.admit(items))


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
    world, top = _board(spec, items, audit=audit)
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
    world, top = _board(spec, items, audit=audit)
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
    world, top = _board(spec, items, audit=audit)
    indexed: InfiniteJigsawLaw[object, object, object, object] = InfiniteJigsawLaw(
        world, spec, next(spec.boundary())
    )
    return outputs(algorithm(indexed, top), top._index)


def _unfolded(g: Coalg[G, S, B], s: Named[N, S]) -> CoalgList[B, G, N]:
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
    world = World(spec.initial, spec.produce, spec.same, audit=audit)
    indexed: LeftJigsawLaw[object, object, A, B] = LeftJigsawLaw(world, spec)
    g: Coalg[Endless[object], object, B] = Coalg(world, spec.produce)
    s, h = _start(world), _left_list(world, spec.admit(items))
    return outputs(algorithm(indexed, s, _unfolded(g, s), h), indexed.f._applied(h, s._term))
