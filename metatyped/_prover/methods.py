"""The methods of symbolic values. Those defined here are followed exactly."""

from __future__ import annotations

import string
from collections.abc import Callable, Iterable
from functools import partial
from inspect import signature
from typing import Protocol

from metatyped._prover import binary, operators, searching, sequences, unknown_functions
from metatyped._prover.containers import (
    SymbolicText,
    as_index,
    as_number,
    items_of,
    pattern_of,
    slice_bounds,
)
from metatyped._prover.paths import Shortcut
from metatyped._prover.sequences import LONGEST_LOOP, SymbolicItems, concatenate, literal
from metatyped._prover.symbolic import plain, type_of
from metatyped._prover.terms import Index, all_of, among, equals, first_of, less, minus, plus
from metatyped._prover.unsupported import unsupported

_WHITESPACE = "".join(filter(str.isspace, map(chr, range(0x3001))))  # none is above U+3000
_SPACE = object()  # the default fill, of the same type as the text


def _items(text: SymbolicText, other: object) -> SymbolicItems:
    """The items of an argument, which must be text of the same kind."""
    return items_of(text._path_, text._python_type_, other)


def _section(text: SymbolicText, start: Index, stop: Index) -> SymbolicText:
    return SymbolicText(text._python_type_, sequences.section(text._items_, start, stop))


def _find(
    last: bool, text: SymbolicText, part: object, start: object = None, stop: object = None, /
) -> object:
    """`find`, or with `last`, `rfind`."""
    path = text._path_
    if start is None and stop is None:
        return as_number(path, searching.search(text._items_, pattern_of(text, part), last=last))
    first, end = slice_bounds(text._items_, start, stop)
    pattern = pattern_of(text, part)
    if path.test(equals(pattern.length, 0)):
        raise unsupported("a search for empty text between given positions")
    found = searching.search(sequences.section(text._items_, first, end), pattern, last=last)
    return -1 if path.test(less(found, 0)) else as_number(path, plus(first, found))


def _index(
    last: bool, text: SymbolicText, part: object, start: object = None, stop: object = None, /
) -> object:
    """`index`, or with `last`, `rindex`."""
    found = _find(last, text, part, start, stop)
    if found == -1:
        raise ValueError("substring not found")
    return found


def _around(
    text: SymbolicText, separator: object, *, last: bool = False
) -> tuple[SymbolicText, SymbolicText] | None:
    """The text before and after the first or last separator, if there is one."""
    pattern = _items(text, separator)
    if text._path_.test(equals(pattern.length, 0)):
        raise ValueError("empty separator")
    found = searching.search(text._items_, pattern, last=last)
    if not text._path_.test(less(-1, found)):
        return None
    end = plus(found, pattern.length)
    return _section(text, 0, found), _section(text, end, text._items_.length)


def _partition(last: bool, text: SymbolicText, separator: object, /) -> object:
    """`partition`, or with `last`, `rpartition`."""
    sides = _around(text, separator, last=last)
    if sides is None:
        empty = "" if text._python_type_ is str else b""
        return (empty, empty, text) if last else (text, empty, empty)
    before, after = sides
    return before, separator, after


def _split(text: SymbolicText, /, sep: object = None, maxsplit: object = -1) -> object:
    is_bounded = type(maxsplit) is int and sep is not None and 0 <= maxsplit <= LONGEST_LOOP
    if type(maxsplit) is not int or not (is_bounded or maxsplit == -1):
        raise unsupported("`.split` of unknown text with this maxsplit: use `partition`")
    if sep is not None and text._path_.test(equals(_items(text, sep).length, 0)):
        raise ValueError("empty separator")
    if maxsplit == -1:
        return unknown_functions.split_all(text, sep)
    parts: list[SymbolicText] = []
    while len(parts) < maxsplit and (sides := _around(text, sep)) is not None:
        before, text = sides
        parts.append(before)
    return [*parts, text]


def _has_affix(at_end: bool, text: SymbolicText, affix: object, /) -> bool:
    """`startswith`, or with `at_end`, `endswith`."""
    items = text._items_
    choices: tuple[object, ...] = affix if type(affix) is tuple else (affix,)
    for choice in choices:
        wanted = _items(text, choice)
        start = minus(items.length, wanted.length) if at_end else 0
        if text._path_.test(searching.has_part(items, start, wanted)):
            return True
    return False


