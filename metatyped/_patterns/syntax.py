"""A parsed pattern, and the compilation of a tree back to a pattern that `re` can run."""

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
    Ahead,
    Anchor,
    Atomic,
    BackReference,
    CharTest,
    Choice,
    Conditional,
    FlagChange,
    Flags,
    Group,
    HitEnd,
    IfHitEnd,
    Lookaround,
    Mode,
    Node,
    Repeat,
    Tree,
)

REPEATS: dict[Mode, int] = {
    Mode.GREEDY: parser.MAX_REPEAT,
    Mode.LAZY: parser.MIN_REPEAT,
    Mode.POSSESSIVE: parser.POSSESSIVE_REPEAT,
}

_DOTALL = Flags(int(re.DOTALL), (FlagChange(added=int(re.DOTALL), removed=0),))
ANY = CharTest((parser.ANY, None), _DOTALL)
NEWLINE = CharTest((parser.LITERAL, ord("\n")), Flags(0, ()))
END = Anchor((parser.AT, parser.AT_END_STRING), Flags(0, ()), Ahead.NEXT_CHAR)


@dataclass(frozen=True)
class Syntax:
    """A parsed pattern, which can compile other trees with its own flags and groups."""

    tree: Tree
    flags: int
    group_widths: tuple[tuple[int, int] | None, ...]
    """The least and greatest length of each group from 0 on; of group 0 alone if none captures."""
    starts_with_char: bool
    """Whether the pattern starts with a test of one character, perhaps inside groups."""

    @property
    def hit_end_group(self) -> int:
        """The number of the extra group that `HitEnd` sets. It follows the pattern's own groups."""
        return len(self.group_widths)

    def compile(self, tree: Tree) -> re.Pattern[AnyStr]:
        """Compile a tree to a pattern, which accepts both `str` and `bytes`."""
        state = parser.State()
        state.flags = self.flags
        state.groupwidths = [*self.group_widths, (0, 0)]
        return compiler.compile(_CodeBuilder(state, self.hit_end_group).sequence(tree), self.flags)


class _CodeBuilder:
    """Converts a tree to the operations that the compiler of `re` takes."""

    def __init__(self, state: ParserState, hit_end_group: int) -> None:
        self._state = state
        self._hit_end_group = hit_end_group

    def sequence(self, tree: Tree) -> SubPattern:
        return parser.SubPattern(self._state, [self._code(node) for node in tree])

    def _code(self, node: Node) -> Code:  # noqa: C901 (one case for each kind of node)
        sequence = self.sequence
        match node:
            case CharTest() | Anchor():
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
            case Lookaround():
                operation = parser.ASSERT if node.positive else parser.ASSERT_NOT
                return operation, (1 if node.behind is None else -1, sequence(node.body))
            case Group():
                return parser.SUBPATTERN, (node.number, 0, 0, sequence(node.body))
            case BackReference():
                return self._with_flags((parser.GROUPREF, node.number), node.flags)
            case HitEnd():
                return parser.SUBPATTERN, (self._hit_end_group, 0, 0, sequence(()))
            case Conditional() | IfHitEnd():
                group = node.number if isinstance(node, Conditional) else self._hit_end_group
                then, otherwise = sequence(node.then), sequence(node.otherwise)
                return parser.GROUPREF_EXISTS, (group, then, otherwise)

    def _with_flags(self, code: Code, flags: Flags) -> Code:
        for change in reversed(flags.changes):
            inside = parser.SubPattern(self._state, [code])
            code = parser.SUBPATTERN, (None, change.added, change.removed, inside)
        return code
