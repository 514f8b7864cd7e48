"""Symbolic tuples, text and bytes: Python's operators, on the sequences of `sequences.py`.

Python makes `len` give a real int, `(*queue, item)` a real tuple, and `x in "abc"` insist on a real
`str`. Instrumented code calls the functions at the end of this file instead. Code that is not
instrumented can do less with a symbolic sequence, but never anything different.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence, Sized
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import TypeAlias, final

from metatyped._prover import sequences
from metatyped._prover.numbers import Symbol, term_of
from metatyped._prover.paths import Path
from metatyped._prover.sequences import SymbolicItems, literal
from metatyped._prover.symbolic import HASHING, Symbolic, describe, is_unrelated, plain, type_of
from metatyped._prover.terms import Index, any_of, between, equals, less
from metatyped._prover.unsupported import unsupported, unsupported_method

TextType: TypeAlias = type[str] | type[bytes]

LAST_CODE_POINT = 0x10FFFF
LAST_BYTE = 0xFF


def as_index(path: Path, value: object) -> Index:
    """A real or symbolic int as an `Index`."""
    value = plain(value)
    if type_of(value) not in (int, bool):
        raise unsupported(f"{describe(value)} as an index")
    return int(value) if isinstance(value, int) else term_of(path, value)


def as_number(path: Path, index: Index) -> int | Symbol:
    """An `Index` as a value for the user's code."""
    return index if isinstance(index, int) else Symbol(path, int, index)


def items_of(path: Path, kind: type[object], value: object) -> SymbolicItems:
    """The items of a real or symbolic sequence, which must be of exactly this kind."""
    value = plain(value)
    if type_of(value) is kind:
        if isinstance(value, SymbolicSequence):
            return value._items_
        if isinstance(value, str):
            return literal(path, list(map(ord, value)))
        if isinstance(value, tuple | bytes):
            return literal(path, value)
    # `None` is a common mistake. Raise as Python would, so that running the real code can confirm
    # it as a counterexample.
    if value is None:
        raise TypeError(f"None where {kind.__name__} is needed")
    raise unsupported(f"an unknown {kind.__name__} together with {describe(value)}")


@final
class _Iterator:
    """An iterator over a symbolic sequence. A built-in one would show its class in its `repr`."""

    __slots__ = ("_items_",)

    def __init__(self, items: Iterator[object]) -> None:
        self._items_ = items

    def __iter__(self) -> _Iterator:
        return self

    def __next__(self) -> object:
        return next(self._items_)

    __repr__ = unsupported_method("the `repr` of an iterator")


class SymbolicSequence(Symbolic):
    """What tuples, text and bytes have in common.

    It has no `__getitem__`, since `"text" % sequence` would then take it for a mapping.
    """

    __slots__ = ("_items_",)

    def __init__(self, kind: type[object], items: SymbolicItems) -> None:
        super().__init__(items.path, kind)
        self._items_ = items

    def __add__(self, other: object) -> SymbolicSequence:
        return _like(self, sequences.concatenate(self._items_, _operand(self, other)))

    def __radd__(self, other: object) -> SymbolicSequence:
        return _like(self, sequences.concatenate(_operand(self, other), self._items_))

    def __eq__(self, other: object) -> bool:
        if is_unrelated(self, other):
            return NotImplemented
        left, right = self._items_, _operand(self, other)
        if left.length == 0 or right.length == 0:
            return self._path_.test(equals(left.length, right.length))
        if left.number_type is None or left.number_type is not right.number_type:
            raise unsupported("`==` on tuples of unknown length, unless of one type of number")
        return self._path_.test(sequences.equality(left, right))

    def __bool__(self) -> bool:
        return self._path_.test(less(0, self._items_.length))

    def __iter__(self) -> Iterator[object]:
        return _Iterator(_as_item(self, item) for item in self._items_)

    def __reversed__(self) -> Iterator[object]:
        return _Iterator(reversed(list(self)))

    def __len__(self) -> int:
        return sum(1 for _ in self._items_)

    __hash__ = HASHING
    __mul__ = __rmul__ = unsupported_method("`*` on a tuple or text of unknown length")


def _operand(sequence: SymbolicSequence, other: object) -> SymbolicItems:
    return items_of(sequence._path_, sequence._python_type_, other)


def _like(sequence: SymbolicSequence, items: SymbolicItems) -> SymbolicSequence:
    """A sequence of the same kind, with other items."""
    return type(sequence)(sequence._python_type_, items)


def _as_item(sequence: SymbolicSequence, item: object) -> object:
    """What Python gives for a stored item. For a `str`, that is a string and not a code point."""
    return character(sequence._path_, item) if sequence._python_type_ is str else item


@final
class SymbolicTuple(SymbolicSequence):
    """A tuple of unknown length."""

    __slots__ = ()
    __lt__ = __le__ = __gt__ = __ge__ = unsupported_method("the order of tuples of unknown length")


# Make `SymbolicTuple` match sequence patterns in `match`. Text must not, as `str` does not.
Sequence.register(SymbolicTuple)


def _ordering(*accepted: int) -> Callable[[SymbolicText, object], bool]:
    """A comparison method for texts, which is true if the result of `_order` is in `accepted`."""
    return lambda text, other: _order(text._items_, _operand(text, other)) in accepted


