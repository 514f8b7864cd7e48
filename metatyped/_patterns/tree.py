"""A pattern as a tree. Nodes are compared by identity, which makes them quick to hash."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from metatyped._patterns.engine import Code

Mode: TypeAlias = Literal["greedy", "lazy", "possessive"]


class FlagChange(NamedTuple):
    """What a group such as `(?i-s:...)` does to the flags."""

    added: int
    removed: int


class Flags(NamedTuple):
    """The flags at one place in a pattern."""

    in_force: int
    changes: tuple[FlagChange, ...]
    """Those of the groups around the place, from the outside in."""


@dataclass(frozen=True, eq=False)
class Letter:
    """A test of one letter."""

    code: Code
    flags: Flags


@dataclass(frozen=True, eq=False)
class Anchor:
    r"""A test of a place, such as `^` or `\b`."""

    code: Code
    flags: Flags
    ahead: Literal["nothing", "a letter", "a last newline"]
    """What it needs to know of the text after it."""


@dataclass(frozen=True, eq=False)
class Choice:
    """The first option that leads to a match. With no options, it fails."""

    options: tuple[Tree, ...]


@dataclass(frozen=True, eq=False)
class Repeat:
    """Turns of the body, from `least` to `most`, which is `None` if there is no bound."""

    body: Tree
    least: int
    most: int | None
    mode: Mode

    @property
    def is_of_one_letter(self) -> bool:
        """`re` runs such a repeat in a tight loop, with no memory for its turns."""
        return len(self.body) == 1 and isinstance(self.body[0], Letter)


@dataclass(frozen=True, eq=False)
class Atomic:
    """The first match of the body, and no other."""

    body: Tree


@dataclass(frozen=True, eq=False)
class Look:
    """A lookahead or a lookbehind."""

    body: Tree
    positive: bool = True
    behind: int | None = None
    """The width of a lookbehind."""
    captures: bool = False
    """Whether it sets a group of the pattern, even one that the tree leaves out."""


@dataclass(frozen=True, eq=False)
class Group:
    """A group that captures."""

    number: int
    body: Tree


@dataclass(frozen=True, eq=False)
class BackReference:
    """The text of a group, again."""

    number: int
    flags: Flags
    letters: tuple[Letter, ...]
    """Each letter that it can take passes one of these tests."""
    most: int | None
    """The greatest length of the group, if it has one."""


@dataclass(frozen=True, eq=False)
class Conditional:
    """One tree if a group has been set, and another if not."""

    number: int
    then: Tree
    otherwise: Tree


@dataclass(frozen=True, eq=False)
class Marker:
    """The twin's own empty group. All markers are one group, which comes after the pattern's."""


@dataclass(frozen=True, eq=False)
class IfMarked:
    """A conditional on the marker."""

    then: Tree
    otherwise: Tree


Node: TypeAlias = (
    Letter
    | Anchor
    | Choice
    | Repeat
    | Atomic
    | Look
    | Group
    | BackReference
    | Conditional
    | Marker
    | IfMarked
)
Tree: TypeAlias = tuple[Node, ...]
"""Nodes that match one after another."""


def children(node: Node) -> tuple[Tree, ...]:
    """The trees directly inside a node."""
    if isinstance(node, Letter):  # most nodes are
        return ()
    match node:
        case Repeat() | Atomic() | Look() | Group():
            return (node.body,)
        case Choice():
            return node.options
        case Conditional() | IfMarked():
            return node.then, node.otherwise
        case _:
            return ()


def walk(tree: Tree) -> Iterator[Node]:
    """Every node, each before those inside it."""
    for node in tree:
        yield node
        for child in children(node):
            yield from walk(child)


def letters_of(tree: Tree) -> tuple[Letter, ...]:
    """Tests, one of which is passed by each letter that the tree can take or look across."""
    distinct: dict[tuple[str, Flags], Letter] = {}
    for node in walk(tree):
        if isinstance(node, Letter):
            distinct[repr(node.code), node.flags] = node
        elif isinstance(node, BackReference):
            distinct |= {(repr(letter.code), letter.flags): letter for letter in node.letters}
    return tuple(distinct.values())


def referred_to(tree: Tree) -> frozenset[int]:
    """The groups that a back-reference or a conditional names."""
    return frozenset(
        node.number for node in walk(tree) if isinstance(node, BackReference | Conditional)
    )


def reach_behind(tree: Tree) -> int:
    """How many letters before an attempt it may look at. An anchor looks at one."""
    reach = 1
    for node in tree:
        for child in children(node):
            if isinstance(node, Look) and node.behind is not None:
                reach = max(reach, node.behind + reach_behind(child))
            else:
                reach = max(reach, reach_behind(child))
    return reach
