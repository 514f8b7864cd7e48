"""The compression libraries, behind one interface. Each is imported when it is first needed."""

import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

_XZ_OVERHEAD = 96 << 10  # the xz decoder needs about 67 kB besides its window
_BROTLI_MEMORY = 2 << 24  # brotli's largest window, twice, since it is copied as it grows
_GZIP_WRAPPER = 16  # added to zlib's `wbits`, it selects the gzip header and trailer


class Decompressor(Protocol):
    """Reads one frame. It is the interface that `bz2`, `lzma` and `zstd` share."""

    @property
    def eof(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    @property
    def needs_input(self) -> bool:
        """Whether all the output for the data so far has been returned."""

    def decompress(self, data: bytes, /, max_length: int) -> bytes: ...


class Compressor(Protocol):
    """Writes one frame. It is the interface that `zlib`, `bz2`, `lzma` and `zstd` share."""

    def compress(self, data: bytes, /) -> bytes: ...

    def flush(self) -> bytes: ...


Opened = tuple[Decompressor, type[Exception]]
"""A new decompressor, and the exception that it raises on bad data.

The functions that give one take the largest window allowed. Only xz has the library enforce it.
"""


@contextmanager
def _from_the_extra(kind: str, package: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ModuleNotFoundError(
            f"{kind} needs {package}, from metatyped's extra `codecs`: pip install '{package}'",
            name=error.name,
        ) from error


def gzip_compressor(level: int | None) -> Compressor:
    return zlib.compressobj(-1 if level is None else level, wbits=zlib.MAX_WBITS + _GZIP_WRAPPER)


def deflate_compressor(level: int | None) -> Compressor:
    return zlib.compressobj(-1 if level is None else level)


def bz2_compressor(level: int | None) -> Compressor:
    import bz2

    return bz2.BZ2Compressor() if level is None else bz2.BZ2Compressor(level)


class _Bz2Decompressor:
    """Wraps `bz2.BZ2Decompressor`, whose `needs_input` can be true while it still has output.

    Here `needs_input` is true only after a call that gave no output.
    """

    def __init__(self) -> None:
        import bz2

        self._inner = bz2.BZ2Decompressor()
        self.needs_input = True
        self.eof = False
        self.unused_data = b""

    def decompress(self, data: bytes, /, max_length: int) -> bytes:
        output = self._inner.decompress(data, max_length)
        self.needs_input = not output
        self.eof, self.unused_data = self._inner.eof, self._inner.unused_data
        return output


def bz2_decompressor(window: int) -> Opened:
    return _Bz2Decompressor(), OSError


def xz_compressor(level: int | None) -> Compressor:
    import lzma

    return lzma.LZMACompressor(preset=level)


def xz_decompressor(window: int) -> Opened:
    import lzma

    return lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=window + _XZ_OVERHEAD), lzma.LZMAError


def zstd_compressor(level: int | None) -> Compressor:
    with _from_the_extra("zstd", "backports.zstd"):
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd
    option = zstd.CompressionParameter  # its level 0 stands for the default
    return zstd.ZstdCompressor(
        options={option.compression_level: level or 0, option.checksum_flag: 1}
    )


def zstd_decompressor(window: int) -> Opened:
    with _from_the_extra("zstd", "backports.zstd"):
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd
    largest = zstd.DecompressionParameter.window_log_max
    return zstd.ZstdDecompressor(options={largest: largest.bounds()[1]}), zstd.ZstdError


class _BrotliCompressor:
    """Adapts brotli's compressor to the `Compressor` protocol."""

    def __init__(self, level: int | None) -> None:
        with _from_the_extra("br", "brotli>=1.2"):
            import brotli
        self._inner = brotli.Compressor() if level is None else brotli.Compressor(quality=level)

    def compress(self, data: bytes, /) -> bytes:
        return self._inner.process(data)

    def flush(self) -> bytes:
        return self._inner.finish()


class _BrotliDecompressor:
    """Adapts brotli's decompressor to the `Decompressor` protocol."""

    unused_data = b""  # always empty: brotli raises if data follows the end of its stream

    def __init__(self) -> None:
        with _from_the_extra("br", "brotli>=1.2"):
            import brotli

            if not hasattr(brotli.Decompressor, "can_accept_more_data"):
                raise ImportError("this version of brotli cannot bound its output", name="brotli")
        self._inner = brotli.Decompressor()
        self.error = brotli.error
        self.needs_input = True

    @property
    def eof(self) -> bool:
        return self._inner.is_finished()

    def decompress(self, data: bytes, /, max_length: int) -> bytes:
        # brotli's output buffer grows in steps until it reaches the limit, so it can end at twice
        # the limit. Hence half of `max_length`.
        try:
            output = self._inner.process(data, output_buffer_limit=max_length // 2)
        except self.error:
            # brotli has one error for bad data and for a lack of memory. To tell them apart, ask
            # for as much as it could have needed, which raises `MemoryError` if that is lacking.
            bytes(_BROTLI_MEMORY)
            raise
        self.needs_input = not output  # only an empty result shows that no output is left
        return output


def brotli_compressor(level: int | None) -> Compressor:
    return _BrotliCompressor(level)


def brotli_decompressor(window: int) -> Opened:
    decompressor = _BrotliDecompressor()
    return decompressor, decompressor.error
