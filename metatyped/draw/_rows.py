"""Computing a board's labels, by running the jigsaw with a `piece` that records its calls."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, zip_longest
from typing import Generic, NamedTuple

from metatyped._core.specs.puzzles import Ending
from metatyped._jigsaw.placement import PieceFunctions, by_rows
from metatyped._jigsaw.shortening import lifted
from metatyped._support.errors import LimitError
from metatyped._support.variables import A, B
from metatyped.draw._labels import MOST_PIECES, label


class RowLabels(NamedTuple):
    """The labels of one row of a board, from the left as far as its last piece."""

    edges: tuple[str, ...]
    """The vertical edges, of which there is one more than there are pieces."""
    below: tuple[str, ...]
    """The items under the pieces. A label is empty where there is no piece."""


Row = RowLabels  # the name under which the second release pickled the rows of a `Board`


def too_large() -> LimitError:
    """The error for a board that is too large to draw."""
    return LimitError(
        f"the board has more than {MOST_PIECES:,} pieces: draw fewer items, or only the first rows"
    )


def plain_rows(
    functions: PieceFunctions[A, B], items: list[A], boundary: Iterator[B]
) -> Iterator[RowLabels]:
    """The rows of a board whose columns do not shorten, one at a time."""
    easts: list[B] = []  # the right edges of this row's pieces, from the right
    souths: list[A] = []

    def piece(item: A, edge: B) -> tuple[B, A]:
        west, south = functions.piece(item, edge)
        easts.append(edge)
        souths.append(south)
        return west, south

    while True:
        outputs, items = by_rows(
            PieceFunctions(piece, functions.ending), items, list(islice(boundary, 1)), 1
        )
        if not outputs:
            return
        edges = [*outputs, *reversed(easts)]
        yield RowLabels(tuple(map(label, edges)), tuple(map(label, reversed(souths))))
        easts.clear()
        souths.clear()


@dataclass
class _PieceLabels:
    """The labels on a piece's left and bottom edges. Both are empty for a gap in the board."""

    west: str = ""
    south: str = ""


@dataclass(frozen=True)
class _RecordedItem(Generic[A]):
    """An item, with the labels of the pieces placed so far in its column."""

    item: A
    above: list[_PieceLabels]


def shortening_rows(
    inner: Callable[[A, B], tuple[B, A]], ending: Ending[A, B], items: list[A], rows: int | None
) -> Iterator[RowLabels]:
    """The rows of a board whose columns shorten. An edge that a column drops is in brackets.

    It gives more than `rows` rows if there are more, so that the caller can tell. A column may wait
    for the one to its right, so all the pieces are placed before the first row is yielded.
    """
    placed = count(1)

    def piece(recorded: _RecordedItem[A], edge: B) -> tuple[B, _RecordedItem[A]]:
        if next(placed) > MOST_PIECES:
            raise too_large()
        west, south = inner(recorded.item, edge)
        recorded.above.append(_PieceLabels(label(west), label(south)))
        return west, _RecordedItem(south, recorded.above)

    def is_flat(recorded: _RecordedItem[A]) -> bool:
        return ending.is_flat(recorded.item)

    functions = lifted(piece, Ending(ending.straight, is_flat))
    # `lifted` pairs each item with a count of the straight edges that its column holds back.
    columns = [(_RecordedItem(item, []), 0) for item in items]
    outputs = 0
    while rows is None or outputs <= rows:
        bundles, columns = by_rows(functions, columns, (), 1)
        if not bundles:
            break
        outputs += sum(map(len, bundles))

    for recorded, buffered in columns:
        for dropped in recorded.above[len(recorded.above) - buffered :]:
            dropped.west = f"({dropped.west})"
    from_the_left = [recorded.above for recorded, _ in reversed(columns)]
    for pieces in zip_longest(*from_the_left, fillvalue=_PieceLabels()):
        yield _row_with_gaps(pieces, label(ending.straight))


def _row_with_gaps(pieces: Sequence[_PieceLabels], straight: str) -> RowLabels:
    """The labels of a row in which some columns have no piece.

    A piece with no neighbour to its right has `straight` as its right edge.
    """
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
