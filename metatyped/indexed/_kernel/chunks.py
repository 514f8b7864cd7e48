"""Lists of chunks, whose type says what their concatenation folds to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Generic, final

from metatyped._support.variables import A, F, S
from metatyped.indexed._kernel.alg_list import LeftList, left_list
from metatyped.indexed._kernel.equality import Eq, postulate
from metatyped.indexed._kernel.functions import LeftAlg, Nil
from metatyped.indexed._phantoms import App, Append, FirstChunk, LaterChunks
from metatyped.indexed._runtime.names import Name
from metatyped.indexed._runtime.terms import KernelObject, World
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import H, N


@dataclass(slots=True)
class _ChunkCell(Generic[A, F]):
    """A linked-list node: a chunk, the concatenation of the later chunks, and their first node."""

    chunk: LeftList[A, F, object]
    later_items: LeftList[A, F, object]
    next: _ChunkCell[A, F] | None


@for_lemmas
@final
class Chunks(KernelObject, Generic[A, F, H]):
    """`Chunks A h`: a list of lists, whose concatenation folds to the state transformation `H`.

    The type says nothing about where the cuts are. `run_chunks` makes one.
    """

    __slots__ = ("_cell", "_joined")

    def __init__(
        self, world: World, joined: LeftList[A, F, object], cell: _ChunkCell[A, F] | None
    ) -> None:
        super().__init__(world)
        self._joined = joined
        self._cell = cell  # `None` if there are no chunks

    @property
    def joined(self) -> LeftList[A, F, H]:
        """`concat`: the items of all the chunks, as one list. It takes constant time."""
        return self._joined._at_index(self._joined._index)

    def split(self, f: LeftAlg[F, S, A], /) -> Nil[F, S, A, H] | ChunkCons[F, S, A, H]:
        """Pattern matching on the list of chunks.

        Args:
            f: The algebra that folds them.

        Returns:
            A `Nil` if there are no chunks, and otherwise a `ChunkCons`, whose first chunk may be
            empty. Split on that with `isinstance`.
        """
        if self._cell is None:
            return Nil(self._world, f, self.joined)
        return ChunkCons(self._world, f, self.joined, self._cell)


@for_lemmas
@final
class ChunkCons(KernelObject, Generic[F, S, A, H]):
    """The view of a list of chunks that is `head :: rest`.

    `Chunks.split` makes one.
    """

    __slots__ = ("_cell", "_f", "_joined")

    def __init__(
        self, world: World, f: LeftAlg[F, S, A], joined: LeftList[A, F, H], cell: _ChunkCell[A, F]
    ) -> None:
        super().__init__(world)
        self._f = f
        self._joined = joined
        self._cell = cell

    @property
    def head(self) -> LeftList[A, F, FirstChunk[H]]:
        """The first chunk."""
        return self._cell.chunk._at_index(self._cell.chunk._index)

    @property
    def rest(self) -> Chunks[A, F, LaterChunks[H]]:
        """The other chunks. A lemma may recurse on them, since they are structurally smaller."""
        return Chunks(self._world, self._cell.later_items, self._cell.next)

    def at(self, s: Name[N], /) -> Eq[App[H, N], App[Append[FirstChunk[H], LaterChunks[H]], N]]:
        """The definition of `concat (head :: rest)`, which is `head ++ concat rest`, at a state.

        Args:
            s: The name of a state.

        Returns:
            `h s ≡ fold (head ++ concat rest) s`.
        """
        whole = self._f._applied(self._joined, s._term)
        appended = self._f._appended(self._cell.chunk, self._cell.later_items, s._term)
        return postulate(whole, appended, "the definition of concat")


def chunk_list(world: World, chunks: Sequence[Sequence[A]]) -> Chunks[A, F, H]:
    """Trusted: build a list of chunks. The caller chooses `H`, unchecked."""
    joined: LeftList[A, F, object] = left_list(world, list(chain.from_iterable(chunks)))

    # `suffixes[n]` is the input from position n on. They all share the cells of `joined`.
    suffixes = [joined]
    while (item_cell := suffixes[-1]._cell) is not None:
        suffixes.append(item_cell.rest)

    cell: _ChunkCell[A, F] | None = None
    end = len(suffixes) - 1
    for chunk in reversed(chunks):
        start = end - len(chunk)
        cell = _ChunkCell(left_list(world, chunk, start), suffixes[end], cell)
        end = start
    return Chunks(world, joined, cell)
