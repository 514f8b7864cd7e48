"""The base class of symbolic values, and the values that code may store but not inspect."""

from __future__ import annotations

from enum import Enum
from fractions import Fraction
from numbers import Number
from typing import NoReturn, final

from metatyped._prover.identity import StandIn, compares_by_fields, compares_by_identity
from metatyped._prover.paths import Path
from metatyped._prover.unsupported import unsupported, unsupported_method, with_article

HASHING = unsupported_method("hashing an unknown value: look it up in a constant dict or set")
_EQUAL_ONLY_TO: dict[type[object], type[object]] = {
    **dict.fromkeys([bool, int, Fraction, float], Number),
    **{kind: kind for kind in (str, bytes, tuple, list, type(None))},
}


class Symbolic:
    """An unknown value of a known Python type, on one path.

    `opcodes.py` rejects code that names these slots or those of a subclass. So to the user's code,
    a symbolic value has no attributes of its own.
    """

    __slots__ = ("_path_", "_python_type_")

    def __init__(self, path: Path, python_type: type[object]) -> None:
        self._path_ = path
        self._python_type_ = python_type

    def __getattr__(self, name: str) -> NoReturn:
        raise unsupported(f"`.{name}` of {with_article(self._python_type_)} that is not a constant")

    __str__ = __repr__ = __format__ = unsupported_method(
        "an unknown value turned into a `str` in this way: put each number or text in an f-string"
    )


def type_of(value: object) -> type[object]:
    """`type`, but for a symbolic value it is the type of the value that it stands for."""
    if isinstance(value, StandIn):
        return value.__class__
    return value._python_type_ if isinstance(value, Symbolic) else type(value)


def plain(value: object) -> object:
    """A member of an `IntEnum` or `StrEnum` as an `int` or `str`. Any other value is unchanged."""
    if isinstance(value, Enum) and isinstance(value, int | str):
        return int(value) if isinstance(value, int) else "".join([value])
    return value


def is_unrelated(one: object, other: object) -> bool:
    """Whether the types alone show that two objects are not equal, as for an int and a `str`.

    `one` is a number, text, a tuple, a list, `None` or a member of an enum.
    """
    family, kind = _EQUAL_ONLY_TO.get(type_of(one)), type_of(plain(other))
    if kind in _EQUAL_ONLY_TO:
        return _EQUAL_ONLY_TO[kind] is not family
    if issubclass(kind, tuple) and family is tuple:
        return False
    return compares_by_identity(kind) or compares_by_fields(kind)


def describe(value: object) -> str:
    """What a message calls an operand, such as "a tuple"."""
    return with_article(type_of(value))


@final
class UnknownFloat(Symbolic):
    """A float that can only be stored and given out. Equal terms stand for the same float."""

    __slots__ = ("_term_",)

    def __init__(self, path: Path, term: str) -> None:
        super().__init__(path, float)
        self._term_ = term

    _unsupported = unsupported_method("floats, except as a result of `/` that is only passed on")
    __bool__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = _unsupported
    __add__ = __sub__ = __mul__ = __truediv__ = __floordiv__ = __mod__ = _unsupported
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __rfloordiv__ = __rmod__ = _unsupported
    __pow__ = __rpow__ = __divmod__ = __rdivmod__ = __pos__ = __trunc__ = _unsupported
    __neg__ = __abs__ = __int__ = __float__ = __round__ = __hash__ = _unsupported
    del _unsupported
