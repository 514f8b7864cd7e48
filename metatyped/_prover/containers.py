"""Symbolic tuples, text and bytes: Python's operators, on the sequences of `sequences.py`.

What Python does not leave to these classes, such as `len` and `[]`, is in `operators.py` and
`builtin_functions.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias, final

from metatyped._prover import searching, sequences
from metatyped._prover.numbers import Symbol, term_of
from metatyped._prover.paths import Path
from metatyped._prover.sequences import SymbolicItems, literal
from metatyped._prover.symbolic import HASHING, Symbolic, describe, is_unrelated, plain, type_of
from metatyped._prover.terms import Index, between, equals, less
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
    return index if isinstance(index, int) else Symbol(path, int, index, may_be_bool=False)


def items_of(path: Path, kind: type[object], value: object) -> SymbolicItems:
    """The items of a real or symbolic sequence, which must be of exactly this kind."""
    value = plain(value)
    if type_of(value) is kind:
        if isinstance(value, SymbolicSequence):
            return value._items_
        if isinstance(value, str):
            return literal(path, list(map(ord, value)))
        if isinstance(value, tuple | list | bytes):
            return literal(path, tuple(value))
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
        return self._path_.test(searching.equality(left, right))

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
    path = sequence._path_
    if sequence._python_type_ is bytes:
        return as_number(path, as_index(path, item))
    return character(path, item) if sequence._python_type_ is str else item


def elements(sequence: SymbolicSequence) -> SymbolicItems:
    """The items as Python gives them to a loop."""
    items = sequence._items_
    if sequence._python_type_ is not str:
        return items
    return replace(items, read=lambda at: character(items.path, items.read(at)), number_type=None)


@final
class SymbolicTuple(SymbolicSequence):
    """A tuple of unknown length."""

    __slots__ = ()
    __lt__ = __le__ = __gt__ = __ge__ = unsupported_method("the order of tuples of unknown length")


@final
class SymbolicList(SymbolicSequence):
    """A list of unknown length, such as `rest` after `first, *rest = queue`. It cannot change."""

    __slots__ = ()
    __iadd__ = __radd__ = __lt__ = __le__ = __gt__ = __ge__ = unsupported_method(
        "this use of a list of unknown length: make it a tuple first"
    )


# Make these match sequence patterns in `match`. Text must not, as `str` does not.
Sequence.register(SymbolicTuple)
Sequence.register(SymbolicList)


def as_tuple(value: object) -> SymbolicTuple | None:
    """`tuple(value)`, or `None` if a real tuple can be made, with which code can do more."""
    if isinstance(value, SymbolicTuple):
        return value
    if isinstance(value, SymbolicSequence) and not value._items_.is_short():
        return SymbolicTuple(tuple, elements(value))
    return None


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
        found = searching.search(self._items_, pattern_of(self, part))
        return self._path_.test(less(-1, found))

    __lt__ = _ordering(-1)
    __le__ = _ordering(-1, 0)
    __gt__ = _ordering(1)
    __ge__ = _ordering(0, 1)
    __int__ = __float__ = unsupported_method("this parsing of unknown text: write `int(text)`")
    __bytes__ = __mod__ = unsupported_method("this formatting of unknown text: write an f-string")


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


def subscript(sequence: SymbolicSequence, index: object) -> object:
    """`sequence[index]`."""
    path, items = sequence._path_, sequence._items_
    if isinstance(index, slice):
        if index.step is not None:
            raise unsupported("a slice with a step, of a sequence of unknown length")
        bounds = slice_bounds(items, index.start, index.stop)
        return _like(sequence, sequences.section(items, *bounds))
    position = sequences.from_start(path, items.length, as_index(path, index))
    if not path.test(items.has_position(position)):
        raise IndexError("index out of range")
    return _as_item(sequence, items.at(position))


def slice_bounds(items: SymbolicItems, start: object, stop: object) -> tuple[Index, Index]:
    """The positions at which `[start:stop]` starts and stops."""
    path = items.path
    return (
        0 if start is None else sequences.slice_bound(items, as_index(path, start)),
        items.length if stop is None else sequences.slice_bound(items, as_index(path, stop)),
    )
