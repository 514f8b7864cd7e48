"""From a pattern to a tree, by way of the operations that the parser of `re` gives."""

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
    Anchor,
    Atomic,
    BackReference,
    Choice,
    Conditional,
    FlagChange,
    Flags,
    Group,
    Letter,
    Look,
    Node,
    Repeat,
    Tree,
    letters_of,
    referred_to,
    walk,
)

_LETTERS = "LITERAL", "NOT_LITERAL", "ANY", "IN", "CATEGORY"
_MODES = {operation: mode for mode, operation in REPEATS.items()}
_CHARSETS = int(re.ASCII | re.LOCALE | re.UNICODE)  # at most one of them is in force
_CASE_RULES = _CHARSETS | int(re.IGNORECASE)


def parse(pattern: re.Pattern[AnyStr]) -> Syntax:
    """Parse a pattern. Raises `ValueError` for one that cannot be matched exactly over a stream.

    The tree has groups only if the pattern refers to one. Otherwise they would just slow the twin.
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
    tree = _Reading(parsed.state, groups).tree(parsed, Flags(flags, ()))
    widths = tuple(parsed.state.groupwidths) if groups else (None,)
    return Syntax(tree, flags, widths, _starts_with_letter(parsed))


def _check_possessive_repeats(tree: Tree) -> None:
    """Where the engine is at fault, the twin cannot be relied on to go wrong in the same way."""
    wanted = referred_to(tree)
    cure = "which this Python's `re` gets wrong (write `(?>(?:...)*)` for `(?:...)*+`),"
    for node in walk(tree):
        if not isinstance(node, Repeat) or node.mode != "possessive" or node.is_of_one_letter:
            continue
        if POSSESSIVE_LOSES_PLACE:
            raise _refusal(f"a possessive repeat of a group, {cure}")
        groups = {inner.number for inner in walk(node.body) if isinstance(inner, Group)}
        if POSSESSIVE_LOSES_GROUPS and groups & wanted:
            raise _refusal(f"a reference to a group in a possessive repeat, {cure}")


def _refusal(what: str) -> ValueError:
    return ValueError(f"a pattern with {what} cannot be matched exactly over a stream")


def _unknown(name: object) -> ValueError:
    return _refusal(f"the construct {name}, which this library does not know,")


def _part(argument: object) -> SubPattern:
    """An argument that has to be a sequence of operations."""
    if not isinstance(argument, parser.SubPattern):
        raise _unknown(argument)
    return argument


def _starts_with_letter(parsed: SubPattern) -> bool:
    if not parsed.data:
        return False
    operation, argument = parsed.data[0]
    if operation == parser.SUBPATTERN and isinstance(argument, tuple):
        return _starts_with_letter(_part(argument[-1]))
    return str(operation) in _LETTERS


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
        return Anchor(code, flags, "nothing")
    if name == "AT_END" and not flags.in_force & re.MULTILINE:
        return Anchor(code, flags, "a last newline")
    if name in ("AT_END", "AT_END_STRING", "AT_BOUNDARY", "AT_NON_BOUNDARY"):
        return Anchor(code, flags, "a letter")
    raise _unknown(name)


class _Reading:
    """One pass from the parser's operations to a tree, which remembers the groups it has met."""

    def __init__(self, state: ParserState, kept: Collection[int]) -> None:
        self._widths = state.groupwidths
        self._kept = kept
        self._groups: dict[int, Tree] = {}

    def tree(self, part: object, flags: Flags) -> Tree:
        nodes: list[Node] = []
        for code in _part(part).data:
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
                return Letter(code, flags)
            case "CATEGORY", _:  # as a set of one class, which every version can compile
                return Letter((parser.IN, [code]), flags)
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
                return self._look(_part(body), flags, operation == parser.ASSERT, direction < 0)
            case "GROUPREF", int(number):
                return self._back_reference(number, flags)
            case "GROUPREF_EXISTS", (int(number), then, None):
                return Conditional(number, self.tree(then, flags), ())
            case "GROUPREF_EXISTS", (int(number), then, otherwise):
                return Conditional(number, self.tree(then, flags), self.tree(otherwise, flags))
            case _:
                raise _unknown(operation)

    def _look(self, part: SubPattern, flags: Flags, positive: bool, is_behind: bool) -> Look:
        groups_before = len(self._groups)
        body = self.tree(part, flags)
        width, _ = part.getwidth()
        captures = positive and len(self._groups) > groups_before
        return Look(body, positive, width if is_behind else None, captures)

    def _back_reference(self, number: int, flags: Flags) -> BackReference:
        letters = letters_of(self._groups[number])
        # Ignoring case, it takes letters that the group did not, unless the group ignores it too.
        if flags.in_force & re.IGNORECASE:
            rules = flags.in_force & _CASE_RULES
            same_rules = all(letter.flags.in_force & _CASE_RULES == rules for letter in letters)
            if rules & re.LOCALE or not same_rules:
                letters = (ANY,)
        widths = self._widths[number]
        if widths is None or widths[1] >= parser.MAXREPEAT - 1:
            return BackReference(number, flags, letters, most=None)
        return BackReference(number, flags, letters, most=widths[1])
