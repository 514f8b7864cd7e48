"""Bytes, compressed as they arrive."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from metatyped import Processor
from metatyped._support.alphabet import BINARY
from metatyped._support.show import show
from metatyped.catalog._compression.formats import Format, format_named
from metatyped.catalog._compression.libraries import Compressor
from metatyped.catalog._evidence import once
from metatyped.catalog._glue.blocks import in_blocks
from metatyped.catalog._text.model import TextTransducer, modelled_codec
from metatyped.catalog._text.rope import Rope

_BLOCK = 1 << 16  # bytes passed to the compressor at a time


class Compressing(NamedTuple):
    """The state of `Compress`."""

    buffer: Rope[bytes]
    """Input that does not yet fill a block of `Compress.block` bytes."""
    compressor: Compressor | None = None
    """`None` until the first block is compressed, so that each run makes its own."""


@dataclass(unsafe_hash=True, repr=False)
class Compress(TextTransducer[int, bytes, Compressing, int]):
    """The transducer of `compress`. It passes the compressor blocks of exactly `block` bytes.

    Otherwise the compressed bytes could depend on where the input chunks end.
    """

    format: Format
    level: int | None
    block: int

    mutates_its_state = True

    @property
    def initial(self) -> Compressing:
        return Compressing(Rope(b""))

    def step(self, state: Compressing, data: bytes) -> tuple[bytes, Compressing]:
        blocks, buffer = in_blocks(state.buffer, data, self.block)
        if not blocks:
            return b"", Compressing(buffer, state.compressor)
        compressor = self._compressor(state)
        return b"".join(map(compressor.compress, blocks)), Compressing(buffer, compressor)

    def finish(self, state: Compressing) -> bytes:
        compressor = self._compressor(state)
        return compressor.compress(state.buffer.text()) + compressor.flush()

    def _compressor(self, state: Compressing) -> Compressor:
        if state.compressor is None:
            return self.format.compressor(self.level)
        return state.compressor


@once
def compress(kind: str, *, level: int | None = None) -> Processor[int, int]:
    """Compress bytes into one frame of gzip, deflate, bz2, xz, zstd or brotli.

    >>> import gzip
    >>> from metatyped import stream_chunks
    >>> data = b"".join(stream_chunks(compress("gzip"), [b"pe", b"ar"], into=bytes))
    >>> gzip.decompress(data)
    b'pear'

    The bytes are the same under every cutting, and a gzip header has no time in it. The compressor
    gets its input in blocks of 64 kB and is flushed only at the end, so do not compress a stream
    that someone is watching live. The manual has a recipe that flushes after each message.

    Every kind but brotli is written with a checksum. Damage to brotli data can go unnoticed, as can
    damage to raw deflate, and to zstd from a writer that leaves the checksum out.

    Args:
        kind: As for `decompress`. `"deflate"` has the zlib wrapper, as HTTP asks.
        level: The library's own: up to 9 for gzip, deflate, bz2 and xz, 22 for zstd and 11 for
            brotli. By default it is the library's default, which for brotli is the very slow 11.
            From level 20, zstd asks its reader for a window of over 8 MB, which HTTP does not
            allow (RFC 9659).

    Returns:
        Evidence for a converter from bytes to bytes.

    Raises:
        ValueError: For any other `kind`, or a `level` that it does not have.
        ModuleNotFoundError: If zstd or brotli is missing. The extra `codecs` installs them.
    """
    found = format_named(kind)
    levels = found.levels
    if level is not None and (type(level) is not int or level not in levels):
        raise ValueError(
            f"a level of {found.name} is an int from {levels[0]} to {levels[-1]}, not {show(level)}"
        )
    found.compressor(1)  # a missing library is an error now, and not in the first run
    # The laws are checked on deflate, whatever the kind. A check makes dozens of compressors, and
    # those of other kinds are large.
    model = Compress(BINARY, format_named("deflate"), level=1, block=3)
    return modelled_codec(Compress(BINARY, found, level, _BLOCK), model=model, example="aaaabbbb")
