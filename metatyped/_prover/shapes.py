"""States and outputs as trees: tuples and frozen dataclasses, with numbers or queues as leaves.

A shape is such a tree that stands for all those like it. The first is `initial` itself.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import is_
from types import MemberDescriptorType
from typing import TypeAlias

from metatyped._prover.numbers import NumberType, type_of
from metatyped._prover.queues import Queue, item_type
from metatyped._prover.refusal import beyond, with_article
from metatyped._specs.anatomy import is_frozen_dataclass

_NUMBERS: tuple[NumberType, ...] = bool, int, Fraction
_CONSTANTS = str, bytes, type(None)


@dataclass(frozen=True)
class Many:
    """In a shape, a tuple of any length."""

    item_type: NumberType


Leaf: TypeAlias = NumberType | Many
"""What is to go at one place in a shape."""


def _stored(record: object) -> dict[str, object]:
    """What it holds itself, in a dict or in slots, and not through its class."""
    members = (item for base in type(record).__mro__ for item in vars(base).items())
    slots = [name for name, member in members if type(member) is MemberDescriptorType]
    names = {*getattr(record, "__dict__", ()), *slots}
    return {name: getattr(record, name) for name in sorted(names) if hasattr(record, name)}


def _parts(value: object) -> dict[str, object]:
    """The branches of a tuple or a frozen dataclass, by place or by name."""
    if isinstance(value, tuple) and not getattr(value, "__dict__", None):
        return {str(place): part for place, part in enumerate(tuple.__iter__(value))}
    if is_frozen_dataclass(value):
        stored = _stored(value)
        if set(stored) <= set(getattr(type(value), "__dataclass_fields__", ())):
            return stored
    raise beyond(
        f"{with_article(type(value))} in a state or an output: "
        "use ints, bools, Fractions, tuples and frozen dataclasses"
    )


def _refilled(original: object, parts: Iterable[object]) -> object:
    """A tuple or a record of the same class, with other branches."""
    if isinstance(original, tuple):
        return tuple.__new__(type(original), parts)
    # Not by its constructor, which may compute or reject fields: this stands for any state.
    record = object.__new__(type(original))
    for name, part in zip(_parts(original), parts, strict=True):
        object.__setattr__(record, name, part)
    return record


def fill_shape(shape: object, value_for: Callable[[Leaf], object]) -> object:
    """A value of this shape, with what `value_for` gives at each leaf, from left to right."""
    if isinstance(shape, Many):
        return value_for(shape)
    for number_type in _NUMBERS:
        if type(shape) is number_type:
            return value_for(number_type)
    return _refilled(shape, [fill_shape(part, value_for) for part in _parts(shape).values()])


def widened(shape: object, value: object) -> object:
    """`shape` if it stands for `value`, or else one that does. A bool may stand for an int."""
    expected = type(shape)
    found = tuple if isinstance(value, Queue) else type_of(value)
    if (expected is int and found is bool) or (expected is found and found in _NUMBERS):
        return shape
    if found is tuple and isinstance(value, tuple | Queue):
        if isinstance(shape, Many):
            item_type((shape.item_type(),), value)  # it raises if the items are of another type
            return shape
        if type(shape) is tuple and (isinstance(value, Queue) or len(value) != len(shape)):
            return Many(item_type(shape, value))
    if expected is not found:
        was = "tuple" if expected is Many else expected.__name__
        raise _changes(f"{was} to {found.__name__}")
    old, new = _parts(shape), _parts(value)
    if old.keys() != new.keys():
        raise _changes("its fields")
    wider = list(map(widened, old.values(), new.values()))
    return shape if all(map(is_, wider, old.values())) else _refilled(shape, wider)


def _changes(how: str) -> Exception:
    return beyond(f"a state that changes from the shape of `initial` ({how})")


def holds_queue(value: object) -> bool:
    """Whether this is a queue, or has one among its leaves."""
    if isinstance(value, tuple):
        return any(map(holds_queue, tuple.__iter__(value)))
    if is_frozen_dataclass(value):
        return any(map(holds_queue, _stored(value).values()))
    return isinstance(value, Queue)


def equal(one: object, other: object) -> bool:
    """Equality that no code in the subset can see through. A user's `==` may be more lenient."""
    if isinstance(one, Queue) or isinstance(other, Queue):
        return {type(one), type(other)} <= {Queue, tuple} and one == other
    types = {int if found is bool else found for found in map(type_of, (one, other))}
    if types <= {*_NUMBERS, *_CONSTANTS}:
        return len(types) == 1 and one == other
    if len(types) > 1:
        return False
    ones, others = _parts(one), _parts(other)
    return ones.keys() == others.keys() and all(map(equal, ones.values(), others.values()))
