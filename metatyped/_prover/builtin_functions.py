"""What instrumented code calls in place of the built-ins that insist on real values.

Each function does just what the built-in does, unless an argument is symbolic.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from types import BuiltinFunctionType, GeneratorType

from metatyped._prover import containers, methods
from metatyped._prover.containers import (
    LAST_BYTE,
    LAST_CODE_POINT,
    SymbolicText,
    as_index,
    as_number,
    as_text,
    character,
    checked_byte,
)
from metatyped._prover.methods import AnyFunction
from metatyped._prover.numbers import Symbol
from metatyped._prover.sequences import literal, terms_of
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import Index, between, equals, plus, term
from metatyped._prover.unsupported import unsupported

_LARGEST_C_INT = 2**31 - 1


def _chr_overflows() -> bool:
    """Whether `chr` of a huge int raises `OverflowError`, as before Python 3.13."""
    try:
        chr(_LARGEST_C_INT + 1)
    except (OverflowError, ValueError) as error:
        return isinstance(error, OverflowError)
    return False


def _chr(original: AnyFunction, code: object, /) -> object:
    if not isinstance(code, Symbol):
        return original(code)
    path = code._path_
    index = as_index(path, code)
    if path.test(between(0, index, LAST_CODE_POINT)):
        return character(path, as_number(path, index))
    if _chr_overflows() and not path.test(between(-_LARGEST_C_INT - 1, index, _LARGEST_C_INT)):
        raise OverflowError("Python int too large to convert to C int")
    raise ValueError("chr() arg not in range(0x110000)")


def _ord(original: AnyFunction, text: object, /) -> object:
    if not isinstance(text, SymbolicText):
        return original(text)
    if not text._path_.test(equals(text._items_.length, 1)):
        raise TypeError("ord() expected a character")
    return text._items_.at(0)


def _bytes(original: AnyFunction, /, *arguments: object, **keywords: object) -> object:
    source = arguments[0] if len(arguments) == 1 and not keywords else None
    if isinstance(source, SymbolicText) and type_of(source) is bytes:
        return source
    is_iterated = type(source) in (list, tuple, GeneratorType, containers.SymbolicTuple)
    if not is_iterated or not isinstance(source, Iterable):
        return original(*arguments, **keywords)
    codes: list[object] = []
    for value in source:  # one by one, since Python stops at the first that is out of range
        if isinstance(value, Symbol):
            codes.append(checked_byte(value._path_, value))
        else:
            codes += bytes([value])
    for code in codes:
        if isinstance(code, Symbol):
            return SymbolicText(bytes, literal(code._path_, codes))
    return original(codes)


def _from_bytes(original: AnyFunction, /, *arguments: object, **keywords: object) -> object:
    data = arguments[0] if arguments else None
    if not isinstance(data, SymbolicText):
        return original(*arguments, **keywords)
    if type_of(data) is not bytes or keywords.get("signed", False) is not False:
        raise unsupported("`int.from_bytes` of unknown text, or with `signed`")
    # Let Python interpret the byte order, and raise if it is wrong.
    is_big_endian = original(b"\0\1", *arguments[1:], **keywords) == 1
    codes = terms_of(data._items_)
    lowest_first = reversed(codes) if is_big_endian else codes
    total: Index = 0
    for position, code in enumerate(lowest_first):
        total = plus(total, f"(* {term((LAST_BYTE + 1) ** position)} {code})")
    return as_number(data._path_, total)


_REPLACEMENTS = {id(bytes): _bytes, id(chr): _chr, id(ord): _ord}


def replacement_for(value: object) -> AnyFunction | None:
    """The function to call in place of this built-in, if it needs one."""
    if callable(value) and id(value) in _REPLACEMENTS:
        return partial(_REPLACEMENTS[id(value)], value)
    if not isinstance(value, BuiltinFunctionType):
        return None
    # `==` and not `is`, since each lookup of `int.from_bytes` makes a new object.
    if value == int.from_bytes:
        return partial(_from_bytes, value)
    owner = value.__self__
    if isinstance(owner, str | bytes) and methods.is_followed(type(owner), value.__name__):
        return partial(_call_method, value, owner, value.__name__)
    # Any other method needs no change, but as a substitute it cannot be compared.
    return value if isinstance(owner, tuple | str | bytes) else None


def _call_method(
    original: AnyFunction, text: str | bytes, name: str, /, *arguments: object, **keywords: object
) -> object:
    """Call a method of real text, such as `"abc".find`, whose arguments may be symbolic."""
    given = arguments
    parts = arguments[0] if name == "join" and len(arguments) == 1 else None
    if isinstance(parts, Iterable) and not isinstance(parts, SymbolicText):
        # Store the parts in a tuple: they are read twice, and may come from an iterator.
        given = tuple(parts)
        arguments = (given,)
    for argument in given:
        if isinstance(argument, SymbolicText):
            return methods.method_of(as_text(argument._path_, text), name)(*arguments, **keywords)
    return original(*arguments, **keywords)
