"""Copies of the user's functions that can measure, index and spread a queue.

An instrumented copy does just what its original does on real values, and calls instrumented copies
of what that calls. It is used only on arguments that hold a queue, and the original is never
changed.
"""

from __future__ import annotations

import collections
import dataclasses
import dis
import fractions
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from inspect import getattr_static
from types import CodeType, FunctionType, MethodType
from typing import Generic, ParamSpec, final

from metatyped._prover import queues
from metatyped._prover.allowed import is_defined_in
from metatyped._prover.bytecode import Edit, Hook, argument_of, edited
from metatyped._prover.functions import load_global
from metatyped._prover.opcodes import operation
from metatyped._prover.refusal import refusing
from metatyped._prover.shapes import holds_queue
from metatyped._specs.converters import Metamorphism, Producer
from metatyped._specs.puzzles import Puzzle
from metatyped._support.variables import A, B, S, T

P = ParamSpec("P")

_TWO_ARGUMENT_SUPER = 2
"""With this bit, LOAD_SUPER_ATTR passes the class and the instance to what it calls."""


def following_queues(member: Callable[P, T]) -> Callable[P, T]:
    """The same function, which now takes queues too, as its positional arguments."""

    def either(*arguments: P.args, **keywords: P.kwargs) -> T:
        function = _instrumented(member) if holds_queue(arguments) else member
        return function(*arguments, **keywords)

    return either


def converter_for_queues(spec: Metamorphism[S, A, B]) -> Metamorphism[S, A, B]:
    """The same converter. Each member that a proof calls now takes queues too."""

    def adapted(producer: Producer[S, B]) -> Producer[S, B]:
        return replace(producer, one=following_queues(producer.one))

    return replace(
        spec,
        consume=following_queues(spec.consume),
        produce=adapted(spec.produce),
        flush=None if spec.flush is None else adapted(spec.flush),
        finished=None if spec.finished is None else following_queues(spec.finished),
    )


def puzzle_for_queues(spec: Puzzle[S, A, B]) -> Puzzle[S, A, B]:
    """The same puzzle. Each member that a proof calls now takes queues too."""
    ending = spec.ending
    if ending is not None:
        ending = replace(ending, is_flat=following_queues(ending.is_flat))
    return replace(
        spec,
        add=following_queues(spec.add),
        produce=following_queues(spec.produce),
        piece=following_queues(spec.piece),
        accepts=None if spec.accepts is None else following_queues(spec.accepts),
        ending=ending,
    )


def _instrumented(function: Callable[P, T]) -> Callable[P, T]:
    """The instrumented copy, or the function itself if it needs none or can have none."""
    # Trusted: each copy takes what its original takes. `partial` and `FunctionType` do not say so.
    if type(function) is MethodType:
        return partial(_instrumented(function.__func__), function.__self__)
    if type(function) is partial:
        arguments = map(_loaded, function.args)
        return partial(_instrumented(function.func), *arguments, **function.keywords)
    if type(function) is not FunctionType or type(function.__globals__) is _Globals:
        return function
    if is_defined_in(function, dataclasses, collections, fractions):
        return function  # the subset lets these in unread
    code = function.__code__
    copy = FunctionType(
        _rewritten(code, code.co_filename, code.co_qualname),
        _Globals(function),
        argdefs=function.__defaults__,
        closure=function.__closure__,
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _loaded(value: object) -> object:
    """What a copy gets in place of a global, a captured variable or an attribute."""
    if value is len:
        return _OnlyCalled(queues.length)
    if isinstance(value, FunctionType | MethodType | partial):
        return _OnlyCalled(_instrumented(value))
    return value


@final
class _OnlyCalled(Generic[P, T]):
    """A copy in the user's hands, where nothing may show that it is not the original."""

    def __init__(self, function: Callable[P, T]) -> None:
        self._function_ = function

    def __call__(self, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        return self._function_(*arguments, **keywords)

    __eq__ = __hash__ = __repr__ = __getattr__ = refusing("a function that is used as data")


@final
class _Globals(dict[str, object]):
    """The globals of a copy. It is empty, so that each name is looked up in the original's."""

    def __init__(self, original: FunctionType) -> None:
        self._original = original

    def __missing__(self, name: str) -> object:
        return _loaded(load_global(self._original, name))


@final
class _Owner:
    """An object, for the one instruction that takes an attribute from it."""

    def __init__(self, owner: object) -> None:
        self._owner = owner

    def __getattribute__(self, name: str) -> object:
        owner = object.__getattribute__(self, "_owner")
        member = getattr_static(owner, name, None)
        is_property = type(member) is property and not isinstance(owner, type | super)
        if is_property and member is getattr_static(type(owner), name, None):
            return _loaded(_instrumented(member.fget)(owner))
        return _loaded(getattr(owner, name))


def _super(
    make: Callable[[type[object], object], object],
) -> Callable[[type[object], object], _Owner]:
    """What a copy calls in place of `super`."""
    return lambda cls, instance: _Owner(make(cls, instance))


def _ends_as_a_tuple(steps: list[dis.Instruction], at: int) -> bool:
    """Whether the list that `steps[at]` extends is a tuple display, which no code can yet see."""
    above = 0  # how many values lie over the list
    resume = 0  # the offset to which a jump has led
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
    """What a copy runs in place of `steps[at]`."""
    step = steps[at]
    match operation(step), step.argrepr:
        case ("BINARY_SUBSCR", _) | ("BINARY_OP", "[]"):
            return [Hook(queues.indexed, depth=2), step]
        case "BINARY_SLICE", _:
            return [Hook(queues.indexed, depth=3), step]
        case "GET_LEN", _:
            return [Hook(queues.length, keeps=True)]
        case "COMPARE_OP", _ if steps[at + 1].opname.endswith(("IF_TRUE", "IF_FALSE")):
            return [step, Hook(bool)]  # from 3.13, a pattern counts on a true bool from a length
        case "LIST_EXTEND", _ if _ends_as_a_tuple(steps, at):
            return [Hook(queues.spread), step]
        case "LIST_TO_TUPLE", _:
            return [step, Hook(queues.finish_display)]
        case "LOAD_DEREF", _:
            return [step, Hook(_loaded)]
        case "LOAD_ATTR" | "LOAD_METHOD", _:
            return [Hook(_Owner), step]
        case "LOAD_SUPER_ATTR", _:
            explicit = step._replace(arg=argument_of(step) | _TWO_ARGUMENT_SUPER)
            return [Hook(_super, depth=3), explicit]
    return [step]


@lru_cache(256)
def _rewritten(code: CodeType, file: str, name: str) -> CodeType:
    """The code of a copy. Its file and name are in the key, since `==` on code ignores them."""
    return edited(code, _edit)
