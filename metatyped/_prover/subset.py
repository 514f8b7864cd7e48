"""Refusing, before it runs, any code that could tell a symbol from a number or keep hidden state.

The walk starts at the members to be proved and reads the bytecode of all that they can reach. It
errs on the safe side: a name used as an attribute anywhere counts for every object that has it,
and a value of a kind that is not listed here is refused.
"""

import dataclasses
import functools
import operator
from abc import ABC, ABCMeta
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from types import (
    BuiltinFunctionType,
    CodeType,
    EllipsisType,
    FunctionType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Generic, Protocol

from metatyped._prover.opcodes import instructions, names_used, refusals, scopes
from metatyped._prover.refusal import beyond
from metatyped._specs.anatomy import is_written_in_python, parts_of
from metatyped._support.errors import InvalidItemError, LimitError, MetatypedError

_DATA = bool, int, Fraction, float, complex, str, bytes, range, type(None), EllipsisType
# Given a symbol, each of these uses only its operators, or meets one that refuses.
_FUNCTIONS: tuple[object, ...] = (
    *(abs, all, any, bool, divmod, enumerate, filter, float, int, len, list, map, max, min, pow),
    *(range, reversed, round, sorted, sum, super, tuple, zip),
    *(Fraction, dataclasses.replace, functools.reduce, operator.index),
    *(operator.add, operator.sub, operator.mul),
)
_TYPE_TESTS: tuple[object, ...] = type, isinstance, issubclass, hasattr, getattr, callable
# The methods that these come with are trusted. Anything else that is put on them is walked.
_KNOWN_CLASSES: tuple[object, ...] = (
    *(ABC, ABCMeta, Generic, Protocol, type(Protocol), *Fraction.__mro__),
    *(MetatypedError, InvalidItemError, LimitError),
)
_CONSTRUCTORS = {"__new__", "__init__", "__post_init__"}
_COMPARISONS = {"__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"}
_NEVER_CALLED = {
    *("__dict__", "__weakref__", "__init_subclass__", "__subclasshook__"),
    *("__annotate__", "__annotate_func__"),
}


class _Walk:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, str]] = {}
        self._names = {"__getattr__"}
        self._delegated: set[str] = set()  # generated methods that the code could set off

    def run(self, members: Iterable[object]) -> None:
        for member in members:
            self._value(member, "the specification")
        known = None
        while known != (known := (len(self._seen), len(self._names))):
            for holder, where in list(self._seen.values()):
                for name, member in list(self._attributes(holder)):
                    self._value(member, f"`{name}` of {where}")

    def _value(self, value: object, where: str) -> None:
        if id(value) in self._seen:
            return
        if (parts := _parts(value)) is None:
            raise beyond(f"{_describe(value)}, in {where}")
        self._seen[id(value)] = value, _name(value)
        if type(value) is frozenset:
            self._delegated.add("__hash__")
        elif isinstance(value, str | bytes) and not {"%", "{"}.isdisjoint(ascii(value)):
            self._delegated.add("__repr__")
        if type(value) is FunctionType and not _is_one_of(value, _FUNCTIONS):
            where, parts = value.__qualname__, self._read(value)
        for part in parts:
            self._value(part, where)

    def _read(self, function: FunctionType) -> list[object]:
        """Check a function's code, and give the values that it can load."""
        module, builtins = scopes(function)
        if type(module) is not dict or type(builtins) is not dict:
            raise beyond(f"globals that are not a plain dict, in {function.__qualname__}")
        reached = [*_defaults(function), *_captured(function)]
        for code in _codes(function):
            for refusal in refusals(code):
                raise beyond(f"{refusal}, in {function.__qualname__}")
            self._names.update(names_used(code), ["_make"] * ("_replace" in code.co_names))
            reached += [constant for constant in code.co_consts if type(constant) is not CodeType]
            for step in instructions(code):
                if step.opname == "LOAD_GLOBAL":
                    reached.append(module.get(step.argval, builtins.get(step.argval)))
                elif step.opname.startswith("FORMAT_"):
                    self._delegated.add("__repr__")
                elif step.opname.startswith(("BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP")):
                    self._delegated.add("__hash__")
        return reached

    def _attributes(self, holder: object) -> Iterator[tuple[str, object]]:
        """What the code seen so far can get from this value."""
        kind = _class_of(holder)
        if holder is not kind:
            yield from self._own(holder)
        copies = id(dataclasses.replace) in self._seen and dataclasses.is_dataclass(kind)
        constructs = holder is kind or copies
        if constructs:
            yield from _field_defaults(kind)
        if dataclasses.is_dataclass(kind):
            compares = _COMPARISONS if copies or self._has_peer(holder) else set()
            yield from _delegates(holder, compares | self._delegated)
        metaclasses = type(holder).__mro__ if holder is kind else ()
        for base in filter(is_written_in_python, kind.__mro__ + metaclasses):
            for name, member in vars(base).items():
                if name in self._names or _is_implicit(base, name, member, constructs):
                    yield from self._member(holder, base, name, member)

    def _member(
        self, holder: object, base: type[object], name: str, member: object
    ) -> Iterator[tuple[str, object]]:
        if isinstance(member, classmethod):
            yield name, _class_of(holder)
        if type(member) is MemberDescriptorType:
            yield name, None if isinstance(holder, type) else getattr(holder, name, None)
        elif _is_trusted(base, name, member):
            function = _unwrapped(member)
            yield from [*self._own(member), *self._own(function)]
            yield from ((name, default) for default in _defaults(function))
        else:
            yield name, member

    def _own(self, holder: object) -> Iterator[tuple[str, object]]:
        """Any object may carry data: a function or a partial as well as a module or an instance."""
        own: dict[str, object] = getattr(holder, "__dict__", {})
        yield from ((name, own[name]) for name in sorted(self._names) if name in own)
        for name in sorted(self._names & _BUILT_IN_ATTRIBUTES.get(type(holder), set())):
            yield name, getattr(holder, name)

    def _has_peer(self, holder: object) -> bool:
        """Whether the code can get another of its class, to compare it with."""
        others = (other for other, _ in self._seen.values() if other is not holder)
        return any(_class_of(other) is type(holder) for other in others)


