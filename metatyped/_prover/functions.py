"""Looking inside a function: its code, and the values that it can load."""

import sys
import types
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from operator import attrgetter
from types import CodeType, FunctionType, ModuleType

from metatyped._prover.opcodes import instructions
from metatyped._prover.unsupported import unsupported
from metatyped._support.show import show_error

_HAS_LAZY_IMPORTS = hasattr(types, "LazyImportType")  # from Python 3.15


def codes(function: FunctionType) -> list[CodeType]:
    """Its own code and all that is nested in it, but for annotations, which never run."""
    found = [function.__code__]
    for code in found:  # a worklist: the loop appends to `found`
        names_annotate = "__annotate__" in (*code.co_varnames, *code.co_cellvars)
        for constant in code.co_consts:
            if type(constant) is not CodeType:
                continue
            if constant.co_name != "__annotate__" or names_annotate:
                found.append(constant)
    return found


def defaults(function: object) -> list[object]:
    """The default values of its arguments, if it is a function written in Python."""
    found: list[object] = []
    if isinstance(function, FunctionType):
        if function.__defaults__ is not None:
            found += function.__defaults__
        if function.__kwdefaults__ is not None:
            found += function.__kwdefaults__.values()
    return found


def captured(function: FunctionType) -> Iterator[object]:
    """The values in a function's closure, without `__class__` if only `super()` uses that."""
    if function.__closure__ is None:
        return
    for name, cell in zip(function.__code__.co_freevars, function.__closure__, strict=True):
        if name != "__class__" or any(map(_loads_its_class, codes(function))):
            with suppress(ValueError):  # an empty cell
                yield cell.cell_contents


def _loads_its_class(code: CodeType) -> bool:
    """Whether `code` uses `__class__` for more than `super()`, and so may call the constructor."""
    steps = instructions(code)
    # For `super().name`, the class is loaded, then `self`, and then the attribute.
    for_super = {at - 2 for at, step in enumerate(steps) if step.opname == "LOAD_SUPER_ATTR"}
    return any(
        step.opname == "LOAD_DEREF" and step.argval == "__class__" and at not in for_super
        for at, step in enumerate(steps)
    )


def scopes(function: FunctionType) -> list[dict[str, object]]:
    """Where LOAD_GLOBAL looks, in turn."""
    # Asked for by name, since mypy loses an attribute called `__builtins__` from its cache.
    return [function.__globals__, attrgetter("__builtins__")(function)]


def load_global(function: FunctionType, name: str) -> object:
    """What LOAD_GLOBAL would give in this function, or raise."""
    for scope in scopes(function):
        if name in scope:
            return _resolved(name, scope[name])
    raise NameError(f"name {name!r} is not defined")


def module_attribute(module: ModuleType, name: str) -> object:
    """What `module.name` would give, or `None` if only its `__getattr__` could give anything."""
    own = vars(module)
    if name in own:
        return _resolved(name, own[name])
    if not _HAS_LAZY_IMPORTS:
        return None
    # After `lazy import package.part`, `part` is not in the package's dict until its first use.
    is_pending = f"{own.get('__name__')}.{name}" in getattr(sys, "lazy_modules", ())
    if "__getattr__" in own and not is_pending:
        return None
    with _importing(name):
        return getattr(module, name, None)


def _resolved(name: str, value: object) -> object:
    """A value from a module's dict, which may be a stand-in for a lazy import."""
    if type(value) is not getattr(types, "LazyImportType", None) or not hasattr(value, "resolve"):
        return value
    with _importing(name):
        return value.resolve()


@contextmanager
def _importing(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise unsupported(f"the lazy import of `{name}`, which gave {show_error(error)}") from error
