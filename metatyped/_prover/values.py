"""Making a value of a given shape: a symbolic one, or a real one from the solver's model.

Each number in a value is declared under a `meaning` that says where in the value it is. Inside a
sequence it is a function of the position, and inside nested sequences of several `positions`. The
two halves of this file walk a shape in the same way, so the second finds what the first declared.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import assert_never

from metatyped._prover.containers import (
    LAST_BYTE,
    LAST_CODE_POINT,
    SymbolicText,
    SymbolicTuple,
    as_number,
    character,
)
from metatyped._prover.numbers import NumberType, unknown_number
from metatyped._prover.paths import Path
from metatyped._prover.records import build_record, symbolic_record
from metatyped._prover.sequences import SymbolicItems, length_meaning, unknown_items
from metatyped._prover.shapes import (
    BoundedInt,
    CharacterShape,
    FloatShape,
    NumberShape,
    QueueShape,
    RecordShape,
    Shape,
    SingletonShape,
    TextShape,
    UnionShape,
)
from metatyped._prover.solver import Model
from metatyped._prover.symbolic import UnknownFloat
from metatyped._prover.terms import Index, between, equals
from metatyped._support.variables import T

_CODE_POINT = BoundedInt(0, LAST_CODE_POINT)
_BYTE = BoundedInt(0, LAST_BYTE)
LONGEST_EXAMPLE = 2**25
"""The most items in one sequence of a counterexample."""
LONGEST_FULL_EXAMPLE = 40
"""The most items in a sequence for which the solver is told every fact at every position."""


def symbolic_value(
    path: Path, shape: Shape, meaning: str, positions: tuple[Index, ...] = ()
) -> object:
    """An unknown value of this shape. The path branches on the options of a union."""
    match shape:
        case NumberShape(number_type, admits_bools):
            number = unknown_number(path, number_type, meaning, positions)
            return number if admits_bools else as_number(path, number._term_)
        case BoundedInt():
            return _bounded_symbol(path, shape, meaning, positions)
        case FloatShape():
            return UnknownFloat(path, path.declare("Int", meaning, positions))
        case CharacterShape():
            return character(path, symbolic_value(path, _CODE_POINT, meaning, positions))
        case TextShape(kind):
            code = _CODE_POINT if kind is str else _BYTE
            return SymbolicText(kind, symbolic_items(path, code, meaning, positions))
        case QueueShape(item):
            return SymbolicTuple(tuple, symbolic_items(path, item, meaning, positions))
        case RecordShape(cls, names, fields):
            parts = [
                symbolic_value(path, field, f"{meaning}.{name}", positions)
                for name, field in zip(names, fields, strict=True)
            ]
            return symbolic_record(cls, names, parts)
        case SingletonShape(value):
            return value
        case UnionShape(options):
            at = _option(shape, meaning, lambda flag: unknown_number(path, bool, flag, positions))
            return symbolic_value(path, options[at], f"{meaning} as {at}", positions)
        case _:
            assert_never(shape)


def _option(union: UnionShape, meaning: str, is_set: Callable[[str], object]) -> int:
    """Which option a value has: the first whose unknown flag is set, or else the last."""
    last = len(union.options) - 1
    return next((at for at in range(last) if is_set(f"{meaning} is {at}")), last)


def _bounded_symbol(
    path: Path, bounds: BoundedInt, meaning: str, positions: tuple[Index, ...]
) -> object:
    number = unknown_number(path, int, meaning, positions)
    path.assume(between(bounds.low, number._term_, bounds.high))
    if bounds == _CODE_POINT:
        path.characters.append(number._term_)
    return number


def symbolic_items(
    path: Path, item: Shape, meaning: str, positions: tuple[Index, ...]
) -> SymbolicItems:
    """Any number of unknown items of one shape."""

    def read(position: Index) -> object:
        return symbolic_value(path, item, f"{meaning}[]", (*positions, position))

    number_type: NumberType | None = None
    if isinstance(item, BoundedInt):
        number_type = int
    elif isinstance(item, NumberShape):
        number_type = item.number_type
    return unknown_items(path, meaning, positions, read, number_type)


def name_arguments(path: Path) -> None:
    """Give each of `path.arguments` a name, by which `ModelReader` can get its value."""
    for argument in list(path.arguments):
        path.assume(equals(path.declare("Int", f"value of {argument}"), argument))


@dataclass(frozen=True)
class ModelReader:
    """Reads real values from a model of a path's script.

    A part that the path never read is unconstrained, so it is forced into its range here.
    """

    path: Path
    model: Model

    def value(self, shape: Shape, meaning: str, positions: tuple[int, ...] = ()) -> object:
        """The value that the model gives to `symbolic_value(path, shape, meaning, positions)`."""
        match shape:
            case NumberShape() | BoundedInt() | FloatShape():
                return _as_number(shape, self._number(meaning, positions))
            case CharacterShape():
                return self._character(meaning, positions)
            case TextShape(kind):
                if kind is bytes:
                    return bytes(self._items(self._byte, meaning, positions))
                return "".join(self._items(self._character, meaning, positions))
            case QueueShape(item):
                return tuple(self._items(partial(self.value, item), meaning, positions))
            case RecordShape(cls, names, fields):
                parts = [
                    self.value(field, f"{meaning}.{name}", positions)
                    for name, field in zip(names, fields, strict=True)
                ]
                return build_record(cls, names, parts)
            case SingletonShape(value):
                return value
            case UnionShape(options):
                chosen = _option(shape, meaning, lambda flag: self._number(flag, positions) > 0)
                return self.value(options[chosen], f"{meaning} as {chosen}", positions)
            case _:
                assert_never(shape)

    def _number(self, meaning: str, positions: tuple[int, ...]) -> Fraction:
        return self.model.value(self.path.name_of(meaning), positions)

    def _byte(self, meaning: str, positions: tuple[int, ...]) -> int:
        if self.path.name_of(meaning) is None:
            return ord("a")  # the path never read this byte, so any will do
        return _clamped(_BYTE, self._number(meaning, positions))

    def _character(self, meaning: str, positions: tuple[int, ...]) -> str:
        if self.path.name_of(meaning) is None:
            return "a"  # the path never read this character, so any will do
        return chr(_clamped(_CODE_POINT, self._number(meaning, positions)))

    def _items(
        self, read: Callable[[str, tuple[int, ...]], T], meaning: str, positions: tuple[int, ...]
    ) -> list[T]:
        """The items of a sequence, each of which `read` gives for its meaning and positions."""
        length = min(int(self._number(length_meaning(meaning), positions)), LONGEST_EXAMPLE)
        if length <= LONGEST_FULL_EXAMPLE:
            return [read(f"{meaning}[]", (*positions, at)) for at in range(length)]
        # The model says nothing useful about the items that the path did not read.
        items = [read("an item that was never read", ())] * length
        for argument in self.path.arguments:
            if 0 <= (at := int(self._number(f"value of {argument}", ()))) < length:
                items[at] = read(f"{meaning}[]", (*positions, at))
        return items


def _as_number(shape: NumberShape | BoundedInt | FloatShape, number: Fraction) -> object:
    if isinstance(shape, BoundedInt):
        return _clamped(shape, number)
    if isinstance(shape, FloatShape):
        return float(number)
    return number > 0 if shape.number_type is bool else shape.number_type(number)


def _clamped(bounds: BoundedInt, number: Fraction) -> int:
    return min(max(int(number), bounds.low), bounds.high)
