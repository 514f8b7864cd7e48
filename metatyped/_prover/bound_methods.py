"""The static check that code does not compare the bound methods of records."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from inspect import getattr_static
from types import FunctionType, MethodType

from metatyped._prover.allowed import class_of
from metatyped._prover.functions import codes
from metatyped._prover.identity import is_one_of
from metatyped._prover.opcodes import attributes_not_called
from metatyped._prover.type_tests import TypeTests
from metatyped._prover.unsupported import unsupported


def check_bound_methods(reached: Sequence[object], members: Sequence[object]) -> None:
    """Refuse code that could compare `state.method`, which tests the identity of a rebuilt record.

    A `SubstituteFunction` refuses that when it happens, but only in instrumented code. `members`
    are always instrumented, and their own objects are never rebuilt.
    """
    bound = [member for member in members if isinstance(member, MethodType)]
    owners = [member.__self__ for member in bound]
    records = {class_of(value) for value in reached if not is_one_of(value, owners)}
    methods = {
        name
        for cls in records
        if issubclass(cls, tuple) or dataclasses.is_dataclass(cls)
        for base in cls.__mro__
        for name, member in vars(base).items()
        if isinstance(member, FunctionType | partial)
    }
    methods |= {name for name in ("count", "index") if not _is_data(name, reached)}  # of a tuple
    for function in reached:
        if isinstance(function, FunctionType):
            is_member = is_one_of(function, [*members, *(member.__func__ for member in bound)])
            for code in codes(function):
                names = set() if is_member else attributes_not_called(code)
                for name in methods & {*names, *TypeTests(function, code).matched_attributes()}:
                    what = f"the method `{name}` used as a value: use a lambda"
                    raise unsupported(f"{what}, in {function.__qualname__}")


def _is_data(name: str, reached: Sequence[object]) -> bool:
    """Whether some value has a field or other attribute of this name that is not a method."""
    return any(
        name in getattr(class_of(value), "__dataclass_fields__", ())
        or not callable(getattr_static(value, name, callable))
        for value in reached
    )
