"""States and outputs as trees: tuples and frozen dataclasses, with numbers or queues as leaves.

A shape is such a tree that stands for all those like it. The first is `initial` itself.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import is_
from types import MemberDescriptorType

from metatyped._prover.numbers import Kind, kind_of
from metatyped._prover.queues import Queue, item_kind
from metatyped._prover.refusal import beyond
from metatyped._specs.anatomy import is_frozen_dataclass

_NUMBERS: tuple[Kind, ...] = bool, int, Fraction
_CONSTANTS = str, bytes, type(None)


@dataclass(frozen=True)
class Many:
    """In a shape, a tuple of any length."""

    kind: Kind


def _stored(record: object) -> dict[str, object]:
    """What it holds itself, in a dict or in slots, and not through its class."""
    members = (item for base in type(record).__mro__ for item in vars(base).items())
    slots = [name for name, member in members if type(member) is MemberDescriptorType]
    names = {*getattr(record, "__dict__", ()), *slots}
    return {name: getattr(record, name) for name in sorted(names) if hasattr(record, name)}


def _parts(value: object) -> dict[str, object]:
    if isinstance(value, tuple) and not getattr(value, "__dict__", None):
        return {str(place): part for place, part in enumerate(tuple.__iter__(value))}
    fields = getattr(type(value), "__dataclass_fields__", ())
    if is_frozen_dataclass(value) and set(stored := _stored(value)) <= set(fields):
        return stored
    raise beyond(
        f"a {type(value).__name__} in a state or an output: "
        "use ints, bools, Fractions, tuples and frozen dataclasses"
    )


def _refilled(example: object, parts: Iterable[object]) -> object:
    if isinstance(example, tuple):
        return tuple.__new__(type(example), parts)
    # Not by its constructor, which may compute or reject fields: this stands for any state.
    record = object.__new__(type(example))
    for name, part in zip(_parts(example), parts, strict=True):
        object.__setattr__(record, name, part)
    return record


def like(shape: object, leaf: Callable[[Kind | Many], object]) -> object:
    """A value of this shape, with other numbers in it."""
    if isinstance(shape, Many):
        return leaf(shape)
    for kind in _NUMBERS:
        if type(shape) is kind:
            return leaf(kind)
    return _refilled(shape, [like(part, leaf) for part in _parts(shape).values()])


def widened(shape: object, value: object) -> object:
    """`shape` if it stands for `value`, or else one that does. A bool may stand for an int."""
    expected, found = type(shape), tuple if isinstance(value, Queue) else kind_of(value)
    if (expected, found) == (int, bool) or (expected is found and found in _NUMBERS):
        return shape
    if found is tuple and isinstance(value, tuple | Queue):
        if isinstance(shape, Many):
            item_kind((shape.kind(),), value)
            return shape
        if type(shape) is tuple and (isinstance(value, Queue) or len(value) != len(shape)):
            return Many(item_kind(shape, value))
    if expected is not found or (parts := _parts(shape)).keys() != _parts(value).keys():
        was = "tuple" if expected is Many else expected.__name__
        change = "its fields" if expected is found else f"{was} to {found.__name__}"
        raise beyond(f"a state that changes from the shape of `initial` ({change})")
    wider = list(map(widened, parts.values(), _parts(value).values()))
    return shape if all(map(is_, wider, parts.values())) else _refilled(shape, wider)


def holds_queue(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(holds_queue, tuple.__iter__(value)))
    if is_frozen_dataclass(value):
        return any(map(holds_queue, _stored(value).values()))
    return isinstance(value, Queue)


def equal(one: object, other: object) -> bool:
    """Equality that no code in the subset can see through. A user's `==` may be more lenient."""
    if isinstance(one, Queue) or isinstance(other, Queue):
        return {type(one), type(other)} <= {Queue, tuple} and one == other
    kinds = {int if kind is bool else kind for kind in map(kind_of, (one, other))}
    if kinds <= {*_NUMBERS, *_CONSTANTS}:
        return len(kinds) == 1 and one == other
    if len(kinds) > 1:
        return False
    ones, others = _parts(one), _parts(other)
    return ones.keys() == others.keys() and all(map(equal, ones.values(), others.values()))
