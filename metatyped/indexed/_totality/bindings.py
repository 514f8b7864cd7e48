"""Resolve a function's free variables, with guards that detect if one is rebound later."""

import ast
import builtins
from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import TypeAlias, final

UNBOUND = object()
"""Sentinel for a name that has no value, or none that can be found without running code."""

Guard: TypeAlias = Callable[[], bool]
"""Returns whether an assumption of the totality check, such as a binding, still holds."""


def contents(cell: CellType) -> object:
    """The value of a variable that a nested function has captured."""
    try:
        value: object = cell.cell_contents
    except ValueError:
        return UNBOUND
    return value


@final
class Bindings:
    """Looks names up as the function itself would, and records a guard for each lookup."""

    def __init__(
        self, function: FunctionType, known: dict[str, object], guards: list[Guard]
    ) -> None:
        """`known` gives the values of some names in advance. Guards are appended to `guards`."""
        code = function.__code__
        self._cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        self._globals: dict[str, object] = function.__globals__
        self._builtins: dict[str, object] = vars(builtins)
        self._known = dict(known)
        self._guards = guards
        self.found: list[object] = []
        """The values that have been looked up."""

    def find(self, node: ast.expr) -> object:
        """The value of `name`, or of `module.name`."""
        if isinstance(node, ast.Name):
            return self._variable(node.id)
        if isinstance(node, ast.Attribute) and not node.attr.startswith("__"):
            module = self.find(node.value)
            kind: object = type(module)
            if kind is ModuleType:
                members: dict[str, object] = vars(module)
                return self._entry(members, node.attr)
        return UNBOUND

    def _variable(self, name: str) -> object:
        if name.startswith("__"):  # inside a class, Python would mangle this name
            return UNBOUND
        if name not in self._known:  # cache the value, so that each name has only one guard
            self._known[name] = self._look_up(name)
        return self._known[name]

    def _look_up(self, name: str) -> object:
        if name in self._cells:
            cell = self._cells[name]
            captured = contents(cell)
            self._guards.append(lambda: contents(cell) is captured)
            self.found.append(captured)
            return captured
        value = self._entry(self._globals, name)
        if value is UNBOUND:
            return self._entry(self._builtins, name)
        return value

    def _entry(self, namespace: dict[str, object], name: str) -> object:
        value = namespace.get(name, UNBOUND)
        self._guards.append(lambda: namespace.get(name, UNBOUND) is value)
        self.found.append(value)
        return value
