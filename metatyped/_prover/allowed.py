"""The values that code in the subset may reach, and the methods that are trusted and not read.

Values and modules are recognized by identity, since the user's own could have the same name, or
an `==` that is true of anything.
"""

import collections
import dataclasses
import enum
import functools
import gc
import math
import operator
import re
import reprlib
import struct
import typing
from abc import ABC, ABCMeta
from collections.abc import Collection
from fractions import Fraction
from types import (
    BuiltinFunctionType,
    EllipsisType,
    FunctionType,
    MappingProxyType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
    WrapperDescriptorType,
)
from typing import Generic, NamedTuple, Protocol

from metatyped._core.specs.introspection import is_written_in_python
from metatyped._prover.functions import captured
from metatyped._prover.identity import is_one_of
from metatyped._prover.libraries import is_generated
from metatyped._support import errors
from metatyped._support.errors import InvalidItemError, LimitError, MetatypedError, TruncatedError

_DATA = (
    bool,
    int,
    Fraction,
    float,
    complex,
    str,
    bytes,
    range,
    type(None),
    EllipsisType,
    struct.Struct,
)
_COLLECTIONS = frozenset, set, list, dict
_MATH = [
    function
    for function in vars(math).values()
    if type(function) is BuiltinFunctionType and function.__module__ in ("math", "math.integer")
]
# The functions that checked code may call. Given a symbolic value, each uses only that value's
# operators, or else raises. `subset.py` deals with the one exception, `sum` of text.
FUNCTIONS: tuple[object, ...] = (
    *(abs, all, any, bool, divmod, enumerate, filter, float, int, len, list, map, max, min, pow),
    *(bytes, chr, next, ord, range, reversed, round, sorted, str, sum, super, tuple, zip),
    *(Fraction, dataclasses.replace, functools.reduce, operator.index),
    *(
        operator.add,
        operator.sub,
        operator.mul,
        struct.unpack,
        struct.unpack_from,
        typing.assert_never,
    ),
    *_MATH,
)
_TYPE_TESTS: tuple[object, ...] = type, isinstance, issubclass, hasattr, getattr, callable, id
# Classes whose original methods are trusted without being read. A member that is added to one of
# these classes later is still checked.
_KNOWN_CLASSES: tuple[object, ...] = (
    *(ABC, ABCMeta, Generic, Protocol, type(Protocol), *Fraction.__mro__),
    *(MetatypedError, InvalidItemError, LimitError, TruncatedError),
)
_ANY_CHANGE = {"clear", "pop"}
CHANGES: dict[type[object], set[str]] = {
    dict: _ANY_CHANGE | {"[]=", "|=", "popitem", "setdefault", "update"},
    list: _ANY_CHANGE
    | {"[]=", "+=", "*=", "append", "extend", "insert", "remove", "reverse", "sort"},
    set: _ANY_CHANGE
    | {"|=", "&=", "-=", "^=", "add", "discard", "remove", "update"}
    | {"difference_update", "intersection_update", "symmetric_difference_update"},
}
"""The mutable containers that may be constants, if the code has no way to change one."""
# The special methods that an enum may have. The first three ran when its members were made.
_ENUM_CONSTRUCTORS = {"__new__", "__new_member__", "__init__"}
_ENUM_METHODS = {*_ENUM_CONSTRUCTORS, "__repr__", "__str__", "__format__", "__reduce_ex__"}
_CONSTRUCTORS = {"__new__", "__init__", "__post_init__"}
_NEVER_CALLED = {
    *("__dict__", "__weakref__", "__init_subclass__", "__subclasshook__"),
    *("__annotate__", "__annotate_func__"),
}


class _Sample(NamedTuple):
    """A named tuple that exists only to get `_TUPLE_FIELD`, a type that has no public name."""

    field: int


_TUPLE_FIELD = type(vars(_Sample)["field"])


def is_defined_in(function: FunctionType, *modules: ModuleType) -> bool:
    """Whether `function` was defined in one of `modules`, judged by the identity of its globals."""
    return is_one_of(function.__globals__, map(vars, modules))


def class_of(value: object) -> type[object]:
    """The class in which to look up attributes of `value`: its type, or itself if it is a class."""
    return value if isinstance(value, type) else type(value)


def contents(value: object) -> list[object] | None:
    """What a value holds besides its attributes, or `None` if it is not allowed."""
    is_simple = is_one_of(type(value), [*_DATA, FunctionType, ModuleType])
    if is_simple or is_one_of(value, FUNCTIONS) or _is_plain_error(value):
        return []
    if isinstance(value, Collection) and is_one_of(type(value), _COLLECTIONS):
        return [*value, *(value.values() if isinstance(value, dict) else ())]
    if type(value) is MappingProxyType:
        wrapped: list[object] = gc.get_referents(value)
        return wrapped if list(map(type, wrapped)) == [dict] else None
    cls: object = class_of(value)
    if isinstance(cls, enum.EnumType):
        return _enum_contents(cls)
    if type(value) is slice:
        return [value.start, value.stop, value.step]
    if type(value) is MethodType:
        return [value.__func__, value.__self__]
    if type(value) is functools.partial:
        return [value.func, *value.args, *value.keywords.values()]
    if is_one_of(type(value), [staticmethod, classmethod, property]):
        return [unwrapped(value)]
    if _is_plain_class(class_of(value)):
        return list(tuple.__iter__(value)) if isinstance(value, tuple) else []
    return None


