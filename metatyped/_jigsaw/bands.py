"""The jigsaw model (section 6 and appendix A): a metamorphism computed with no state at all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice
from typing import Literal, TypeAlias, get_args, overload

from metatyped._core.algebra import Sortable
from metatyped._core.evidence.seal import puzzle_of
from metatyped._core.evidence.witness import (
    InfiniteJigsaw,
    Jigsaw,
    LeftJigsaw,
    ShorteningJigsaw,
    Sorting,
)
from metatyped._core.specs.puzzles import LeftPuzzle, Puzzle
from metatyped._jigsaw.placement import PieceFunctions, Place, by_columns, by_diagonals, by_rows
from metatyped._jigsaw.shortening import lifted
from metatyped._jigsaw.tiles import by_tiles
from metatyped._support.show import show
from metatyped._support.variables import A, B, T

Placement: TypeAlias = Literal["horizontal", "vertical", "wavefront"]

_PLACEMENTS = get_args(Placement)
# With NumPy, rows are placed many at a time, so that each call gets a long diagonal.
_SHORTEST_ARRAY_BAND = 64  # the fewest rows at a time
_FIRST_ARRAY_BAND_AREA = 1 << 22  # pieces in the first band; this bounds the wait for an output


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
    law: Jigsaw[A, B]
    | ShorteningJigsaw[A, B]
    | InfiniteJigsaw[A, B]
    | LeftJigsaw[A, B]
    | Sorting[T],
    items: Iterable[A],
    *,
    placement: Placement = "horizontal",
    executor: Executor | None = None,
    start: Iterable[B] | None = None,
) -> Iterator[object]:
    """Lay the items along the top of a board, place pieces, and read the outputs off its left.

    >>> from metatyped.catalog import fraction_jigsaw
    >>> list(jigsaw(fraction_jigsaw(10, 2), [6, 2, 5], placement="wavefront"))
    [1, 0, 1]

    It takes time in proportion to items times outputs. Where columns shorten, one may have to wait
    for the end of the one to its right, so the time is up to items times the pieces of all columns.

    Args:
        law: Any jigsaw evidence, or the catalog's `Sorting`.
        items: A finite input. It is read at the call.
        placement: The order of placing, which never changes the outputs: `"horizontal"` (rows),
            `"vertical"` (columns) or `"wavefront"` (anti-diagonals, each in one NumPy call where
            there is a `piece_array`).
        executor: If given, the board is cut into tiles, and each is placed there as soon as its
            neighbours are done. `placement` is then the order within a tile. For processes, the
            pieces must pickle. Dropping the iterator cancels the tiles that are pending.
        start: For a left jigsaw only: the outputs of the state to start from. By default, those of
            `initial`.

    Returns:
        A lazy iterator of the outputs, which may be endless. Pieces are placed as it is read.

    Raises:
        InvalidItemError: At the call, if the evidence does not cover an item.
        ValueError: If `placement` is none of the three.
        TypeError: If `law` is not jigsaw evidence, or `start` is given for another shape of board.
        concurrent.futures.CancelledError: From the iterator, if the executor's shutdown has
            cancelled a tile.
    """
    spec: Puzzle[object, object, object] = puzzle_of(law)
    if placement not in _PLACEMENTS:
        raise ValueError(f"placement is one of {', '.join(_PLACEMENTS)}, not {show(placement)}")
    if start is not None and not isinstance(spec, LeftPuzzle):
        raise TypeError("only a left jigsaw takes `start`")
    columns = spec.columns(items)
    edges: Iterator[object] = spec.boundary() if start is None else iter(start)
    if spec.shortens and spec.ending is not None:
        # `lifted` pairs each item with a count of the straight edges that its column holds back.
        top = [(item, 0) for item in columns]
        bundles = _placed(lifted(spec.piece, spec.ending), top, iter(()), placement, executor)
        return (edge for bundle in bundles for edge in bundle)
    vectorized = placement == "wavefront" and spec.piece_array is not None and spec.array_passes()
    functions = PieceFunctions(spec.piece, spec.ending, spec.piece_array if vectorized else None)
    return _placed(functions, columns, edges, placement, executor)


def _placed(
    functions: PieceFunctions[A, B],
    columns: Sequence[A],
    edges: Iterator[B],
    placement: Placement,
    executor: Executor | None,
) -> Iterator[B]:
    """The outputs of a board, given the items along its top and the edges down its right side."""
    places: dict[Placement, Place[A, B]] = {
        "horizontal": by_rows,
        "vertical": by_columns,
        "wavefront": by_diagonals,
    }
    if executor is not None:
        return by_tiles(executor, places[placement], functions, columns, edges)
    heights = _heights(len(columns), placement, vectorized=functions.piece_array is not None)
    return _by_bands(places[placement], functions, columns, edges, heights)


def _heights(width: int, placement: Placement, *, vectorized: bool) -> Iterator[int]:
    """How many rows to place at a time, in successive bands.

    A column may be endless, so placing by columns or diagonals needs a bound on the rows. It
    doubles up to a maximum. Horizontal placement takes one row at a time.
    """
    tallest = 1 if placement == "horizontal" else max(width, _SHORTEST_ARRAY_BAND)
    height = 1
    if vectorized:
        # A NumPy call pays off only on a long diagonal. So make the first band as tall as the board
        # is wide, unless so many pieces would delay the first output.
        height = max(_SHORTEST_ARRAY_BAND, _FIRST_ARRAY_BAND_AREA // tallest)
    while True:
        height = min(height, tallest)
        yield height
        height *= 2


def _by_bands(
    place: Place[A, B],
    functions: PieceFunctions[A, B],
    items: Sequence[A],
    edges: Iterator[B],
    heights: Iterator[int],
) -> Iterator[B]:
    """Fill the board a band of rows at a time, until a band has fewer outputs than rows."""
    for height in heights:
        outputs, items = place(functions, items, list(islice(edges, height)), height)
        yield from outputs
        if len(outputs) < height:
            return
