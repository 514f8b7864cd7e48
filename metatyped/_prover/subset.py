"""Refusing, before it runs, any code that could tell a symbol from a number or keep hidden state.

The walk starts at the members to be proved and reads the bytecode of all that they can reach. It
errs on the safe side: a name used as an attribute anywhere counts for every object that has it.
"""

import builtins
import dataclasses
import dis
import functools
import operator
from abc import ABC, ABCMeta
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Generic, Protocol

from metatyped._errors import InvalidItemError, LimitError
from metatyped._prover.paths import beyond

_DATA = bool, int, Fraction, float, str, bytes, range, type(None)
# Given a symbol, each of these uses only its operators, or meets one that refuses.
_FUNCTIONS: tuple[object, ...] = (
    *(abs, all, any, bool, divmod, enumerate, filter, float, int, len, list, map, max, min, pow),
    *(range, reversed, round, sorted, sum, super, tuple, zip),
    *(Fraction, dataclasses.replace, functools.reduce, operator.index),
    *(operator.add, operator.sub, operator.mul, InvalidItemError, LimitError),
)
_TYPE_TESTS: tuple[object, ...] = type, isinstance, issubclass, hasattr, getattr, callable
_EMPTY_BASES: tuple[object, ...] = object, tuple, ABC, Generic, Protocol
_INSTRUCTIONS = {
    "PUSH_EXC_INFO": "`try` or `with`, which may swallow an exception",
    "MATCH_CLASS": "a class pattern, which is a type test",
    "IMPORT_NAME": "an import",
    "LOAD_BUILD_CLASS": "a class definition",
    **dict.fromkeys(["STORE_ATTR", "DELETE_ATTR"], "a change to an attribute"),
    **dict.fromkeys(["STORE_GLOBAL", "DELETE_GLOBAL"], "a change to a global"),
}
_REFLECTION = {"format", "format_map", "mro", "gi_frame", "cr_frame", "ag_frame"}
_CONSTRUCTORS = {"__new__", "__init__", "__post_init__"}
_NEVER_CALLED = {"__dict__", "__weakref__", "__init_subclass__", "__subclasshook__"}


def _is_one_of(value: object, values: Iterable[object]) -> bool:
    return any(value is other for other in values)


def _is_generated(member: object) -> bool:
    """Whether `dataclass` or `NamedTuple` wrote this member. It only passes fields around."""
    function = getattr(member, "__func__", member)
    if not isinstance(function, FunctionType):
        return type(member).__name__ == "_tuplegetter" or type(member) is MemberDescriptorType
    home = function.__globals__.get("__name__", "")
    return (
        home in ("dataclasses", "collections", "reprlib", "typing")
        or home.startswith("namedtuple_")
        or function.__code__.co_qualname.startswith("__create_fn__.")
    )


def _refusals(code: CodeType) -> Iterator[str]:
    for before, step in pairwise(dis.get_instructions(code)):
        loads_none = before.opname == "LOAD_CONST" and before.argval is None
        if step.opname in _INSTRUCTIONS:
            yield _INSTRUCTIONS[step.opname]
        elif step.opname in ("STORE_DEREF", "DELETE_DEREF") and step.argval in code.co_freevars:
            yield "a change to a nonlocal"
        elif step.opname == "IS_OP" and (step.is_jump_target or not loads_none):
            yield "an identity test (`is`), other than `is None`"
    for name in code.co_names:
        if name.startswith("__") or name in _REFLECTION:
            yield f"`{name}`, which may be a type test"


def _codes(function: FunctionType) -> list[CodeType]:
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return codes


