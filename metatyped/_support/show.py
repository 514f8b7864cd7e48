"""Showing values in messages: as one short line, with control characters escaped."""

import dataclasses
import reprlib
from collections.abc import Sized
from contextlib import suppress
from fractions import Fraction


class _Brief(reprlib.Repr):
    """A `reprlib.Repr` that also shortens the fields of dataclasses, named tuples and fractions.

    Their own `repr` fails on a huge integer.
    """

    def __init__(self) -> None:
        super().__init__()
        self.maxtuple = self.maxlist = 12
        self.maxstring = self.maxother = 60

    def repr_int(self, x: int, level: int) -> str:
        if x.bit_length() <= 128:
            return repr(x)
        sign = "negative " if x < 0 else ""
        return f"<{sign}int of {x.bit_length()} bits, ...{abs(x) % 10**6:06}>"

    def repr_instance(self, x: object, level: int) -> str:
        if isinstance(x, Fraction):
            return "/".join(self.repr_int(part, level) for part in x.as_integer_ratio())
        if dataclasses.is_dataclass(x) and not isinstance(x, type):
            names = [field.name for field in dataclasses.fields(x) if field.repr]
        elif isinstance(x, tuple):
            names = getattr(x, "_fields", [])  # of a named tuple
        else:
            names = []
        if not names:
            return super().repr_instance(x, level)
        if level <= 0:
            return f"{type(x).__name__}(...)"
        parts = (f"{name}={self.repr1(getattr(x, name), level - 1)}" for name in names)
        return f"{type(x).__name__}({', '.join(parts)})"


def printable(text: str, width: int = 160) -> str:
    r"""Escape control and other unprintable characters, and cut the text to `width`.

    >>> print(printable("a\x1b[2J\n"))
    a\x1b[2J\n
    """
    safe = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[: width + 1])
    return safe if len(safe) <= width else safe[: width - 3] + "..."


def show(value: object, width: int = 160) -> str:
    """A `repr` that is one bounded line, whatever the size or depth of the value.

    >>> show((Fraction(5, 8), 10**10_000))
    '(5/8, <int of 33220 bits, ...000000>)'
    """
    return printable(_Brief().repr(value), width)


def describe_type(value: object) -> str:
    """The type and length of a value, for a message that must not quote it: it may be a secret.

    >>> describe_type("hunter2"), describe_type(None)
    ('<str of length 7>', '<NoneType>')
    """
    length = ""
    if isinstance(value, Sized):
        # `len` raises for a NumPy array of no dimensions, and for a huge range.
        with suppress(TypeError, OverflowError):
            length = f" of length {len(value):,}"
    return printable(f"<{type(value).__name__}{length}>")


def show_error(error: Exception) -> str:
    """An error's class and message, as one short line with control characters escaped."""
    return printable(f"{type(error).__name__}: {error}")
