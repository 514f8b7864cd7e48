"""An input with its cuts: which cuttings to try, and how to make a failing one small."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from random import Random
from typing import Generic

from metatyped._support.chunks import as_chunk, kind_of
from metatyped._support.variables import A
from metatyped._testing.runs.sizes import has_new_large_size

LONGEST_ITEM_BY_ITEM = 2_000
"""The longest grown input that is fed item by item, since many parsers take quadratic time."""
_SMALL_CHUNK = 61  # for a longer input: a prime, so that the cuts miss any regular pattern
_COST_OF_A_RUN = 12  # starting a run costs as much as feeding so many chunks
_ITEMS_FOR_ONE_CHUNK = 50  # so many items cost as much as one more chunk does
_EVERY_CUT = 2_000  # items in the longest input of which every single cut is tried
_SEEDED_CUTTINGS = 200  # the most random cuttings of one example
_FEWEST_SEEDED_CUTTINGS = 4  # the fewest, however long the example is
_SEEDED_ITEMS = 2_000_000  # the budget of items for all random cuttings of one example
# The budget for shrinking counts the items in the smaller cases that are tried.
_SHRINKING = 300_000
_SHRINKING_PER_ITEM = 60  # added for each item of the failing input
_COST_OF_A_CASE = 10  # added to the length of each case
# Shrinking tries to remove a slice at every offset if the slice has at most `_SMALL_SLICE` items,
# or the list at most `_SHORT`. Otherwise it steps by the slice's length.
_SMALL_SLICE = 4
_SHORT = 64


@dataclass(frozen=True)
class Cutting(Generic[A]):
    """A whole input, and the places where it is cut into chunks."""

    whole: Sequence[A]
    cuts: Sequence[int] = ()
    """Positions in the input, in order."""
    keeps_empty: bool = False
    """Whether a cut at an end of the input, or a repeated one, makes an empty chunk."""

    def chunks(self) -> list[Sequence[A]]:
        spans = pairwise([0, *self.cuts, len(self.whole)])
        return [self.whole[start:stop] for start, stop in spans if start < stop or self.keeps_empty]

    def cost(self) -> int:
        """The work of a run, for budgets. The unit is the cost of feeding one chunk."""
        return _COST_OF_A_RUN + len(self.cuts) + len(self.whole) // _ITEMS_FOR_ONE_CHUNK

    def keeping(self, positions: Sequence[int]) -> Cutting[A]:
        """A cutting of only the items at `positions`, each in the same chunk as before."""
        whole = in_type_of(self.whole, [self.whole[position] for position in positions])
        cuts = [bisect_left(positions, cut) for cut in self.cuts]
        if not self.keeps_empty:
            cuts = sorted(set(cuts) - {0, len(whole)})
        return Cutting(whole, cuts, self.keeps_empty)


def in_type_of(example: Sequence[object], items: Sequence[A]) -> Sequence[A]:
    """`items` in the same type of sequence as `example`: `str`, `bytes`, a tuple or a list."""
    if isinstance(example, tuple):
        return tuple(items)
    return as_chunk(kind_of(example), items)


def item_by_item(whole: Sequence[A]) -> Cutting[A]:
    return Cutting(whole, range(1, len(whole)))


def small_chunks(whole: Sequence[A]) -> Cutting[A]:
    """Item by item, unless the input is too long for that."""
    size = 1 if len(whole) <= LONGEST_ITEM_BY_ITEM else _SMALL_CHUNK
    return Cutting(whole, range(size, len(whole), size))


def cut_once(whole: Sequence[A], positions: Iterable[int]) -> list[Cutting[A]]:
    """A cutting into two chunks for each of these positions that is inside the input."""
    return [Cutting(whole, [cut]) for cut in sorted(set(positions)) if 0 < cut < len(whole)]


def cuttings(whole: Sequence[A], random: Random, paired: int) -> Iterator[Cutting[A]]:
    """The cuttings to try: each single cut, item by item, each pair of cuts, then random cuts.

    Single cuts are tried if `whole` has at most `_EVERY_CUT` items, and pairs if it has at most
    `paired`.
    """
    inside = range(1, len(whole))
    if len(whole) <= _EVERY_CUT:
        for cut in inside:
            yield Cutting(whole, (cut,))
    yield item_by_item(whole)
    if len(whole) <= paired:
        for pair in combinations(inside, 2):
            yield Cutting(whole, pair)
    affordable = _FEWEST_SEEDED_CUTTINGS + _SEEDED_ITEMS // (len(whole) + 1)
    for _ in range(min(_SEEDED_CUTTINGS, len(whole) * 2, affordable)):
        yield seeded_cutting(whole, random)


def seeded_cutting(whole: Sequence[A], random: Random) -> Cutting[A]:
    """Random cuts. Their number is log-uniform, so a few are as likely as very many."""
    inside = range(1, len(whole))
    if not inside:
        return Cutting(whole)
    count = int(len(inside) ** random.random())
    return Cutting(whole, sorted(random.sample(inside, count)))


def with_empty_chunks(whole: Sequence[A], usual: Iterable[Cutting[A]]) -> Iterator[Cutting[A]]:
    """An empty chunk at each end, and then one at every cut of each of the `usual` cuttings."""
    for end in (0, len(whole)):
        yield Cutting(whole, [end], keeps_empty=True)
    for cutting in usual:
        yield Cutting(whole, sorted([*cutting.cuts, *cutting.cuts]), keeps_empty=True)


class _BudgetSpent(Exception):  # noqa: N818 (it ends the shrinking, and is not an error)
    """The budget for shrinking is used up."""


def shrink_cutting(
    cutting: Cutting[A], fails: Callable[[Cutting[A]], bool], *, keep_items: bool = False
) -> Cutting[A]:
    """Remove cuts, and items unless `keep_items`, for as long as `fails` stays true."""
    best = cutting
    budget = _SHRINKING + _SHRINKING_PER_ITEM * len(cutting.whole)

    def keep_if_failing(smaller: Cutting[A]) -> bool:
        nonlocal best, budget
        budget -= len(smaller.whole) + _COST_OF_A_CASE
        if budget < 0:
            raise _BudgetSpent
        if has_new_large_size(smaller.whole, cutting.whole) or not fails(smaller):
            return False
        best = smaller
        return True

    def drop_cuts(start: Cutting[A]) -> None:
        _drop_slices(list(start.cuts), lambda cuts: keep_if_failing(replace(start, cuts=cuts)))

    def drop_items(start: Cutting[A]) -> None:
        positions = list(range(len(start.whole)))
        _drop_slices(positions, lambda kept: keep_if_failing(start.keeping(kept)))

    with suppress(_BudgetSpent):
        before = None
        while best is not before:
            before = best
            drop_cuts(best)
            if not keep_items:
                drop_items(best)
    return best


def _drop_slices(values: list[int], fails: Callable[[list[int]], bool]) -> None:
    """Take out slices, the longest first, while what is left still fails."""
    size = len(values)
    while size:
        thorough = size <= _SMALL_SLICE or len(values) <= _SHORT
        start = 0
        while start + size <= len(values):
            fewer = values[:start] + values[start + size :]
            if fails(fewer):
                values = fewer
            else:
                start += 1 if thorough else size
        size = min(len(values), size - 1 if thorough else size // 2)
