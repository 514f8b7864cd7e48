"""Heapsort (section 2): `unfoldr popMin ∘ foldr push empty`, over a persistent pairing heap."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar, overload

from metatyped import Ordered, right_metamorphism

A = TypeVar("A")
Key = TypeVar("Key", bound=Ordered)

Tree: TypeAlias = "tuple[Key, int, A, Forest[Key, A]]"
"""A key, when it was pushed, its item, and the trees of what comes after it."""
Forest: TypeAlias = "tuple[Tree[Key, A], Forest[Key, A]] | None"
Heap: TypeAlias = "tuple[Tree[Key, A] | None, int]"
"""A tree, and the number of pushes so far."""


def _meld(one: Tree[Key, A], other: Tree[Key, A]) -> Tree[Key, A]:
    """Of equal keys the later pushed goes first: `foldr` pushes backwards, so that is stable."""
    if one[1] < other[1]:
        one, other = other, one
    if other[0] < one[0]:
        one, other = other, one
    key, pushed, item, forest = one
    return key, pushed, item, (other, forest)


@dataclass(frozen=True)
class Heapsort(Generic[Key, A]):
    key: Callable[[A], Key]

    @property
    def initial(self) -> Heap[Key, A]:
        return None, 0

    def prepend(self, item: A, heap: Heap[Key, A]) -> Heap[Key, A]:
        """push."""
        tree, pushes = heap
        leaf = self.key(item), pushes, item, None
        return leaf if tree is None else _meld(leaf, tree), pushes + 1

    def produce(self, heap: Heap[Key, A]) -> tuple[A, Heap[Key, A]] | None:
        """popMin: meld the root's trees in pairs, and then the pairs from last to first."""
        tree, pushes = heap
        if tree is None:
            return None
        _, _, item, forest = tree
        pairs = []
        while forest is not None:
            first, forest = forest
            if forest is not None:
                second, forest = forest
                first = _meld(first, second)
            pairs.append(first)
        if not pairs:
            return item, (None, pushes)
        rest = pairs.pop()
        while pairs:
            rest = _meld(pairs.pop(), rest)
        return item, (rest, pushes)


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
