"""Deep copies that share immutable parts with the original, so sentinels keep their identity."""

from collections.abc import Callable
from copy import copy, deepcopy
from functools import partial
from types import MethodType

from metatyped._core.specs.introspection import OPAQUE, is_frozen_dataclass, parts_of
from metatyped._support.variables import T


def _is_sentinel(value: object) -> bool:
    """Whether the value is like `object()`: no attributes or methods, so only identity matters."""
    members = [member for base in type(value).__mro__[:-1] for member in vars(base).values()]
    return not any(map(callable, members)) and all(name.startswith("__") for name in dir(value))


def _is_frozen(value: object) -> bool:
    """Whether the value itself is immutable, though objects that it contains might not be."""
    immutable = isinstance(value, (tuple, frozenset, MethodType, partial, *OPAQUE))
    return immutable or is_frozen_dataclass(value) or _is_sentinel(value)


def _ancestors(keys: set[int], owners: dict[int, list[int]]) -> set[int]:
    """The ids of all objects that contain any of `keys`, directly or indirectly."""
    found: set[int] = set()
    waiting = list(keys)
    while waiting:
        new = set(owners[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def copier(value: T) -> Callable[[], T]:
    """A function that returns a new deep copy at each call. `value` must not be mutated afterwards.

    It works out once which of the objects inside `value` are mutable. Those are copied, and so is
    everything that contains them. The rest are shared, by putting them in the memo of `deepcopy` as
    if it had copied them already. Objects are identified by their `id`.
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
    ancestors = _ancestors(mutable, owners)
    copied = mutable | ancestors
    shared = {key: parts[key] for key in parts.keys() - copied if copied.intersection(owners[key])}
    # For a list, dict or set of immutable values, a shallow copy is enough, and is far faster.
    flat_containers = [key for key in mutable - ancestors if type(parts[key]) in (list, dict, set)]
    return lambda: deepcopy(value, shared | {key: copy(parts[key]) for key in flat_containers})


def snapshot(value: T) -> T:
    """One deep copy of a value, which shares its immutable parts with the original."""
    return copier(value)()
