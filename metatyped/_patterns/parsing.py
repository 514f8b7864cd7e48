"""Parsing a pattern into our own tree, from the operations that the parser of `re` gives."""

import re
from collections.abc import Collection
from typing import AnyStr

from metatyped._patterns.engine import (
    POSSESSIVE_LOSES_GROUPS,
    POSSESSIVE_LOSES_PLACE,
    Code,
    ParserState,
    SubPattern,
    parser,
)
from metatyped._patterns.syntax import ANY, REPEATS, Syntax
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
    Lookaround,
    Mode,
    Node,
    Repeat,
    Tree,
    char_tests_of,
    referred_to,
    walk,
)

_CHAR_TESTS = "LITERAL", "NOT_LITERAL", "ANY", "IN", "CATEGORY"
_MODES = {operation: mode for mode, operation in REPEATS.items()}
_CHARSETS = int(re.ASCII | re.LOCALE | re.UNICODE)  # at most one of them is in force
_CASE_RULES = _CHARSETS | int(re.IGNORECASE)


def parse(pattern: re.Pattern[AnyStr]) -> Syntax:
    """Parse a pattern. Raises `ValueError` for one that cannot be matched exactly over a stream.

    The tree has capturing groups only if the pattern refers to one. Otherwise they would only slow
    down the patterns that are compiled from the tree.
    """
    syntax = parse_keeping(pattern, groups=())
    if referred_to(syntax.tree):
        syntax = parse_keeping(pattern, groups=range(1, pattern.groups + 1))
    _check_possessive_repeats(syntax.tree)
    return syntax


def parse_keeping(pattern: re.Pattern[AnyStr], groups: Collection[int]) -> Syntax:
    """Parse a pattern, as if only these of its groups captured. They keep their numbers."""
    flags = pattern.flags & ~int(re.DEBUG)
    parsed = parser.parse(pattern.pattern, flags)
    tree = _TreeBuilder(parsed.state, groups).tree(parsed, Flags(flags, ()))
    widths = tuple(parsed.state.groupwidths) if groups else (None,)
    return Syntax(tree, flags, widths, _starts_with_char(parsed))


def _check_possessive_repeats(tree: Tree) -> None:
    """Reject a possessive repeat that hits a bug in this Python's `re`.

    The rewritten pattern that detects partial matches might not go wrong in the same way.
    """
    wanted = referred_to(tree)
    advice = "which this Python's `re` gets wrong (write `(?>(?:...)*)` for `(?:...)*+`),"
    for node in walk(tree):
        if not isinstance(node, Repeat) or node.mode is not Mode.POSSESSIVE or node.is_single_char:
            continue
        if POSSESSIVE_LOSES_PLACE:
            raise _unsupported(f"a possessive repeat of a group, {advice}")
        groups = {inner.number for inner in walk(node.body) if isinstance(inner, Group)}
        if POSSESSIVE_LOSES_GROUPS and groups & wanted:
            raise _unsupported(f"a reference to a group in a possessive repeat, {advice}")


def _unsupported(what: str) -> ValueError:
    return ValueError(f"a pattern with {what} cannot be matched exactly over a stream")


def _unknown(name: object) -> ValueError:
    return _unsupported(f"the construct {name}, which this library does not know,")


def _subpattern(argument: object) -> SubPattern:
    """Check that an operation's argument is itself a sequence of operations, and return it."""
    if not isinstance(argument, parser.SubPattern):
        raise _unknown(argument)
    return argument


def _starts_with_char(parsed: SubPattern) -> bool:
    if not parsed.data:
        return False
    operation, argument = parsed.data[0]
    if operation == parser.SUBPATTERN and isinstance(argument, tuple):
        return _starts_with_char(_subpattern(argument[-1]))
    return str(operation) in _CHAR_TESTS


def _changed(flags: Flags, change: FlagChange) -> Flags:
    """The flags inside a group."""
    if not change.added and not change.removed:
        return flags
    in_force = flags.in_force
    if change.added & _CHARSETS:
        in_force &= ~_CHARSETS
    return Flags((in_force | change.added) & ~change.removed, (*flags.changes, change))


