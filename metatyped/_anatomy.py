"""Looking inside values: to notice a change, and to take a copy that no change can reach."""

import copy
from collections import deque
from collections.abc import Collection, Mapping
from enum import Enum
from fractions import Fraction
from functools import cached_property
from itertools import islice
from types import FunctionType, MemberDescriptorType, ModuleType

from metatyped._colist import CoList
from metatyped._variables import T

_ATOMS = frozenset({int, bool, str, bytes, Fraction, range, type(None)})
_OPAQUE = (type, ModuleType, FunctionType, Enum, CoList, float, complex)
_MOST_PLAIN_PARTS = 1_000


def _children(value: object) -> Collection[object]:
    if isinstance(value, tuple | list | set | frozenset | deque):
        return value
    if isinstance(value, _OPAQUE):
        return ()
    if isinstance(value, Mapping):
        return [*value.keys(), *value.values()]
    if isinstance(value, bytearray):
        return [bytes(value)]
    if hasattr(value, "tobytes"):  # an array of some kind
        return [value.tobytes()]
    kind = type(value)
    attributes = [
        attribute
        for name, attribute in getattr(value, "__dict__", {}).items()
        if not isinstance(getattr(kind, name, None), cached_property)
    ]
    return attributes + [
        getattr(value, name, None)
        for base in kind.__mro__
        if "__slots__" in vars(base)
        for name, member in vars(base).items()
        if isinstance(member, MemberDescriptorType)
    ]


def _parts(value: object) -> list[tuple[object, Collection[object]]]:
    """Each compound value inside this one, once, with its children."""
    found: list[tuple[object, Collection[object]]] = []
    seen: set[int] = set()
    waiting = [value]
    while waiting:
        part = waiting.pop()
        if type(part) not in _ATOMS and id(part) not in seen:
            seen.add(id(part))
            children = _children(part)
            found.append((part, children))
            if not _ATOMS.issuperset(map(type, children)):
                waiting.extend(children)
    return found


def is_plain(value: object) -> bool:
    """Whether this is found to be numbers and strings in tuples, which nothing can change."""
    parts = [value]
    # Shared parts are met again and again, so it gives up after a while.
    for part in islice(parts, _MOST_PLAIN_PARTS):
        if type(part) is tuple:
            parts += [inner for inner in part if type(inner) not in _ATOMS]
        elif type(part) not in _ATOMS:
            return False
    return len(parts) <= _MOST_PLAIN_PARTS


def fingerprint(value: object) -> list[object]:
    """A flat record of what a value holds now. It needs no `==`, `hash` or recursion."""

    def mark(part: object) -> object:
        if type(part) in _ATOMS:
            return part
        return repr(part) if isinstance(part, float | complex | Enum) else type(part)

    marks = [mark(value)]
    for _, children in _parts(value):
        atomic = _ATOMS.issuperset(map(type, children))
        marks.append(tuple(children if atomic else map(mark, children)))
    return marks


def is_frozen_dataclass(value: object) -> bool:
    parameters = getattr(type(value), "__dataclass_params__", None)
    return parameters is not None and bool(parameters.frozen)


def _is_sentinel(value: object) -> bool:
    """An object with no attributes and no methods, which only its identity can be for."""
    members = [member for base in type(value).__mro__[:-1] for member in vars(base).values()]
    return not any(map(callable, members)) and all(name.startswith("__") for name in dir(value))


def _is_frozen(value: object) -> bool:
    immutable = isinstance(value, (tuple, frozenset, *_OPAQUE))
    return immutable or is_frozen_dataclass(value) or _is_sentinel(value)


def snapshot(value: T) -> T:
    """A deep copy that shares whatever cannot change, so that sentinels keep their identity."""
    shared: dict[int, object] = {
        id(part): part
        for part, _ in _parts(value)
        if _is_frozen(part) and all(_is_frozen(inner) for inner, _ in _parts(part))
    }
    return copy.deepcopy(value, shared)
