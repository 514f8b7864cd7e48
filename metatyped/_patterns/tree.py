"""The syntax tree of a pattern. Nodes are compared by identity, which makes them quick to hash."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from metatyped._patterns.engine import Code


class Mode(Enum):
    """How a repeat backtracks: like `*`, like `*?`, or like `*+`."""

    GREEDY = auto()
    LAZY = auto()
    POSSESSIVE = auto()


class Ahead(Enum):
    """What an anchor needs to know about the text after it."""

    NOTHING = auto()
    r"""`^` and `\A` only look back."""
    NEXT_CHAR = auto()
    r"""`\b`, `\B`, `\Z` and a multiline `$` need the next character, if there is one."""
    FINAL_NEWLINE = auto()
    """A plain `$` also matches before a newline, but only if the text ends after it."""


class FlagChange(NamedTuple):
    """What a group such as `(?i-s:...)` does to the flags."""

    added: int
    removed: int


class Flags(NamedTuple):
    """The flags at one place in a pattern."""

    in_force: int
    changes: tuple[FlagChange, ...]
    """The changes made by the enclosing groups, outermost first."""


@dataclass(frozen=True, eq=False)
class CharTest:
    """A test of one character or byte, such as `a`, `.` or `[0-9]`."""

    code: Code
    flags: Flags


@dataclass(frozen=True, eq=False)
class Anchor:
    r"""A zero-width test of a position, such as `^` or `\b`."""

    code: Code
    flags: Flags
    ahead: Ahead


@dataclass(frozen=True, eq=False)
class Choice:
    """Alternation, `a|b`: the first option that leads to a match. With no options, it fails."""

    options: tuple[Tree, ...]


@dataclass(frozen=True, eq=False)
class Repeat:
    """The body, repeated from `least` to `most` times. `most` is `None` if there is no bound."""

    body: Tree
    least: int
    most: int | None
    mode: Mode

    @property
    def is_single_char(self) -> bool:
        """Whether the body is one character. `re` runs that in a tight loop, with no stack."""
        return len(self.body) == 1 and isinstance(self.body[0], CharTest)


@dataclass(frozen=True, eq=False)
class Atomic:
    """An atomic group, `(?>...)`: the first match of the body, with no backtracking into it."""

    body: Tree


@dataclass(frozen=True, eq=False)
class Lookaround:
    """A lookahead or a lookbehind."""

    body: Tree
    positive: bool = True
    behind: int | None = None
    """The width of a lookbehind, or `None` for a lookahead."""
    captures: bool = False
    """Whether it sets a group of the pattern, even one that the tree leaves out."""


@dataclass(frozen=True, eq=False)
class Group:
    """A group that captures."""

    number: int
    body: Tree


@dataclass(frozen=True, eq=False)
class BackReference:
    r"""A back-reference such as `\1`, which matches the text that a group captured."""

    number: int
    flags: Flags
    char_tests: tuple[CharTest, ...]
    """Every character that the back-reference can match passes one of these tests."""
    most: int | None
    """The greatest length of the group, if it has one."""


@dataclass(frozen=True, eq=False)
class Conditional:
    """`(?(1)then|otherwise)`: one tree if a group has been set, and another if not."""

    number: int
    then: Tree
    otherwise: Tree


@dataclass(frozen=True, eq=False)
class HitEnd:
    """Sets an extra, empty group, to record that matching has hit the end of the text.

    Only `partial.py` makes these nodes. They all set the same group, whose number follows those of
    the pattern's own.
    """


@dataclass(frozen=True, eq=False)
class IfHitEnd:
    """A conditional on whether a `HitEnd` node has been passed."""

    then: Tree
    otherwise: Tree


Node: TypeAlias = (
    CharTest
    | Anchor
    | Choice
    | Repeat
    | Atomic
    | Lookaround
    | Group
    | BackReference
    | Conditional
    | HitEnd
    | IfHitEnd
)
Tree: TypeAlias = tuple[Node, ...]
"""Nodes that match one after another."""


def children(node: Node) -> tuple[Tree, ...]:
    """The trees directly inside a node."""
    if isinstance(node, CharTest):  # the most common case
        return ()
    match node:
        case Repeat() | Atomic() | Lookaround() | Group():
            return (node.body,)
        case Choice():
            return node.options
        case Conditional() | IfHitEnd():
            return node.then, node.otherwise
        case _:
            return ()


def walk(tree: Tree) -> Iterator[Node]:
    """Every node, each before those inside it."""
    for node in tree:
        yield node
        for child in children(node):
            yield from walk(child)


def char_tests_of(tree: Tree) -> tuple[CharTest, ...]:
    """The distinct character tests in a tree. Every character that it can consume passes one."""
    distinct: dict[tuple[str, Flags], CharTest] = {}
    for node in walk(tree):
        if isinstance(node, CharTest):
            distinct[repr(node.code), node.flags] = node
        elif isinstance(node, BackReference):
            distinct |= {(repr(test.code), test.flags): test for test in node.char_tests}
    return tuple(distinct.values())


def referred_to(tree: Tree) -> frozenset[int]:
    """The groups that a back-reference or a conditional names."""
    return frozenset(
        node.number for node in walk(tree) if isinstance(node, BackReference | Conditional)
    )


def reach_behind(tree: Tree) -> int:
    """How many characters before its start a tree may look at. An anchor looks at one."""
    reach = 1
    for node in tree:
        for child in children(node):
            if isinstance(node, Lookaround) and node.behind is not None:
                reach = max(reach, node.behind + reach_behind(child))
            else:
                reach = max(reach, reach_behind(child))
    return reach
