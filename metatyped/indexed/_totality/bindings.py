"""What the outer names of a function stand for, and how to tell later that they still do."""

import ast
import builtins
from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import TypeAlias, final

UNBOUND = object()
"""What a name stands for if it has no value, or none that can be found without running code."""

Fact: TypeAlias = Callable[[], bool]
"""Says whether something that a check has relied on is still so."""


def contents(cell: CellType) -> object:
    """The value of a variable that a nested function has captured."""
    try:
        value: object = cell.cell_contents
    except ValueError:
        return UNBOUND
    return value


@final
class Bindings:
    """Looks names up as the function itself would, and notes a fact for each answer."""

    def __init__(self, function: FunctionType, known: dict[str, object], facts: list[Fact]) -> None:
        """The names in `known` are not looked up, and so need no fact."""
        code = function.__code__
        self._cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        self._globals: dict[str, object] = function.__globals__
        self._builtins: dict[str, object] = vars(builtins)
        self._known = dict(known)
        self._facts = facts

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
        if name.startswith("__"):  # inside a class, Python looks up another name in its place
            return UNBOUND
        if name not in self._known:  # so that there is one fact for it, to confirm at every use
            self._known[name] = self._look_up(name)
        return self._known[name]

    def _look_up(self, name: str) -> object:
        if name in self._cells:
            cell = self._cells[name]
            captured = contents(cell)
            self._facts.append(lambda: contents(cell) is captured)
            return captured
        value = self._entry(self._globals, name)
        if value is UNBOUND:
            return self._entry(self._builtins, name)
        return value

    def _entry(self, namespace: dict[str, object], name: str) -> object:
        value = namespace.get(name, UNBOUND)
        self._facts.append(lambda: namespace.get(name, UNBOUND) is value)
        return value
