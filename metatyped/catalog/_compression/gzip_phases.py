"""The phases of reading gzip (RFC 1952), zlib (RFC 1950) and raw deflate (RFC 1951).

A phase is an immutable value. It reads from the front of some data, and tells what that gave, how
much it used, and which phase comes next. The gzip wrapper is read here because `zlib` is stricter
about it than `gzip.decompress` is, and keeps back outputs that come in one call with a wrong
checksum.
"""

from __future__ import annotations

import struct
import zlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import NamedTuple, final

_LONGEST_OUTPUT = 1 << 18  # bytes from one step, however far the input expands

# The flags of a gzip header. Each announces a field, and the fields come in this order.
_EXTRA, _NAME, _COMMENT, _HEADER_CRC = 4, 8, 16, 2


class BadByteError(Exception):
    """The data is bad, as this byte shows. The offset is -1 for the last byte of earlier data."""

    def __init__(self, byte: int, offset: int, reason: str) -> None:
        self.byte = byte
        self.offset = offset
        self.reason = reason


class Advance(NamedTuple):
    """What a phase has done with some data."""

    used: int
    then: Phase | None
    """`None` at the end of a member or stream."""
    output: bytes = b""


class Phase(ABC):
    """A place in the format."""

    @abstractmethod
    def read(self, data: bytes, /) -> Advance:
        """Read some of the data, which is empty only if `has_more`. May raise `BadByteError`."""

    def has_more(self) -> bool:
        """Whether it may give output with no further data."""
        return False


@final
@dataclass(frozen=True)
class _Expect(Phase):
    """Bytes that must come next."""

    expected: bytes
    reason: str
    then: Phase | None

    def read(self, data: bytes) -> Advance:
        for offset, (byte, wanted) in enumerate(zip(data, self.expected, strict=False)):
            if byte != wanted:
                raise BadByteError(byte, offset, self.reason)
        if len(data) < len(self.expected):
            return Advance(len(data), replace(self, expected=self.expected[len(data) :]))
        return Advance(len(self.expected), self.then)


@final
@dataclass(frozen=True)
class _Flags(Phase):
    """The flags of a gzip header. A time and two bytes about its maker follow."""

    def read(self, data: bytes) -> Advance:
        return Advance(1, _Skip(6, flags=data[0]))


@final
@dataclass(frozen=True)
class _Skip(Phase):
    """Bytes of a header that do not matter. `flags` announces the fields after them."""

    count: int
    flags: int

    def read(self, data: bytes) -> Advance:
        if len(data) < self.count:
            return Advance(len(data), _Skip(self.count - len(data), self.flags))
        return Advance(self.count, _next_field(self.flags))


@final
@dataclass(frozen=True)
class _ExtraSize(Phase):
    """The two bytes that give the size of the extra field, the low one first."""

    flags: int
    low: int | None = None

    def read(self, data: bytes) -> Advance:
        if self.low is None:
            return Advance(1, _ExtraSize(self.flags, low=data[0]))
        return Advance(1, _Skip(self.low + 256 * data[0], self.flags))


@final
@dataclass(frozen=True)
class _Name(Phase):
    """A file name or a comment, up to a zero byte. It is not held."""

    flags: int

    def read(self, data: bytes) -> Advance:
        end = data.find(0)
        if end < 0:
            return Advance(len(data), self)
        return Advance(end + 1, _next_field(self.flags))


def _next_field(flags: int) -> Phase:
    """The first field that these flags announce, or else the body."""
    if flags & _EXTRA:
        return _ExtraSize(flags & ~_EXTRA)
    if flags & _NAME:
        return _Name(flags & ~_NAME)
    if flags & _COMMENT:
        return _Name(flags & ~_COMMENT)
    if flags & _HEADER_CRC:
        return _Skip(2, flags=0)
    return _Body(zlib.decompressobj(-zlib.MAX_WBITS), crc=0)


@final
@dataclass(frozen=True)
class _Sniff(Phase):
    """The first two bytes of a deflate stream, which tell whether it has a zlib wrapper."""

    first: int | None = None

    def read(self, data: bytes) -> Advance:
        if self.first is None:
            if data[0] & 0x8F == 0x08:  # the method 8, and a window of at most 32 kB
                return Advance(1, _Sniff(data[0]))
            return Advance(0, _Body(zlib.decompressobj(-zlib.MAX_WBITS)))
        is_wrapped = (256 * self.first + data[0]) % 31 == 0
        inflater = zlib.decompressobj(zlib.MAX_WBITS if is_wrapped else -zlib.MAX_WBITS)
        inflater.decompress(
            bytes([self.first])
        )  # alone, such a byte is never bad, and gives nothing
        return Advance(0, _Body(inflater))


@final
@dataclass(slots=True)
class _Body(Phase):
    """The compressed data. It is never changed, though not frozen, which would slow each step.

    `zlib` drops the output of a call that meets bad data. So each call is made on a copy of the
    inflater, and one that fails is tried again with less input, and at last with less room for
    output. The error then comes from one byte, after all the output that any cutting could give.
    """

    inflater: zlib._Decompress = field(compare=False, repr=False)
    crc: int | None = None
    """Of the output so far, in a gzip member."""
    size: int = 0
    last_byte: int = 0
    is_full: bool = False
    """Whether the last call stopped for lack of room."""

    def has_more(self) -> bool:
        return self.is_full

    def read(self, data: bytes, room: int = _LONGEST_OUTPUT) -> Advance:
        inflater = self.inflater.copy()
        try:
            output = inflater.decompress(data, room)
        except zlib.error as error:
            return self._read_less(data, room, error)
        crc = None if self.crc is None else zlib.crc32(output, self.crc)
        size = self.size + len(output)
        if inflater.eof:
            return Advance(len(data) - len(inflater.unused_data), _trailer(crc, size), output)
        used = len(data) - len(inflater.unconsumed_tail)
        last_byte = data[used - 1] if used else self.last_byte
        return Advance(used, _Body(inflater, crc, size, last_byte, len(output) == room), output)

    def _read_less(self, data: bytes, room: int, error: zlib.error) -> Advance:
        least = 0 if self.is_full else 1  # a full inflater may have the bad byte already
        if len(data) > least:
            return self.read(data[: len(data) // 2], room)
        if room > 1:
            return self.read(data, room // 2)
        reason = f"bad compressed data ({error})"
        if data:
            raise BadByteError(data[0], 0, reason)
        raise BadByteError(self.last_byte, -1, reason)


def _trailer(crc: int | None, size: int) -> Phase | None:
    """What follows a body. Of a zlib stream, the inflater has checked that itself."""
    if crc is None:
        return None
    then = _Expect(struct.pack("<I", size % 2**32), "the gzip member has the wrong length", None)
    return _Expect(struct.pack("<I", crc), "the gzip member has the wrong checksum", then)


@final
@dataclass(frozen=True)
class Zeros(Phase):
    """Zeros after a member or stream. The input may end here."""

    then: Phase | None
    """What any other byte begins, if it can begin anything."""

    def read(self, data: bytes) -> Advance:
        zeros = len(data) - len(data.lstrip(b"\0"))
        if zeros == len(data):
            return Advance(zeros, self)
        if self.then is None:
            raise BadByteError(data[zeros], zeros, "data follows the end of the deflate stream")
        return Advance(zeros, self.then)


GZIP: Phase = _Expect(b"\x1f\x8b\x08", "not the start of a gzip member", _Flags())
DEFLATE: Phase = _Sniff()
