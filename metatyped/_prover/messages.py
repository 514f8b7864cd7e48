"""F-strings in a `raise` statement, such as `ValueError(f"bad byte {byte:#x}")`.

No law depends on the message of an exception. So an f-string that formats a symbolic value gives a
placeholder, with which the code can do nothing but pass it to the exception. On real values these
functions do just what Python's instructions do.
"""

import re
from collections.abc import Callable
from typing import final

from metatyped._prover.containers import SymbolicText
from metatyped._prover.numbers import Symbol
from metatyped._prover.symbolic import type_of
from metatyped._prover.unsupported import unsupported, unsupported_method

# The formats in which an int of any size can be shown. `c`, `f` and others can overflow.
_INT_FORMAT = re.compile(r"[-+<>^ #0-9,_]*[bdoxX]?")


@final
class _Message:
    """The placeholder for a message that quotes a symbolic value."""

    __slots__ = ()
    __bool__ = __eq__ = __hash__ = __getattr__ = __str__ = __repr__ = __format__ = (
        unsupported_method("an unknown value turned into a `str`, and then inspected")
    )


def _is_unknown(value: object) -> bool:
    return isinstance(value, Symbol | SymbolicText | _Message)


def converted(conversion: Callable[[object], str], value: object) -> object:
    """`{value!r}`, `{value!s}` or `{value!a}`."""
    return _Message() if _is_unknown(value) else conversion(value)


def formatted(operands: tuple[object, ...]) -> object:
    """`{value}` or `{value:spec}`."""
    value = operands[0]
    spec = operands[1] if len(operands) > 1 else ""
    if not isinstance(spec, str):
        raise unsupported("a format that depends on an unknown value")
    if not _is_unknown(value):
        return format(value, spec)
    # Whether a format is valid does not depend on the value, so a sample raises what Python would.
    if type_of(value) in (str, _Message):
        format("", spec)
    elif type_of(value) in (int, bool) and _INT_FORMAT.fullmatch(spec):
        format(0, spec)
    elif spec:
        raise unsupported(f"the format {spec!r} of an unknown value")
    return _Message()


def joined(parts: tuple[object, ...]) -> object:
    """The whole f-string."""
    strings = [part for part in parts if isinstance(part, str)]
    return "".join(strings) if len(strings) == len(parts) else _Message()
