"""Reducing a jigsaw whose columns shorten to an ordinary one (figure 10), for any placement.

A shortening column drops the straight edges at its end, so it cannot pass one on until it knows
that another edge follows. So each column buffers them, as a count, and each edge of the new jigsaw
is a tuple of the original edges, which is often empty.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeAlias

from metatyped._core.specs.puzzles import Ending
from metatyped._jigsaw.placement import PieceFunctions
from metatyped._support.variables import A, B

Column: TypeAlias = tuple[A, int]
"""`(item, buffered)`: an item, and how many straight edges its column has not yet passed on."""


@dataclass(frozen=True)
class _Lifted(Generic[A, B]):
    """The pieces of the ordinary jigsaw. It is a class since closures cannot be pickled."""

    inner: Callable[[A, B], tuple[B, A]]
    ending: Ending[A, B]

    def piece(self, column: Column[A], edges: tuple[B, ...]) -> tuple[tuple[B, ...], Column[A]]:
        """Pass some edges through one column, and buffer any straight ones at the end."""
        item, buffered = column
        straight = self.ending.straight
        wests: list[B] = []
        for edge in edges:
            west, item = self.inner(item, edge)
            if west == straight:
                buffered += 1
            else:
                wests += [straight] * buffered + [west]
                buffered = 0
        return tuple(wests), (item, buffered)

    def is_flat(self, column: Column[A]) -> bool:
        item, _ = column
        return self.ending.is_flat(item)


def lifted(
    piece: Callable[[A, B], tuple[B, A]], ending: Ending[A, B]
) -> PieceFunctions[Column[A], tuple[B, ...]]:
    """An ordinary jigsaw whose outputs, concatenated, are those of this shortening one."""
    pieces = _Lifted(piece, ending)
    return PieceFunctions(pieces.piece, Ending((ending.straight,), pieces.is_flat))
