"""Values whose identity matters: `==`, `in` and hashing can tell two such values apart.

There are two cases. A *singleton*, such as `None` or a member of an enum, is never replaced by
another object, so code may do with it what it likes. Any other record in a symbolic state is
rebuilt from its fields, and so is a new object. If `==` or `repr` could notice that, the record is
built as a `StandIn`, which ends the proof as soon as code tries.
"""

from collections.abc import Iterable
from enum import Enum
from inspect import getattr_static
from types import FunctionType

from metatyped._core.specs.copies import snapshot
from metatyped._core.specs.introspection import is_frozen_dataclass, is_written_in_python
from metatyped._prover.libraries import is_generated
from metatyped._prover.unsupported import unsupported, unsupported_method

_COMPARISONS = "__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__", "__hash__"


def is_one_of(value: object, values: Iterable[object]) -> bool:
    """`value in values`, by identity alone."""
    return any(value is other for other in values)


def compares_by_identity(cls: type[object]) -> bool:
    """Whether the class has no `==` but that of `object`."""
    return getattr_static(cls, "__eq__") is vars(object)["__eq__"]


def compares_by_fields(cls: type[object]) -> bool:
    """Whether `==` and `!=` are those of a tuple, or those that `dataclass` writes."""

    def is_standard(name: str) -> bool:
        method = getattr_static(cls, name)
        if isinstance(method, FunctionType):
            return is_generated(method.__code__, method.__globals__)
        return is_one_of(method, [vars(tuple)[name], vars(object)["__ne__"]])

    return is_standard("__eq__") and is_standard("__ne__")


def shows_its_address(cls: type[object]) -> bool:
    """Whether the class has no `repr` but that of `object`."""
    return getattr_static(cls, "__repr__") is vars(object)["__repr__"]


def sentinels_among(constants: Iterable[object]) -> frozenset[object]:
    """The instances of `object`, and of frozen dataclasses with `eq=False`, that runs share."""
    return frozenset(
        value
        for value in constants
        if (type(value) is object or is_frozen_dataclass(value))
        and compares_by_identity(type(value))
        and snapshot(value) is value  # a run gets a copy of anything that has a mutable part
    )


def is_singleton(value: object, sentinels: Iterable[object]) -> bool:
    """Whether this is `None`, a member of an enum, or one of `sentinels`."""
    return value is None or isinstance(value, Enum) or is_one_of(value, sentinels)


class StandIn:
    """The base class of a rebuilt record whose identity code must not observe."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        """Do nothing, so that the hook of the user's class does not run."""


def stand_in_class(cls: type[object], *, may_be_compared: bool) -> type[object]:
    """A subclass of `StandIn` and `cls`, which is never passed to the user's code as a class."""
    # `dataclasses.replace` and the generated methods find the class through `__class__`.
    members: dict[str, object] = {"__slots__": (), "__class__": cls}
    if shows_its_address(cls):
        members["__repr__"] = unsupported_method("a `repr` that shows the address of a record")
    if not may_be_compared:
        refuse = unsupported_method(
            "a comparison or hash of a record in a state, whose `==` may depend on its identity: "
            "use an Enum, or a dataclass with `eq=True`"
        )
        members |= dict.fromkeys(_COMPARISONS, refuse)
    for base in filter(is_written_in_python, cls.__mro__):
        for name, member in vars(base).items():
            is_class_method = isinstance(member, classmethod) and not name.startswith("__")
            # Code cannot name `__doc__`, which from Python 3.15 is a descriptor in a dataclass.
            getter = None if name == "__doc__" else getattr(type(member), "__get__", None)
            if is_class_method and base is cls:
                members[name] = getattr(cls, name)  # bound to `cls`
            elif is_class_method or isinstance(getter, FunctionType):
                raise unsupported(
                    f"`{base.__name__}.{name}`, in a state with `eq=False` or `repr=False`"
                )
    return type(cls.__name__, (StandIn, cls), members)
