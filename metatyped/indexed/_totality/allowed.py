"""The allowlist of statements, attributes and functions for a total lemma."""

import ast
from types import FunctionType
from typing import TypeGuard

from metatyped._support.variables import T

STATEMENTS = (ast.Assign, ast.AnnAssign, ast.If, ast.FunctionDef, ast.Return, ast.Expr)
"""An `ast.Expr` is a docstring, or a call such as `absurd(eq)`."""

# Left out on purpose: `value`, which may be any object, and `decon` and `unpack`, which run the
# arbitrary function that a colist or a row was made from.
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
    """Whether `def` or `lambda` made it. `isinstance` would believe a proxy's `__class__`."""
    kind: object = type(value)
    function_type: object = FunctionType
    return kind is function_type


def is_kernel_object(value: object) -> bool:
    """Whether its class is marked. A subclass will not do, since it could replace a method."""
    kind: object = type(value)
    return kind in _MARKED
