"""An input with its cuts: which cuttings to try, and how to make a failing one small."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, pairwise
from random import Random
from typing import Generic

from metatyped._support.chunks import as_chunk, kind_of, same_items
from metatyped._support.variables import A

_EVERY_CUT = 2_000  # items
_SEEDED_CUTTINGS = 200
_SEEDED_ITEMS = 2_000_000  # in all the seeded cuttings of one example
_SHRINKING = 300_000  # items in the smaller cases that are tried
_SHORT = 64  # items: from these, every stretch is taken out in turn


def like(example: Sequence[object], items: Sequence[A]) -> Sequence[A]:
    """The items, in the example's type of sequence."""
    if isinstance(example, tuple):
        return tuple(items)
    chunk = as_chunk(kind_of(example), items)
    if isinstance(example, bytearray) and isinstance(chunk, bytes):
        return same_items(bytearray(chunk))
    return chunk


@dataclass(frozen=True)
class Cutting(Generic[A]):
    whole: Sequence[A]
    cuts: Sequence[int] = ()
    """Rising, and strictly inside the input."""

    def chunks(self) -> list[Sequence[A]]:
        edges = pairwise([0, *self.cuts, len(self.whole)])
        return [self.whole[start:stop] for start, stop in edges if start < stop]

    def keeping(self, positions: Sequence[int]) -> Cutting[A]:
        """Only these items, each still in its own chunk."""
        chunks = [bisect_right(self.cuts, position) for position in positions]
        cuts = [at for at, (one, other) in enumerate(pairwise(chunks), 1) if one != other]
        return Cutting(like(self.whole, [self.whole[position] for position in positions]), cuts)


def item_by_item(whole: Sequence[A]) -> Cutting[A]:
    return Cutting(whole, range(1, len(whole)))


def cuttings(whole: Sequence[A], random: Random, paired: int) -> Iterator[Cutting[A]]:
    """Each cut, item by item, and each pair of cuts up to `paired` items; then some by chance."""
    inside = range(1, len(whole))
    if len(whole) <= _EVERY_CUT:
        yield from (Cutting(whole, (cut,)) for cut in inside)
    yield item_by_item(whole)
    if len(whole) <= paired:
        yield from (Cutting(whole, pair) for pair in combinations(inside, 2))
    for _ in range(min(_SEEDED_CUTTINGS, len(whole) * 2, 4 + _SEEDED_ITEMS // (len(whole) + 1))):
        count = int(len(inside) ** random.random()) if inside else 0
        yield Cutting(whole, sorted(random.sample(inside, count)))


def _fewest(values: list[int], fails: Callable[[list[int]], bool]) -> list[int]:
    """Take out stretches, the longest first, while what is left still fails."""
    size = len(values)
    while size:
        start, thorough = 0, size <= 4 or len(values) <= _SHORT
        while start + size <= len(values):
            if fails(fewer := values[:start] + values[start + size :]):
                values = fewer
            else:
                start += 1 if thorough else size
        size = min(len(values), size - 1 if thorough else size // 2)
    return values


class _Spent(Exception):  # noqa: N818 (it ends the shrinking, and is no error)
    pass


def shrunk(cutting: Cutting[A], fails: Callable[[Cutting[A]], bool]) -> Cutting[A]:
    """Fewer cuts and fewer items that still fail."""
    best, budget = cutting, _SHRINKING + 60 * len(cutting.whole)

    def keep(smaller: Cutting[A]) -> bool:
        nonlocal best, budget
        if (budget := budget - len(smaller.whole) - 10) < 0:
            raise _Spent
        if failing := fails(smaller):
            best = smaller
        return failing

    def improve(start: Cutting[A]) -> None:
        _fewest(list(start.cuts), lambda cuts: keep(Cutting(start.whole, cuts)))
        fewer_cuts = best
        _fewest(list(range(len(start.whole))), lambda kept: keep(fewer_cuts.keeping(kept)))

    with suppress(_Spent):
        improve(start := best)
        while best is not start:
            improve(start := best)
    return best
