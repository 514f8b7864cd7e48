"""A pattern as a tree, and back. Only this module knows the private parser of `re`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from typing import AnyStr, Literal, TypeAlias

_parser, _compiler = import_module("re._parser"), import_module("re._compiler")

Scopes: TypeAlias = tuple[tuple[int, int], ...]
"""The flags that each enclosing group adds and removes, from the outside in."""


@dataclass(frozen=True, eq=False)
class Letter:
    """A test of one character."""

    code: object
    scopes: Scopes


@dataclass(frozen=True, eq=False)
class Anchor:
    code: object
    scopes: Scopes
    ahead: Literal["nothing", "a letter", "a last newline"]
    """What it needs to know of the text after it."""


@dataclass(frozen=True)
class Choice:
    """The first option that leads to a match. With no options, it fails."""

    options: tuple[Tree, ...]


@dataclass(frozen=True)
class Repeat:
    body: Tree
    least: int
    most: int | None
    mode: Literal["greedy", "lazy", "possessive"]


@dataclass(frozen=True)
class Atomic:
    body: Tree


@dataclass(frozen=True)
class Look:
    body: Tree
    positive: bool = True
    behind: int | None = None
    """The width of a lookbehind."""


@dataclass(frozen=True)
class Marker:
    """An empty group. All markers are group 1, and there is no other."""


@dataclass(frozen=True)
class IfMarked:
    then: Tree
    otherwise: Tree


Node: TypeAlias = Letter | Anchor | Choice | Repeat | Atomic | Look | Marker | IfMarked
Tree: TypeAlias = tuple[Node, ...]

_MODES: dict[str, Literal["greedy", "lazy", "possessive"]] = {
    "MAX_REPEAT": "greedy",
    "MIN_REPEAT": "lazy",
    "POSSESSIVE_REPEAT": "possessive",
}
_REFUSED = {"GROUPREF": "a back-reference", "GROUPREF_EXISTS": "a conditional back-reference"}


def _refusal(name: str) -> ValueError:
    what = _REFUSED.get(name, f"the construct {name}, which this library does not know,")
    return ValueError(f"a pattern with {what} cannot be matched exactly over a stream")


def _anchor(code: object, name: str, flags: int, scopes: Scopes) -> Anchor:
    if name in ("AT_BEGINNING", "AT_BEGINNING_STRING"):
        return Anchor(code, scopes, "nothing")
    if name == "AT_END" and not flags & re.MULTILINE:
        return Anchor(code, scopes, "a last newline")
    if name in ("AT_END", "AT_END_STRING", "AT_BOUNDARY", "AT_NON_BOUNDARY"):
        return Anchor(code, scopes, "a letter")
    raise _refusal(name)


def _nodes(parsed: object, flags: int, scopes: Scopes) -> Iterator[Node]:
    def inner(part: object) -> Tree:
        return tuple(_nodes(part, flags, scopes))

    for code in _parser.SubPattern.__getitem__(parsed, slice(None)):
        name, value = str(code[0]), code[1]
        if name in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            yield Letter(code, scopes)
        elif name == "AT":
            yield _anchor(code, str(value), flags, scopes)
        elif name == "SUBPATTERN":
            _, added, removed, body = value
            scope = ((added, removed),) if added or removed else ()
            yield from _nodes(body, (flags | added) & ~removed, scopes + scope)
        elif name in ("BRANCH", "FAILURE"):
            yield Choice(tuple(map(inner, value[1])) if value else ())
        elif name in _MODES:
            least, most, body = value
            most = None if most == _parser.MAXREPEAT else most
            yield Repeat(inner(body), least, most, _MODES[name])
        elif name == "ATOMIC_GROUP":
            yield Atomic(inner(value))
        elif name in ("ASSERT", "ASSERT_NOT"):
            direction, body = value
            yield Look(inner(body), name == "ASSERT", body.getwidth()[0] if direction < 0 else None)
        else:
            raise _refusal(name)


def parse(pattern: re.Pattern[AnyStr]) -> Tree:
    """The tree, without its groups. Raises `ValueError` for a construct that it cannot hold."""
    flags = pattern.flags & ~re.DEBUG
    with warnings.catch_warnings(action="ignore"):  # `re.compile` has given them already
        return tuple(_nodes(_parser.parse(pattern.pattern, flags), flags, ()))


def _code(node: Node, sequence: Callable[[Tree], object], scoped: Callable[..., object]) -> object:
    match node:
        case Letter(code, scopes) | Anchor(code, scopes):
            return reduce(scoped, reversed(scopes), code)
        case Choice(options):
            branch = _parser.BRANCH, (None, list(map(sequence, options)))
            return branch if options else (_parser.FAILURE, ())
        case Repeat(body, least, most, mode):
            name = next(name for name in _MODES if _MODES[name] == mode)
            most = _parser.MAXREPEAT if most is None else most
            return getattr(_parser, name), (least, most, sequence(body))
        case Atomic(body):
            return _parser.ATOMIC_GROUP, sequence(body)
        case Look(body, positive, behind):
            kind = _parser.ASSERT if positive else _parser.ASSERT_NOT
            return kind, (1 if behind is None else -1, sequence(body))
        case Marker():
            return _parser.SUBPATTERN, (1, 0, 0, sequence(()))
        case IfMarked(then, otherwise):
            return _parser.GROUPREF_EXISTS, (1, sequence(then), sequence(otherwise))


def compile_like(pattern: re.Pattern[AnyStr], tree: Tree) -> re.Pattern[AnyStr]:
    """The tree as a pattern with the flags of another."""
    state = _parser.State()
    state.flags = pattern.flags & ~re.DEBUG
    state.closegroup(state.opengroup(), _parser.SubPattern(state))

    def scoped(code: object, scope: tuple[int, int]) -> object:
        return _parser.SUBPATTERN, (None, *scope, _parser.SubPattern(state, [code]))

    def sequence(tree: Tree) -> object:
        return _parser.SubPattern(state, [_code(node, sequence, scoped) for node in tree])

    compiled: re.Pattern[AnyStr] = _compiler.compile(sequence(tree), state.flags)
    return compiled


def template_parts(pattern: re.Pattern[AnyStr], template: AnyStr) -> list[AnyStr | int]:
    """A replacement as text and the numbers of groups. `Match.expand` may parse it at each call."""
    parts = _parser.parse_template(template, pattern)
    if isinstance(parts, tuple):  # in Python 3.11, the groups are listed apart
        groups, texts = dict(parts[0]), parts[1]
        parts = [groups.get(index, text) for index, text in enumerate(texts)]
    return [part for part in parts if part != template[:0]]


def children(node: Node) -> tuple[Tree, ...]:
    if isinstance(node, Repeat | Atomic | Look):
        return (node.body,)
    return node.options if isinstance(node, Choice) else ()


def walk(tree: Tree) -> Iterator[Node]:
    for node in tree:
        yield node
        for child in children(node):
            yield from walk(child)


ANY, NEWLINE, END = parse(re.compile(r"(?s:.)\n\Z"))
