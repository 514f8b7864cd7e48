"""Heapsort (section 2): `unfoldr popMin ∘ foldr push empty`, over a persistent pairing heap."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar, overload

from metatyped import Ordered, right_metamorphism

A = TypeVar("A")
Key = TypeVar("Key", bound=Ordered)

Tree: TypeAlias = "tuple[Key, int, A, Tree[Key, A] | None, Tree[Key, A] | None]"
"""A key, when it was pushed, and its item; then its newest child, and itself without that child."""
Heap: TypeAlias = "tuple[Tree[Key, A] | None, int]"
"""A tree, and the number of pushes so far."""


def _meld(one: Tree[Key, A], other: Tree[Key, A]) -> Tree[Key, A]:
    """Of equal keys the later pushed goes first: `foldr` pushes backwards, so that is stable."""
    key, pushed, item, _, _ = one
    other_key, other_pushed, other_item, _, _ = other
    if other_key < key if other_pushed < pushed else not key < other_key:
        return other_key, other_pushed, other_item, one, other
    return key, pushed, item, other, one


@dataclass(frozen=True)
class Heapsort(Generic[Key, A]):
    key: Callable[[A], Key]

    @property
    def initial(self) -> Heap[Key, A]:
        return None, 0

    def prepend(self, item: A, heap: Heap[Key, A]) -> Heap[Key, A]:
        """push."""
        tree, pushes = heap
        leaf = self.key(item), pushes, item, None, None
        return leaf if tree is None else _meld(leaf, tree), pushes + 1

    def produce(self, heap: Heap[Key, A]) -> tuple[A, Heap[Key, A]] | None:
        """popMin: meld the root's children in pairs, and then the pairs from last to first."""
        tree, pushes = heap
        if tree is None:
            return None
        _, _, item, first, rest = tree
        pairs = []
        while first and rest:
            _, _, _, second, rest = rest
            if not (second and rest):
                pairs.append(first)
                break
            pairs.append(_meld(first, second))
            _, _, _, first, rest = rest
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
