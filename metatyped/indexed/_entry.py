"""The `run_*` functions: each runs an indexed algorithm on plain input, and returns an iterator.

An algorithm works for all names (`_algorithms.py`), so this module uses `object` for every name.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import overload

from metatyped._constructors.capture import capture_metamorphism
from metatyped._core.algebra import Coalgebra, LeftAlgebra, Sortable
from metatyped._core.definition import stated_flush, unstated
from metatyped._core.evidence.seal import (
    left_puzzle_of,
    metamorphism_of,
    puzzle_of,
    shortening_puzzle_of,
)
from metatyped._core.evidence.witness import (
    InfiniteJigsaw,
    Jigsaw,
    LeftJigsaw,
    ShorteningJigsaw,
    Sorting,
    Streaming,
)
from metatyped._core.specs.puzzles import InfinitePuzzle
from metatyped._support.variables import A, B, S, T
from metatyped.indexed._algorithms import (
    ChunksAlgorithm,
    FlushingAlgorithm,
    InfiniteJigsawAlgorithm,
    JigsawAlgorithm,
    LeftAlgorithm,
    LeftJigsawAlgorithm,
    ShorteningJigsawAlgorithm,
    StreamingAlgorithm,
)
from metatyped.indexed._kernel.alg_list import LeftList, left_list
from metatyped.indexed._kernel.chunks import Chunks, chunk_list
from metatyped.indexed._kernel.coalg_list import outputs
from metatyped.indexed._kernel.functions import Coalg
from metatyped.indexed._kernel.laws import InfiniteJigsawLaw, JigsawLaw, LeftJigsawLaw
from metatyped.indexed._kernel.shortening import ShorteningJigsawLaw
from metatyped.indexed._phantoms import Endless
from metatyped.indexed._runs import LeftRun, jigsaw_world, retried, top_row
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._runtime.terms import flushed
from metatyped.indexed._unfoldr import unfoldr


def run_left(
    algorithm: LeftAlgorithm,
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    items: Iterable[A],
    *,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    audit: bool = False,
) -> Iterator[B]:
    """Run an indexed algorithm that needs no law.

    >>> from metatyped.catalog import RationalConversion
    >>> from metatyped.indexed import cbp
    >>> spec = RationalConversion(10, 2)
    >>> list(run_left(cbp, spec, spec, [6, 2, 5], flush=spec.flush))
    [1, 0, 1]

    Args:
        algorithm: A function with the type of `cbp`.
        algebra: Has `initial` and `consume`.
        coalgebra: Has `produce`.
        items: The input. It is read at the call.
        flush: Unfolds the last state, once `produce` has no more. If this is left out and the
            specification has a `flush`, there is a warning; `None` says that you mean it.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The outputs, as they are asked for.

    Raises:
        InvalidItemError: An item is refused.
        LawViolationError: In an audit, an output is not the one that the definition gives.
    """
    flush = stated_flush(flush, coalgebra, algebra)
    run = LeftRun(capture_metamorphism(algebra, coalgebra, flush=flush).opened(), audit=audit)
    h: LeftList[A, object, object] = left_list(run.world, list(items))
    return run.outputs(algorithm(run.f, run.g, run.initial, h), h)


def run_streaming(
    algorithm: StreamingAlgorithm, law: Streaming[A, B], items: Iterable[A], *, audit: bool = False
) -> Iterator[B]:
    """Run an indexed algorithm that needs the streaming condition.

    >>> from metatyped.catalog import regroup
    >>> from metatyped.indexed import stream
    >>> list(run_streaming(stream, regroup(8, 6, pad=True), b"ab", audit=True))
    [24, 22, 8]

    Args:
        algorithm: A function with the type of `stream`.
        law: Evidence from `check_streaming` or `prove_streaming`, or from the catalog.
        items: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The outputs, as they are asked for, and then those of the flush.

    Raises:
        TypeError: `law` is not evidence about a metamorphism.
        InvalidItemError: An item is refused. This comes after the outputs before it.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """
    run = LeftRun(metamorphism_of(law), audit=audit)
    h: LeftList[A, object, object] = left_list(run.world, list(items))
    return run.outputs(algorithm(run.law(), run.initial, h), h)


def run_chunks(
    algorithm: ChunksAlgorithm,
    law: Streaming[A, B],
    chunks: Iterable[Iterable[A]],
    *,
    audit: bool = False,
) -> Iterator[B]:
    r"""Run an indexed algorithm that needs the streaming condition, on input in chunks.

    >>> from metatyped.catalog import lines
    >>> from metatyped.indexed import stream_chunks
    >>> list(run_chunks(stream_chunks, lines(), ["a\r", "", "\nb\nc"], audit=True))
    ['a', 'b', 'c']

    Args:
        algorithm: A function with the type of `stream_chunks`.
        law: Evidence from `check_streaming` or `prove_streaming`, or from the catalog.
        chunks: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The outputs, one by one as they are asked for, and then those of the flush.

    Raises:
        TypeError: `law` is not evidence about a metamorphism.
        InvalidItemError: An item is refused. This comes after the outputs before it, even those
            from the same chunk: to find them, the algorithm is run again on chunks of one item.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """

    def run_on(cutting: list[list[A]]) -> Iterator[B]:
        run = LeftRun(metamorphism_of(law), audit=audit)
        h: Chunks[A, object, object] = chunk_list(run.world, cutting)
        return run.outputs(algorithm(run.law(), run.initial, h), h.joined)

    given = [list(chunk) for chunk in chunks]
    return retried(run_on(given), lambda: run_on([[item] for chunk in given for item in chunk]))


def run_flushing(
    algorithm: FlushingAlgorithm, law: Streaming[A, B], items: Iterable[A], *, audit: bool = False
) -> Iterator[B]:
    """Run an indexed algorithm whose index covers the flush too.

    >>> from metatyped import check_streaming
    >>> from metatyped.catalog import RationalConversion
    >>> from metatyped.indexed import stream_flushing
    >>> spec = RationalConversion(10, 2)
    >>> law = check_streaming(spec, items=range(10), flush=spec.flush, effort=0.1)
    >>> list(run_flushing(stream_flushing, law, [6, 2, 5], audit=True))
    [1, 0, 1]

    Args:
        algorithm: A function with the type of `stream_flushing`.
        law: Evidence from `check_streaming` or `prove_streaming`, or from the catalog. If it has no
            flush, the algorithm is given one with no outputs.
        items: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The outputs, as they are asked for. All of them come from the algorithm.

    Raises:
        TypeError: `law` is not evidence about a metamorphism.
        InvalidItemError: An item is refused. This comes after the outputs before it.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """
    run = LeftRun(metamorphism_of(law), audit=audit)
    flush = run.flush()
    h: LeftList[A, object, object] = left_list(run.world, list(items))
    colist = algorithm(run.law(), flush, run.initial, h)
    return outputs(colist, flushed(run.g._term, flush._term), run.f._applied(h, run.initial._term))


@overload
def run_jigsaw(
    algorithm: JigsawAlgorithm, law: Sorting[T], items: Iterable[Sortable], *, audit: bool = False
) -> Iterator[Sortable | T]: ...
@overload
def run_jigsaw(
    algorithm: JigsawAlgorithm, law: Jigsaw[A, B], items: Iterable[A], *, audit: bool = False
) -> Iterator[B]: ...
def run_jigsaw(
    algorithm: JigsawAlgorithm,
    law: Jigsaw[A, B] | Sorting[T],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[object]:
    """Run an indexed algorithm that needs the conditions of figure 10.

    >>> from metatyped.catalog import fraction_jigsaw
    >>> from metatyped.indexed import jigsaw
    >>> list(run_jigsaw(jigsaw, fraction_jigsaw(10, 2), [6, 2, 5]))
    [1, 0, 1]

    Args:
        algorithm: A function with the type of `jigsaw`.
        law: Evidence for a jigsaw whose output may end.
        items: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The outputs, as they are asked for.

    Raises:
        TypeError: `law` is not evidence from `check_jigsaw`.
        InvalidItemError: An item is outside the jigsaw's domain.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """
    spec = puzzle_of(law)
    if spec.ending is None or spec.shortens:
        raise TypeError(f"expected evidence from check_jigsaw, but got {law!r}")
    world = jigsaw_world(spec, audit=audit)
    top = top_row(world, spec, items)
    indexed: JigsawLaw[object, object, object, object] = JigsawLaw(world, spec, spec.ending)
    return outputs(algorithm(indexed, top), world.g, top._index)


