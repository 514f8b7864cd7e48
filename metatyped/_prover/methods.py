"""The methods of symbolic `str` and `bytes`. Those defined here are followed exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from inspect import signature
from typing import Protocol

from metatyped._prover import sequences, unknown_functions
from metatyped._prover.containers import (
    SymbolicText,
    as_number,
    items_of,
    pattern_of,
    slice_bounds,
)
from metatyped._prover.sequences import LONGEST_LOOP, SymbolicItems, concatenate, literal
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import Index, equals, less, minus, plus
from metatyped._prover.unsupported import unsupported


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
        return as_number(path, sequences.search(text._items_, pattern_of(text, part), last=last))
    first, end = slice_bounds(text._items_, start, stop)
    pattern = pattern_of(text, part)
    if path.test(equals(pattern.length, 0)):
        raise unsupported("a search for empty text between given positions")
    found = sequences.search(sequences.section(text._items_, first, end), pattern, last=last)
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
    found = sequences.search(text._items_, pattern, last=last)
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
    if sep is None or type(maxsplit) is not int or not 0 < maxsplit <= LONGEST_LOOP:
        raise unsupported(
            f"`.split` of unknown text, without a separator and a maxsplit from 1 to {LONGEST_LOOP}"
        )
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
        wanted = sequences.terms_of(_items(text, choice))
        position = minus(items.length, len(wanted)) if at_end else 0
        if text._path_.test(sequences.occurs_at(items, position, wanted)):
            return True
    return False


def _remove_affix(at_end: bool, text: SymbolicText, affix: object, /) -> object:
    """`removeprefix`, or with `at_end`, `removesuffix`."""
    size = _items(text, affix).length
    length = text._items_.length
    if not _has_affix(at_end, text, affix):
        return text
    return _section(text, 0, minus(length, size)) if at_end else _section(text, size, length)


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
# `method_of` checks each call against the signature at run time.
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
    "split": _split,
    "join": _join,
    "encode": unknown_functions.recode,
    "decode": unknown_functions.recode,
    **{
        name: partial(unknown_functions.call_total, name)
        for name in unknown_functions.TOTAL_METHODS
    },
}


def is_followed(kind: type[object], name: str) -> bool:
    """Whether `str` or `bytes` has this method, and the prover can follow it."""
    return name in _METHODS and hasattr(kind, name)


def method_of(text: SymbolicText, name: str) -> AnyFunction:
    """`text.name`, for a method that `is_followed`."""
    method = _METHODS[name]

    def bound(*arguments: object, **keywords: object) -> object:
        try:
            signature(method).bind(text, *arguments, **keywords)
        except TypeError:
            raise unsupported(f"`.{name}` of unknown text with these arguments") from None
        return method(text, *arguments, **keywords)

    return bound
