"""Shapes: the types of states, as the prover infers them.

The first shape is that of `initial`. If a step leads to a state that does not fit, the shape is
widened to cover both, and the proof starts again. So in the end it covers every reachable state.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from types import NoneType
from typing import TypeAlias, assert_never

from metatyped._prover.containers import SymbolicText, SymbolicTuple, TextType
from metatyped._prover.numbers import NumberType, Symbol
from metatyped._prover.records import fields_of
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import between
from metatyped._prover.unsupported import unsupported

INT_BOUND = 2**64
"""How far from zero a `BoundedInt` may be. Sums of these are nowhere near overflowing a float."""


@dataclass(frozen=True)
class NumberShape:
    """The shape of a `bool`, an `int` or a `Fraction`. The shape of an int admits bools too."""

    number_type: NumberType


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


@dataclass(frozen=True)
class OptionalShape:
    """`None`, or else a value of the shape `inner`, if there is one."""

    inner: Shape | None = None


Shape: TypeAlias = (
    NumberShape
    | BoundedInt
    | FloatShape
    | CharacterShape
    | TextShape
    | QueueShape
    | RecordShape
    | OptionalShape
)

INT = NumberShape(int)
_BOOL = NumberShape(bool)
_INTS_NARROWEST_FIRST: tuple[Shape, ...] = _BOOL, BoundedInt(), INT
_STRINGS_NARROWEST_FIRST: tuple[Shape, ...] = CharacterShape(), TextShape(str)
_SIMPLE_SHAPES: dict[type[object], Shape] = {
    bool: _BOOL,
    int: INT,
    Fraction: NumberShape(Fraction),
    float: FloatShape(),
    str: TextShape(str),
    bytes: TextShape(bytes),
    NoneType: OptionalShape(),
}


def shape_of(value: object, *, bound_ints: bool, where: str = "state") -> Shape:
    """The narrowest shape of a real or symbolic value. `where` is its name in a message.

    For a symbolic tuple it looks at one arbitrary item, so every item is looked at on some path.
    """
    if bound_ints and _is_bounded_int(value):
        return BoundedInt()
    if _is_character(value):
        return CharacterShape()
    if type_of(value) in _SIMPLE_SHAPES:
        return _SIMPLE_SHAPES[type_of(value)]
    if isinstance(value, SymbolicTuple):
        item = value._items_.at(value._items_.any_position())
        return _queue(shape_of(item, bound_ints=bound_ints, where=f"{where}[...]"))
    fields = fields_of(value, f"`{where}`")
    shapes = (
        shape_of(field, bound_ints=bound_ints, where=_field_name(where, type(value), name))
        for name, field in fields.items()
    )
    return RecordShape(type(value), tuple(fields), tuple(shapes))


def _is_bounded_int(value: object) -> bool:
    if isinstance(value, Symbol) and type_of(value) is int:
        fits = between(-INT_BOUND, value._term_, INT_BOUND)
        return not value._path_.is_possible(f"(not {fits})")
    return type(value) is int and abs(value) <= INT_BOUND


def _is_character(value: object) -> bool:
    if isinstance(value, SymbolicText):
        return type_of(value) is str and value._items_.length == 1
    return type(value) is str and len(value) == 1


def _queue(item: Shape) -> QueueShape:
    """The shape of a tuple of any length, whose items have the shape `item`.

    Bools count as ints, so that `==` can compare two such tuples.
    """
    return QueueShape(INT if item == _BOOL else item)


def _field_name(where: str, cls: type[object], name: str) -> str:
    """How code would refer to a field, such as `state[0]` or `state.ready`."""
    if not issubclass(cls, tuple):
        return f"{where}.{name}"
    names: object = vars(cls).get("_fields")  # of a named tuple
    if isinstance(names, tuple) and int(name) < len(names):
        return f"{where}.{names[int(name)]}"
    return f"{where}[{name}]"


def join(old: Shape, new: Shape, where: str = "state") -> Shape:
    """A shape that covers both `old` and `new`. It equals `old` if that covers `new` already."""
    if old == new:
        return old
    for chain in _INTS_NARROWEST_FIRST, _STRINGS_NARROWEST_FIRST:
        if old in chain and new in chain:
            return max(old, new, key=chain.index)
    if isinstance(old, OptionalShape) or isinstance(new, OptionalShape):
        inners = [
            shape.inner if isinstance(shape, OptionalShape) else shape for shape in (old, new)
        ]
        return OptionalShape(_join_all([inner for inner in inners if inner is not None], where))
    match old, new:
        case RecordShape(cls, names), RecordShape(other, others) if (cls, names) == (other, others):
            places = (_field_name(where, cls, name) for name in names)
            return RecordShape(cls, names, tuple(map(join, _parts(old), _parts(new), places)))
    if _python_type(old) is tuple and _python_type(new) is tuple:
        return _queue(_join_all([*_parts(old), *_parts(new)], f"{where}[...]"))
    before, after = _python_type(old).__name__, _python_type(new).__name__
    how = "its fields" if before == after else f"from {before} to {after}"
    raise unsupported(f"a state in which `{where}` changes {how}")


def _join_all(shapes: list[Shape], where: str) -> Shape:
    return reduce(lambda old, new: join(old, new, where), shapes)


def _python_type(shape: Shape) -> type[object]:
    match shape:
        case NumberShape(cls) | TextShape(cls) | RecordShape(cls):
            return cls
        case BoundedInt():
            return int
        case FloatShape():
            return float
        case CharacterShape():
            return str
        case QueueShape():
            return tuple
        case OptionalShape():
            return NoneType
        case _:
            assert_never(shape)


def _parts(shape: Shape) -> tuple[Shape, ...]:
    """The shapes directly inside this one."""
    if isinstance(shape, QueueShape):
        return (shape.item,)
    if isinstance(shape, OptionalShape) and shape.inner is not None:
        return (shape.inner,)
    return shape.fields if isinstance(shape, RecordShape) else ()


def depth(shape: Shape) -> int:
    """How deeply shapes are nested in this one."""
    return max((1 + depth(part) for part in _parts(shape)), default=0)
