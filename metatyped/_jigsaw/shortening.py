"""A jigsaw whose columns shorten, as one like figure 10's, so that every placement can run it.

A column cannot pass on a straight edge until it knows that another edge follows. So each column
counts those that it holds, and each edge of the new jigsaw is a bundle of old ones, often of none.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeAlias

from metatyped._jigsaw.placement import Kit
from metatyped._specs.puzzles import Ending
from metatyped._support.variables import A, B

Column: TypeAlias = tuple[A, int]
"""`(item, held)`: an item, and how many straight edges its column holds."""


@dataclass(frozen=True)
class _Lifted(Generic[A, B]):
    """The pieces of the new jigsaw. Unlike closures, its methods can go to another process."""

    inner: Callable[[A, B], tuple[B, A]]
    ending: Ending[A, B]

    def piece(self, column: Column[A], edges: tuple[B, ...]) -> tuple[tuple[B, ...], Column[A]]:
        """Pass a bundle of edges through one column, holding back the straight ones at its end."""
        item, held = column
        straight = self.ending.straight
        wests: list[B] = []
        for edge in edges:
            west, item = self.inner(item, edge)
            if west == straight:
                held += 1
            else:
                wests += [straight] * held + [west]
                held = 0
        return tuple(wests), (item, held)

    def is_flat(self, column: Column[A]) -> bool:
        item, _ = column
        return self.ending.is_flat(item)


def lifted(
    piece: Callable[[A, B], tuple[B, A]], ending: Ending[A, B]
) -> Kit[Column[A], tuple[B, ...]]:
    """The kit of the new jigsaw. Its outputs, joined, are those of the shortening one."""
    pieces = _Lifted(piece, ending)
    return Kit(pieces.piece, Ending((ending.straight,), pieces.is_flat))
