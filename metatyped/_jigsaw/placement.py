"""Three orders in which to fill a rectangle of the board. All give the same edges.

Each function takes the items along the rectangle's top and the edges down its right side, and
returns the edges on its left and the items at its bottom. In a jigsaw whose output may end, the
lower rows may have no edge yet: `edges` is then shorter than `height`, and such a row starts at its
first item for which `is_flat` is false.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeAlias

from metatyped._core.specs.puzzles import Ending, fits_int64
from metatyped._support.variables import A, B

if TYPE_CHECKING:
    from metatyped._core.specs.puzzles import ArrayForm


@dataclass(frozen=True)
class PieceFunctions(Generic[A, B]):
    """The part of a jigsaw that placing pieces needs. It is all that is pickled for a worker."""

    piece: Callable[[A, B], tuple[B, A]]
    ending: Ending[A, B] | None
    piece_array: ArrayForm | None = None


Place: TypeAlias = Callable[
    [PieceFunctions[A, B], Sequence[A], Sequence[B], int], tuple[list[B], list[A]]
]
"""`place(functions, items, edges, height)` fills a rectangle, and returns its left and bottom."""


def by_rows(
    functions: PieceFunctions[A, B], items: Sequence[A], edges: Sequence[B], height: int
) -> tuple[list[B], list[A]]:
    """Fill the rectangle a row at a time, from the top. Each row is `fill_IH` of figure 7."""
    piece = functions.piece
    ending = functions.ending
    items = list(items)
    wests: list[B] = []
    start = 0  # the columns before this are flat, and take no more pieces
    for row in range(height):
        if row < len(edges):
            edge = edges[row]
        else:
            while ending is not None and start < len(items) and ending.is_flat(items[start]):
                start += 1
            if ending is None or start == len(items):
                break
            edge = ending.straight
        for column in range(start, len(items)):
            edge, items[column] = piece(items[column], edge)
        wests.append(edge)
    return wests, items


def by_columns(
    functions: PieceFunctions[A, B], items: Sequence[A], edges: Sequence[B], height: int
) -> tuple[list[B], list[A]]:
    """Fill the rectangle a column at a time, from the right. Each is `fill` of figure 10."""
    piece = functions.piece
    ending = functions.ending
    edges = list(edges)
    souths: list[A] = []
    for item in items:
        for row, edge in enumerate(edges):
            edges[row], item = piece(item, edge)
        while ending is not None and len(edges) < height and not ending.is_flat(item):
            edge, item = piece(item, ending.straight)
            edges.append(edge)
        souths.append(item)
    return edges, souths


def _sweep(
    width: int,
    started: int,
    height: int,
    starts_row: Callable[[int], bool],
    place: Callable[[slice, slice], None],
) -> int:
    """Call `place` on each anti-diagonal, and count the rows that have an edge at the end.

    The first `started` rows have an edge already, and `starts_row(column)` says whether the next
    gets one at that column. `place` takes a slice of rows and one of columns. Columns are numbered
    from the left here, so that along a diagonal both slices run forwards.
    """
    for diagonal in range(width + height - 1):
        shift = width - 1 - diagonal  # on this diagonal, row r is at column r + shift
        if started < height and 0 <= started + shift < width and starts_row(started + shift):
            started += 1
        top = max(0, -shift)
        bottom = min(started, diagonal + 1)
        if top < bottom:
            place(slice(top, bottom), slice(top + shift, bottom + shift))
        elif shift < 0:  # every row that has an edge is complete
            break
    return started


def by_diagonals(
    functions: PieceFunctions[A, B], items: Sequence[A], edges: Sequence[B], height: int
) -> tuple[list[B], list[A]]:
    """Fill the rectangle by anti-diagonals, whose pieces are independent (section 6.1)."""
    piece = functions.piece
    ending = functions.ending
    piece_array = functions.piece_array
    across = list(reversed(items))  # the item at the foot of each column so far
    down = list(edges)  # the edge at the left end of each row so far
    if ending is not None:
        down += [ending.straight] * (height - len(edges))

    def sweep(item_at: Callable[[int], A], place: Callable[[slice, slice], None]) -> int:
        def starts_row(column: int) -> bool:
            return ending is not None and not ending.is_flat(item_at(column))

        return _sweep(len(across), len(edges), len(down), starts_row, place)

    def one_by_one(rows: slice, columns: slice) -> None:
        placed = map(piece, across[columns], down[rows])
        down[rows], across[columns] = zip(*placed, strict=True)

    if piece_array is None or not (fits_int64(across) and fits_int64(down)):
        started = sweep(across.__getitem__, one_by_one)
        return down[:started], across[::-1]

    import numpy as np

    tops = np.array(across, dtype=np.int64)
    rights = np.array(down, dtype=np.int64)

    def all_at_once(rows: slice, columns: slice) -> None:
        wests, souths = piece_array(tops[columns], rights[rows])
        # `souths` may be a view of `rights`, which the next line overwrites, so copy it.
        if souths.base is not None:
            souths = souths.copy()
        rights[rows] = wests
        tops[columns] = souths

    started = sweep(lambda column: tops[column].item(), all_at_once)
    return rights[:started].tolist(), tops[::-1].tolist()
