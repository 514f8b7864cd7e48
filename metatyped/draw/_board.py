"""A finished jigsaw board (figure 5b)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import final, overload

from metatyped._core.algebra import Sortable
from metatyped._core.evidence.seal import puzzle_of
from metatyped._core.evidence.witness import (
    InfiniteJigsaw,
    Jigsaw,
    LeftJigsaw,
    ShorteningJigsaw,
    Sorting,
)
from metatyped._jigsaw.placement import PieceFunctions
from metatyped._support.variables import A, B, T
from metatyped.draw import _labels as ink
from metatyped.draw._labels import MOST_PIECES, label, pad, svg_box, svg_text
from metatyped.draw._rows import RowLabels, plain_rows, shortening_rows, too_large

# The layout of the SVG, in pixels.
_PIECE_HEIGHT = 56
_MIN_PIECE_WIDTH = 60  # so that a piece with short labels is about square
_MARGIN = 26  # above and below the board
_SIDE_MARGIN = 14  # beyond the outermost labels
_LABEL_HEIGHT = 20
_LABEL_PADDING = 10  # how much wider a label's box is than its text
_LABEL_SPACING = _LABEL_PADDING + 2  # the padding plus a gap, so that boxes do not touch
_ELLIPSIS_HEIGHT = 14  # added at the bottom for "...", if rows were left out

_Row = RowLabels  # the name under which the first release pickled the rows of a `Board`


@final
@dataclass(frozen=True, repr=False)
class Board:
    """A picture of a jigsaw: items along the top, and outputs down the left.

    >>> from metatyped.catalog import sorting_jigsaw
    >>> board(sorting_jigsaw(), [7])
    +- 7 -+
    7     ∞
    +- ∞ -+

    Only `board` makes one. It prints as text, and shows as SVG in a notebook.
    """

    _top: tuple[str, ...]
    _rows: tuple[RowLabels, ...]
    _more: bool  # whether rows were left out

    def _item_lines(self) -> list[tuple[str, ...]]:
        """The labels along each horizontal line, from the top."""
        return [self._top, *(row.below for row in self._rows)]

    def _widest_item(self) -> int:
        return max((ink.columns(text) for line in self._item_lines() for text in line), default=1)

    def _widest_edge(self) -> int:
        return max((ink.columns(text) for row in self._rows for text in row.edges), default=1)

    def __repr__(self) -> str:
        piece_width = self._widest_item() + len("-  -")  # a dash and a space on each side
        edge_width = self._widest_edge()
        corner = pad("+", edge_width, "-")

        def rule(labels: tuple[str, ...]) -> str:
            spaced = [f" {text} " if text else "" for text in labels]
            return corner + "".join(pad(text, piece_width, "-") + corner for text in spaced)

        lines = [rule(self._top)]
        for row in self._rows:
            edges = [pad(text, edge_width) for text in row.edges]
            lines.append((" " * piece_width).join(edges).rstrip())
            lines.append(rule(row.below))
        if self._more:
            lines.append("...")
        return "\n".join(lines)

    def svg(self) -> str:
        """The picture, as SVG.

        >>> from metatyped.catalog import sorting_jigsaw
        >>> board(sorting_jigsaw(), [2, 1]).svg()[:4]
        '<svg'

        Returns:
            The whole document, for a file or a page. It brings its own background.
        """
        item_width = self._widest_item() * ink.CHARACTER + _LABEL_SPACING
        edge_width = self._widest_edge() * ink.CHARACTER + _LABEL_SPACING
        piece_width = max(_MIN_PIECE_WIDTH, item_width + edge_width)
        left = edge_width / 2 + _SIDE_MARGIN
        tiles: list[str] = []
        labels: list[str] = []

        for depth, line in enumerate(self._item_lines()):
            y = _MARGIN + depth * _PIECE_HEIGHT
            color = ink.ITEM if depth == 0 else ink.FAINT
            for column, text in enumerate(line):
                labels += _boxed_label(left + (column + 0.5) * piece_width, y, text, color)
        for depth, row in enumerate(self._rows):
            y = _MARGIN + depth * _PIECE_HEIGHT
            for column, text in enumerate(row.edges):
                x = left + column * piece_width
                color = ink.OUTPUT if column == 0 else ink.FAINT
                labels += _boxed_label(x, y + _PIECE_HEIGHT / 2, text, color)
            for column, text in enumerate(row.below):
                if text:
                    x = left + column * piece_width
                    tiles.append(svg_box(x, y, piece_width, _PIECE_HEIGHT, ink.TILE, ink.FAINT))

        bottom = _MARGIN + len(self._rows) * _PIECE_HEIGHT
        width = 2 * left + len(self._top) * piece_width
        height = bottom + _MARGIN
        if self._more:
            labels.append(svg_text(left, bottom + _LABEL_HEIGHT, "...", ink.OUTPUT))
            height += _ELLIPSIS_HEIGHT
        return ink.svg_document("A jigsaw board", width, height, tiles + labels)

    _repr_svg_ = svg


def _boxed_label(x: float, y: float, text: str, color: str) -> list[str]:
    """The shapes of a label that is centred on a point. An empty label has none."""
    if not text:
        return []
    width = ink.columns(text) * ink.CHARACTER + _LABEL_PADDING
    box = svg_box(x - width / 2, y - _LABEL_HEIGHT / 2, width, _LABEL_HEIGHT, ink.PAPER, color)
    return [box, svg_text(x, y, text, color)]


def in_encoding(picture: Board, encoding: str) -> Board:
    """A copy of the board whose labels have an escape for each character that `encoding` lacks.

    Escaping the finished text instead would make the columns crooked.
    """

    def escaped(labels: tuple[str, ...]) -> tuple[str, ...]:
        texts = (text.encode(encoding, "backslashreplace").decode(encoding) for text in labels)
        return tuple("inf" if text == "\\u221e" else text for text in texts)

    rows = tuple(RowLabels(escaped(row.edges), escaped(row.below)) for row in picture._rows)
    return Board(escaped(picture._top), rows, picture._more)


@overload
def board(law: Sorting[T], items: Iterable[Sortable], *, rows: int | None = None) -> Board: ...
@overload
def board(
    law: Jigsaw[A, B] | ShorteningJigsaw[A, B] | InfiniteJigsaw[A, B] | LeftJigsaw[A, B],
    items: Iterable[A],
    *,
    rows: int | None = None,
) -> Board: ...
def board(
    law: Jigsaw[A, B]
    | ShorteningJigsaw[A, B]
    | InfiniteJigsaw[A, B]
    | LeftJigsaw[A, B]
    | Sorting[T],
    items: Iterable[A],
    *,
    rows: int | None = None,
) -> Board:
    """Draw a jigsaw with its pieces placed, as in figure 5b.

    >>> from metatyped.catalog import sorting_jigsaw
    >>> board(sorting_jigsaw(), [2, 3, 1])
    +- 2 -+- 3 -+- 1 -+
    1     1     1     ∞
    +- 2 -+- 3 -+- ∞ -+
    2     3     ∞
    +- 3 -+- ∞ -+
    3     ∞
    +- ∞ -+

    Rows always run from right to left, so a left jigsaw has its first item on the right. An edge
    that a shortening column drops is in brackets.

    Args:
        law: Evidence for any kind of jigsaw.
        items: The input.
        rows: Draw only so many rows. An endless jigsaw needs this.

    Returns:
        The picture.

    Raises:
        LimitError: There are more than 10,000 pieces.
        InvalidItemError: An item is outside the jigsaw's domain.
        ValueError: `rows` is negative.
        TypeError: `law` is not evidence for a jigsaw.
    """
    spec = puzzle_of(law)
    if rows is not None and rows < 0:
        raise ValueError("rows cannot be negative")
    top = spec.columns(islice(items, MOST_PIECES + 1))
    if len(top) > MOST_PIECES:
        raise too_large()
    if spec.shortens and spec.ending is not None:
        found = shortening_rows(spec.piece, spec.ending, top, rows)
    else:
        found = plain_rows(PieceFunctions(spec.piece, spec.ending), top, spec.boundary())

    placed: list[RowLabels] = []
    pieces = 0
    more = False
    for row in found:
        if len(placed) == rows:
            more = True
            break
        placed.append(row)
        in_this_row = len([text for text in row.below if text])
        # Count at least 1, so that endless rows with no pieces still reach the limit.
        pieces += max(1, in_this_row)
        if pieces > MOST_PIECES:
            raise too_large()
    return Board(tuple(map(label, reversed(top))), tuple(placed), more)
