"""Taking tuples and frozen dataclasses apart, and comparing states by their structure."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from types import MemberDescriptorType

from metatyped._core.specs.introspection import is_frozen_dataclass
from metatyped._prover import searching
from metatyped._prover.containers import SymbolicSequence, SymbolicTuple, items_of
from metatyped._prover.identity import (
    compares_by_fields,
    is_singleton,
    shows_its_address,
    stand_in_class,
)
from metatyped._prover.numbers import Symbol, term_of
from metatyped._prover.paths import Path
from metatyped._prover.sequences import SymbolicItems
from metatyped._prover.symbolic import UnknownFloat, describe, type_of
from metatyped._prover.terms import equals
from metatyped._prover.unsupported import unsupported

_COMPARED_BY_VALUE = {int, Fraction, str, bytes}


def _attributes(record: object) -> dict[str, object]:
    """Its instance attributes, from its `__dict__` and its slots."""
    members = (item for base in type(record).__mro__ for item in vars(base).items())
    slots = [name for name, member in members if type(member) is MemberDescriptorType]
    names = {*getattr(record, "__dict__", ()), *slots}
    return {name: getattr(record, name) for name in sorted(names) if hasattr(record, name)}


def fields_of(value: object, where: str = "a state or an output") -> dict[str, object]:
    """The parts of a tuple or a frozen dataclass, by position or by name."""
    if isinstance(value, tuple) and not getattr(value, "__dict__", None):
        return {str(position): part for position, part in enumerate(tuple.__iter__(value))}
    if is_frozen_dataclass(value):
        attributes = _attributes(value)
        if set(attributes) <= set(getattr(type(value), "__dataclass_fields__", ())):
            return attributes
    raise unsupported(
        f"{describe(value)} in {where}: use numbers, text, None, enums, tuples and frozen "
        "dataclasses"
    )


def build_record(cls: type[object], names: Iterable[str], parts: Iterable[object]) -> object:
    """The tuple or frozen dataclass with these fields."""
    if issubclass(cls, tuple):
        return tuple.__new__(cls, parts)
    # Skip the constructor, which may compute or reject fields. The record must be able to stand for
    # any state.
    record = object.__new__(cls)
    for name, part in zip(names, parts, strict=True):
        object.__setattr__(record, name, part)
    return record


def symbolic_record(cls: type[object], names: Sequence[str], parts: Sequence[object]) -> object:
    """A record for a symbolic state. It is a `StandIn` if code could tell that it was rebuilt."""
    record = build_record(cls, names, parts)
    # Containers take an object to equal itself, without calling `==`. That cannot be noticed if
    # `==` gives the same answer for a copy.
    may_be_compared = compares_by_fields(cls) or _equals(record, build_record(cls, names, parts))
    if may_be_compared and not shows_its_address(cls):
        return record
    return build_record(stand_in_class(cls, may_be_compared=may_be_compared), names, parts)


def _equals(record: object, copy: object) -> bool:
    """Whether the record's own `==` and `!=` both say that it equals its copy."""
    with suppress(Exception):
        return (bool(record == copy), bool(record != copy)) == (True, False)
    return False


def equal(
    one: object, other: object, sentinels: Collection[object] = (), *, strict: bool = False
) -> bool:
    """Whether two values have the same structure, so that no checked code can tell them apart.

    A user's `==` may be more lenient. If symbolic values can differ, this is false on some path.
    Unless `strict` is set, a sentinel equals a new record that has the same fields.
    """
    are_singletons = is_singleton(one, sentinels), is_singleton(other, sentinels)
    same = partial(equal, sentinels=sentinels, strict=strict)
    if all(are_singletons) or (strict and any(are_singletons)):
        return one is other
    types = {int if found is bool else found for found in map(type_of, (one, other))}
    if len(types) > 1:
        return False
    (kind,) = types
    if kind in _COMPARED_BY_VALUE:
        return one == other
    if kind is float:
        return _equal_floats(one, other)
    if isinstance(one, list) and isinstance(other, list):  # which only an output can be
        return same(tuple(one), tuple(other))
    for side in one, other:
        if isinstance(side, SymbolicSequence):
            path = side._path_
            return _equal_items(items_of(path, kind, one), items_of(path, kind, other), same)
    ones, others = fields_of(one), fields_of(other)
    return ones.keys() == others.keys() and all(map(same, ones.values(), others.values()))


def any_equal_value(path: Path, value: object, sentinels: Collection[object]) -> object:
    """A value that stands for all that are strictly `equal` to this one.

    In it, 1 may be `True`, and code may not ask whether two records are the same object.
    """
    kind = type_of(value)
    if isinstance(value, Symbol) and kind in (bool, int):
        return Symbol(path, int, term_of(path, value), value._value_)
    if isinstance(value, int) and kind in (bool, int) and value in (0, 1):
        return Symbol(path, int, term_of(path, value), int(value))
    if is_singleton(value, sentinels) or kind in (*_COMPARED_BY_VALUE, float):
        return value
    of_part = partial(any_equal_value, path, sentinels=sentinels)
    if isinstance(value, SymbolicTuple):
        items = value._items_
        return SymbolicTuple(tuple, replace(items, read=lambda at: of_part(items.read(at))))
    fields = fields_of(value, "an edge of a piece")
    return symbolic_record(kind, list(fields), list(map(of_part, fields.values())))


def _equal_floats(one: object, other: object) -> bool:
    if isinstance(one, UnknownFloat) and isinstance(other, UnknownFloat):
        return one._path_.test(equals(one._term_, other._term_))
    return isinstance(one, float) and isinstance(other, float) and one.hex() == other.hex()


def _equal_items(
    left: SymbolicItems, right: SymbolicItems, same: Callable[[object, object], bool]
) -> bool:
    path = left.path
    if left.number_type is not None and left.number_type is right.number_type:
        return path.test(searching.equality(left, right))
    if not path.test(equals(left.length, right.length)):
        return False
    if path.test(equals(left.length, 0)):
        return True
    # Compare the items at one unknown position. If the sequences differ anywhere, the solver can
    # choose that position.
    position = left.any_position()
    return same(left.at(position), right.at(position))