_BUILT_IN_ATTRIBUTES: dict[type[object], set[str]] = {
    functools.partial: {"keywords"},
    property: {"fset", "fdel"},
}


def _is_one_of(value: object, values: Iterable[object]) -> bool:
    return any(value is other for other in values)


def _class_of(value: object) -> type[object]:
    return value if isinstance(value, type) else type(value)


def _parts(value: object) -> list[object] | None:
    """What a value holds besides its attributes, or `None` if it is of no kind that is known."""
    is_math = type(value) is BuiltinFunctionType and value.__module__ == "math"
    is_simple = _is_one_of(type(value), [*_DATA, FunctionType, ModuleType])
    if is_math or is_simple or _is_one_of(value, _FUNCTIONS) or _is_plain_error(value):
        return []
    if type(value) is frozenset:
        return list(value)
    if type(value) is slice:
        return [value.start, value.stop, value.step]
    if type(value) is MethodType:
        return [value.__func__, value.__self__]
    if type(value) is functools.partial:
        return [value.func, *value.args, *value.keywords.values()]
    if _is_one_of(type(value), [staticmethod, classmethod, property]):
        return [_unwrapped(value)]
    if _is_plain_class(_class_of(value)):
        return list(tuple.__iter__(value)) if isinstance(value, tuple) else []
    return None


def _is_plain_class(kind: type[object]) -> bool:
    """Whether it is written in Python throughout, so that all it does can be read."""
    return _is_one_of(type(kind), [type, ABCMeta, type(Protocol)]) and all(
        is_written_in_python(base) or _is_one_of(base, [object, tuple, Generic])
        for base in kind.__mro__
    )


