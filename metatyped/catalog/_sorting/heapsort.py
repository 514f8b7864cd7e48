"""Heapsort (section 2): `unfoldr popMin ∘ foldr push empty`, over a persistent heap.

Pushes build binomial trees, and a pop melds only the children of the root that it removes. So when
all pushes come first, as here, no pop takes more than a logarithmic number of comparisons.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar, cast, overload

from metatyped import Ordered, right_metamorphism

A = TypeVar("A")
Key = TypeVar("Key", bound=Ordered)

Tree: TypeAlias = "tuple[Key, int, A, tuple[Tree[Key, A], ...]]"
"""`(key, pushed, item, children)`: an item, when it was pushed, and subtrees that sort after it.

The children are in order of size. This is a plain tuple since one is made for each comparison.
"""
Heap: TypeAlias = "tuple[tuple[Tree[Key, A], ...], int]"
"""`(trees, pushes)`: some trees, by rising size, and the number of pushes so far."""


def _meld(tree: Tree[Key, A], others: Iterable[Tree[Key, A]]) -> Tree[Key, A]:
    """Meld trees into one. At each comparison, the greater root becomes a child of the lesser.

    Of equal keys the later pushed goes first: `foldr` pushes backwards, so that is stable.
    """
    key, pushed, item, children = tree
    for other in others:
        other_key, other_pushed, _, _ = other
        other_wins = other_key < key if other_pushed < pushed else not key < other_key
        if other_wins:
            loser = key, pushed, item, children
            key, pushed, item, children = other
        else:
            loser = other
        children += (loser,)
    return key, pushed, item, children


@dataclass(frozen=True)
class Heapsort(Generic[Key, A]):
    """The algebra that pushes items on a heap, and the coalgebra that pops them in order."""

    key: Callable[[A], Key]

    @property
    def initial(self) -> Heap[Key, A]:
        return (), 0

    def prepend(self, item: A, heap: Heap[Key, A]) -> Heap[Key, A]:
        """The paper's push. Trees of equal size are melded, like carries in a binary counter."""
        trees, pushes = heap
        carries = (pushes ^ (pushes + 1)).bit_length() - 1
        tree = _meld((self.key(item), pushes, item, ()), trees[:carries])
        return (tree, *trees[carries:]), pushes + 1

    def produce(self, heap: Heap[Key, A]) -> tuple[A, Heap[Key, A]] | None:
        """The paper's popMin: the least item and the remaining heap, or `None` if it is empty."""
        trees, pushes = heap
        if not trees:
            return None
        _, _, item, children = _meld(trees[0], trees[1:])
        return item, (children, pushes)


def itself(item: Key) -> Key:
    """The identity function, which is the default sort key."""
    return item


@overload
def heapsort(items: Iterable[Key], *, key: None = None) -> Iterator[Key]: ...
@overload
def heapsort(items: Iterable[A], *, key: Callable[[A], Ordered]) -> Iterator[A]: ...
def heapsort(items: Iterable[A], *, key: Callable[[A], Ordered] | None = None) -> Iterator[A]:
    """Sort, stably. The items are read at the call, and each output is found when asked for.

    >>> list(heapsort([2, 3, 1]))
    [1, 2, 3]

    This is the paper's example. For plain sorting, `sorted` is the tool.

    Args:
        items: A finite input.
        key: Gives the value by which an item is ordered, with `<`. By default, the item itself.

    Returns:
        A lazy iterator of the items, from the least. The first costs a comparison for each item,
        and each other a logarithmic number.
    """
    if key is None:
        # mypy takes our word: the overloads allow no key only for ordered items. One signature
        # cannot say so.
        key = cast("Callable[[A], Ordered]", itself)
    spec: Heapsort[Ordered, A] = Heapsort(key)
    return iter(right_metamorphism(spec, spec, items))
