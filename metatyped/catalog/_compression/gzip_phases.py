"""The phases of reading gzip (RFC 1952), zlib (RFC 1950) and raw deflate (RFC 1951).

Each is an immutable value. The gzip wrapper is read here because `zlib` is stricter about it than
`gzip.decompress` is, and drops the outputs of a call that meets a wrong checksum.
"""

from __future__ import annotations

import struct
import sys
import zlib
from dataclasses import dataclass, field, replace
from typing import final

from metatyped.catalog._compression.phase import LONGEST_OUTPUT, Advance, BadByteError, Phase

_MAGIC = b"\x1f\x8b\x08"
# The flags of a gzip header. Each announces a field, and the fields come in this order.
_EXTRA, _NAME, _COMMENT, _HEADER_CRC = 4, 8, 16, 2
_DICTIONARY = 0x20  # a flag in the second byte of a zlib header
_CHECKS_HEADERS = sys.version_info >= (3, 15)  # `gzip` verifies a header's CRC from 3.15 on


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
    """The flags byte of a gzip header. Six ignored bytes follow: MTIME, XFL and OS."""

    def read(self, data: bytes) -> Advance:
        flags = data[0]
        if flags & _HEADER_CRC and _CHECKS_HEADERS:
            crc = zlib.crc32(_MAGIC + data[:1])
            return Advance(1, _Checksummed(_Skip(6, flags & ~_HEADER_CRC), crc))
        return Advance(1, _Skip(6, flags))


@final
@dataclass(frozen=True)
class _Checksummed(Phase):
    """Wraps a phase of a gzip header, and keeps the CRC of the header's bytes so far."""

    inner: Phase
    crc: int

    def read(self, data: bytes) -> Advance:
        used, then, _ = self.inner.read(data)
        assert then is not None  # a body follows every header
        crc = zlib.crc32(data[:used], self.crc)
        if not isinstance(then, _Body):
            return Advance(used, _Checksummed(then, crc))
        checksum = struct.pack("<H", crc % 2**16)
        return Advance(used, _Expect(checksum, "the gzip header has the wrong checksum", then))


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
    """A file name or a comment, up to a zero byte. It is not buffered."""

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
        if is_wrapped and data[0] & _DICTIONARY:
            raise BadByteError(data[0], 0, "the zlib stream needs a dictionary")
        inflater = zlib.decompressobj(zlib.MAX_WBITS if is_wrapped else -zlib.MAX_WBITS)
        # Alone, the first byte is never bad, and gives no output.
        inflater.decompress(bytes([self.first]))
        return Advance(0, _Body(inflater))


@final
@dataclass(slots=True)
class _Body(Phase):
    """The compressed data. It is never mutated, but not frozen: that is slower to construct.

    `zlib` drops the output of a call that meets bad data. So each call is made on a copy of the
    inflater, and one that fails is tried again with less input, and at last with less room for
    output. The error then comes from one byte, after all the output that any cutting could give.
    """

    inflater: zlib._Decompress = field(compare=False, repr=False)
    crc: int | None = None
    """The CRC-32 of the output so far, in a gzip member. `None` for zlib or raw deflate."""
    size: int = 0
    last_byte: int = 0
    is_full: bool = False
    """Whether the last `decompress` call reached its output limit, so that more may be waiting."""

    def has_more(self) -> bool:
        return self.is_full

    def read(self, data: bytes, room: int = LONGEST_OUTPUT) -> Advance:
        inflater = self.inflater.copy()
        try:
            output = inflater.decompress(data, room)
        except zlib.error as error:
            if str(error).startswith("Error -4 "):  # zlib's Z_MEM_ERROR
                raise MemoryError("no memory for the window of a deflate stream") from error
            return self._read_less(data, room, error)
        crc = None if self.crc is None else zlib.crc32(output, self.crc)
        size = self.size + len(output)
        if inflater.eof:
            return Advance(len(data) - len(inflater.unused_data), _trailer(crc, size), output)
        used = len(data) - len(inflater.unconsumed_tail)
        last_byte = data[used - 1] if used else self.last_byte
        return Advance(used, _Body(inflater, crc, size, last_byte, len(output) == room), output)

    def _read_less(self, data: bytes, room: int, error: zlib.error) -> Advance:
        # With output waiting, the inflater may have read the bad byte already, so try no data too.
        least = 0 if self.is_full else 1
        if len(data) > least:
            return self.read(data[: len(data) // 2], room)
        if room > 1:
            return self.read(data, room // 2)
        reason = f"bad compressed data ({error})"
        if data:
            raise BadByteError(data[0], 0, reason)
        raise BadByteError(self.last_byte, -1, reason)


def _trailer(crc: int | None, size: int) -> Phase | None:
    """The phase that checks a gzip trailer, or `None` if `crc` is `None`.

    Raw deflate has no trailer, and the inflater itself checks the trailer of a zlib stream.
    """
    if crc is None:
        return None
    then = _Expect(struct.pack("<I", size % 2**32), "the gzip member has the wrong length", None)
    return _Expect(struct.pack("<I", crc), "the gzip member has the wrong checksum", then)


GZIP: Phase = _Expect(_MAGIC, "not the start of a gzip member", _Flags())
DEFLATE: Phase = _Sniff()