def _anchor(code: Code, name: str, flags: Flags) -> Anchor:
    if name in ("AT_BEGINNING", "AT_BEGINNING_STRING"):
        return Anchor(code, flags, Ahead.NOTHING)
    if name == "AT_END" and not flags.in_force & re.MULTILINE:
        return Anchor(code, flags, Ahead.FINAL_NEWLINE)
    if name in ("AT_END", "AT_END_STRING", "AT_BOUNDARY", "AT_NON_BOUNDARY"):
        return Anchor(code, flags, Ahead.NEXT_CHAR)
    raise _unknown(name)


class _TreeBuilder:
    """Converts the parser's operations to a tree, and remembers each group for back-references."""

    def __init__(self, state: ParserState, kept: Collection[int]) -> None:
        self._widths = state.groupwidths
        self._kept = kept
        self._groups: dict[int, Tree] = {}

    def tree(self, part: object, flags: Flags) -> Tree:
        nodes: list[Node] = []
        for code in _subpattern(part).data:
            match code:
                case parser.SUBPATTERN, (int() | None as number, int(added), int(removed), body):
                    inside = self.tree(body, _changed(flags, FlagChange(added, removed)))
                    nodes += self._group(number, inside)
                case _:
                    nodes.append(self._node(code, flags))
        return tuple(nodes)

    def _group(self, number: int | None, body: Tree) -> Tree:
        if number is None:
            return body
        self._groups[number] = body
        return (Group(number, body),) if number in self._kept else body

    def _node(self, code: Code, flags: Flags) -> Node:  # noqa: C901 (one case for each operation)
        operation, argument = code
        match str(operation), argument:
            case "LITERAL" | "NOT_LITERAL" | "ANY" | "IN", _:
                return CharTest(code, flags)
            case "CATEGORY", _:  # as a set of one class, which every version can compile
                return CharTest((parser.IN, [code]), flags)
            case "AT", place:
                return _anchor(code, str(place), flags)
            case "BRANCH", (_, [*options]):
                return Choice(tuple([self.tree(option, flags) for option in options]))
            case "FAILURE", _:
                return Choice(())
            case _, (int(least), int(most), body) if operation in _MODES:
                bound = None if most == parser.MAXREPEAT else most
                return Repeat(self.tree(body, flags), least, bound, _MODES[operation])
            case "ATOMIC_GROUP", body:
                return Atomic(self.tree(body, flags))
            case "ASSERT" | "ASSERT_NOT", (int(direction), body):
                return self._look(
                    _subpattern(body), flags, operation == parser.ASSERT, direction < 0
                )
            case "GROUPREF", int(number):
                return self._back_reference(number, flags)
            case "GROUPREF_EXISTS", (int(number), then, None):
                return Conditional(number, self.tree(then, flags), ())
            case "GROUPREF_EXISTS", (int(number), then, otherwise):
                return Conditional(number, self.tree(then, flags), self.tree(otherwise, flags))
            case _:
                raise _unknown(operation)

    def _look(self, part: SubPattern, flags: Flags, positive: bool, is_behind: bool) -> Lookaround:
        groups_before = len(self._groups)
        body = self.tree(part, flags)
        width, _ = part.getwidth()
        captures = positive and len(self._groups) > groups_before
        return Lookaround(body, positive, width if is_behind else None, captures)

    def _back_reference(self, number: int, flags: Flags) -> BackReference:
        char_tests = char_tests_of(self._groups[number])
        # A case-insensitive back-reference accepts characters that the group did not, unless the
        # group ignores case by the same rules.
        if flags.in_force & re.IGNORECASE:
            rules = flags.in_force & _CASE_RULES
            same_rules = all(test.flags.in_force & _CASE_RULES == rules for test in char_tests)
            if rules & re.LOCALE or not same_rules:
                char_tests = (ANY,)
        widths = self._widths[number]
        if widths is None or widths[1] >= parser.MAXREPEAT - 1:
            return BackReference(number, flags, char_tests, most=None)
        return BackReference(number, flags, char_tests, most=widths[1])
