"""Filling a board in parallel: each tile is submitted once those above and to its right are done.

The columns are grouped into vertical strips, and the rows into horizontal bands. A tile is the
rectangle where a band crosses a strip, and is one task for the executor.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from itertools import islice
from math import ceil
from queue import SimpleQueue
from typing import Generic

from metatyped._jigsaw.placement import PieceFunctions, Place
from metatyped._support.variables import A, B

# A tile must be large enough to be worth a task, and small enough that outputs come soon.
_MOST_STRIPS = 16  # tiles across the board
_NARROWEST_STRIP = 64  # the fewest columns in a tile
_FIRST_BAND_AREA = 1 << 17  # pieces in the first row of tiles
_TALLEST_BAND = 256  # the most rows in a tile
_MIN_WORKERS = 4  # the fewest workers to assume, since an executor does not report its count


@dataclass
class _Band(Generic[A, B]):
    """A group of consecutive rows, which is filled one tile at a time from right to left."""

    edges: list[B]
    height: int
    strip: int = 0
    """The index of the next strip of columns to fill. `edges` run down its right side."""
    tile: Future[tuple[list[B], list[A]]] | None = None
    """The future for the tile that is being filled, if there is one."""
    error: Exception | None = None


class _Tiling(Generic[A, B]):
    """The scheduler's state: the lowest items so far in each strip, and the unfinished bands."""

    def __init__(
        self,
        executor: Executor,
        place: Place[A, B],
        functions: PieceFunctions[A, B],
        items: Sequence[A],
    ) -> None:
        self._executor = executor
        self._place = place
        self._functions = functions
        width = max(_NARROWEST_STRIP, ceil(len(items) / _MOST_STRIPS))
        self.strips = [items[start : start + width] for start in range(0, len(items), width)]
        self.bands: deque[_Band[A, B]] = deque()
        # Finished futures are put in this queue. `concurrent.futures.wait` is not used, since it
        # would miss a future that the executor's shutdown cancels.
        self._finished: SimpleQueue[object] = SimpleQueue()

    def advance(self) -> None:
        """Submit each tile that is ready, then wait for any one to finish."""
        above = len(self.strips)  # how many tiles the band above has finished
        for band in self.bands:
            if band.tile is None and band.error is None and band.strip < above:
                band.tile = self._executor.submit(
                    self._place, self._functions, self.strips[band.strip], band.edges, band.height
                )
                band.tile.add_done_callback(self._finished.put)
            above = band.strip
        finished = self._finished.get()
        for band in self.bands:
            tile = band.tile
            if tile is not None and tile is finished:
                band.tile = None
                try:
                    band.edges, self.strips[band.strip] = tile.result()
                    band.strip += 1
                except Exception as error:  # raised later, after the outputs of the rows above
                    band.error = error

    def cancel(self) -> None:
        """Cancel the tiles that have not started."""
        for band in self.bands:
            if band.tile is not None:
                band.tile.cancel()


def by_tiles(
    executor: Executor,
    place: Place[A, B],
    functions: PieceFunctions[A, B],
    items: Sequence[A],
    edges: Iterator[B],
) -> Iterator[B]:
    """Yield a board's outputs, while the executor works on a few rows of tiles at a time."""
    tiling = _Tiling(executor, place, functions, items)
    cores = os.cpu_count()
    workers = _MIN_WORKERS if cores is None else max(_MIN_WORKERS, cores)
    most_bands = max(1, min(len(tiling.strips), workers))
    height = max(1, min(_FIRST_BAND_AREA // max(1, len(items)), _TALLEST_BAND))
    try:
        while True:
            while len(tiling.bands) < most_bands:
                tiling.bands.append(_Band(list(islice(edges, height)), height))
                height = min(2 * height, _TALLEST_BAND)
            first = tiling.bands[0]
            while first.strip < len(tiling.strips):
                if first.error is not None:
                    raise first.error
                tiling.advance()
            yield from first.edges
            if len(first.edges) < first.height:
                return
            tiling.bands.popleft()
    finally:
        tiling.cancel()
