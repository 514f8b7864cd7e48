"""Giving public classes and functions the `__module__` from which users import them.

A pickle or a traceback then names `metatyped.LimitError`, and not the private module that defines
it, so private modules are free to move.
"""

import sys
from inspect import isclass, isfunction
from typing import get_overloads, overload


def publish(module_name: str) -> None:
    """Set `__module__` of everything in this module's `__all__`, and of the classes' methods."""
    module = sys.modules[module_name]
    for name in module.__all__:
        exported: object = vars(module)[name]
        if isclass(exported):
            exported.__module__ = module_name
            for member in vars(exported).values():
                if isfunction(member) and member.__qualname__.startswith(f"{name}."):
                    _move_function(member, module_name)
        else:
            _move_function(exported, module_name)


def _move_function(function: object, module_name: str) -> None:
    if not isfunction(function):  # a type alias
        return
    # `typing` finds overloads by module and name, so they are registered again.
    for variant in get_overloads(function):
        variant.__module__ = module_name
        overload(variant)
    function.__module__ = module_name
