"""Copies of the user's functions that can measure, index and spread a queue.

A twin does just what its original does on real values, and calls the twins of what that calls.
It is used only on arguments that hold a queue, and the original is never changed.
"""

from __future__ import annotations

import dis
from collections.abc import Callable
from copy import copy
from functools import lru_cache, partial
from inspect import getattr_static
from types import CodeType, FunctionType, MethodType
from typing import final

from metatyped._prover.bytecode import Edit, Hook, edited
from metatyped._prover.opcodes import operation, scopes
from metatyped._prover.queues import gathered, indexed, length, spread
from metatyped._prover.refusal import refusing
from metatyped._prover.shapes import holds_queue
from metatyped._specs.converters import Producer
from metatyped._specs.puzzles import Ending
from metatyped._support.variables import T


def following_queues(member: Callable[..., T]) -> Callable[..., T]:
    """The same function, which now takes queues too."""

    def either(*arguments: object) -> T:
        return (_twin(member) if holds_queue(arguments) else member)(*arguments)

    return either


def with_twins(spec: T) -> T:
    """A converter or a puzzle, whose members all take queues."""
    clone = copy(spec)
    for name, member in vars(spec).items():
        if isinstance(member, Producer | Ending):
            vars(clone)[name] = with_twins(member)
        elif isinstance(member, FunctionType | MethodType | partial):
            vars(clone)[name] = following_queues(member)
    return clone


def _twin(function: Callable[..., T]) -> Callable[..., T]:
    if type(function) is MethodType:
        return partial(_twin(function.__func__), function.__self__)
    if type(function) is partial:
        return partial(_twin(function.func), *map(_loaded, function.args), **function.keywords)
    if type(function) is not FunctionType or type(function.__globals__) is _Globals:
        return function
    if function.__globals__.get("__name__") in ("dataclasses", "collections", "fractions"):
        return function  # the subset lets these in unread
    code, scope = _rewritten(function.__code__), _Globals(function)
    twin = FunctionType(code, scope, None, function.__defaults__, function.__closure__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


def _loaded(value: object) -> object:
    """What a twin gets in place of a global, a captured variable or an attribute."""
    if value is len:
        return _OnlyCalled(length)
    if isinstance(value, FunctionType | MethodType | partial):
        return _OnlyCalled(_twin(value))
    return value


@final
class _OnlyCalled:
    """A twin in the user's hands, where nothing may show that it is not the original."""

    def __init__(self, function: Callable[..., object]) -> None:
        self._function_ = function

    def __call__(self, /, *arguments: object, **keywords: object) -> object:
        return self._function_(*arguments, **keywords)

    __eq__ = __hash__ = __repr__ = __getattr__ = refusing("a function that is used as data")


@final
class _Globals(dict[str, object]):
    def __init__(self, function: FunctionType) -> None:
        self._scopes = scopes(function)

    def __missing__(self, name: str) -> object:
        for scope in self._scopes:
            if name in scope:
                return _loaded(scope[name])
        raise NameError(f"name {name!r} is not defined")


@final
class _Attributes:
    """An object, for the one instruction that takes an attribute from it."""

    def __init__(self, owner: object) -> None:
        self._owner = owner

    def __getattribute__(self, name: str) -> object:
        owner = object.__getattribute__(self, "_owner")
        member = getattr_static(owner, name, None)
        is_property = type(member) is property and not isinstance(owner, type | super)
        if is_property and member is getattr_static(type(owner), name, None):
            return _loaded(_twin(member.fget)(owner))
        return _loaded(getattr(owner, name))


def _super(make: Callable[[type[object], object], object]) -> Callable[..., _Attributes]:
    return lambda kind, instance: _Attributes(make(kind, instance))


def _ends_as_a_tuple(steps: list[dis.Instruction], at: int) -> bool:
    """Whether the list that `steps[at]` extends is a tuple display, which no code can yet see."""
    above, resume = 0, 0  # how many values lie over the list, and where a jump has led
    for step in steps[at + 1 :]:
        if step.offset < resume:
            continue
        if above == 0 and operation(step) == "LIST_TO_TUPLE":
            return True
        jumps = step.opname in ("JUMP_FORWARD", "FOR_ITER")
        resume = step.argval if jumps else 0
        above += dis.stack_effect(step.opcode, step.arg, jump=jumps)
        is_gone = above < 0 or (above == 0 and step.opname == "BUILD_LIST")
        if is_gone or step.opname.startswith(("RETURN", "RAISE", "RERAISE", "JUMP_BACKWARD")):
            break
    return False


def _edit(steps: list[dis.Instruction], at: int) -> Edit:
    match operation(step := steps[at]), step.argrepr:
        case ("BINARY_SUBSCR", _) | ("BINARY_OP", "[]"):
            return [Hook(indexed, depth=2), step]
        case "BINARY_SLICE", _:
            return [Hook(indexed, depth=3), step]
        case "GET_LEN", _:
            return [Hook(length, keeps=True)]
        case "COMPARE_OP", _ if steps[at + 1].opname.endswith(("IF_TRUE", "IF_FALSE")):
            return [step, Hook(bool)]  # from 3.13, a pattern counts on a true bool from a length
        case "LIST_EXTEND", _ if _ends_as_a_tuple(steps, at):
            return [Hook(spread), step]
        case "LIST_TO_TUPLE", _:
            return [step, Hook(gathered)]
        case "LOAD_DEREF", _:
            return [step, Hook(_loaded)]
        case "LOAD_ATTR" | "LOAD_METHOD", _:
            return [Hook(_Attributes), step]
        case "LOAD_SUPER_ATTR", _:  # with this bit, it passes both arguments to what it calls
            return [Hook(_super, depth=3), step._replace(arg=(step.arg or 0) | 2)]
    return [step]


@lru_cache(256)
def _rewritten(code: CodeType) -> CodeType:
    return edited(code, _edit)
