"""Ints as bytes: `int.from_bytes`, `int.to_bytes`, and `struct.unpack` of integer formats."""

import re
import struct

from metatyped._prover import sequences
from metatyped._prover.containers import SymbolicText, as_index, as_number
from metatyped._prover.numbers import Symbol
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import Index, between, equals, less, plus, term
from metatyped._prover.unsupported import unsupported

_INTEGER_FORMAT = re.compile(r"[<>!](?:\d*[bBhHiIlLqQ] *)+")


def _is_big_endian(byteorder: object) -> bool:
    if type(byteorder) is not str:
        raise unsupported("a byte order that is not a constant")
    if byteorder not in ("big", "little"):
        raise ValueError("byteorder must be either 'little' or 'big'")
    return byteorder == "big"


def from_bytes(
    data: SymbolicText, /, byteorder: object = "big", *, signed: object = False
) -> object:
    """`int.from_bytes`."""
    if type_of(data) is not bytes:
        raise unsupported("`int.from_bytes` of unknown text")
    path, is_big_endian = data._path_, _is_big_endian(byteorder)
    codes = sequences.terms_of(data._items_)
    total: Index = 0
    for position, code in enumerate(reversed(codes) if is_big_endian else codes):
        total = plus(total, f"(* {term(256**position)} {code})")
    if signed and codes and not path.test(less(total, 256 ** len(codes) // 2)):
        total = plus(total, -(256 ** len(codes)))
    return as_number(path, total)


def to_bytes(number: Symbol, /, length: object = 1, byteorder: object = "big") -> object:
    """`int.to_bytes`, unsigned."""
    if type(length) is not int or not 0 < length <= sequences.LONGEST_LOOP:
        raise unsupported(f"`.to_bytes`, unless of 1 to {sequences.LONGEST_LOOP} bytes")
    path, is_big_endian = number._path_, _is_big_endian(byteorder)
    value = as_index(path, number)
    if not path.test(between(0, value, 256**length - 1)):
        raise OverflowError("the int does not fit in so many bytes")
    codes = [as_number(path, f"(mod (div {value} {256**at}) 256)") for at in range(length)]
    return SymbolicText(bytes, sequences.literal(path, codes[::-1] if is_big_endian else codes))


def unpack(layout: object, data: SymbolicText, /) -> object:
    """`struct.unpack`."""
    fields = unpack_from(layout, data)
    if not data._path_.test(equals(data._items_.length, struct.calcsize(str(layout)))):
        raise struct.error("the buffer is too long")
    return fields


def unpack_from(layout: object, /, buffer: SymbolicText, offset: object = 0) -> object:
    """`struct.unpack_from`."""
    path = buffer._path_
    if type_of(buffer) is not bytes:
        raise unsupported("`struct` on unknown text")
    if type(layout) is not str or not _INTEGER_FORMAT.fullmatch(layout):
        raise unsupported("a `struct` format other than a byte order and integers, such as '>BH'")
    start = as_index(path, offset)
    if path.test(less(start, 0)):
        raise unsupported("a negative offset in `unpack_from`")
    if path.test(less(buffer._items_.length, plus(start, struct.calcsize(layout)))):
        raise struct.error("the buffer is too short")
    order = "little" if layout.startswith("<") else "big"
    fields: list[object] = []
    for count, letter in re.findall(r"(\d*)([a-zA-Z])", layout):
        size = struct.calcsize(f"<{letter}")
        for _ in range(int(count or 1)):
            codes = [buffer._items_.at(plus(start, at)) for at in range(size)]
            field = SymbolicText(bytes, sequences.literal(path, codes))
            fields.append(from_bytes(field, order, signed=letter.islower()))
            start = plus(start, size)
    return tuple(fields)
