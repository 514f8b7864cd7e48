"""Heapsort (section 2): `unfoldr popMin ∘ foldr push empty`, over a persistent heap.

Pushes build binomial trees, and a pop replays only the matches that the root had won. So when all
pushes come first, as here, no pop takes more than a logarithmic number of comparisons.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar, overload

from metatyped import Ordered, right_metamorphism

A = TypeVar("A")
Key = TypeVar("Key", bound=Ordered)

Tree: TypeAlias = "tuple[Key, int, A, tuple[Tree[Key, A], ...]]"
"""A key, when it was pushed, its item, and the trees of what comes after it, by rising size."""
Heap: TypeAlias = "tuple[tuple[Tree[Key, A], ...], int]"
"""Some trees, by rising size, and the number of pushes so far."""


def _meld(tree: Tree[Key, A], others: Iterable[Tree[Key, A]]) -> Tree[Key, A]:
    """Of equal keys the later pushed goes first: `foldr` pushes backwards, so that is stable."""
    key, pushed, item, children = tree
    for other in others:
        if other[0] < key if other[1] < pushed else not key < other[0]:
            loser = key, pushed, item, children
            key, pushed, item, children = other
        else:
            loser = other
        children += (loser,)
    return key, pushed, item, children


@dataclass(frozen=True)
class Heapsort(Generic[Key, A]):
    key: Callable[[A], Key]

    @property
    def initial(self) -> Heap[Key, A]:
        return (), 0

    def prepend(self, item: A, heap: Heap[Key, A]) -> Heap[Key, A]:
        """push: trees of one size meld, as the carries do in counting in binary."""
        trees, pushes = heap
        carries = (pushes ^ pushes + 1).bit_length() - 1
        tree = _meld((self.key(item), pushes, item, ()), trees[:carries])
        return (tree, *trees[carries:]), pushes + 1

    def produce(self, heap: Heap[Key, A]) -> tuple[A, Heap[Key, A]] | None:
        """popMin."""
        trees, pushes = heap
        if not trees:
            return None
        _, _, item, children = _meld(trees[0], trees[1:])
        return item, (children, pushes)


def itself(item: Key) -> Key:
    return item


@overload
def heapsort(items: Iterable[Key], *, key: None = None) -> Iterator[Key]: ...
@overload
def heapsort(items: Iterable[A], *, key: Callable[[A], Ordered]) -> Iterator[A]: ...
def heapsort(items: Iterable[A], *, key: Callable[..., Ordered] | None = None) -> Iterator[A]:
    """Sort, stably. The items are read at the call, and each output is found when asked for.

    >>> list(heapsort([2, 3, 1]))
    [1, 2, 3]

    This is the paper's example. For plain sorting, `sorted` is the tool.
    """
    order: Callable[..., Ordered] = key or itself
    spec: Heapsort[Ordered, A] = Heapsort(order)
    return iter(right_metamorphism(spec, spec, items))
