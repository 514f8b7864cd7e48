"""Placing a board on an executor: each tile as soon as those above it and to its right are done.

The columns are grouped into strips, and the rows into bands. A tile is where a band meets a strip.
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

from metatyped._jigsaw.placement import Kit, Place
from metatyped._support.variables import A, B

_MOST_STRIPS = 16
_NARROWEST_STRIP = 64  # columns
_FIRST_BAND_AREA = 1 << 17  # pieces
_TALLEST_BAND = 256  # rows


@dataclass
class _Band(Generic[A, B]):
    """Some rows, on their way across the strips."""

    edges: list[B]
    height: int
    strip: int = 0
    """The strip that they enter next, with these `edges`."""
    tile: Future[tuple[list[B], list[A]]] | None = None
    """That tile, while it is being placed."""
    error: Exception | None = None


class _Tiling(Generic[A, B]):
    """The items at the foot of each strip so far, and the bands that are under way."""

    def __init__(
        self, executor: Executor, place: Place[A, B], kit: Kit[A, B], items: Sequence[A]
    ) -> None:
        self._executor = executor
        self._place = place
        self._kit = kit
        width = max(_NARROWEST_STRIP, ceil(len(items) / _MOST_STRIPS))
        self.strips = [items[start : start + width] for start in range(0, len(items), width)]
        self.bands: deque[_Band[A, B]] = deque()
        # Not `wait`, which never hears of a tile that the executor's shutdown cancels.
        self._finished: SimpleQueue[object] = SimpleQueue()

    def advance(self) -> None:
        """Submit each tile that is ready, then wait for any one to finish."""
        above = len(self.strips)  # how many strips the band above has crossed
        for band in self.bands:
            if band.tile is None and band.error is None and band.strip < above:
                band.tile = self._executor.submit(
                    self._place, self._kit, self.strips[band.strip], band.edges, band.height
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
                except Exception as error:  # it waits for the outputs of the bands above
                    band.error = error

    def cancel(self) -> None:
        """Withdraw the tiles that have not started."""
        for band in self.bands:
            if band.tile is not None:
                band.tile.cancel()


def by_tiles(
    executor: Executor, place: Place[A, B], kit: Kit[A, B], items: Sequence[A], edges: Iterator[B]
) -> Iterator[B]:
    """The outputs, with a few bands under way at a time."""
    tiling = _Tiling(executor, place, kit, items)
    cores = os.cpu_count()
    workers = 4 if cores is None else max(4, cores)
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
