"""What instrumented code calls in place of the built-ins that insist on real values.

Each function does just what the built-in does, unless an argument is symbolic.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from contextlib import suppress
from enum import EnumType
from fractions import Fraction
from functools import partial
from types import BuiltinFunctionType, GeneratorType

from metatyped._prover import binary, containers, formatting, methods, tables, unknown_functions
from metatyped._prover.containers import (
    LAST_BYTE,
    LAST_CODE_POINT,
    SymbolicSequence,
    SymbolicText,
    as_index,
    as_number,
    as_text,
    character,
    checked_byte,
)
from metatyped._prover.methods import AnyFunction, checked
from metatyped._prover.numbers import Symbol
from metatyped._prover.operators import MAPPINGS
from metatyped._prover.paths import Shortcut
from metatyped._prover.sequences import literal
from metatyped._prover.symbolic import type_of
from metatyped._prover.tables import Entry, Lookup
from metatyped._prover.terms import between, equals

_LARGEST_C_INT = 2**31 - 1
# The methods of real text that are followed even if only an int among their arguments is unknown.
_TAKE_INTS = {"find", "rfind", "index", "rindex", "ljust", "rjust"}


def _chr_overflows() -> bool:
    """Whether `chr` of a huge int raises `OverflowError`, as before Python 3.13."""
    try:
        chr(_LARGEST_C_INT + 1)
    except (OverflowError, ValueError) as error:
        return isinstance(error, OverflowError)
    return False


def length(value: Sized, /) -> object:
    """`len`, which for a symbolic sequence may be a symbol."""
    if isinstance(value, SymbolicSequence):
        return as_number(value._path_, value._items_.length)
    return len(value)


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


def _ord(text: SymbolicText, /) -> object:
    if not text._path_.test(equals(text._items_.length, 1)):
        raise TypeError("ord() expected a character")
    return as_number(text._path_, as_index(text._path_, text._items_.at(0)))


def _bytes(original: AnyFunction, /, *arguments: object, **keywords: object) -> object:
    source = arguments[0] if len(arguments) == 1 and not keywords else None
    if isinstance(source, SymbolicText) and type_of(source) is bytes:
        return source
    is_iterated = type_of(source) in (list, tuple, GeneratorType)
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


def _int(original: AnyFunction, /, *arguments: object, **keywords: object) -> object:
    match arguments:
        case SymbolicText(), *_:
            return checked("int", unknown_functions.parse_int, *arguments, **keywords)
        case (Symbol() as number,) if not keywords:
            return math.trunc(number) if type_of(number) is Fraction else +number
    return original(*arguments, **keywords)


def _str(original: AnyFunction, /, *arguments: object, **keywords: object) -> object:
    if len(arguments) == 1 and not keywords:
        return formatting.converted(str, arguments[0], in_raise=False)
    return original(*arguments, **keywords)


def _tuple(original: AnyFunction, /, *arguments: object) -> object:
    whole = containers.as_tuple(arguments[0]) if len(arguments) == 1 else None
    return original(*arguments) if whole is None else whole


def _on_unknown_text(
    original: BuiltinFunctionType, ours: AnyFunction, /, *arguments: object, **keywords: object
) -> object:
    """Call `ours` in place of `original`, if it is given unknown text or bytes."""
    is_unknown = any(isinstance(argument, SymbolicText) for argument in arguments)
    return ours(*arguments, **keywords) if is_unknown else original(*arguments, **keywords)


def _text_method(
    original: AnyFunction, text: str | bytes, name: str, /, *arguments: object, **keywords: object
) -> object:
    """Call a method of real text, such as `"abc".find`, whose arguments may be symbolic."""
    given = arguments
    parts = arguments[0] if name == "join" and len(arguments) == 1 else None
    if isinstance(parts, Iterable) and not isinstance(parts, SymbolicText):
        # Store the parts in a tuple: they are read twice, and may come from an iterator.
        given = tuple(parts)
        arguments = (given,)
    unknown = [argument for argument in given if isinstance(argument, SymbolicText | Symbol)]
    # Given only unknown ints, Python's own method can try each of their values.
    if unknown and (
        any(isinstance(argument, SymbolicText) for argument in unknown)
        or (name in _TAKE_INTS and unknown[0]._path_.takes(Shortcut.TABLES))
    ):
        return methods.method_of(as_text(unknown[0]._path_, text), name)(*arguments, **keywords)
    return original(*arguments, **keywords)


def _get(table: Mapping[object, object], key: object, default: object = None, /) -> object:
    lookup = tables.by_key(key, table.items())
    if lookup is None:
        return table.get(key, default)
    return lookup.result() if lookup.succeeds() else default


def _index(values: Sequence[object], original: AnyFunction, /, *arguments: object) -> object:
    """`values.index(key)`."""
    pairs = ((value, at) for at, value in enumerate(values))
    lookup = tables.by_key(arguments[0], pairs) if len(arguments) == 1 else None
    if lookup is None:
        return original(*arguments)
    return lookup.result_or_raise(ValueError("the value is not in the table"))


def _member(cls: AnyFunction, /, *arguments: object, **keywords: object) -> object:
    """`SomeEnum(value)`, which is followed for an unknown byte."""
    match arguments:
        case (Symbol() as byte,) if type_of(byte) is int and not keywords:
            if byte._path_.is_certain(between(0, byte._term_, LAST_BYTE)):
                entries: list[Entry] = []
                for value in range(LAST_BYTE + 1):
                    with suppress(ValueError):
                        entries.append(Entry(equals(byte._term_, value), cls(value)))
                return Lookup(byte._path_, entries).result_or_raise(ValueError("no such member"))
    return cls(*arguments, **keywords)


# mypy takes our word: these tables have `...` since their functions have different signatures.
_CLASSES: dict[int, Callable[..., object]] = {
    id(bytes): _bytes,
    id(int): _int,
    id(str): _str,
    id(tuple): _tuple,
}
_STRUCT_METHODS: dict[str, Callable[..., object]] = {
    "unpack": binary.unpack,
    "unpack_from": binary.unpack_from,
}
_FUNCTIONS_OF_TEXT: dict[object, Callable[..., object]] = {
    ord: _ord,
    int.from_bytes: binary.from_bytes,
    bytes.fromhex: unknown_functions.from_hex,
    struct.unpack: binary.unpack,
    struct.unpack_from: binary.unpack_from,
}


def replacement_for_class(cls: object) -> AnyFunction | None:
    """What to call in place of this class. Code that does not call it gets the class itself."""
    replacement = _member if isinstance(cls, EnumType) else _CLASSES.get(id(cls))
    return partial(replacement, cls) if replacement is not None and callable(cls) else None


def replacement_for(value: object) -> AnyFunction | None:
    """The function to call in place of this built-in function or method, if it needs one."""
    if not isinstance(value, BuiltinFunctionType):
        return None
    owner, name = value.__self__, value.__name__
    if value is chr:
        return partial(_chr, value)
    if value in _FUNCTIONS_OF_TEXT:
        return partial(_on_unknown_text, value, partial(checked, name, _FUNCTIONS_OF_TEXT[value]))
    if isinstance(owner, struct.Struct) and name in _STRUCT_METHODS:
        ours = partial(checked, name, _STRUCT_METHODS[name], owner.format)
        return partial(_on_unknown_text, value, ours)
    if isinstance(owner, str | bytes) and methods.is_followed(type(owner), name):
        return partial(_text_method, value, owner, name)
    if isinstance(owner, Mapping) and type(owner) in MAPPINGS and name == "get":
        return partial(_get, owner)
    if isinstance(owner, tuple | list) and name == "index" and type(owner) in (tuple, list):
        return partial(_index, owner, value)
    # Any other method needs no change, but as a substitute it cannot be compared.
    return value if isinstance(owner, tuple | str | bytes) else None
