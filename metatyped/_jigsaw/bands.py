"""The jigsaw model (section 6 and appendix A): a metamorphism computed with no state at all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args, overload

from metatyped._evidence.seal import puzzle_of
from metatyped._evidence.witness import (
    InfiniteJigsaw,
    Jigsaw,
    LeftJigsaw,
    Sealed,
    ShorteningJigsaw,
    Sorting,
)
from metatyped._jigsaw.placement import Kit, Place, by_columns, by_diagonals, by_rows
from metatyped._jigsaw.shortening import lifted
from metatyped._paper.algebra import Sortable
from metatyped._specs.puzzles import LeftPuzzle, Puzzle
from metatyped._support.show import show
from metatyped._support.variables import A, B, T

if TYPE_CHECKING:
    from concurrent.futures import Executor

Placement: TypeAlias = Literal["horizontal", "vertical", "wavefront"]

_PLACEMENTS = get_args(Placement)
_SHORTEST_ARRAY_BAND = 64
_FIRST_ARRAY_BAND_AREA = 1 << 22


@overload
def jigsaw(
    law: Sorting[T],
    items: Iterable[Sortable],
    *,
    placement: Placement = "horizontal",
    executor: Executor | None = None,
) -> Iterator[Sortable | T]: ...
@overload
def jigsaw(
    law: Jigsaw[A, B] | ShorteningJigsaw[A, B] | InfiniteJigsaw[A, B],
    items: Iterable[A],
    *,
    placement: Placement = "horizontal",
    executor: Executor | None = None,
) -> Iterator[B]: ...
@overload
def jigsaw(
    law: LeftJigsaw[A, B],
    items: Iterable[A],
    *,
    placement: Placement = "horizontal",
    executor: Executor | None = None,
    start: Iterable[B] | None = None,
) -> Iterator[B]: ...
def jigsaw(
    law: Sealed[object],
    items: Iterable[object],
    *,
    placement: Placement = "horizontal",
    executor: Executor | None = None,
    start: Iterable[object] | None = None,
) -> Iterator[object]:
    """Lay the items along the top of a board, place pieces, and read the outputs off its left.

    >>> from metatyped.catalog import fraction_jigsaw
    >>> list(jigsaw(fraction_jigsaw(10, 2), [6, 2, 5], placement="wavefront"))
    [1, 0, 1]

    The items are read at the call, and pieces are placed as outputs are asked for. With an
    `executor`, the board is cut into tiles, and `placement` is the order within each.

    For a left jigsaw, `start` is the output of the state to start from; by default, `initial`.
    """
    spec: Puzzle[object, object, object] = puzzle_of(law)
    if placement not in _PLACEMENTS:
        raise ValueError(f"placement is one of {', '.join(_PLACEMENTS)}, not {show(placement)}")
    if start is not None and not isinstance(spec, LeftPuzzle):
        raise TypeError("only a left jigsaw takes `start`")
    columns, edges = spec.columns(items), spec.boundary() if start is None else iter(start)
    if spec.shortens and spec.ending is not None:
        top = [(item, 0) for item in columns]
        bundles = _placed(lifted(spec.piece, spec.ending), top, iter(()), placement, executor)
        return (edge for bundle in bundles for edge in bundle)
    vectorized = placement == "wavefront" and spec.piece_array is not None and spec.array_passes()
    kit = Kit(spec.piece, spec.ending, spec.piece_array if vectorized else None)
    return _placed(kit, columns, edges, placement, executor)


def _placed(
    kit: Kit[A, B],
    columns: Sequence[A],
    edges: Iterator[B],
    placement: Placement,
    executor: Executor | None,
) -> Iterator[B]:
    places: dict[Placement, Place[A, B]] = {
        "horizontal": by_rows,
        "vertical": by_columns,
        "wavefront": by_diagonals,
    }
    if executor is not None:
        from metatyped._jigsaw.tiles import by_tiles

        return by_tiles(executor, places[placement], kit, columns, edges)
    heights = _heights(len(columns), placement, vectorized=kit.piece_array is not None)
    return _by_bands(places[placement], kit, columns, edges, heights)


def _heights(width: int, placement: Placement, *, vectorized: bool) -> Iterator[int]:
    """A column may be endless, so columns and diagonals are placed in bands that double."""
    tallest = 1 if placement == "horizontal" else max(width, _SHORTEST_ARRAY_BAND)
    # A NumPy call pays only on a long diagonal: start with a square, if that is quickly placed.
    height = max(_SHORTEST_ARRAY_BAND, _FIRST_ARRAY_BAND_AREA // tallest) if vectorized else 1
    while True:
        yield (height := min(height, tallest))
        height *= 2


def _by_bands(
    place: Place[A, B],
    kit: Kit[A, B],
    items: Sequence[A],
    edges: Iterator[B],
    heights: Iterator[int],
) -> Iterator[B]:
    while True:
        height = next(heights)
        outputs, items = place(kit, items, list(islice(edges, height)), height)
        yield from outputs
        if len(outputs) < height:
            return
