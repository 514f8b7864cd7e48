"""The allowlist of statements, attributes and functions for a total lemma."""

import ast
from types import FunctionType
from typing import TypeGuard

from metatyped._support.variables import T

STATEMENTS = (ast.Assign, ast.AnnAssign, ast.If, ast.FunctionDef, ast.Return, ast.Expr)
"""The statements that a lemma may have. `ast.Expr` is for docstrings, and calls like `absurd`."""

# The properties and methods that a lemma may use. Left out on purpose: `value`, which may be any
# object, and `decon` and `unpack`, which run the arbitrary function that a colist or a row was made
# from.
PROPERTIES = frozenset(
    {"eq", "f", "g", "head", "index", "joined", "output", "rest", "state"}
    | {"nothing_from_e", "straight", "straight_production"}
)
METHODS = frozenset(
    {"along", "at", "cong", "inspect", "match", "name", "prepend", "sym", "then", "uncons"}
    | {"append_at", "cong_fold", "fold", "split", "waits"}
    | {"condition", "dropped", "flat", "from_empty", "kept", "piece", "straight_condition", "trim"}
)

_MARKED: set[object] = set()
"""The kernel's functions and classes that are marked `@for_lemmas`."""


def for_lemmas(member: T) -> T:
    """Mark a function of the kernel that a lemma may call, or a class that it may work with."""
    _MARKED.add(member)
    return member


def is_marked(value: object) -> bool:
    """Whether this function or class is marked `@for_lemmas`."""
    return any(value is member for member in _MARKED)


def is_function(value: object) -> TypeGuard[FunctionType]:
    """Whether `value` was made by `def` or `lambda`.

    This avoids `isinstance`, which a proxy can fool through `__class__`.
    """
    kind: object = type(value)
    function_type: object = FunctionType
    return kind is function_type


def is_kernel_object(value: object) -> bool:
    """Whether the exact class of `value` is marked `@for_lemmas`.

    A subclass does not count, since it could override a method.
    """
    kind: object = type(value)
    return kind in _MARKED
