"""Deep copies that share whatever cannot change, so that sentinels keep their identity."""

from collections import defaultdict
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
    immutable = isinstance(value, (tuple, frozenset, MethodType, partial, *OPAQUE))
    return immutable or is_frozen_dataclass(value) or _is_sentinel(value)


def copier(value: T) -> Callable[[], T]:
    """A function that gives a new copy at each call. The value itself must not change any more."""
    found = parts_of(value)
    parts = {id(part): part for part, _ in found}
    owners: defaultdict[int, list[int]] = defaultdict(list)
    for part, children in found:
        for key in parts.keys() & map(id, children):
            owners[key].append(id(part))
    changing = [key for key, part in parts.items() if not _is_frozen(part)]
    holding: set[int] = set()  # the parts with something inside that can change
    for key in changing:
        changing += set(owners[key]) - holding
        holding.update(owners[key])
    if not changing:
        return lambda: value
    copied = set(changing)
    shared = {key: parts[key] for key in parts.keys() - copied if copied.intersection(owners[key])}
    # A table is copied far faster in one step than entry by entry.
    flat = [key for key in copied - holding if type(parts[key]) in (list, dict, set)]
    return lambda: deepcopy(value, shared | {key: copy(parts[key]) for key in flat})


def snapshot(value: T) -> T:
    return copier(value)()
