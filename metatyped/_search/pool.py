"""The items that a search draws on."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from numbers import Real
from random import Random
from typing import TYPE_CHECKING, Generic, TypeAlias, cast

from metatyped._show import show
from metatyped._variables import A

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Items: TypeAlias = "SearchStrategy[A] | Collection[A]"

_SAMPLES = 400


def _same_items(items: Sequence[object]) -> Sequence[A]:
    # Trusted: a checker cannot see that A is `int` in a range or bytes, and `str` in a string.
    return cast("Sequence[A]", items)


@dataclass(frozen=True)
class Pool(Generic[A]):
    items: Sequence[A]
    """Simplest first."""
    boundary: Sequence[A]
    """The least, the greatest and the simplest, then their neighbours."""
    given: Sequence[A]
    """In the caller's order, which may spell out an input that chance would never find."""
    packed: bool
    """Whether these are the items of a `str` or `bytes`."""

    def block(self, items: Sequence[A]) -> Sequence[A]:
        """The items, in the type of chunk that callers will pass."""
        if not self.packed:
            return list(items)
        text = isinstance(self.items[0], str)
        packed = "".join(map(str, items)) if text else bytes(x for x in items if isinstance(x, int))
        return _same_items(packed)


def _sample(items: range, random: Random) -> list[int]:
    if not items[_SAMPLES:]:
        return list(items)
    size = items.index(items[-1]) + 1  # `len` overflows on a large range
    middle = [items[random.randrange(size)] for _ in range(_SAMPLES // 2)]
    small = [number for number in range(-8, 9) if number in items]
    return sorted({*items[:16], *items[-16:], *small, *middle})


def _from_strategy(strategy: SearchStrategy[A], seed: int) -> list[A]:
    from concurrent.futures import ThreadPoolExecutor

    import hypothesis
    from hypothesis import configuration

    if not issubclass(type(strategy), hypothesis.strategies.SearchStrategy):
        raise TypeError(f"items must be a collection or a strategy, not {show(strategy)}")
    drawn: list[A] = []

    def draw() -> None:
        @hypothesis.seed(seed)
        @hypothesis.settings(
            hypothesis.settings.get_profile("default"),
            database=None,
            deadline=None,
            max_examples=_SAMPLES,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(strategy)
        def keep(item: A) -> None:
            drawn.append(item)

        keep()

    # Hypothesis keeps caches in its home directory, and does without if that cannot be written.
    storage = configuration.storage_directory(intent_to_write=False)
    home = str(getattr(storage, "path", storage))
    configuration.set_hypothesis_home_dir(os.devnull)
    try:
        # In a thread of its own, it does not mind being called from the user's own `@given` test.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(draw).result()
    finally:
        configuration.set_hypothesis_home_dir(home)
    return drawn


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


def pool(items: Items[A], seed: int) -> Pool[A]:
    """Draw from a strategy, or take from a collection."""
    given: Sequence[A]
    if not isinstance(items, Collection):
        given = _from_strategy(items, seed)
    elif isinstance(items, range):
        given = _same_items(_sample(items, Random(seed)))
    else:
        # The order of a set changes from one process to the next.
        given = sorted(items, key=show) if isinstance(items, set | frozenset) else list(items)
    if not given:
        raise ValueError("items is empty: give some examples of what the specification consumes")
    simplest = sorted(_distinct(given), key=_size)
    ordered = sorted(simplest, key=_value)
    ends = [ordered[0], ordered[-1], simplest[0], *ordered[1:2], *ordered[-2:-1]]
    characters = all(isinstance(item, str) and len(item) == 1 for item in simplest)
    return Pool(simplest, _distinct(ends), given, characters or isinstance(items, bytes))