class _Walk:
    def __init__(self) -> None:
        self._seen: dict[int, object] = {}
        self._holders: list[tuple[object, str]] = []
        self._names = {"__getattr__"}
        self._replaces = False

    def run(self, members: Iterable[object]) -> None:
        for member in members:
            self._value(member, "the specification")
        known = None
        while known != (known := (len(self._seen), len(self._names), self._replaces)):
            for holder, where in list(self._holders):
                for name, member in list(self._attributes(holder)):
                    self._value(member, f"`{name}` of {where}")

    def _value(self, value: object, where: str) -> None:
        self._replaces |= value is dataclasses.replace
        if id(value) in self._seen or _is_harmless(value):
            return
        self._seen[id(value)] = value
        if type(value) is FunctionType:
            self._function(value)
        elif (parts := _wrapped(value)) is not None:
            for part in parts:
                self._value(part, where)
        elif type(value) is ModuleType:
            self._holders.append((value, value.__name__))
        elif _is_plain_class(kind := value if isinstance(value, type) else type(value)):
            self._holders.append((value, kind.__name__))
            for part in tuple.__iter__(value) if isinstance(value, tuple) else ():
                self._value(part, where)
        else:
            raise beyond(f"{_describe(value)}, in {where}")

    def _function(self, function: FunctionType) -> None:
        where = function.__qualname__
        reached = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            if name != "__class__" or "super" not in function.__code__.co_names:
                with suppress(ValueError):  # an empty cell
                    reached.append(cell.cell_contents)
        for code in _codes(function):
            for refusal in _refusals(code):
                raise beyond(f"{refusal}, in {where}")
            self._names.update(code.co_names)
            for step in dis.get_instructions(code):
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                    builtin = vars(builtins).get(step.argval)
                    reached.append(function.__globals__.get(step.argval, builtin))
        for value in reached:
            self._value(value, where)

    def _attributes(self, holder: object) -> Iterator[tuple[str, object]]:
        """What the code seen so far can get from this module, class or instance."""
        kind = holder if isinstance(holder, type) else type(holder)
        if holder is not kind:
            own: dict[str, object] = getattr(holder, "__dict__", {})
            yield from ((name, own[name]) for name in sorted(self._names) if name in own)
        copies = "_replace" in self._names if issubclass(kind, tuple) else self._replaces
        constructs = holder is kind or (copies and _is_record(kind))
        if constructs:
            yield from _defaults(kind)
        for base in filter(_has_own_code, () if kind is ModuleType else kind.__mro__):
            for name, member in vars(base).items():
                if name not in self._names and not _is_implicit(name, member, constructs):
                    continue
                if isinstance(member, classmethod):
                    yield name, kind
                if type(member) is MemberDescriptorType and holder is not kind:
                    yield name, getattr(holder, name, None)
                elif not _is_generated(member):
                    yield name, member


def _is_implicit(name: str, member: object, constructs: bool) -> bool:
    """Whether Python may call this member though no code names it."""
    if not name.startswith("__") or name in _NEVER_CALLED:
        return False
    runs = callable(member) or hasattr(member, "__get__")
    return (constructs or name not in _CONSTRUCTORS) and runs


def _is_record(kind: type[object]) -> bool:
    return dataclasses.is_dataclass(kind) or issubclass(kind, tuple)


def _defaults(kind: type[object]) -> Iterator[tuple[str, object]]:
    """What a generated constructor can put in a field."""
    yield from getattr(kind, "_field_defaults", {}).items()
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        makers = field.default, field.default_factory
        yield from ((field.name, maker) for maker in makers if maker is not dataclasses.MISSING)


def _is_harmless(value: object) -> bool:
    if isinstance(value, type) and issubclass(value, Exception):
        own = [base for base in value.__mro__ if not _is_one_of(base, _FUNCTIONS)]
        return all(b.__module__ == "builtins" or not _methods(b) for b in own)
    is_math = isinstance(value, BuiltinFunctionType) and value.__module__ == "math"
    return is_math or _is_one_of(type(value), _DATA) or _is_one_of(value, _FUNCTIONS)


def _methods(kind: type[object]) -> list[object]:
    return [member for member in vars(kind).values() if callable(member)]


def _wrapped(value: object) -> list[object] | None:
    """The parts of something that does no more than hold or call them."""
    if type(value) is tuple or type(value) is frozenset:
        return list(value)
    if type(value) is MethodType:
        return [value.__func__, value.__self__]
    if type(value) is staticmethod or type(value) is classmethod:
        return [value.__func__]
    if type(value) is functools.partial:
        return [value.func, *value.args, *value.keywords.values()]
    return [value.fget] if type(value) is property else None


def _has_own_code(base: type[object]) -> bool:
    return not _is_one_of(base, _EMPTY_BASES)


def _is_plain_class(kind: type[object]) -> bool:
    """Whether it is written in Python throughout, so that all it does can be read."""
    immutable_type = 1 << 8  # the flag of a class that is written in C
    return _is_one_of(type(kind), [type, ABCMeta, type(Protocol)]) and not any(
        base.__flags__ & immutable_type for base in filter(_has_own_code, kind.__mro__)
    )


def _describe(value: object) -> str:
    if _is_one_of(value, _TYPE_TESTS) or value is id:
        return f"`{getattr(value, '__name__', '')}`, which is a type or identity test"
    if isinstance(value, dict | set):
        return f"a {type(value).__name__}, which needs hashing and can change: use a tuple"
    if isinstance(value, list | bytearray):
        return f"a {type(value).__name__} that outlives the call, and can change: use a tuple"
    return f"`{getattr(value, '__qualname__', type(value).__qualname__)}`"


def check_subset(members: Iterable[object]) -> None:
    """Raise `InconclusiveError` unless all that these can reach is in the subset."""
    _Walk().run(members)
