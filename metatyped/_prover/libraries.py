"""Telling the user's own code from that of the libraries under it."""

import dis
import os
import sys
from collections.abc import Mapping
from functools import lru_cache
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType

_PACKAGES = frozenset({"metatyped", "z3", "hypothesis", "numpy"})
_STANDARD_FOLDER = Path(dis.__file__).parent


def is_users(module_globals: Mapping[str, object]) -> bool:
    """Whether a module is in neither the standard library nor a package that a proof calls."""
    spec = module_globals.get("__spec__")
    if not isinstance(spec, ModuleSpec):
        return True
    return not _is_library(spec.name, spec.parent, spec.origin)


def is_generated(code: CodeType, module_globals: Mapping[str, object]) -> bool:
    """Whether `dataclass` wrote this code, or it is the `__new__` of a named tuple."""
    is_named_tuples = module_globals.get("_tuple_new") is tuple.__new__
    return is_named_tuples or code.co_qualname.startswith("__create_fn__.")


@lru_cache(1024)
def _is_library(module: str, package: str | None, origin: str | None) -> bool:
    """Whether a module belongs to the standard library or to one of `_PACKAGES`.

    Its name is not enough to tell: the user may have their own `chunk.py` or `numpy.py`.
    """
    top = module.partition(".")[0]
    if top in _PACKAGES:
        return bool(package)
    if top not in sys.stdlib_module_names or origin is None:
        return False
    return origin == "frozen" or origin.startswith(f"{_STANDARD_FOLDER}{os.sep}{top}")
