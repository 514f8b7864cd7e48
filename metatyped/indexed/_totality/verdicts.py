"""Entry points of the totality check: `check_total`, and a cached check for `erased`."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from operator import call, is_
from types import FunctionType
from typing import ParamSpec, final

from metatyped._support.errors import InconclusiveError
from metatyped._support.show import show
from metatyped._support.variables import T
from metatyped.indexed._totality.allowed import is_function, is_kernel_object
from metatyped.indexed._totality.bindings import contents
from metatyped.indexed._totality.walk import Totality, show_total

P = ParamSpec("P")

_KERNEL_OBJECT = object()
"""Stands for any kernel object in a closure, so that a cached check holds whichever one it is."""


def check_total(lemma: Callable[P, T]) -> Callable[P, T]:
    """Show from its source that a lemma always returns, and so that `erased` may skip it.

    >>> from metatyped.indexed import streaming_lemma
    >>> check_total(streaming_lemma) is streaming_lemma
    True

    The lemma, and all that it calls, may have only assignments to fresh local names,
    `if isinstance`, nested functions and `return`. It may call only the kernel's rules and other
    such lemmas, and give a function only to `erased` or `AlgList.match`. It may recurse only on a
    structurally smaller list, such as the `rest` of a view of its own argument.

    Its arguments are taken to be the kernel's objects, which `erased` confirms at every use. Its
    types are left to mypy. As the second case of `match`, mypy does not check a lambda, and lets
    a `def` return its fresh names, so both are refused.

    Args:
        lemma: A function made by `def` or `lambda`. What it calls must be defined already.

    Returns:
        The lemma itself, so that this serves as a decorator.

    Raises:
        InconclusiveError: It is not shown to be total. The message has the line and the reason.
    """
    function = _plain_function(lemma)
    known: dict[str, object] = {}
    # A decorator runs before the function's name is bound, so bind it here for recursive calls.
    if _is_being_decorated(function):
        known[function.__code__.co_name] = function
    show_total(function, known)
    return lemma


def _plain_function(candidate: object) -> FunctionType:
    if not is_function(candidate):
        raise InconclusiveError(
            f"{show(candidate)} is not shown to be total: it is not a plain function, so it has no "
            "source to read. Write it with `def` or `lambda`."
        )
    return candidate


def _is_being_decorated(function: FunctionType) -> bool:
    """Whether a frame on the stack is executing one of this function's decorator lines."""
    code = function.__code__  # `co_firstlineno` is the line of its first decorator
    body = [line for _, _, line in code.co_lines() if line and line > code.co_firstlineno]
    heading = range(code.co_firstlineno, min(body, default=code.co_firstlineno + 1))
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_code.co_filename == code.co_filename and frame.f_lineno in heading:
            return True
        frame = frame.f_back
    return False


def closure_of(hypothesis: object) -> list[object]:
    """The values that a function has captured."""
    return [contents(cell) for cell in _plain_function(hypothesis).__closure__ or ()]


def _context_of(function: FunctionType) -> list[object]:
    """A function's globals and captured values, with a placeholder for each kernel object."""
    namespace: object = function.__globals__
    captured = closure_of(function)
    return [namespace, *(_KERNEL_OBJECT if is_kernel_object(one) else one for one in captured)]


@final
class Site:
    """The place in the source where a hypothesis is defined, shared by all its closures."""

    def __init__(self) -> None:
        self.has_warned: bool = False
        self._last_pass: tuple[list[object], Totality] | None = None

    def check(self, hypothesis: object) -> Totality:
        """Raise `InconclusiveError` unless this closure is total, with its current bindings.

        The last result is reused if the context is the same, and no name has been rebound.
        """
        function = _plain_function(hypothesis)
        context = _context_of(function)
        if self._last_pass is not None:
            last_context, totality = self._last_pass
            if all(map(is_, context, last_context)) and all(map(call, totality.guards)):
                return totality
        known = dict(zip(function.__code__.co_freevars, closure_of(function), strict=True))
        totality = show_total(function, known)
        self._last_pass = (context, totality)
        return totality


_sites: dict[object, Site] = {}


def site_of(hypothesis: object) -> Site:
    """The `Site` of a hypothesis or callback. Every closure of the same code gets the same one."""
    key: object
    if is_function(hypothesis):
        key = (hypothesis.__code__.co_filename, hypothesis.__code__)
    else:
        function: object = getattr(hypothesis, "func", hypothesis)  # unwrap a `functools.partial`
        code: object = getattr(function, "__code__", None)  # a bound method has one too
        key = type(function) if code is None else code
    site = _sites.get(key)
    if site is None:
        site = _sites.setdefault(key, Site())
    return site
