"""F-strings, `%` and `str`. On real values these functions do just what Python does.

The text for a symbolic value is the result of an unknown function. In a `raise` statement, such as
`raise ValueError(f"bad byte {byte:#x}")`, even that is not needed, since no law depends on the
message. There it is a placeholder, which the code can only pass to the exception.
"""

import re
import sys
from collections.abc import Callable
from functools import reduce
from operator import add
from typing import final

from metatyped._prover.containers import SymbolicText
from metatyped._prover.numbers import Symbol
from metatyped._prover.shapes import TextShape
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import between, less
from metatyped._prover.unknown_functions import call
from metatyped._prover.unsupported import unsupported, unsupported_method

# The formats in which an int of any size can be shown. `c`, `f` and others can overflow.
_INT_FORMAT = re.compile(r"[-+<>^ #0-9,_]*[bdoxX]?")
_PERCENT_FORMAT = re.compile(r"%(s|[0-9]*[dxX])")
# The largest int that can be written in decimal, however low the limit on digits is set.
_ALWAYS_DECIMAL = 10**sys.int_info.str_digits_check_threshold - 1


@final
class _Message:
    """The placeholder for a message that quotes a symbolic value, or the address of an object."""

    __slots__ = ()
    __bool__ = __eq__ = __hash__ = __getattr__ = __str__ = __repr__ = __format__ = (
        unsupported_method("an unknown value or an address turned into a `str`, and then inspected")
    )


def _repeatable(text: object, source: object) -> object:
    """`text`, or the placeholder if formatting `source` has put an object's address into it."""
    shows_an_address = not isinstance(source, str | bytes) and " at 0x" in ascii(text)
    return _Message() if shows_an_address else text


def converted(conversion: Callable[[object], str], value: object, *, in_raise: bool) -> object:
    """`{value!r}`, `{value!s}` or `{value!a}`."""
    if in_raise and _is_unknown(value):
        return _Message()
    if isinstance(value, Symbol) or (conversion is str and type_of(value) is str):
        return formatted(value, in_raise=False)
    if isinstance(value, SymbolicText):
        return call(value._path_, conversion.__name__, [value]).result(TextShape(str))
    return _repeatable(conversion(value), value)


def _is_unknown(value: object) -> bool:
    return isinstance(value, Symbol | SymbolicText | _Message)


def formatted(value: object, spec: object = "", *, in_raise: bool) -> object:
    """`{value}` or `{value:spec}`."""
    if not isinstance(spec, str):
        raise unsupported("a format that depends on an unknown value")
    if not _is_unknown(value):
        return _repeatable(format(value, spec), value)
    # Whether a format is valid does not depend on the value, so a sample raises what Python would.
    if type_of(value) in (str, _Message):
        format("", spec)
    elif type_of(value) in (int, bool) and _INT_FORMAT.fullmatch(spec):
        format(0, spec)
    elif spec:
        raise unsupported(f"the format {spec!r} of an unknown value")
    if in_raise or not isinstance(value, Symbol | SymbolicText):
        return _Message()
    if isinstance(value, Symbol):
        return _digits(value, spec)
    if type_of(value) is str and not spec:
        return value
    return call(value._path_, "format", [value], spec).result(TextShape(str))


def _digits(number: Symbol, spec: str) -> object:
    """`format(number, spec)`, which for an int is some ASCII text that is not empty."""
    path = number._path_
    if type_of(number) is bool:
        return format(bool(number), spec)
    if type_of(number) is not int or (number._may_be_bool_ and not spec):
        raise unsupported("`str` of a number that may not be an int: for an int, write f'{n:d}'")
    application = call(path, "format", [number], spec)
    if not spec.endswith(("b", "o", "x", "X")):
        is_small = path.test(between(-_ALWAYS_DECIMAL, number._term_, _ALWAYS_DECIMAL))
        if not is_small and path.test(application.raises()):
            raise ValueError("the int may have too many digits")
    text = application.ascii_text()
    path.assume(less(0, text._items_.length))
    return text


def joined(*parts: object) -> object:
    """The whole f-string."""
    strings = [part for part in parts if isinstance(part, str)]
    if len(strings) == len(parts):
        return "".join(strings)
    if any(isinstance(part, _Message) for part in parts):
        return _Message()
    return reduce(add, parts)


def _interpolated(template: str | bytes, values: tuple[object, ...]) -> object:
    """`template % values`, for `%s` of text and for formats of ints such as `%d` and `%02x`."""
    source = template if isinstance(template, str) else template.decode("latin-1")
    pieces = _PERCENT_FORMAT.split(source)
    literals, specs = pieces[::2], pieces[1::2]
    kinds = [type(template) if spec == "s" else int for spec in specs]
    if "%" in "".join(literals) or kinds != list(map(type_of, values)):
        raise unsupported("this `%` format of an unknown value: write an f-string")
    parts: list[object] = list(pieces)
    for at, (spec, value) in enumerate(zip(specs, values, strict=True)):
        parts[2 * at + 1] = value if spec == "s" else formatted(value, spec, in_raise=False)
    return reduce(add, parts if isinstance(template, str) else map(_as_bytes, parts))


def _as_bytes(part: object) -> object:
    """Text whose characters all fit in a byte, as `bytes`."""
    if isinstance(part, SymbolicText):
        return SymbolicText(bytes, part._items_)
    return part.encode("latin-1") if isinstance(part, str) else part


def remainder(usual: Callable[[object, object], object], left: object, right: object) -> object:
    """`left % right` or `left %= right`, as `usual` does it. For text, that is formatting."""
    values = right if type(right) is tuple else (right,)
    if (type(left) is str or type(left) is bytes) and any(map(_is_unknown, values)):
        return _interpolated(left, values)
    result = usual(left, right)
    return _repeatable(result, right) if isinstance(result, str | bytes) else result
