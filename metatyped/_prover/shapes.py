"""Shapes: the types of states, as the prover infers them.

The first shape is that of `initial`. If a step leads to a state that does not fit, the shape is
widened to cover both, and the proof starts again. So in the end it covers every reachable state.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

from metatyped._prover.containers import SymbolicText, SymbolicTuple, TextType
from metatyped._prover.identity import is_singleton
from metatyped._prover.numbers import NumberType, Symbol
from metatyped._prover.records import fields_of
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import between

INT_BOUND = 2**64
"""How far from zero a `BoundedInt` may be. Sums of these are nowhere near overflowing a float."""


@dataclass(frozen=True)
class NumberShape:
    """The shape of a `bool`, an `int` or a `Fraction`."""

    number_type: NumberType
    admits_bools: bool = True


@dataclass(frozen=True)
class BoundedInt:
    """An int from `low` to `high`, inclusive."""

    low: int = -INT_BOUND
    high: int = INT_BOUND


@dataclass(frozen=True)
class FloatShape:
    """Any float."""


@dataclass(frozen=True)
class CharacterShape:
    """A `str` of length 1."""


@dataclass(frozen=True)
class TextShape:
    """A `str` or `bytes` of any length."""

    kind: TextType


@dataclass(frozen=True)
class QueueShape:
    """A tuple of any length, whose items all have one shape."""

    item: Shape


@dataclass(frozen=True)
class RecordShape:
    """A tuple of fixed length, or a frozen dataclass."""

    cls: type[object]
    names: tuple[str, ...]
    fields: tuple[Shape, ...]


@dataclass(frozen=True, eq=False)
class SingletonShape:
    """Just this object: `None`, a member of an enum, or a sentinel."""

    value: object

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SingletonShape) and self.value is other.value


@dataclass(frozen=True)
class UnionShape:
    """A value of any of these shapes. None of them is a union, and no two can be merged."""

    options: tuple[Shape, ...]


Shape: TypeAlias = (
    NumberShape
    | BoundedInt
    | FloatShape
    | CharacterShape
    | TextShape
    | QueueShape
    | RecordShape
    | SingletonShape
    | UnionShape
)

INT = NumberShape(int)
EXACT_INT = NumberShape(int, admits_bools=False)
_BOOL = NumberShape(bool)
_INTS: tuple[Shape, ...] = _BOOL, BoundedInt(), EXACT_INT, INT
_STRINGS: tuple[Shape, ...] = CharacterShape(), TextShape(str)
_SIMPLE_SHAPES: dict[type[object], Shape] = {
    bool: _BOOL,
    int: EXACT_INT,
    Fraction: NumberShape(Fraction),
    float: FloatShape(),
    str: TextShape(str),
    bytes: TextShape(bytes),
}


def shape_of(state: object, *, bound_ints: bool, sentinels: Collection[object] = ()) -> Shape:
    """The narrowest shape of a real or symbolic value.

    For a symbolic tuple it looks at one arbitrary item, so every item is looked at on some path.
    """

    def of_part(value: object, where: str) -> Shape:
        cls = type_of(value)
        if is_singleton(value, sentinels):
            return SingletonShape(value)
        if bound_ints and _is_bounded_int(value):
            return BoundedInt()
        if isinstance(value, Symbol) and cls is int and value._may_be_bool_:
            return INT
        if _is_character(value):
            return CharacterShape()
        if cls in _SIMPLE_SHAPES:
            return _SIMPLE_SHAPES[cls]
        if isinstance(value, SymbolicTuple):
            return _queue(of_part(value._items_.at(value._items_.any_position()), f"{where}[...]"))
        fields = fields_of(value, f"`{where}`")
        shapes = (of_part(field, _field_name(where, cls, name)) for name, field in fields.items())
        return RecordShape(cls, tuple(fields), tuple(shapes))

    return of_part(state, "state")


def shape_of_text(kind: type[object]) -> TextShape:
    """The shape of any `str`, or of any `bytes`."""
    return TextShape(str if kind is str else bytes)


def _is_bounded_int(value: object) -> bool:
    if isinstance(value, Symbol) and type_of(value) is int:
        fits = between(-INT_BOUND, value._term_, INT_BOUND)
        return value._path_.is_certain(fits)
    return type(value) is int and abs(value) <= INT_BOUND


def _is_character(value: object) -> bool:
    if isinstance(value, SymbolicText):
        return type_of(value) is str and value._items_.length == 1
    return type(value) is str and len(value) == 1


def _queue(item: Shape) -> QueueShape:
    """The shape of a tuple of any length, whose items have the shape `item`.

    Bools count as ints, so that `==` can compare two such tuples.
    """
    return QueueShape(INT if item in (_BOOL, EXACT_INT) else item)


def _field_name(where: str, cls: type[object], name: str) -> str:
    """How code would refer to a field, such as `state[0]` or `state.ready`."""
    if not issubclass(cls, tuple):
        return f"{where}.{name}"
    names: object = vars(cls).get("_fields")  # of a named tuple
    if isinstance(names, tuple) and int(name) < len(names):
        return f"{where}.{names[int(name)]}"
    return f"{where}[{name}]"


def join(old: Shape, new: Shape) -> Shape:
    """A shape that covers both `old` and `new`. It equals `old` if that covers `new` already."""
    options = list(_options(old))
    for added in _options(new):
        for at, option in enumerate(options):
            if (both := _merged(option, added)) is not None:
                options[at] = both
                break
        else:
            options.append(added)
    return options[0] if len(options) == 1 else UnionShape(tuple(options))


def _options(shape: Shape) -> tuple[Shape, ...]:
    return shape.options if isinstance(shape, UnionShape) else (shape,)


def _merged(old: Shape, new: Shape) -> Shape | None:
    """One shape that covers both without a union, if they are shapes of the same type."""
    if old == new:
        return old
    if old in _INTS and new in _INTS:
        return BoundedInt() if {old, new} == {_BOOL, BoundedInt()} else INT
    if old in _STRINGS and new in _STRINGS:
        return TextShape(str)
    match old, new:
        case RecordShape(cls, names), RecordShape(other, others) if (cls, names) == (other, others):
            return RecordShape(cls, names, tuple(map(join, _parts(old), _parts(new))))
    if _is_tuple(old) and _is_tuple(new):
        return _queue(reduce(join, [*_parts(old), *_parts(new)]))
    return None


def _is_tuple(shape: Shape) -> bool:
    return isinstance(shape, QueueShape) or (isinstance(shape, RecordShape) and shape.cls is tuple)


def _parts(shape: Shape) -> tuple[Shape, ...]:
    """The shapes directly inside this one."""
    if isinstance(shape, QueueShape):
        return (shape.item,)
    if isinstance(shape, UnionShape):
        return shape.options
    return shape.fields if isinstance(shape, RecordShape) else ()


def depth(shape: Shape) -> int:
    """How deeply shapes are nested in this one."""
    return max((1 + depth(part) for part in _parts(shape)), default=0)
