"""The items that a search draws on."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from numbers import Real
from random import Random
from typing import TYPE_CHECKING, Generic, TypeAlias

from metatyped._support.chunks import Kind, as_chunk, kind_of, same_items
from metatyped._support.show import show
from metatyped._support.variables import A

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Items: TypeAlias = "SearchStrategy[A] | Collection[A]"

_SAMPLES = 400


@dataclass(frozen=True)
class Pool(Generic[A]):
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


def _sample(items: range, random: Random) -> list[int]:
    if not items[_SAMPLES:]:
        return list(items)
    size = items.index(items[-1]) + 1  # `len` overflows on a large range
    middle = [items[random.randrange(size)] for _ in range(_SAMPLES // 2)]
    small = [number for number in range(-8, 9) if number in items]
    return sorted({*items[:16], *items[-16:], *small, *middle})


def _size(item: object) -> tuple[object, ...]:
    if isinstance(item, Real):
        return 0, abs(item)
    return (1, len(item), ascii(item)) if isinstance(item, str | bytes) else (2,)


def _value(item: object) -> tuple[object, ...]:
    if isinstance(item, Real):
        return 0, item
    return (1, item) if isinstance(item, str) else (2,)


def _distinct(items: Collection[A]) -> list[A]:
    """Without repeats, in order; all of them if they cannot be hashed."""
    try:
        return [item for _, item in dict.fromkeys((type(item), item) for item in items)]
    except TypeError:
        return list(items)


def whole_inputs(examples: Iterable[Sequence[A]]) -> list[Sequence[A]]:
    """`examples=`, if it is what it should be."""
    if isinstance(examples, str | bytes):
        raise TypeError(f"examples is a list of whole inputs: write examples=[{show(examples)}]")
    inputs = list(examples)
    for example in inputs:
        if not (hasattr(example, "__len__") and hasattr(example, "__getitem__")):
            raise TypeError(f"an example is a whole input, a sequence, not {show(example)}")
    return inputs


def _given(items: Items[A], seed: int) -> Sequence[A]:
    if not isinstance(items, Collection):
        from metatyped._search.strategy import draw

        return draw(items, _SAMPLES, seed)
    if isinstance(items, range):
        return same_items(_sample(items, Random(seed)))
    # The order of a set changes from one process to the next.
    return sorted(items, key=show) if isinstance(items, set | frozenset) else list(items)


def pool(items: Items[A] | None, examples: Iterable[Sequence[A]], seed: int) -> Pool[A]:
    """Draw from a strategy or take from a collection, and add the items of the examples."""
    inputs = whole_inputs(examples)
    if items is None and not inputs:
        raise TypeError("give examples=, a list of whole inputs, or items= to make inputs from")
    binary = isinstance(items, bytes) or bytes in map(kind_of, inputs)
    given = [*(() if items is None else _given(items, seed)), *chain.from_iterable(inputs)]
    if not given:
        empty = "every example is" if items is None else "items is"
        raise ValueError(f"{empty} empty: give some of what the specification consumes")
    if isinstance(items, Sequence):
        inputs.append(items)
    simplest = sorted(_distinct(given), key=_size)
    ordered = sorted(simplest, key=_value)
    ends = [ordered[0], ordered[-1], simplest[0], *ordered[1:2], *ordered[-2:-1]]
    kind = kind_of(as_chunk(bytes if binary else str, simplest))
    return Pool(simplest, _distinct(ends), given, inputs, kind)
