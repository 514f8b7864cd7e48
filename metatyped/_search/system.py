"""A specification as a search sees it: states, two kinds of step, and laws to try."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

from metatyped._laws.law import Law
from metatyped._variables import A, S


@dataclass(frozen=True)
class System(Generic[S, A]):
    initial: S
    verb: str
    """What the user calls `add`."""
    add: Callable[[S, A], S]
    produce: Callable[[S], tuple[object, S] | None]
    same: Callable[[S, S], bool] | None
    laws: Sequence[Law[S, A]]
    condition: Law[S, A]
    """The law whose premise must be met, or the search has shown nothing."""
    flush: Callable[[S], tuple[object, S] | None] | None = None
    refusals: tuple[type[Exception], ...] = ()
    emitted: Callable[[S, A], tuple[object, A] | None] | None = None
    """The piece under an item. What it passes down becomes an item too."""
