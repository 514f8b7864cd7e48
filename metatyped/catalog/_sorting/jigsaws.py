"""Heapsort in the jigsaw model (figure 5)."""

from __future__ import annotations

from enum import Enum
from typing import Generic, Never, cast

from metatyped import Sorting, check_infinite_jigsaw, check_jigsaw, unfoldr
from metatyped.catalog._evidence import QUICK, once
from metatyped.catalog._sorting.heapsort import Heap, Heapsort, Key, itself


class Infinity(Enum):
    """What comes after every item: the paper's ∞. Its one member is `Infinity.INFINITY`.

    >>> from metatyped import jigsaw
    >>> next(jigsaw(infinite_sorting_jigsaw(), [])) is Infinity.INFINITY
    True

    It has no `<` of its own: only the sorting jigsaws know that it comes last.
    """

    INFINITY = "∞"

    def __repr__(self) -> str:
        return "∞"


_INFINITY = Infinity.INFINITY


class Sorter(Generic[Key]):
    """The algebra and coalgebra of `Heapsort`, except that pushing ∞ does nothing."""

    def __init__(self) -> None:
        self._heap: Heapsort[Key, Key] = Heapsort(itself)
        self.initial = self._heap.initial

    def prepend(self, item: Key | Infinity, heap: Heap[Key, Key]) -> Heap[Key, Key]:
        return heap if isinstance(item, Infinity) else self._heap.prepend(item, heap)

    def produce(self, heap: Heap[Key, Key]) -> tuple[Key | Infinity, Heap[Key, Key]] | None:
        return self._heap.produce(heap)

    def same(self, one: Heap[Key, Key], other: Heap[Key, Key]) -> bool:
        """Compare heaps by their sorted items. The jigsaw condition fails for their tree shapes."""
        return list(unfoldr(self._heap.produce, one)) == list(unfoldr(self._heap.produce, other))


class EndlessSorter(Sorter[Key]):
    """A `Sorter` whose empty heap gives ∞ for ever (section 6.2)."""

    def produce(self, heap: Heap[Key, Key]) -> tuple[Key | Infinity, Heap[Key, Key]]:
        step = super().produce(heap)
        return (_INFINITY, heap) if step is None else step


class MinMax(Generic[Key]):
    """`piece (a, b) = (min a b, max a b)`. On a tie the item goes out first, which is stable."""

    straight = _INFINITY

    def piece(self, a: Key | Infinity, b: Key | Infinity) -> tuple[Key | Infinity, Key | Infinity]:
        return (b, a) if a is _INFINITY or (b is not _INFINITY and b < a) else (a, b)

    def is_flat(self, item: Key | Infinity) -> bool:
        return item is _INFINITY


@once
def sorting_jigsaw() -> Sorting[Never]:
    """Evidence for sorting any ordered values by pieces: a parallel bubble sort.

    >>> from metatyped import jigsaw
    >>> list(jigsaw(sorting_jigsaw(), [2, 3, 1]))
    [1, 2, 3]

    Returns:
        Evidence for `jigsaw`, which then sorts stably. It is tested on ints, and serves for any
        items that `<` orders.
    """
    spec = Sorter[int]()
    pieces = MinMax[int]()
    law = check_jigsaw(spec, spec, pieces, items=range(4), same=spec.same, effort=QUICK / 2)
    # mypy takes our word: the law is tested on ints, but heap and pieces only ever apply `<` to
    # their items.
    return cast("Sorting[Never]", law)


@once
def infinite_sorting_jigsaw() -> Sorting[Infinity]:
    """`sorting_jigsaw` as in section 6.2: after the items, ∞ for ever.

    >>> from itertools import islice
    >>> from metatyped import jigsaw
    >>> list(islice(jigsaw(infinite_sorting_jigsaw(), [2, 3, 1]), 5))
    [1, 2, 3, ∞, ∞]

    Returns:
        Evidence for `jigsaw`, which then gives the items in order, and `Infinity.INFINITY` without
        end.
    """
    spec = EndlessSorter[int]()
    pieces = MinMax[int]()
    law = check_infinite_jigsaw(
        spec, spec, pieces, items=range(4), same=spec.same, effort=QUICK / 2
    )
    return cast("Sorting[Infinity]", law)  # mypy takes our word: as in `sorting_jigsaw`.
