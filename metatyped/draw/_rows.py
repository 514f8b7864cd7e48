"""Placing a board as `jigsaw` does, with a `piece` that takes notes."""

from collections.abc import Callable, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from metatyped._jigsaw.placement import Kit, by_rows
from metatyped._jigsaw.shortening import lifted
from metatyped._specs.puzzles import Ending
from metatyped._support.errors import LimitError
from metatyped._support.variables import A, B
from metatyped.draw._labels import MOST_PIECES, label


class Row(NamedTuple):
    """A row's labels, from the left. It may stop short of the right side."""

    edges: tuple[str, ...]
    """One more than it has pieces."""
    below: tuple[str, ...]
    """A label is empty where there is no piece."""


def too_large() -> LimitError:
    return LimitError(
        f"the board has more than {MOST_PIECES:,} pieces: draw fewer items, or only the first rows"
    )


def plain_rows(kit: Kit[A, B], items: list[A], boundary: Iterator[B]) -> Iterator[Row]:
    notes: list[tuple[B, A]] = []

    def piece(item: A, edge: B) -> tuple[B, A]:
        west, south = kit.piece(item, edge)
        notes.append((edge, south))
        return west, south

    while True:
        outputs, items = by_rows(Kit(piece, kit.ending), items, list(islice(boundary, 1)), 1)
        if not outputs:
            return
        edges = [*outputs, *(edge for edge, _ in reversed(notes))]
        yield Row(tuple(map(label, edges)), tuple(label(south) for _, south in reversed(notes)))
        notes.clear()


def shortening_rows(
    inner: Callable[[A, B], tuple[B, A]], ending: Ending[A, B], items: list[A], rows: int | None
) -> Iterator[Row]:
    """At least `rows` rows, and one more if there is one. A dropped edge is in brackets."""
    notes: list[list[tuple[str, str]]] = [[] for _ in items]
    pieces = iter(range(MOST_PIECES))

    def piece(numbered: tuple[int, A], edge: B) -> tuple[B, tuple[int, A]]:
        if next(pieces, None) is None:
            raise too_large()
        west, south = inner(numbered[1], edge)
        notes[numbered[0]].append((label(west), label(south)))
        return west, (numbered[0], south)

    kit = lifted(piece, Ending(ending.straight, lambda numbered: ending.is_flat(numbered[1])))
    columns, outputs, going = [(numbered, 0) for numbered in enumerate(items)], 0, True
    while going and (rows is None or outputs <= rows):
        bundles, columns = by_rows(kit, columns, (), 1)
        going, outputs = bool(bundles), outputs + sum(map(len, bundles))
    for (number, _), held in columns:
        for row in range(len(notes[number]) - held, len(notes[number])):
            notes[number][row] = f"({notes[number][row][0]})", notes[number][row][1]
    for cells in zip_longest(*reversed(notes), fillvalue=("", "")):
        width = max(n + 1 for n, (west, _) in enumerate(cells) if west)
        wests, below = [west for west, _ in cells[:width]], [south for _, south in cells[:width]]
        # Beside no piece, a piece has met a straight edge.
        pairs = zip([*wests, ""], ["", *below], strict=True)
        yield Row(
            tuple(west or (left and label(ending.straight)) for west, left in pairs), (*below,)
        )
