"""Copies of the user's functions that work on symbolic sequences.

An instrumented copy does just what its original does on real values, and calls instrumented copies
of the functions that the original calls. It is used only while a path is followed, and the original
is never changed.
"""

from __future__ import annotations

import collections
import dataclasses
import dis
import enum
import fractions
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial
from inspect import getattr_static
from types import CodeType, FunctionType, MethodType
from typing import ParamSpec, cast, final

from metatyped._core.specs.converters import Metamorphism, Producer
from metatyped._core.specs.puzzles import Puzzle
from metatyped._prover import methods
from metatyped._prover.allowed import is_defined_in
from metatyped._prover.builtin_functions import length, replacement_for, replacement_for_class
from metatyped._prover.bytecode import Edit, Hook, argument_of, edited
from metatyped._prover.edits import edit_operation
from metatyped._prover.functions import load_global
from metatyped._prover.opcodes import operation
from metatyped._prover.paths import IS_EXPLORING
from metatyped._prover.records import any_equal_value
from metatyped._prover.subset import check_subset
from metatyped._prover.substitutes import SubstituteFunction
from metatyped._prover.symbolic import Symbolic, type_of
from metatyped._support.variables import A, B, S, T

P = ParamSpec("P")

_PUSHES_NULL = 1
"""A flag in the argument of LOAD_GLOBAL: a call starts here, and needs a NULL on the stack."""
_DEPTH_OF_CALLEE = 2 if sys.version_info >= (3, 13) else 1  # the NULL goes above it, or below
_TWO_ARGUMENT_SUPER = 2
"""A flag in the argument of LOAD_SUPER_ATTR: call `super(cls, instance)`, not `super()`."""


def accepting_symbols(member: Callable[P, T]) -> Callable[P, T]:
    """The same function, which now takes symbolic values too."""

    def either(*arguments: P.args, **keywords: P.kwargs) -> T:
        function = _instrumented(member) if IS_EXPLORING.get() else member
        return function(*arguments, **keywords)

    return either


def converter_for_symbols(spec: Metamorphism[S, A, B]) -> Metamorphism[S, A, B]:
    """The same converter. Each member that a proof calls now takes symbolic values too."""

    def adapted(producer: Producer[S, B]) -> Producer[S, B]:
        return replace(producer, one=accepting_symbols(producer.one))

    return replace(
        spec,
        consume=accepting_symbols(spec.consume),
        produce=adapted(spec.produce),
        flush=None if spec.flush is None else adapted(spec.flush),
        finished=None if spec.finished is None else accepting_symbols(spec.finished),
    )


def puzzle_for_symbols(spec: Puzzle[S, A, B]) -> Puzzle[S, A, B]:
    """The same puzzle. Each member that a proof calls now takes symbolic values too."""
    sentinels = cache(
        lambda: check_subset([spec.add, spec.produce, spec.piece, spec.initial]).sentinels
    )

    def piece(item: A, edge: B) -> tuple[B, A]:
        # The laws give `piece` an output of `produce`. A run gives it the edge of another piece,
        # which is only known to be `equal` to that output.
        if isinstance(item, Symbolic):
            # mypy takes our word: the new value stands for a `B`.
            edge = cast("B", any_equal_value(item._path_, edge, sentinels()))
        return accepting_symbols(spec.piece)(item, edge)

    ending = spec.ending
    if ending is not None:
        ending = replace(ending, is_flat=accepting_symbols(ending.is_flat))
    return replace(
        spec,
        add=accepting_symbols(spec.add),
        produce=accepting_symbols(spec.produce),
        piece=piece,
        accepts=None if spec.accepts is None else accepting_symbols(spec.accepts),
        ending=ending,
    )


def _instrumented(function: Callable[P, T]) -> Callable[P, T]:
    """The instrumented copy, or the function itself if it needs none or can have none."""
    # mypy takes our word: each copy takes what its original takes. `partial` and `FunctionType` do
    # not say so.
    if type(function) is MethodType:
        return partial(_instrumented(function.__func__), function.__self__)
    if type(function) is partial:
        arguments = map(_loaded, function.args)
        return partial(_instrumented(function.func), *arguments, **function.keywords)
    if type(function) is not FunctionType or type(function.__globals__) is _Globals:
        return function
    if is_defined_in(function, dataclasses, collections, enum, fractions):
        return function  # the subset trusts these modules without reading them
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
    """What instrumented code gets when it loads `value`: a substitute, if it is a function."""
    if value is len:
        return SubstituteFunction(length, len)
    if isinstance(value, FunctionType | MethodType | partial):
        return SubstituteFunction(_instrumented(value), value)
    replacement = replacement_for(value)
    return value if replacement is None else SubstituteFunction(replacement, value)


def _called(value: object) -> object:
    """What instrumented code gets when it loads a global in order to call it."""
    replacement = replacement_for_class(value)
    return value if replacement is None else SubstituteFunction(replacement, value)


@final
class _Globals(dict[str, object]):
    """The globals of an instrumented function.

    The dict is empty, so that `__missing__` looks each name up in the original function's globals.
    """

    def __init__(self, original: FunctionType) -> None:
        self._original = original

    def __missing__(self, name: str) -> object:
        return _loaded(load_global(self._original, name))


@final
class _AttributeProxy:
    """Stands in for an object during one attribute lookup, and instruments the result."""

    def __init__(self, owner: object) -> None:
        self._owner = owner

    def __getattribute__(self, name: str) -> object:
        owner = object.__getattribute__(self, "_owner")
        if isinstance(owner, Symbolic) and methods.is_followed(type_of(owner), name):
            return SubstituteFunction(methods.method_of(owner, name))
        member = getattr_static(owner, name, None)
        is_property = type(member) is property and not isinstance(owner, type | super)
        if is_property and member is getattr_static(type(owner), name, None):
            return _loaded(_instrumented(member.fget)(owner))
        return _loaded(getattr(owner, name))


def _super(
    make: Callable[[type[object], object], object],
) -> Callable[[type[object], object], _AttributeProxy]:
    """What a copy calls in place of `super`."""
    return lambda cls, instance: _AttributeProxy(make(cls, instance))


def _edit(steps: list[dis.Instruction], at: int) -> Edit:
    """What a copy runs in place of `steps[at]`."""
    step = steps[at]
    match operation(step):
        case "LOAD_GLOBAL" if argument_of(step) & _PUSHES_NULL:
            # For `int.from_bytes(...)`, too, some versions push the NULL along with `int`.
            if operation(steps[at + 1]) not in ("LOAD_ATTR", "LOAD_METHOD"):
                return [step, Hook(_called, depth=_DEPTH_OF_CALLEE)]
        case "BINARY_SUBSCR" | "BINARY_OP" if step.argrepr in ("", "[]"):  # a table of functions
            return [*edit_operation(steps, at), Hook(_loaded)]
        case "LOAD_DEREF":
            return [step, Hook(_loaded)]
        case "LOAD_ATTR" | "LOAD_METHOD":
            return [Hook(_AttributeProxy), step]
        case "LOAD_SUPER_ATTR":
            explicit = step._replace(arg=argument_of(step) | _TWO_ARGUMENT_SUPER)
            return [Hook(_super, depth=3), explicit]
    return edit_operation(steps, at)


@lru_cache(256)
def _rewritten(code: CodeType, file: str, name: str) -> CodeType:
    """The instrumented version of `code`.

    `file` and `name` are only for the cache key, since `==` on code objects ignores them.
    """
    return edited(code, _edit)
