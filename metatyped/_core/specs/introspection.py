"""Looking inside values: to notice a change, and to compare what `==` cannot."""

from array import array
from collections import deque
from collections.abc import Collection, Mapping, Set, ValuesView
from enum import Enum
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice
from numbers import Number
from struct import Struct
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType, SimpleNamespace

from metatyped._core.colist import CoList
from metatyped._support.constant import Constant

OPAQUE = (Constant, type, ModuleType, FunctionType, Enum, CoList, Struct, float, complex)
"""Types whose instances are never inspected or copied."""
_ATOMS = frozenset({int, bool, str, bytes, Fraction, range, type(None)})
_COLLECTIONS = tuple, list, set, frozenset, deque
_KNOWN_BY_REPR = float, complex, Enum
_MOST_PLAIN_PARTS = 1_000
_IMMUTABLE_TYPE = 1 << 8  # the flag of a class that is written in C


def _slots(owner: type[object]) -> list[str]:
    return [
        name
        for base in owner.__mro__
        if "__slots__" in vars(base)
        for name, member in vars(base).items()
        if isinstance(member, MemberDescriptorType)
    ]


def _attributes(value: object) -> dict[str, object]:
    """The attributes in an object's `__dict__` and slots, except for cached properties."""
    owner = type(value)
    found: dict[str, object] = {}
    for name, attribute in getattr(value, "__dict__", {}).items():
        if not isinstance(getattr(owner, name, None), cached_property):
            found[name] = attribute
    for name in _slots(owner):
        found[name] = getattr(value, name, None)
    return found


def _children(value: object) -> Collection[object]:
    """The values directly inside this one."""
    if isinstance(value, _COLLECTIONS):
        return value
    if isinstance(value, OPAQUE):
        return ()
    if isinstance(value, MethodType):
        return [value.__self__]
    if isinstance(value, partial):
        return [value.func, *value.args, *value.keywords.values()]
    if isinstance(value, Mapping):
        return [*value.keys(), *value.values()]
    if isinstance(value, bytearray):
        return [bytes(value)]
    if hasattr(value, "tobytes"):  # an array of some kind
        return [value.tobytes()]
    return list(_attributes(value).values())


def parts_of(value: object) -> list[tuple[object, Collection[object]]]:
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
    """Whether this is only numbers and strings, perhaps in nested tuples, and so immutable."""
    parts = [value]
    # A shared part is visited once for each reference, so give up after a fixed number of parts.
    for part in islice(parts, _MOST_PLAIN_PARTS):
        if type(part) is tuple:
            parts += [inner for inner in part if type(inner) not in _ATOMS]
        elif type(part) not in _ATOMS:
            return False
    return len(parts) <= _MOST_PLAIN_PARTS


def fingerprint(value: object) -> list[object]:
    """A flat record of a value's present contents. It needs no `==`, `hash` or recursion."""

    def mark(part: object) -> object:
        if type(part) in _ATOMS:
            return part
        return repr(part) if isinstance(part, _KNOWN_BY_REPR) else type(part)

    marks = [mark(value)]
    for _, children in parts_of(value):
        atomic = _ATOMS.issuperset(map(type, children))
        marks.append(tuple(children if atomic else map(mark, children)))
    return marks


def is_frozen_dataclass(value: object) -> bool:
    """Whether this is an instance of a frozen dataclass."""
    parameters = getattr(type(value), "__dataclass_params__", None)
    return parameters is not None and bool(parameters.frozen)


def is_written_in_python(owner: type[object]) -> bool:
    """Whether a class is written in Python, so that its instances' state is all in attributes."""
    return not owner.__flags__ & _IMMUTABLE_TYPE


def _contents(value: object) -> Collection[object] | None:
    """The parts by which to compare two values of this type, or `None` if some are hidden."""
    if isinstance(value, tuple | list | deque | array | ValuesView):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, BaseException):
        return [value.args, vars(value)]
    # The caller found the numbers unequal by `==`, so they match only if both are NaN.
    if isinstance(value, Number):
        return None if _compares_equal(value, value) else [repr(value)]
    if hasattr(value, "tolist") and hasattr(value, "shape"):
        return [value.shape, value.tolist()]
    visible = type(value) is SimpleNamespace or all(
        map(is_written_in_python, type(value).__mro__[:-1])
    )
    if not visible or isinstance(value, OPAQUE):
        return None
    attributes = sorted(_attributes(value).items())
    # An object with no attributes may be a sentinel, which is equal only to itself.
    return attributes if attributes else None


def _compares_equal(one: object, other: object) -> bool:
    """`==`, or `False` if that raises, as it does for NumPy arrays and `Decimal("sNaN")`."""
    try:
        return bool(one == other)
    except (ValueError, TypeError, ArithmeticError):
        return False


def plainly_equal(one: object, other: object) -> bool:
    """Whether two values are the same object, or `==` says that they are equal."""
    return one is other or _compares_equal(one, other)


def alike(one: object, other: object) -> bool:
    """`==`, or else the same contents: for NaN, arrays and objects without `__eq__`.

    >>> alike([float("nan")], [float("nan")]), alike([1.0], [float("nan")])
    (True, False)
    """
    return plainly_equal(one, other) or _same_contents(one, other, frozenset())


def _same_contents(one: object, other: object, enclosing: frozenset[tuple[int, int]]) -> bool:
    """Compare part by part. `enclosing` has the ids of the sets that are being compared already."""
    pairs = [(one, other)]
    seen = set(enclosing)
    for left, right in pairs:
        if plainly_equal(left, right) or (id(left), id(right)) in seen:
            continue
        seen.add((id(left), id(right)))
        if type(left) is not type(right):
            return False
        if isinstance(left, Set) and isinstance(right, Set):
            if not _same_members(left, right, enclosing | {(id(left), id(right))}):
                return False
            continue
        lefts, rights = _contents(left), _contents(right)
        if lefts is None or rights is None or len(lefts) != len(rights):
            return False
        pairs += zip(lefts, rights, strict=True)
    return True


def _same_members(
    one: Set[object], other: Set[object], enclosing: frozenset[tuple[int, int]]
) -> bool:
    """Whether the members of two sets pair up. A NaN hashes by identity, so orders can differ."""
    if len(one) != len(other):
        return False
    if isinstance(one, set | frozenset):  # members that are `==` need no search
        one, other = one - other, other - one
    unpaired = list(other)
    for member in one:
        for index, candidate in enumerate(unpaired):
            if _same_contents(member, candidate, enclosing):
                del unpaired[index]
                break
        else:
            return False
    return True
