"""The ways in which an attempt can still go.

`re` tries one way after another, and goes back when one fails. Here they all move together, in a
tuple, in the order in which `re` would try them. Nothing comes after a way that has `MATCHED`,
since `re` would never get there. Where it is too hard to say what `re` does, a way is `UNKNOWN`,
and nothing comes after that either. So an attempt is surely open if its first way is neither.
"""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple, TypeAlias

from metatyped._patterns.tree import Node, Repeat


class Verdict(Enum):
    """A way that has come to an end, other than by failing."""

    MATCHED = "matched"
    UNKNOWN = "unknown"


class Turns(NamedTuple):
    """A repeat that has had some turns."""

    repeat: Repeat
    done: int


class EndOfTurn(NamedTuple):
    """The end of a turn that was not required. If it took no letter, `re` tries no other."""

    turns: Turns


class EndOfGroup(NamedTuple):
    """The place where a group closes."""

    number: int


class Expected(NamedTuple):
    """What is left of a back-reference."""

    text: str
    flags: int


class Commit:
    """The end of an atomic group. It drops some of the later ways, and we do not know which."""


Task: TypeAlias = Node | Turns | EndOfTurn | EndOfGroup | Expected | Commit
"""Something that a strand has still to do."""


class Capture(NamedTuple):
    """What a strand has put in a group to which the pattern refers."""

    number: int
    text: str | None
    """It is `None` once it is too long to keep."""
    is_closed: bool


class Strand(NamedTuple):
    """One path through the pattern."""

    tasks: tuple[Task, ...]
    captures: tuple[Capture, ...] = ()


class Guarded(NamedTuple):
    """Ways that have gone on past a lookahead which is not decided yet."""

    test: Ways
    """The ways of the lookahead's body."""
    positive: bool
    then: Ways


Way: TypeAlias = Strand | Guarded | Verdict
Ways: TypeAlias = tuple[Way, ...]