def describe(value: object) -> str:
    """What a message calls a value that is not allowed."""
    if isinstance(value, dict | set | list | bytearray):
        return f"a {type(value).__name__} that outlives the call: use a dict, a tuple or bytes"
    if isinstance(value, re.Pattern):
        return "a regular expression: use `find`, `partition` or `in`"
    if isinstance(class_of(value), enum.EnumType):
        return f"`{class_of(value).__name__}`: use an enum that is no Flag, without special methods"
    if value is isinstance:
        return "`isinstance`, which is a type test, unless for a class of your own"
    name = getattr(value, "__qualname__", type(value).__qualname__)
    if is_one_of(value, _TYPE_TESTS):
        return f"`{name}`, which is a type or identity test"
    return f"`{name}`"


def _enum_contents(cls: enum.EnumType) -> list[object] | None:
    """The members of an enum and their values, or `None` unless the enum is an ordinary one.

    In an ordinary enum, `==`, hashing and arithmetic are those of `Enum`, `int` or `str`.
    """
    standard = [enum.Enum, enum.ReprEnum, enum.IntEnum, enum.StrEnum, int, str, object]
    special = {
        name
        for base in cls.__mro__
        if not is_one_of(base, standard)
        for name, member in vars(base).items()
        if name == "_missing_" or is_implicit(base, name, member, constructs=True)
    }
    members: list[enum.Enum] = list(cls.__members__.values())
    if type(cls) is not enum.EnumType or not members or not special <= _ENUM_METHODS:
        return None
    return [cls, *members, *(member.value for member in members)]


def _is_plain_class(cls: type[object]) -> bool:
    """Whether `cls` and its bases are written in Python, so that all their code can be checked.

    The built-in bases `object`, `tuple` and `Generic` are allowed too.
    """
    return is_one_of(type(cls), [type, ABCMeta, type(Protocol)]) and all(
        is_written_in_python(base) or is_one_of(base, [object, tuple, Generic])
        for base in cls.__mro__
    )


def _is_plain_error(value: object) -> bool:
    """Whether `value` is an exception class that adds no methods to built-in or known classes."""
    if type(value) is not type or not issubclass(value, Exception):
        return False
    in_python = filter(is_written_in_python, value.__mro__)
    own = [base for base in in_python if not is_one_of(base, _KNOWN_CLASSES)]
    return not any(callable(member) for base in own for member in vars(base).values())


def is_implicit(base: type[object], name: str, member: object, *, constructs: bool) -> bool:
    """Whether Python may call this member of a class though no code names it.

    `constructs` says whether the code can make instances of the class.
    """
    if not name.startswith("__") or name in _NEVER_CALLED or is_one_of(base, _KNOWN_CLASSES):
        return False
    if name in _CONSTRUCTORS and not constructs:
        return False
    return callable(member) or hasattr(member, "__get__")


def unwrapped(member: object) -> object:
    """The function inside a static method, a class method or a property."""
    if isinstance(member, staticmethod | classmethod):
        return member.__func__
    return member.fget if isinstance(member, property) else member


def _is_from_enum(name: str, member: object) -> bool:
    """Whether this is a member, `name`, `value` or a special method, as `enum` provides it."""
    if type(member) is enum.property:
        getter = member.fget
        return getter is None or (isinstance(getter, FunctionType) and is_defined_in(getter, enum))
    is_theirs = isinstance(member, FunctionType) and is_defined_in(member, enum)
    is_built_in = isinstance(member, WrapperDescriptorType | MethodDescriptorType)
    return name in _ENUM_CONSTRUCTORS or (name.startswith("__") and (is_theirs or is_built_in))


def is_trusted(base: type[object], name: str, member: object) -> bool:
    """Whether a known class came with this member, or `dataclass` or `NamedTuple` wrote it."""
    function = unwrapped(member)
    if isinstance(base, enum.EnumType) or base is enum.EnumType:
        return _is_from_enum(name, function)
    if not isinstance(function, FunctionType):
        return type(member) is _TUPLE_FIELD
    if is_one_of(base, _KNOWN_CLASSES):
        is_ours = is_defined_in(function, errors)  # our errors have their public `__module__`
        return is_ours or bool(function.__globals__.get("__name__") == base.__module__)
    if is_defined_in(function, reprlib):  # a guard against recursion, which may wrap any `__repr__`
        return all(is_trusted(base, name, inner) for inner in captured(function) if callable(inner))
    if not name.startswith("__") and name not in ("_make", "_replace", "_asdict"):
        return False
    is_copied = is_defined_in(function, dataclasses, collections, typing)
    return is_copied or is_generated(function.__code__, function.__globals__)