def run_shortening_jigsaw(
    algorithm: ShorteningJigsawAlgorithm,
    law: ShorteningJigsaw[A, B],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[B]:
    """Run an indexed algorithm for a jigsaw whose columns shorten.

    >>> from metatyped import check_shortening_jigsaw
    >>> from metatyped.indexed import jigsaw_shortening
    >>> class Total:  # the digits of a sum in balanced ternary, from the last
    ...     initial = straight = 0
    ...     def prepend(self, n: int, total: int) -> int: return n + total
    ...     def piece(self, n: int, digit: int) -> tuple[int, int]:
    ...         return (n + digit + 1) % 3 - 1, (n + digit + 1) // 3
    ...     def produce(self, total: int) -> tuple[int, int] | None:
    ...         return self.piece(total, 0) if total else None
    ...     def is_flat(self, n: int) -> bool: return n == 0
    >>> law = check_shortening_jigsaw(Total(), Total(), Total(), items=range(-9, 10), effort=0.1)
    >>> list(run_shortening_jigsaw(jigsaw_shortening, law, [9, 2, -9]))
    [-1, 1]

    Args:
        algorithm: A function with the type of `jigsaw_shortening`.
        law: Evidence for such a jigsaw.
        items: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The outputs, as they are asked for.

    Raises:
        TypeError: `law` is not evidence from `check_shortening_jigsaw`.
        InvalidItemError: An item is outside the jigsaw's domain.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """
    spec = shortening_puzzle_of(law)
    assert spec.ending is not None
    world = jigsaw_world(spec, audit=audit)
    top = top_row(world, spec, items)
    indexed: ShorteningJigsawLaw[object, object, A, B] = ShorteningJigsawLaw(
        world, spec, spec.ending
    )
    return outputs(algorithm(indexed, top), world.g, top._index)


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
    law: InfiniteJigsaw[A, B] | Sorting[T],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[object]:
    """Run an indexed algorithm that needs the conditions of figures 7 and 9.

    >>> from metatyped.catalog import infinite_fraction_jigsaw
    >>> from metatyped.indexed import jigsaw_ih
    >>> bits = run_infinite_jigsaw(jigsaw_ih, infinite_fraction_jigsaw(10, 2), [6, 2, 5])
    >>> [next(bits) for _ in range(5)]
    [1, 0, 1, 0, 0]

    Args:
        algorithm: A function with the type of `jigsaw_ih` and `jigsaw_iv`.
        law: Evidence for a jigsaw whose output never ends.
        items: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The endless outputs, as they are asked for.

    Raises:
        TypeError: `law` is not evidence from `check_infinite_jigsaw`.
        InvalidItemError: An item is outside the jigsaw's domain.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """
    spec = puzzle_of(law)
    # Not `isinstance`, after which mypy would give `spec` type parameters of `Any`.
    if InfinitePuzzle not in type(spec).__mro__:
        raise TypeError(f"expected evidence from check_infinite_jigsaw, but got {law!r}")
    world = jigsaw_world(spec, audit=audit)
    top = top_row(world, spec, items)
    indexed: InfiniteJigsawLaw[object, object, object, object] = InfiniteJigsawLaw(
        world, spec, next(spec.boundary())
    )
    return outputs(algorithm(indexed, top), world.g, top._index)


def run_left_jigsaw(
    algorithm: LeftJigsawAlgorithm,
    law: LeftJigsaw[A, B],
    items: Iterable[A],
    *,
    audit: bool = False,
) -> Iterator[B]:
    """Run an indexed left jigsaw, from the colist that unfolds from `initial`.

    >>> from metatyped import check_left_jigsaw
    >>> from metatyped.indexed import jigsaw_left
    >>> class Total:  # the decimal digits of a sum, from the last
    ...     initial = 0
    ...     def consume(self, total: int, n: int) -> int: return total + n
    ...     def produce(self, total: int) -> tuple[int, int]: return total % 10, total // 10
    ...     def piece(self, n: int, digit: int) -> tuple[int, int]: return self.produce(n + digit)
    >>> law = check_left_jigsaw(Total(), Total(), Total(), items=range(100), effort=0.1)
    >>> digits = run_left_jigsaw(jigsaw_left, law, [58, 67])
    >>> [next(digits) for _ in range(4)]
    [5, 2, 1, 0]

    Args:
        algorithm: A function with the type of `jigsaw_left`.
        law: Evidence for a left jigsaw.
        items: The input. It is read at the call.
        audit: Whether to run the proofs as well, on the actual values. That takes quadratic time.

    Returns:
        The endless outputs, as they are asked for.

    Raises:
        TypeError: `law` is not evidence from `check_left_jigsaw`.
        InvalidItemError: An item is outside the jigsaw's domain.
        LawViolationError: In an audit, a law that was only tested fails on this input.
    """
    spec = left_puzzle_of(law)
    world = jigsaw_world(spec, audit=audit)
    indexed: LeftJigsawLaw[object, object, A, B] = LeftJigsawLaw(world, spec)
    g: Coalg[Endless[object], object, B] = Coalg(world, world.g, spec.produce)
    s: Named[object, object] = Named(world, world.initial, spec.initial)
    h: LeftList[A, object, object] = left_list(world, spec.admit(items))
    colist = algorithm(indexed, s, unfoldr(g, s), h)
    return outputs(colist, world.g, indexed.f._applied(h, s._term))