def _is_plain_error(value: object) -> bool:
    """Whether it is a class of exceptions that adds no method."""
    if type(value) is not type or not issubclass(value, Exception):
        return False
    own = [b for b in filter(is_written_in_python, value.__mro__) if b not in _KNOWN_CLASSES]
    return not any(callable(member) for base in own for member in vars(base).values())


def _is_implicit(base: type[object], name: str, member: object, constructs: bool) -> bool:
    """Whether Python may call this member though no code names it."""
    if not name.startswith("__") or name in _NEVER_CALLED or _is_one_of(base, _KNOWN_CLASSES):
        return False
    runs = callable(member) or hasattr(member, "__get__")
    return (constructs or name not in _CONSTRUCTORS) and runs


def _unwrapped(member: object) -> object:
    if isinstance(member, staticmethod | classmethod):
        return member.__func__
    return member.fget if isinstance(member, property) else member


def _is_trusted(base: type[object], name: str, member: object) -> bool:
    """Whether a known class came with this member, or `dataclass` or `NamedTuple` wrote it."""
    if not isinstance(function := _unwrapped(member), FunctionType):
        return type(member).__name__ == "_tuplegetter"
    home = function.__globals__.get("__name__", "")
    if _is_one_of(base, _KNOWN_CLASSES):
        return bool(home == base.__module__)
    if home == "reprlib":  # a guard against recursion, round a `__repr__` of anyone's
        return all(_is_trusted(base, name, f) for f in _captured(function) if callable(f))
    return (name.startswith("__") or name in ("_make", "_replace", "_asdict")) and (
        home in ("dataclasses", "collections", "typing")
        or home.startswith("namedtuple_")
        or function.__code__.co_qualname.startswith("__create_fn__.")
    )


def _codes(function: FunctionType) -> list[CodeType]:
    """Its own code and all that is nested in it, but for annotations, which never run."""
    codes = [function.__code__]
    for code in codes:
        unused = {"__annotate__"} - {*code.co_varnames, *code.co_cellvars}
        codes += [c for c in code.co_consts if type(c) is CodeType and c.co_name not in unused]
    return codes


def _captured(function: FunctionType) -> Iterator[object]:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        if name != "__class__" or any(map(_loads_its_class, _codes(function))):
            with suppress(ValueError):  # an empty cell
                yield cell.cell_contents


def _loads_its_class(code: CodeType) -> bool:
    """Whether it uses `__class__` for more than `super()`, and so may call the constructor."""
    steps = instructions(code)
    return any(
        (step.opname, step.argval) == ("LOAD_DEREF", "__class__")
        and [later.opname for later in steps[at + 2 : at + 3]] != ["LOAD_SUPER_ATTR"]
        for at, step in enumerate(steps)
    )


def _defaults(function: object) -> list[object]:
    if not isinstance(function, FunctionType):
        return []
    return [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]


def _field_defaults(kind: type[object]) -> Iterator[tuple[str, object]]:
    """What a generated constructor can put in a field."""
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        makers = field.default, field.default_factory
        yield from ((field.name, maker) for maker in makers if maker is not dataclasses.MISSING)


def _delegates(record: object, methods: set[str]) -> Iterator[tuple[str, object]]:
    """The objects whose own methods a generated one may call, though no code names a field."""
    for field in dataclasses.fields(record) if dataclasses.is_dataclass(record) else ():
        for part, _ in parts_of(getattr(record, field.name, None)):
            bases = filter(is_written_in_python, type(part).__mro__)
            if any(methods & vars(base).keys() for base in bases):
                yield field.name, part


def _name(value: object) -> str:
    is_named = isinstance(value, type | FunctionType | ModuleType)
    return str(getattr(value if is_named else type(value), "__name__", ""))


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
