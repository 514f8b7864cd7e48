"""A law as a value: its name, what it quantifies over, and a function for its two sides."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Generic

from metatyped._core.laws.outcome import Sides
from metatyped._support.variables import A, S

EXPECTED = ("expected", "found")
"""The labels for the two sides in a report (`Law.routes`), if the left is the expected result."""


class Takes(Enum):
    """What a law quantifies over, and so where a search tries it."""

    INITIAL = auto()
    """The initial state."""
    STATE = auto()
    """Any state."""
    END = auto()
    """Any state that may be passed to `flush`, once the input has ended."""
    ITEM = auto()
    """Any state, together with one item."""
    BLOCK = auto()
    """Any state, together with a block of items."""


@dataclass(frozen=True, eq=False)
class Law(Generic[S, A]):
    """An equation about a state and the next input. Its strings are only ever printed."""

    name: str
    statement: str
    routes: tuple[str, str]
    """A label for each side in a report, which says how that side is computed."""
    takes: Takes
    sides: Callable[[S, Sequence[A]], Sides[S] | None]
    """Computes both sides, or returns `None` where the premise is false."""
    _: KW_ONLY
    purity_of: str | None = None
    """If the law says that one member is pure, its name. A report blames it for any exception."""
    optional_member: str | None = None
    """If the law is about an optional member, its name, for the evidence to list as tested."""
