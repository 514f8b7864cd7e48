"""Detect a fresh name that can escape from the callback that receives it.

`AlgList.match` and `Row.unpack` take a callback that is generic in two fresh names. mypy lets them
out in the callback's return type, or in the inferred type of an outer variable that it assigns to.
It then gives the values from two different calls the same names, and a lemma that is true and total
can join those into a false equation. This module looks for both routes in the callback's source.
"""

import ast
from collections.abc import Iterator
from inspect import isclass
from types import FunctionType
from typing import final

from metatyped.indexed._totality.allowed import is_function
from metatyped.indexed._totality.bindings import Bindings
from metatyped.indexed._totality.source import (
    Definition,
    definitions_in_file,
    is_at,
    is_bundled_bytecode,
    parameters_of,
)


def why_a_name_may_escape(callback: object) -> str | None:
    """How a fresh name may escape from this callback, or `None` if it cannot."""
    if not is_function(callback):
        return f"a fresh name may escape from a {type(callback).__name__}, which is not a `def`"
    code = callback.__code__
    if code.co_name == "<lambda>" or is_bundled_bytecode(callback):
        # A lambda's parameters are `Any` to mypy, which `disallow_any_expr` already reports. If
        # this package is installed without source, its own callbacks are trusted.
        return None
    found = [node for node in definitions_in_file(callback) if is_at(node, code)]
    route = escape_route(callback, found[0]) if found else "its source cannot be read"
    if route is None:
        return None
    place = f"{code.co_qualname} ({code.co_filename}, line {code.co_firstlineno})"
    return f"a fresh name may escape from {place}: {route}"


def escape_route(function: FunctionType, callback: Definition) -> str | None:
    """What lets a name escape, if anything. The callback is `function`, or is nested in it."""
    if isinstance(callback, ast.Lambda):
        return None
    if callback.args.vararg:
        return "it takes `*args`, so it may wrap another callback"
    if _assigns_outside_itself(callback):
        return "it assigns to an attribute or to an outer variable"
    reader = _AnnotationReader(function)
    bound_outside = {
        variable
        for outer in definitions_in_file(function)
        if outer.lineno < callback.lineno <= (outer.end_lineno or outer.lineno)
        for parameter in parameters_of(outer)
        for variable in reader.variables(parameter.annotation)
    }
    returned = reader.variables(callback.returns)
    for parameter in parameters_of(callback):
        candidates = reader.fresh_variables(parameter.annotation)
        fresh = candidates - bound_outside
        if candidates and not fresh:
            return f"it is not itself generic in `{parameter.arg}`, so it may wrap another callback"
        if fresh & returned:
            return f"its return type mentions a fresh name from the type of `{parameter.arg}`"
    return None


def _assigns_outside_itself(callback: ast.FunctionDef) -> bool:
    """Whether `callback` assigns to an attribute, a global or a nonlocal.

    `+=` does not count, since mypy infers no type from it.
    """
    nodes = list(ast.walk(callback))
    declarations = [node for node in nodes if isinstance(node, ast.Global | ast.Nonlocal)]
    outer_names = {name for declaration in declarations for name in declaration.names}
    updated = {node.target for node in nodes if isinstance(node, ast.AugAssign)}
    return any(
        isinstance(node, ast.Attribute) or node.id in outer_names
        for node in nodes
        if isinstance(node, ast.Name | ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and node not in updated
    )


def _original_name(value: object) -> str | None:
    """The `__name__` of a class, a type alias or a `TypeVar`, whatever it was imported as."""
    name: object = getattr(value, "__name__", None)
    return name if isinstance(name, str) else None


@final
class _AnnotationReader:
    """Finds the type variables in the annotations of one module."""

    def __init__(self, function: FunctionType) -> None:
        self._bindings = Bindings(function, {}, [])

    def variables(self, annotation: ast.expr | None) -> set[str]:
        """The name of each variable in an annotation, whatever it was imported as."""
        found: set[str] = set()
        for leaf in _leaves(annotation):
            value = self._bindings.find(leaf)
            if not isclass(value):
                found.add(_original_name(value) or ast.unparse(leaf))
        return found

    def fresh_variables(self, annotation: ast.expr | None) -> set[str]:
        """The type variables that may stand for fresh names, as `X` does in `Named[X, A]`."""
        match self._split(annotation):
            case ("Name" | "Named", [name, *_]) | ("AlgList" | "LeftList" | "Vec", [*_, name]):
                return self.variables(name)
            case "Eq", [_, right_side]:
                return self.fresh_variables(right_side)
            case "Right" | "Pair", [*_, first, second]:
                return self.variables(first) | self.variables(second)
            case _:  # in an unfamiliar type, any of them may
                return self.variables(annotation)

    def _split(self, annotation: ast.expr | None) -> tuple[str, list[ast.expr]] | None:
        """The name and the arguments of a generic type, whatever it was imported as."""
        node = _unquoted(annotation)
        if not isinstance(node, ast.Subscript):
            return None
        name = _original_name(self._bindings.find(node.value))
        if name is None:  # such as a type that is imported only under `TYPE_CHECKING`
            name = ast.unparse(node.value).rpartition(".")[2]
        return name, node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]


def _unquoted(annotation: ast.expr | None) -> ast.expr | None:
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        try:
            return ast.parse(f"({annotation.value})", mode="eval").body
        except SyntaxError:  # a string that is not a type, as in `Literal["a b"]`
            return None
    return annotation


def _leaves(annotation: ast.expr | None) -> Iterator[ast.expr]:
    """The names in an annotation, except for those that are subscripted."""
    node = _unquoted(annotation)
    if isinstance(node, ast.Name | ast.Attribute):
        yield node
    elif isinstance(node, ast.Subscript):
        yield from _leaves(node.slice)
    elif node is not None:
        for child in ast.iter_child_nodes(node):
            if isinstance(child, ast.expr):
                yield from _leaves(child)
