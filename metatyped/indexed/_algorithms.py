"""The types of the algorithms that can be run.

Each is a Protocol with a generic `__call__` (a rank-2 type). An algorithm must therefore work for
all names, and cannot assume anything about the ones that it is given.
"""

from __future__ import annotations

from typing import Protocol

from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._kernel.alg_list import AlgList, LeftList
from metatyped.indexed._kernel.chunks import Chunks
from metatyped.indexed._kernel.coalg_list import CoalgList
from metatyped.indexed._kernel.functions import Coalg, LeftAlg
from metatyped.indexed._kernel.laws import InfiniteJigsawLaw, JigsawLaw, LeftJigsawLaw, StreamingLaw
from metatyped.indexed._kernel.shortening import ShorteningJigsawLaw
from metatyped.indexed._phantoms import App, Endless, Flushed
from metatyped.indexed._runtime.names import Name, Named
from metatyped.indexed._variables import E, H, N


class LeftAlgorithm(Protocol):
    """The type of `cbp`."""

    def __call__(
        self, f: LeftAlg[F, S, A], g: Coalg[G, S, B], s: Named[N, S], items: LeftList[A, F, H], /
    ) -> CoalgList[B, G, App[H, N]]: ...


class StreamingAlgorithm(Protocol):
    """The type of `stream`."""

    def __call__(
        self, law: StreamingLaw[F, G, S, A, B], s: Named[N, S], items: LeftList[A, F, H], /
    ) -> CoalgList[B, G, App[H, N]]: ...


class ChunksAlgorithm(Protocol):
    """The type of `stream_chunks`."""

    def __call__(
        self, law: StreamingLaw[F, G, S, A, B], s: Named[N, S], chunks: Chunks[A, F, H], /
    ) -> CoalgList[B, G, App[H, N]]: ...


class FlushingAlgorithm(Protocol):
    """The type of `stream_flushing`."""

    def __call__(
        self,
        law: StreamingLaw[F, G, S, A, B],
        flush: Coalg[E, S, B],
        s: Named[N, S],
        items: LeftList[A, F, H],
        /,
    ) -> CoalgList[B, Flushed[G, E], App[H, N]]: ...


class JigsawAlgorithm(Protocol):
    """The type of `jigsaw`."""

    def __call__(
        self, law: JigsawLaw[F, G, A, B], items: AlgList[A, F, N], /
    ) -> CoalgList[B, G, N]: ...


class ShorteningJigsawAlgorithm(Protocol):
    """The type of `jigsaw_shortening`."""

    def __call__(
        self, law: ShorteningJigsawLaw[F, G, A, B], items: AlgList[A, F, N], /
    ) -> CoalgList[B, G, N]: ...


class InfiniteJigsawAlgorithm(Protocol):
    """The type of `jigsaw_ih` and `jigsaw_iv`."""

    def __call__(
        self, law: InfiniteJigsawLaw[F, G, A, B], items: AlgList[A, F, N], /
    ) -> CoalgList[B, Endless[G], N]: ...


class LeftJigsawAlgorithm(Protocol):
    """The type of `jigsaw_left`."""

    def __call__(
        self,
        law: LeftJigsawLaw[F, G, A, B],
        s: Name[N],
        bs: CoalgList[B, Endless[G], N],
        items: LeftList[A, F, H],
        /,
    ) -> CoalgList[B, Endless[G], App[H, N]]: ...
