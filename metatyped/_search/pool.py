"""The items that a search draws on."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from random import Random
from typing import Generic

from metatyped._cuts.inputs import whole_inputs
from metatyped._search.items import Items
from metatyped._support.chunks import Kind, as_chunk, kind_of
from metatyped._support.show import show
from metatyped._support.variables import A

_SAMPLES = 400  # items taken from a strategy or from a long range


@dataclass(frozen=True)
class Pool(Generic[A]):
    """The user's items and examples, in the orders that the search needs."""

    items: Sequence[A]
    """Simplest first."""
    boundary: Sequence[A]
    """The least, the greatest and the simplest, then their neighbours."""
    given: Sequence[A]
    """In the caller's order, which may spell out an input that chance would never find."""
    examples: Sequence[Sequence[A]]
    """Whole inputs, as they were given."""
    kind: Kind

    def block(self, items: Sequence[A]) -> Sequence[A]:
        """The items, in the kind of chunk that block members get."""
        return as_chunk(self.kind, items)


def pool_of(items: Items[A] | None, examples: Iterable[Sequence[A]], seed: int) -> Pool[A]:
    """Draw from a strategy or take from a collection, and add the items of the examples."""
    inputs = whole_inputs(examples)
    if items is None and not inputs:
        raise TypeError("give examples=, a list of whole inputs, or items= to make inputs from")
    binary = isinstance(items, bytes) or bytes in map(kind_of, inputs)
    given = [] if items is None else _listed(items, seed)
    for example in inputs:
        given.extend(example)
    if not given:
        empty = "every example is" if items is None else "items is"
        raise ValueError(f"{empty} empty: give some of what the specification consumes")
    if isinstance(items, Sequence):
        inputs.append(items)
    simplest = sorted(_distinct(given), key=_by_size)
    ordered = sorted(simplest, key=_by_value)
    ends = [ordered[0], ordered[-1], simplest[0], *ordered[1:2], *ordered[-2:-1]]
    kind = kind_of(as_chunk(bytes if binary else str, simplest))
    return Pool(simplest, _distinct(ends), given, inputs, kind)


def _listed(items: Items[A], seed: int) -> list[A]:
    """All the items, or a seeded sample if they come from a strategy or a long range."""
    if not isinstance(items, Collection):
        from metatyped._search.strategy import draw

        return draw(items, _SAMPLES, seed)
    if isinstance(items, Sequence):
        return _from_sequence(items, seed)
    if isinstance(items, set | frozenset):  # whose order changes from one process to the next
        return sorted(items, key=show)
    return list(items)


def _from_sequence(items: Sequence[A], seed: int) -> list[A]:
    """All of them; but of a long range only its ends, its small numbers, and some by chance."""
    numbers: object = items
    if not isinstance(numbers, range) or not numbers[_SAMPLES:]:
        return list(items)
    random = Random(seed)
    size = numbers.index(numbers[-1]) + 1  # `len` overflows on a large range
    positions = {*range(16), *range(size - 16, size)}
    positions.update(numbers.index(small) for small in range(-8, 9) if small in numbers)
    positions.update(random.randrange(size) for _ in range(_SAMPLES // 2))
    return [items[position] for position in sorted(positions, key=numbers.__getitem__)]


def _by_size(item: object) -> tuple[object, ...]:
    """A sort key for any items: numbers nearest to 0, then the shortest text, then the rest."""
    if isinstance(item, Real):
        return 0, abs(item)
    if isinstance(item, str | bytes):
        return 1, len(item), ascii(item)
    return (2,)


def _by_value(item: object) -> tuple[object, ...]:
    """A sort key for any items: numbers in order, then strings in order, then the rest."""
    if isinstance(item, Real):
        return 0, item
    if isinstance(item, str):
        return 1, item
    return (2,)


def _distinct(items: Collection[A]) -> list[A]:
    """Without repeats, in order; all of them if they cannot be hashed."""
    try:
        return [item for _, item in dict.fromkeys((type(item), item) for item in items)]
    except TypeError:
        return list(items)