def _remove_affix(at_end: bool, text: SymbolicText, affix: object, /) -> object:
    """`removeprefix`, or with `at_end`, `removesuffix`."""
    size = _items(text, affix).length
    length = text._items_.length
    if not _has_affix(at_end, text, affix):
        return text
    return _section(text, 0, minus(length, size)) if at_end else _section(text, size, length)


def _strip(name: str, text: SymbolicText, characters: object = None, /) -> object:
    """`strip`, `lstrip` or `rstrip`."""
    path, items = text._path_, text._items_
    if characters is None:
        characters = _WHITESPACE if type_of(text) is str else string.whitespace.encode()
    is_constant = type(characters) is type_of(text)
    if not isinstance(characters, str | bytes) or not is_constant or path.takes(Shortcut.STRIP):
        return unknown_functions.call_total(name, text, characters)
    codes = list(characters) if isinstance(characters, bytes) else list(map(ord, characters))

    def is_kept(at: Index) -> str:
        return all_of(items.has_position(at), f"(not {among(items.term_at(at), codes)})")

    start: Index = 0
    stop = items.length
    if name != "rstrip":
        first = searching.find_where(items, is_kept, 1, last=False)
        start = sequences.named(path, first_of([(equals(first, -1), stop)], first))
    if name != "lstrip":
        stop = plus(searching.find_where(items, is_kept, 1, last=True), 1)
    return _section(text, start, stop)


def _pad(at_end: bool, text: SymbolicText, width: object, fill: object = _SPACE, /) -> object:
    """`rjust`, or with `at_end`, `ljust`."""
    path = text._path_
    if fill is _SPACE:
        fill = " " if type_of(text) is str else b" "
    if _items(text, fill).length != 1:
        raise unsupported("padding with anything but one character")
    missing = as_number(path, minus(as_index(path, width), text._items_.length))
    padding = operators.repeated(path, plain(fill), missing)
    return text + padding if at_end else text.__radd__(padding)


def _join(text: SymbolicText, parts: Iterable[object], /) -> object:
    if text._items_.length == 0 and type_of(text) is type_of(parts) is str:
        return parts
    joined = literal(text._path_, [])
    for number, part in enumerate(list(parts)):
        if number > 0:
            joined = concatenate(joined, text._items_)
        joined = concatenate(joined, _items(text, part))
    return SymbolicText(text._python_type_, joined)


class AnyFunction(Protocol):
    """A function that user code calls, with arguments that no type checker has seen."""

    def __call__(self, /, *arguments: object, **keywords: object) -> object: ...


# mypy takes our word: the type has `...` since these functions have different signatures.
# `checked` compares each call with the signature at run time.
_METHODS: dict[str, Callable[..., object]] = {
    "find": partial(_find, False),
    "rfind": partial(_find, True),
    "index": partial(_index, False),
    "rindex": partial(_index, True),
    "partition": partial(_partition, False),
    "rpartition": partial(_partition, True),
    "startswith": partial(_has_affix, False),
    "endswith": partial(_has_affix, True),
    "removeprefix": partial(_remove_affix, False),
    "removesuffix": partial(_remove_affix, True),
    "ljust": partial(_pad, True),
    "rjust": partial(_pad, False),
    "split": _split,
    "join": _join,
    "to_bytes": binary.to_bytes,
    "encode": unknown_functions.recode,
    "decode": unknown_functions.recode,
    **{
        name: partial(unknown_functions.call_total, name)
        for name in unknown_functions.TOTAL_METHODS
    },
    **{name: partial(_strip, name) for name in ("strip", "lstrip", "rstrip")},
    "translate": unknown_functions.translate,
}


def is_followed(kind: type[object], name: str) -> bool:
    """Whether `str`, `bytes` or `int` has this method, and the prover can follow it."""
    return kind in (str, bytes, int) and name in _METHODS and hasattr(kind, name)


def method_of(owner: object, name: str) -> AnyFunction:
    """`owner.name`, for a symbolic value and a method that `is_followed`."""
    return partial(checked, f".{name}", _METHODS[name], owner)


def checked(
    name: str, function: Callable[..., object], /, *arguments: object, **keywords: object
) -> object:
    """Call the prover's version of the built-in `name`, if it takes such arguments."""
    try:
        signature(function).bind(*arguments, **keywords)
    except TypeError:
        raise unsupported(f"`{name}` of an unknown value with these arguments") from None
    return function(*arguments, **keywords)
