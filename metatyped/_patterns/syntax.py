"""A parsed pattern, and the way from a tree back to a pattern that `re` can run."""

import re
from dataclasses import dataclass
from typing import AnyStr

from metatyped._patterns.engine import (
    Code,
    ParserState,
    SubPattern,
    compiler,
    parser,
)
from metatyped._patterns.tree import (
    Anchor,
    Atomic,
    BackReference,
    Choice,
    Conditional,
    FlagChange,
    Flags,
    Group,
    IfMarked,
    Letter,
    Look,
    Marker,
    Mode,
    Node,
    Repeat,
    Tree,
)

REPEATS: dict[Mode, int] = {
    "greedy": parser.MAX_REPEAT,
    "lazy": parser.MIN_REPEAT,
    "possessive": parser.POSSESSIVE_REPEAT,
}

_DOTALL = Flags(int(re.DOTALL), (FlagChange(added=int(re.DOTALL), removed=0),))
ANY = Letter((parser.ANY, None), _DOTALL)
NEWLINE = Letter((parser.LITERAL, ord("\n")), Flags(0, ()))
END = Anchor((parser.AT, parser.AT_END_STRING), Flags(0, ()), "a letter")


@dataclass(frozen=True)
class Syntax:
    """A parsed pattern, which can compile other trees with its own flags and groups."""

    tree: Tree
    flags: int
    group_widths: tuple[tuple[int, int] | None, ...]
    """From group 0 on, or for that alone if the tree has no groups."""
    starts_with_letter: bool
    """Whether nothing but the opening of groups comes before a test of one letter."""

    @property
    def marker(self) -> int:
        """The number of the marker's group."""
        return len(self.group_widths)

    def compile(self, tree: Tree) -> re.Pattern[AnyStr]:
        """A tree as a pattern, which takes either kind of text."""
        state = parser.State()
        state.flags = self.flags
        state.groupwidths = [*self.group_widths, (0, 0)]
        return compiler.compile(_Writing(state, self.marker).sequence(tree), self.flags)


class _Writing:
    """One pass from a tree to the operations that the compiler takes."""

    def __init__(self, state: ParserState, marker: int) -> None:
        self._state = state
        self._marker = marker

    def sequence(self, tree: Tree) -> SubPattern:
        return parser.SubPattern(self._state, [self._code(node) for node in tree])

    def _code(self, node: Node) -> Code:  # noqa: C901 (one case for each kind of node)
        sequence = self.sequence
        match node:
            case Letter() | Anchor():
                return self._with_flags(node.code, node.flags)
            case Choice(options=()):
                return parser.FAILURE, ()
            case Choice():
                return parser.BRANCH, (None, [sequence(option) for option in node.options])
            case Repeat():
                most = parser.MAXREPEAT if node.most is None else node.most
                return REPEATS[node.mode], (node.least, most, sequence(node.body))
            case Atomic():
                return parser.ATOMIC_GROUP, sequence(node.body)
            case Look():
                operation = parser.ASSERT if node.positive else parser.ASSERT_NOT
                return operation, (1 if node.behind is None else -1, sequence(node.body))
            case Group():
                return parser.SUBPATTERN, (node.number, 0, 0, sequence(node.body))
            case BackReference():
                return self._with_flags((parser.GROUPREF, node.number), node.flags)
            case Marker():
                return parser.SUBPATTERN, (self._marker, 0, 0, sequence(()))
            case Conditional() | IfMarked():
                group = node.number if isinstance(node, Conditional) else self._marker
                then, otherwise = sequence(node.then), sequence(node.otherwise)
                return parser.GROUPREF_EXISTS, (group, then, otherwise)

    def _with_flags(self, code: Code, flags: Flags) -> Code:
        for change in reversed(flags.changes):
            inside = parser.SubPattern(self._state, [code])
            code = parser.SUBPATTERN, (None, change.added, change.removed, inside)
        return code
