"""Giving public functions and exceptions the `__module__` from which users import them.

A traceback or a pickle then names `metatyped.LimitError`, and not the private module that defines
it. Other classes keep their own `__module__`, because `inspect.getsource` finds a class's file by
it. A function's file is found by its code.

`help` would show those classes' private paths in a signature, so a module that defines a public
function has `from __future__ import annotations`, which keeps annotations as they are written.
"""

import sys
from inspect import isclass, isfunction
from typing import get_overloads, overload


def publish(module_name: str) -> None:
    """Set `__module__` of the functions and exceptions in this module's `__all__`."""
    module = sys.modules[module_name]
    for name in module.__all__:
        exported: object = vars(module)[name]
        if isfunction(exported):
            # `typing` finds overloads by module and name, so they are registered again.
            for variant in get_overloads(exported):
                variant.__module__ = module_name
                overload(variant)
            exported.__module__ = module_name
        elif isclass(exported) and issubclass(exported, Exception):
            exported.__module__ = module_name
