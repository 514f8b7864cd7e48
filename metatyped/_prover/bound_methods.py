"""The static check that code does not compare the bound methods of records.

`a.method == b.method` tests whether `a is b`, and a rebuilt record has lost its identity. In
instrumented code a `SubstituteFunction` refuses that when it happens. But Python calls some
functions as they are, such as `__bool__`. Those may not take a method as a value at all.
"""

import dataclasses
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from inspect import getattr_static
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType

from metatyped._prover.allowed import class_of, contents, unwrapped
from metatyped._prover.functions import captured, codes, defaults, load_global, module_attribute
from metatyped._prover.identity import is_one_of
from metatyped._prover.opcodes import attributes_not_called, names_used
from metatyped._prover.type_tests import TypeTests
from metatyped._prover.unsupported import unsupported


def check_bound_methods(reached: Sequence[object]) -> None:
    """Raise `InconclusiveError` if code that is not instrumented may get a record's method."""
    methods = {"count", "index"}  # those of any tuple
    for cls in set(map(class_of, reached)):
        if issubclass(cls, tuple) or dataclasses.is_dataclass(cls):
            methods |= {name for name, member in _members(cls) if _is_method(member)}
    run_as_they_are = _not_instrumented(reached)
    for function in reached:
        if not isinstance(function, FunctionType):
            continue
        for code in codes(function):
            names = set(TypeTests(function, code).matched_attributes())
            if is_one_of(function, run_as_they_are):
                of_self, of_others = attributes_not_called(code)
                fields = _fields_of_self(function, reached) if code is function.__code__ else set()
                names |= of_others | (of_self - fields)
            for name in sorted(methods & names):
                what = f"`.{name}`, which may be a method used as a value: call it, or rename it"
                raise unsupported(f"{what}, in {function.__qualname__}")


def _members(cls: type[object]) -> list[tuple[str, object]]:
    return [member for base in cls.__mro__ for member in vars(base).items()]


def _is_method(member: object) -> bool:
    return isinstance(member, FunctionType | partial)


def _fields_of_self(function: FunctionType, reached: Sequence[object]) -> set[str]:
    """The fields of the classes in which `function` is a property or a special method."""
    owners = (
        cls
        for cls in set(map(class_of, reached))
        for name, member in _members(cls)
        if unwrapped(member) is function and (name.startswith("__") or type(member) is property)
    )
    return {
        name
        for cls in owners
        for name in getattr(cls, "__dataclass_fields__", getattr(cls, "_fields", ()))
    }


def _not_instrumented(reached: Sequence[object]) -> list[object]:
    """The values that Python may call as they are, and all that those can load by name."""
    found: list[object] = []

    def add(values: Sequence[object]) -> None:
        for value in values:
            if is_one_of(value, reached) and not is_one_of(value, found):
                found.append(value)

    for value in reached:
        members = _members(class_of(value))
        add([each for name, each in members if name.startswith("__") or type(each) is property])
        add(defaults(value))
        if not isinstance(value, MethodType | staticmethod | classmethod):
            add(contents(value) or [])
    for value in found:  # a worklist: `add` appends to `found`
        add(contents(value) or [])
        if isinstance(value, FunctionType):
            add([*captured(value), *_named_by(value, reached)])
    return found


def _named_by(function: FunctionType, reached: Sequence[object]) -> Iterator[object]:
    """The globals that a function names, and each reached value's attributes of those names."""
    for name in {name for code in codes(function) for name in names_used(code)}:
        with suppress(NameError):
            yield load_global(function, name)
        for holder in reached:
            if type(holder) is ModuleType:
                yield module_attribute(holder, name)
            member = getattr_static(holder, name, None)
            yield getattr(holder, name, None) if type(member) is MemberDescriptorType else member
            yield from (each for key, each in _members(class_of(holder)) if key == name)
