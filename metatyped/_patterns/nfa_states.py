"""The states of a pattern's NFA: the alternatives that a match attempt can still follow.

`re` tries one alternative after another, and backtracks when one fails. Here they all advance
together, in a tuple, in the order in which `re` would try them. Nothing follows `MATCHED` in the
tuple, since `re` would never get that far. Where it is too hard to say what `re` does, the state is
`UNKNOWN`, and nothing follows that either. So if the first state is neither of these, the attempt
certainly needs more text.
"""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple, TypeAlias

from metatyped._patterns.tree import Node, Repeat


class Verdict(Enum):
    """A final NFA state: it has matched, or cannot be simulated. One that fails is dropped."""

    MATCHED = "matched"
    UNKNOWN = "unknown"


class Loop(NamedTuple):
    """A repeat in progress, with the number of iterations done."""

    repeat: Repeat
    done: int


class EndOfIteration(NamedTuple):
    """The end of an optional iteration of a repeat. If it was empty, `re` tries no further one."""

    loop: Loop


class EndOfGroup(NamedTuple):
    """The place where a group closes."""

    number: int


class Expected(NamedTuple):
    """The text that a back-reference has still to match."""

    text: str
    flags: int


class Commit:
    """The end of an atomic group. `re` drops some alternatives here; the NFA cannot tell which."""


Task: TypeAlias = Node | Loop | EndOfIteration | EndOfGroup | Expected | Commit
"""Something that an NFA state has still to do: match a node, or finish one that it has begun."""


class Capture(NamedTuple):
    """The text captured so far by a group that a back-reference or a conditional names."""

    number: int
    text: str | None
    """The captured text, or `None` once it is too long to keep."""
    is_closed: bool


class Continuation(NamedTuple):
    """An ordinary NFA state: the rest of the pattern to match, and the groups captured so far."""

    tasks: tuple[Task, ...]
    captures: tuple[Capture, ...] = ()


class PendingLookahead(NamedTuple):
    """NFA states that have gone on past a lookahead, and count only if that succeeds."""

    test: NfaStates
    """The states of the lookahead's body."""
    positive: bool
    then: NfaStates
    """The states of the pattern after the lookahead."""


NfaState: TypeAlias = Continuation | PendingLookahead | Verdict
NfaStates: TypeAlias = tuple[NfaState, ...]
"""NFA states in order of priority, which is the order in which `re` would try them."""
