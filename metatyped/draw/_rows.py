"""Placing a board as `jigsaw` does, with a `piece` that takes notes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, zip_longest
from typing import Generic, NamedTuple

from metatyped._jigsaw.placement import Kit, by_rows
from metatyped._jigsaw.shortening import lifted
from metatyped._specs.puzzles import Ending
from metatyped._support.errors import LimitError
from metatyped._support.variables import A, B
from metatyped.draw._labels import MOST_PIECES, label


class RowLabels(NamedTuple):
    """A row's labels, from the left. It may stop short of the right side."""

    edges: tuple[str, ...]
    """One more than it has pieces."""
    below: tuple[str, ...]
    """A label is empty where there is no piece."""


Row = RowLabels  # the name in pickles of a `Board` from version 0.1


def too_large() -> LimitError:
    """The error for a board that no one could read."""
    return LimitError(
        f"the board has more than {MOST_PIECES:,} pieces: draw fewer items, or only the first rows"
    )


def plain_rows(kit: Kit[A, B], items: list[A], boundary: Iterator[B]) -> Iterator[RowLabels]:
    """The rows of a board whose columns do not shorten, one at a time."""
    easts: list[B] = []  # of the pieces of this row, from the right
    souths: list[A] = []

    def piece(item: A, edge: B) -> tuple[B, A]:
        west, south = kit.piece(item, edge)
        easts.append(edge)
        souths.append(south)
        return west, south

    while True:
        outputs, items = by_rows(Kit(piece, kit.ending), items, list(islice(boundary, 1)), 1)
        if not outputs:
            return
        edges = [*outputs, *reversed(easts)]
        yield RowLabels(tuple(map(label, edges)), tuple(map(label, reversed(souths))))
        easts.clear()
        souths.clear()


@dataclass
class _PieceLabels:
    """The left edge and the bottom of a piece. Both are empty where there is none."""

    west: str = ""
    south: str = ""


@dataclass(frozen=True)
class _NotedItem(Generic[A]):
    """An item, with the pieces that its column has so far."""

    item: A
    above: list[_PieceLabels]


def shortening_rows(
    inner: Callable[[A, B], tuple[B, A]], ending: Ending[A, B], items: list[A], rows: int | None
) -> Iterator[RowLabels]:
    """At least `rows` rows, and one more if there is one. A dropped edge is in brackets.

    A column may wait for the one to its right, so all pieces are placed before any row is read.
    """
    placed = count(1)

    def piece(noted: _NotedItem[A], edge: B) -> tuple[B, _NotedItem[A]]:
        if next(placed) > MOST_PIECES:
            raise too_large()
        west, south = inner(noted.item, edge)
        noted.above.append(_PieceLabels(label(west), label(south)))
        return west, _NotedItem(south, noted.above)

    def is_flat(noted: _NotedItem[A]) -> bool:
        return ending.is_flat(noted.item)

    kit = lifted(piece, Ending(ending.straight, is_flat))
    columns = [(_NotedItem(item, []), 0) for item in items]  # none holds a straight edge yet
    outputs = 0
    while rows is None or outputs <= rows:
        bundles, columns = by_rows(kit, columns, (), 1)
        if not bundles:
            break
        outputs += sum(map(len, bundles))

    for noted, held in columns:
        for dropped in noted.above[len(noted.above) - held :]:
            dropped.west = f"({dropped.west})"
    from_the_left = [noted.above for noted, _ in reversed(columns)]
    for pieces in zip_longest(*from_the_left, fillvalue=_PieceLabels()):
        yield _row_with_gaps(pieces, label(ending.straight))


def _row_with_gaps(pieces: Sequence[_PieceLabels], straight: str) -> RowLabels:
    """A row in which some columns have no piece. A piece with none to its right met `straight`."""
    width = max(column + 1 for column, piece in enumerate(pieces) if piece.west)
    edges: list[str] = []
    to_the_left = _PieceLabels()
    for piece in [*pieces[:width], _PieceLabels()]:
        if to_the_left.south and not piece.west:
            edges.append(straight)
        else:
            edges.append(piece.west)
        to_the_left = piece
    return RowLabels(tuple(edges), tuple(piece.south for piece in pieces[:width]))
