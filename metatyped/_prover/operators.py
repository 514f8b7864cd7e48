"""What instrumented code calls in place of `[]`, `in`, `*` and the stars of unpacking.

Python gives a symbolic operand no say in `"abc"[n]` or `text in "abc"`, and makes `(*queue, item)`
a real tuple. Each function here does just what Python does, unless an operand is symbolic. Code
that is not instrumented can do less with a symbolic value, but never anything different.
"""

import sys
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from types import MappingProxyType
from typing import Protocol

from metatyped._prover import containers, sequences, tables, unknown_functions
from metatyped._prover.containers import (
    SymbolicList,
    SymbolicSequence,
    SymbolicText,
    SymbolicTuple,
    as_index,
    as_text,
    checked_byte,
    items_of,
)
from metatyped._prover.numbers import Symbol
from metatyped._prover.paths import Path
from metatyped._prover.shapes import shape_of_text
from metatyped._prover.symbolic import Symbolic, plain, type_of
from metatyped._prover.terms import all_of, among, any_of, between, equals, less, minus, plus
from metatyped._prover.unsupported import unsupported

MAPPINGS = dict, MappingProxyType
_LARGE_COUNT = 2**16


class _Subscriptable(Protocol):
    def __getitem__(self, key: object, /) -> object: ...


def subscript(container: _Subscriptable, key: object) -> object:
    """`container[key]`."""
    table: object = container
    if isinstance(table, SymbolicSequence):
        return containers.subscript(table, key)
    if isinstance(table, Mapping) and type(table) in MAPPINGS:
        lookup = tables.by_key(key, table.items())
        if lookup is not None:
            return lookup.result_or_raise(KeyError("the key is not in the table"))
    elif isinstance(key, Symbol) and isinstance(table, Sequence):
        is_table = type(table) in (str, bytes, tuple, list)
        if is_table and type_of(key) in (int, bool):
            return tables.by_index(key, table).result_or_raise(IndexError("index out of range"))
    return container[key]


def sliced(container: _Subscriptable, start: object, stop: object) -> object:
    """`container[start:stop]`."""
    return subscript(container, slice(start, stop))


def contains(part: object, container: Container[object]) -> bool:
    """`part in container`."""
    table = plain(container)
    if isinstance(part, Symbol) and type_of(part) in (int, bool):
        path = part._path_
        if type(table) is bytes:
            return path.test(among(as_index(path, checked_byte(path, part)), table))
        if type(table) is range and table.step == 1:
            return path.test(between(table.start, as_index(path, part), table.stop - 1))
    if isinstance(part, Symbolic) and (type(table) is str or type(table) is bytes):
        return part in as_text(part._path_, table)
    if isinstance(table, Iterable) and type(table) in (tuple, list, set, frozenset, *MAPPINGS):
        lookup = tables.by_key(part, ((member, None) for member in table))
        if lookup is not None:
            return lookup.succeeds()
    return part in container


def multiply(usual: Callable[[object, object], object], left: object, right: object) -> object:
    """`left * right` or `left *= right`, which `usual` does unless it repeats a sequence."""
    for unit, count in (left, right), (right, left):
        if type_of(unit) in (str, bytes, tuple) and type_of(plain(count)) in (int, bool):
            for operand in unit, count:
                if isinstance(operand, Symbolic):
                    return repeated(operand._path_, unit, count)
    return usual(left, right)


def repeated(path: Path, unit: object, count: object) -> object:
    """`unit * count`, for text or a tuple. A result that is too long counts as lack of memory."""
    kind = type_of(unit)
    items, times = items_of(path, kind, unit), as_index(path, count)
    is_huge_but_empty = all_of(less(sys.maxsize, times), equals(items.length, 0))
    if path.test(any_of(less(times, -sys.maxsize - 1), is_huge_but_empty)):
        raise OverflowError("cannot fit 'int' into an index-sized integer")
    if items.length == 0:
        return unit
    if isinstance(times, str) and not path.is_certain(less(times, _LARGE_COUNT)):
        path.may_expand = True
    if isinstance(items.length, int):
        copies = sequences.repeat(items, items.length, times)
        return SymbolicTuple(kind, copies) if kind is tuple else SymbolicText(kind, copies)
    if kind is tuple:
        raise unsupported("`*` on a tuple of unknown length")
    return unknown_functions.call(path, "*", [unit, count]).result(shape_of_text(kind))


@dataclass(frozen=True)
class _Starred:
    """An unknown number of items, in the place of one. User code never sees this."""

    sequence: SymbolicSequence


def starred(value: object) -> object:
    """What to put after a star in a tuple display, which `finish_display` then completes."""
    whole = containers.as_tuple(value)
    return value if whole is None else [_Starred(whole)]


def finish_display(display: tuple[object, ...]) -> object:
    """The value of a tuple display. It is symbolic if a symbolic tuple was unpacked into it."""
    if not any(isinstance(part, _Starred) for part in display):
        return display
    parts = [part.sequence if isinstance(part, _Starred) else (part,) for part in display]
    return reduce(add, parts)


def start_unpacking(before: int, after: int, value: object) -> object:
    """What to unpack for `first, *rest = value`, with so many names before and after the star."""
    if not isinstance(value, SymbolicSequence) or value._items_.is_short():
        return value
    items = containers.elements(value)
    if items.path.test(less(items.length, before + after)):
        raise ValueError("not enough values to unpack")
    end = minus(items.length, after)
    rest = SymbolicList(list, sequences.section(items, before, end))
    last = [items.at(plus(end, at)) for at in range(after)]
    return (*map(items.at, range(before)), _Starred(rest), *last)


def finish_unpacking(rest: list[object]) -> object:
    """The value of the starred name, after `start_unpacking`."""
    return rest[0].sequence if rest and isinstance(rest[0], _Starred) else rest
