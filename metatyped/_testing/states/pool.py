"""The pool of items from which a search builds its inputs."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from random import Random
from typing import Generic

from metatyped._support.chunks import Kind, as_chunk, kind_of
from metatyped._support.show import show
from metatyped._support.variables import A
from metatyped._testing.runs.inputs import whole_inputs
from metatyped._testing.states.items import Items

_SAMPLES = 400  # items taken from a strategy or from a long range
# Bugs cluster at boundaries, so the sample of a long range always includes both of its ends and the
# numbers near zero.
_RANGE_ENDS = 16  # numbers at each end
_NEAR_ZERO = range(-8, 9)


@dataclass(frozen=True)
class Pool(Generic[A]):
    """The user's items and examples, in the orders that the search needs."""

    items: Sequence[A]
    """Simplest first."""
    boundary: Sequence[A]
    """Boundary values: the least, the greatest, the simplest, then the second from each end."""
    given: Sequence[A]
    """In the caller's order, which may form a valid input that random choice would never find."""
    examples: Sequence[Sequence[A]]
    """Whole inputs, as they were given."""
    kind: Kind
    """The type of chunk that block methods get: `str`, `bytes` or `list`."""

    def block(self, items: Sequence[A]) -> Sequence[A]:
        """The items as a `str`, `bytes` or `list`, whichever block methods get."""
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
        from metatyped._testing.states.strategy import draw

        return draw(items, _SAMPLES, seed)
    if isinstance(items, Sequence):
        return _from_sequence(items, seed)
    # Sort a set, since its order changes from one process to the next.
    if isinstance(items, set | frozenset):
        return sorted(items, key=show)
    return list(items)


def _from_sequence(items: Sequence[A], seed: int) -> list[A]:
    """All the items, except that a long range gives its ends, numbers near 0, and a sample."""
    numbers: object = items
    if not isinstance(numbers, range) or not numbers[_SAMPLES:]:
        return list(items)
    random = Random(seed)
    size = numbers.index(numbers[-1]) + 1  # `len` overflows on a large range
    positions = {*range(_RANGE_ENDS), *range(size - _RANGE_ENDS, size)}
    positions.update(numbers.index(small) for small in _NEAR_ZERO if small in numbers)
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
    """The items in order, without duplicates. If they cannot be hashed, duplicates stay."""
    try:
        return [item for _, item in dict.fromkeys((type(item), item) for item in items)]
    except TypeError:
        return list(items)