def _order(left: SymbolicItems, right: SymbolicItems) -> int:
    """-1, 0 or 1, as `left` sorts before, with or after `right`."""
    path = left.path
    for one, other in zip(left, right, strict=False):
        codes = as_index(path, one), as_index(path, other)
        if not path.test(equals(*codes)):
            return -1 if path.test(less(*codes)) else 1
    if path.test(equals(left.length, right.length)):
        return 0
    return -1 if path.test(less(left.length, right.length)) else 1


@final
class SymbolicText(SymbolicSequence):
    """An unknown `str` or `bytes`. Its methods are in `methods.py`."""

    __slots__ = ()

    def __init__(self, kind: type[object], items: SymbolicItems) -> None:
        super().__init__(kind, items)
        items.path.has_text = True

    def __contains__(self, part: object) -> bool:
        found = sequences.search(self._items_, pattern_of(self, part))
        return self._path_.test(less(-1, found))

    __lt__ = _ordering(-1)
    __le__ = _ordering(-1, 0)
    __gt__ = _ordering(1)
    __ge__ = _ordering(0, 1)
    __int__ = __float__ = unsupported_method("a number that is parsed from unknown text")
    __bytes__ = __mod__ = unsupported_method("this conversion or formatting of unknown text")


def character(path: Path, code_point: object) -> SymbolicText:
    """The `str` of one real or symbolic code point."""
    return SymbolicText(str, literal(path, [code_point]))


def as_text(path: Path, value: str | bytes | SymbolicText) -> SymbolicText:
    """Real or symbolic text, as symbolic text."""
    return SymbolicText(type_of(value), items_of(path, type_of(value), value))


def checked_byte(path: Path, value: object) -> object:
    """A real or symbolic int. As in Python, it is a `ValueError` if it does not fit in a byte."""
    index = as_index(path, value)
    if not path.test(between(0, index, LAST_BYTE)):
        raise ValueError("bytes must be in range(0, 256)")
    return as_number(path, index)


def pattern_of(text: SymbolicText, part: object) -> SymbolicItems:
    """The items that `in` or `find` looks for in `text`. For `bytes`, `part` may be one int."""
    if text._python_type_ is bytes and type_of(plain(part)) in (int, bool):
        return literal(text._path_, [checked_byte(text._path_, part)])
    return _operand(text, part)


@dataclass(frozen=True)
class _Subscriptable:
    """A symbolic sequence that is about to be indexed or sliced. User code never sees this."""

    sequence: SymbolicSequence

    def __getitem__(self, index: object) -> object:
        items = self.sequence._items_
        if isinstance(index, slice):
            if index.step is not None:
                raise unsupported("a slice with a step, of a sequence of unknown length")
            bounds = slice_bounds(items, index.start, index.stop)
            return _like(self.sequence, sequences.section(items, *bounds))
        position = sequences.from_start(items, as_index(items.path, index))
        if not items.path.test(items.has_position(position)):
            raise IndexError("index out of range")
        return _as_item(self.sequence, items.at(position))


def slice_bounds(items: SymbolicItems, start: object, stop: object) -> tuple[Index, Index]:
    """The positions at which `[start:stop]` starts and stops."""
    path = items.path
    return (
        0 if start is None else sequences.slice_bound(items, as_index(path, start)),
        items.length if stop is None else sequences.slice_bound(items, as_index(path, stop)),
    )


@dataclass(frozen=True)
class _ConstantContainer:
    """Real text, or a set of strings, on the right of `in`. User code never sees this."""

    container: Container[object]

    def __contains__(self, part: object) -> bool:
        if isinstance(part, Symbol) and isinstance(self.container, bytes):
            byte = as_index(part._path_, checked_byte(part._path_, part))
            return part._path_.test(any_of(*(equals(byte, member) for member in self.container)))
        if isinstance(part, Symbolic) and isinstance(self.container, str | bytes):
            return part in as_text(part._path_, self.container)
        if isinstance(part, SymbolicText) and isinstance(self.container, frozenset):
            members: list[object] = list(self.container)
            if all(type(member) is part._python_type_ for member in members):
                return any(part == member for member in members)
        return part in self.container


@dataclass(frozen=True)
class _Starred:
    """A symbolic tuple after a `*` in a tuple display. User code never sees this."""

    sequence: SymbolicTuple


def length(value: Sized, /) -> object:
    """`len`, which for a symbolic sequence may be a symbol."""
    if isinstance(value, SymbolicSequence):
        return as_number(value._path_, value._items_.length)
    return len(value)


def subscriptable(value: object) -> object:
    """What to index or slice in place of this value."""
    return _Subscriptable(value) if isinstance(value, SymbolicSequence) else value


def searchable(value: Container[object]) -> object:
    """What to put on the right of `in`, in place of this value."""
    return _ConstantContainer(value) if type(value) in (str, bytes, frozenset) else value


def starred(value: object) -> object:
    """What to put after a star in a tuple display, which `finish_display` then completes."""
    return [_Starred(value)] if isinstance(value, SymbolicTuple) else value


def finish_display(display: tuple[object, ...]) -> object:
    """The value of a tuple display. It is symbolic if a symbolic tuple was unpacked into it."""
    if not any(isinstance(part, _Starred) for part in display):
        return display
    parts = [part.sequence if isinstance(part, _Starred) else (part,) for part in display]
    return reduce(add, parts)
