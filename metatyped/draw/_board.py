"""A finished jigsaw board (figure 5b)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import final, overload

from metatyped._evidence.seal import puzzle_of
from metatyped._evidence.witness import (
    InfiniteJigsaw,
    Jigsaw,
    LeftJigsaw,
    Sealed,
    ShorteningJigsaw,
    Sorting,
)
from metatyped._jigsaw.placement import Kit
from metatyped._paper.algebra import Sortable
from metatyped._support.variables import A, B, T
from metatyped.draw import _labels as ink
from metatyped.draw._labels import MOST_PIECES, label, pad, svg_box, svg_text
from metatyped.draw._rows import Row, plain_rows, shortening_rows, too_large


@final
@dataclass(frozen=True, repr=False)
class Board:
    """Items along the top, outputs down the left. Made by `board`."""

    _top: tuple[str, ...]
    _rows: tuple[Row, ...]
    _more: bool

    def _lines(self) -> list[tuple[str, ...]]:
        return [self._top, *(row.below for row in self._rows)]

    def _widest(self) -> tuple[int, int]:
        items = (text for line in self._lines() for text in line)
        edges = (text for row in self._rows for text in row.edges)
        return max(map(ink.columns, items), default=1), max(map(ink.columns, edges), default=1)

    def __repr__(self) -> str:
        item, edge = self._widest()

        def rule(labels: tuple[str, ...]) -> str:
            corner = pad("+", edge, "-")
            return corner + "".join(pad(text, item + 4, "-") + corner for text in labels)

        lines = [rule(tuple(f" {text} " for text in self._top))]
        for row in self._rows:
            lines.append((" " * (item + 4)).join(pad(text, edge) for text in row.edges).rstrip())
            lines.append(rule(tuple(text and f" {text} " for text in row.below)))
        return "\n".join([*lines, *["..."] * self._more])

    def svg(self) -> str:
        """The picture, as an SVG document."""
        item, edge = (width * ink.CHARACTER + 12 for width in self._widest())
        step, tall, left, top = max(60, item + edge), 56, edge / 2 + 14, 26
        tiles: list[str] = []
        labels: list[str] = []

        def put(x: float, y: float, text: str, color: str) -> None:
            width = ink.columns(text) * ink.CHARACTER + 10
            box = svg_box(x - width / 2, y - 10, width, 20, ink.PAPER, color)
            labels.extend([box, svg_text(x, y, text, color)] if text else [])

        for r, line in enumerate(self._lines()):
            for c, text in enumerate(line):
                put(left + (c + 0.5) * step, top + r * tall, text, ink.FAINT if r else ink.ITEM)
        for r, row in enumerate(self._rows):
            y = top + r * tall
            for c, text in enumerate(row.edges):
                put(left + c * step, y + tall / 2, text, ink.FAINT if c else ink.OUTPUT)
                if c and row.below[c - 1]:
                    tiles.append(svg_box(left + (c - 1) * step, y, step, tall, ink.TILE, ink.FAINT))
        bottom = top + len(self._rows) * tall
        if self._more:
            labels.append(svg_text(left, bottom + 20, "...", ink.OUTPUT))
        size = 2 * left + len(self._top) * step, bottom + top + 14 * self._more
        return ink.svg_document("A jigsaw board", *size, tiles + labels)

    _repr_svg_ = svg


def in_encoding(picture: Board, encoding: str) -> Board:
    """With labels that it can print. They are escaped before the layout, to keep that straight."""

    def escaped(labels: tuple[str, ...]) -> tuple[str, ...]:
        texts = (text.encode(encoding, "backslashreplace").decode(encoding) for text in labels)
        return tuple("inf" if text == "\\u221e" else text for text in texts)

    rows = tuple(Row(*map(escaped, row)) for row in picture._rows)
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
def board(law: Sealed[object], items: Iterable[object], *, rows: int | None = None) -> Board:
    """Place a whole board, or its first `rows`. It prints as text, and shows as SVG in a notebook.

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
    that a shortening column drops is in brackets. More than 10,000 pieces raise `LimitError`.
    """
    spec = puzzle_of(law)
    if rows is not None and rows < 0:
        raise ValueError("rows cannot be negative")
    top = spec.columns(islice(items, MOST_PIECES + 1))
    if len(top) > MOST_PIECES:
        raise too_large()
    placed: list[Row] = []
    pieces, more = 0, False
    if spec.shortens and spec.ending is not None:
        found = shortening_rows(spec.piece, spec.ending, top, rows)
    else:
        found = plain_rows(Kit(spec.piece, spec.ending), top, spec.boundary())
    for row in found:
        if more := len(placed) == rows:
            break
        placed.append(row)
        if (pieces := pieces + max(1, sum(map(bool, row.below)))) > MOST_PIECES:
            raise too_large()
    return Board(tuple(map(label, reversed(top))), tuple(placed), more)
