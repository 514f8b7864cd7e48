"""Deep copies that share whatever cannot change, so that sentinels keep their identity."""

from collections.abc import Callable
from copy import copy, deepcopy
from functools import partial
from types import MethodType

from metatyped._specs.anatomy import OPAQUE, is_frozen_dataclass, parts_of
from metatyped._support.variables import T


def _is_sentinel(value: object) -> bool:
    """An object with no attributes and no methods, which only its identity can be for."""
    members = [member for base in type(value).__mro__[:-1] for member in vars(base).values()]
    return not any(map(callable, members)) and all(name.startswith("__") for name in dir(value))


def _is_frozen(value: object) -> bool:
    """Whether the value itself cannot change, though what it holds might."""
    immutable = isinstance(value, (tuple, frozenset, MethodType, partial, *OPAQUE))
    return immutable or is_frozen_dataclass(value) or _is_sentinel(value)


def _above(keys: set[int], owners: dict[int, list[int]]) -> set[int]:
    """The parts that hold any of these, at any depth."""
    found: set[int] = set()
    waiting = list(keys)
    while waiting:
        new = set(owners[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def copier(value: T) -> Callable[[], T]:
    """A function that gives a new copy at each call. The value itself must not change any more.

    It works out once which parts can change. Those are copied, and so is all that holds them. The
    other parts are given to `deepcopy` as if it had copied them already. A part is known by its
    `id`.
    """
    found = parts_of(value)
    parts = {id(part): part for part, _ in found}
    mutable = {key for key, part in parts.items() if not _is_frozen(part)}
    if not mutable:
        return lambda: value
    owners: dict[int, list[int]] = {key: [] for key in parts}
    for part, children in found:
        for key in parts.keys() & map(id, children):
            owners[key].append(id(part))
    holders = _above(mutable, owners)
    copied = mutable | holders
    shared = {key: parts[key] for key in parts.keys() - copied if copied.intersection(owners[key])}
    # A table is copied far faster in one step than entry by entry.
    tables = [key for key in mutable - holders if type(parts[key]) in (list, dict, set)]
    return lambda: deepcopy(value, shared | {key: copy(parts[key]) for key in tables})


def snapshot(value: T) -> T:
    """One such copy."""
    return copier(value)()
