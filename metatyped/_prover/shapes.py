"""States and outputs as trees: tuples and frozen dataclasses, with numbers at the leaves."""

from collections.abc import Callable
from dataclasses import Field
from fractions import Fraction

from metatyped._anatomy import is_frozen_dataclass
from metatyped._prover.numbers import Kind, kind_of
from metatyped._prover.paths import beyond

_NUMBERS: tuple[Kind, ...] = bool, int, Fraction
_CONSTANTS = str, bytes, type(None)


def _fields(value: object) -> list[str]:
    fields: dict[str, Field[object]] = getattr(value, "__dataclass_fields__", {})
    return [name for name in fields if name in getattr(value, "__dict__", fields)]


def _parts(value: object) -> list[object]:
    if isinstance(value, tuple) and not getattr(value, "__dict__", None):
        return list(value)
    if is_frozen_dataclass(value) and set(getattr(value, "__dict__", ())) <= set(_fields(value)):
        return [getattr(value, name) for name in _fields(value)]
    raise beyond(
        f"a {type(value).__name__} in a state or an output: "
        "use ints, bools, Fractions, tuples and frozen dataclasses"
    )


def like(example: object, number: Callable[[Kind], object]) -> object:
    """A value with the shape of `example`, and other numbers in it."""
    for kind in _NUMBERS:
        if type(example) is kind:
            return number(kind)
    parts = [like(part, number) for part in _parts(example)]
    if isinstance(example, tuple):
        return tuple.__new__(type(example), parts)
    # Not by its constructor, which may compute or reject fields: this stands for any state.
    record = object.__new__(type(example))
    for name, part in zip(_fields(example), parts, strict=True):
        object.__setattr__(record, name, part)
    return record


def check_shape(example: object, value: object) -> None:
    """Refuse a state that `like(example, ...)` does not stand for. A bool may stand for an int."""
    expected, found = type(example), kind_of(value)
    if (expected, found) == (int, bool) or (expected is found and found in _NUMBERS):
        return
    if expected is not found or len(_parts(example)) != len(_parts(value)):
        change = "its length" if expected is found else f"{expected.__name__} to {found.__name__}"
        raise beyond(f"a state that changes from the shape of `initial` ({change})")
    for pair in zip(_parts(example), _parts(value), strict=True):
        check_shape(*pair)


def equal(one: object, other: object) -> bool:
    """Equality that no code in the subset can see through. A user's `==` may be more lenient."""
    kinds = {int if kind is bool else kind for kind in map(kind_of, (one, other))}
    if kinds <= {*_NUMBERS, *_CONSTANTS}:
        return len(kinds) == 1 and one == other
    if len(kinds) > 1:
        return False
    ones, others = _parts(one), _parts(other)
    return len(ones) == len(others) and all(map(equal, ones, others))
