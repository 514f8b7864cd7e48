"""The static check of `is`, `isinstance`, class patterns and `except`.

A symbolic value has another identity and class than the value that it stands for, and fails with
other errors. So each of these tests must name a constant for which that makes no difference. So
must the members of a set, since the order of a set can reveal their identity.
"""

import dis
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import is_dataclass
from enum import Enum, EnumType
from inspect import getattr_static
from types import CodeType, FunctionType, ModuleType
from typing import NamedTuple

from metatyped._core.specs.introspection import is_written_in_python
from metatyped._prover.functions import codes, load_global, module_attribute
from metatyped._prover.opcodes import UNIQUE_CONSTANTS, Fault, calls_of, instructions, is_reflection

_CATCHABLE = ValueError, LookupError, ZeroDivisionError
"""The errors that symbolic values raise just when real ones would."""


class _Operand(NamedTuple):
    """The constants that an expression such as `Mode.TEXT` or `(KeyError, ValueError)` names."""

    values: list[object]
    start: int
    """The position of the expression's first instruction."""


class TypeTests:
    """The tests in one code object of a function."""

    def __init__(self, function: FunctionType, code: CodeType) -> None:
        self._function = function
        self._steps = instructions(code)
        jumps = (step for step in self._steps if step.opcode in dis.hasjrel)
        self._jump_targets = {self._position(jump.argval) for jump in jumps}

    def faults(self) -> Iterator[Fault]:
        """The uses of `is`, class patterns, `except` and sets that are outside the subset."""
        for at, step in enumerate(self._steps):
            if step.opname == "IS_OP" and not self._is_unique(at):
                cure = "write `==`, or have `None` or a member such as `Mode.TEXT` on its right"
                yield Fault(f"an identity test (`is`): {cure}", step)
            elif step.opname == "MATCH_CLASS" and not self._is_safe_pattern(at):
                yield Fault("a class pattern, unless for a class of your own", step)
            elif step.opname == "PUSH_EXC_INFO" and not self._catches_safely(at + 1):
                what = "`with`, `finally` or an `except` that may swallow an exception of its own"
                cure = (
                    "catch only `ValueError` or `LookupError`, and use the error only after `from`"
                )
                yield Fault(f"{what}: {cure}", self._steps[at + 1])
            elif not self._has_fixed_order(at):
                what = "a set that is not constant, whose order may depend on addresses or hashing"
                yield Fault(f"{what}: use a tuple", step)

    def is_safe_isinstance(self, at: int) -> bool:
        """Whether the `isinstance` that is loaded here is called, for the user's own classes."""
        calls = calls_of(self._steps, at, arguments=2)
        return bool(calls) and all(self._names(call, _is_users_class) for call in calls)

    def matched_attributes(self) -> Iterator[str]:
        """The attributes that class patterns get, though `co_names` does not list them."""
        for at, step in enumerate(self._steps):
            if step.opname == "MATCH_CLASS":
                yield from self._pattern_attributes(at)

    def _pattern_attributes(self, at: int) -> list[str]:
        # Before MATCH_CLASS, the code loads the class, and then the pattern's keywords.
        keywords, classes = self._steps[at - 1], self._operand(at - 1)
        names = list(keywords.argval) if keywords.opname == "LOAD_CONST" else []
        for cls in [] if classes is None else classes.values:
            names += getattr(cls, "__match_args__", ())
        return names

    def _is_safe_pattern(self, at: int) -> bool:
        is_for_a_record = self._names(at - 1, _is_users_class)
        return is_for_a_record and not any(map(is_reflection, self._pattern_attributes(at)))

    def _position(self, offset: int) -> int:
        """Which instruction is at this offset, or has its EXTENDED_ARG there."""
        return bisect_left(self._steps, offset, key=lambda step: step.offset)

    def _has_fixed_order(self, at: int) -> bool:
        """False if this instruction may put a new object in a set that is not just for `in`."""
        step = self._steps[at]
        if step.opname not in ("BUILD_SET", "SET_ADD", "SET_UPDATE"):
            return True
        if self._steps[at + 1].opname == "CONTAINS_OP":
            return True
        return self._operands(at, step.argval if step.opname == "BUILD_SET" else 1) is not None

    def _operands(self, end: int, count: int) -> _Operand | None:
        """The `count` expressions that end before `end`, if they only name constants."""
        whole = _Operand([], end)
        for _ in range(count):
            if (part := self._operand(whole.start)) is None:
                return None
            whole = _Operand(part.values + whole.values, part.start)
        return whole

    def _is_unique(self, at: int) -> bool:
        """Whether no symbolic value can stand for the right operand of this `is`."""
        before = self._steps[at - 1]
        if before.opname == "LOAD_COMMON_CONSTANT" and at not in self._jump_targets:
            return before.argrepr in UNIQUE_CONSTANTS
        is_single = before.opname.startswith("LOAD_")
        return is_single and self._names(at, _has_no_stand_in)

    def _catches_safely(self, start: int) -> bool:
        """Whether the `except` clause that starts here, and each after it, is in the subset."""
        steps = self._steps
        if steps[start].opname == "RERAISE":  # no clause has matched
            return True
        matches = (at for at in range(start, len(steps)) if steps[at].opname == "CHECK_EXC_MATCH")
        match = next(matches, None)
        caught = None if match is None else self._operand(match)
        if match is None or caught is None or caught.start != start:
            return False
        jump, binding = [step for step in steps[match + 1 :] if step.opname != "NOT_TAKEN"][:2]
        return (
            all(type(cls) is type and issubclass(cls, _CATCHABLE) for cls in caught.values)
            and (binding.opname == "POP_TOP" or self._is_only_raised(binding))
            and self._catches_safely(self._position(jump.argval))
        )

    def _is_only_raised(self, binding: dis.Instruction) -> bool:
        """Whether the code never inspects the error that it stores here. Its message is made up."""
        uses = (
            at
            for at, step in enumerate(self._steps)
            if "LOAD_FAST" in step.opname and binding.argval in step.argrepr.split(", ")
        )
        is_raised = all(self._steps[at + 1].opname == "RAISE_VARARGS" for at in uses)
        return binding.opname == "STORE_FAST" and is_raised

    def _names(self, end: int, is_wanted: Callable[[object], bool]) -> bool:
        """Whether the expression that ends before `end` names only constants that are wanted."""
        operand = self._operand(end)
        return operand is not None and all(map(is_wanted, operand.values))

    def _operand(self, end: int) -> _Operand | None:
        """The expression that ends before `end`, if it only names constants."""
        step = self._steps[end - 1]
        if end in self._jump_targets:  # the value may come from elsewhere
            return None
        if step.opname == "BUILD_TUPLE" or (step.opname, step.argrepr) == ("BINARY_OP", "|"):
            return self._operands(end - 1, step.argval if step.opname == "BUILD_TUPLE" else 2)
        if step.opname == "LOAD_ATTR":
            owner = self._operand(end - 1)
            if owner is None or not self._steps[end - 2].opname.startswith("LOAD_"):
                return None
            values = list(_attribute(owner.values[0], step.argval))
            return _Operand(values, owner.start) if values else None
        values = list(self._loaded(step))
        return _Operand(values, end - 1) if values else None

    def _loaded(self, step: dis.Instruction) -> Iterator[object]:
        """The constant that this instruction loads, if it loads one."""
        function, name = self._function, step.argval
        with suppress(NameError, ValueError):  # the name is undefined, or is no free variable
            if step.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
                yield step.argval
            elif step.opname == "LOAD_GLOBAL":
                yield load_global(function, name)
            elif step.opname == "LOAD_DEREF" and not _is_a_cell_within(function, name):
                at = function.__code__.co_freevars.index(name)
                yield (function.__closure__ or ())[at].cell_contents


def _is_a_cell_within(function: FunctionType, name: str) -> bool:
    """Whether the function, or one nested in it, has a variable of this name that others share."""
    return any(name in code.co_cellvars for code in codes(function))


def _attribute(owner: object, name: str) -> Iterator[object]:
    """The attribute of a module or a class, if getting it runs no code."""
    if type(owner) is ModuleType:
        if (value := module_attribute(owner, name)) is not None:
            yield value
    elif isinstance(owner, EnumType) and name in owner.__members__:
        yield owner.__members__[name]
    elif type(owner) is type:
        value = getattr_static(owner, name, None)
        if value is not None and not hasattr(type(value), "__get__"):
            yield value


def _has_no_stand_in(value: object) -> bool:
    return value is None or isinstance(value, Enum) or type(value) is object


def _is_users_class(value: object) -> bool:
    """Whether this is a dataclass, named tuple or enum, which no symbolic value can stand for."""
    if not isinstance(value, type) or type(value) not in (type, EnumType):
        return False
    return is_written_in_python(value) and (is_dataclass(value) or issubclass(value, tuple | Enum))
