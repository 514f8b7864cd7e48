"""Standard input as text, as soon as it arrives."""

import codecs
import io
import os
import select
import stat
import sys
import time
from collections.abc import Iterator

from metatyped._cli.numeral import InputError

_SMALLEST_READ = 1 << 16
_GATHER_SECONDS = 0.05
"""The longest time to spend joining reads into one chunk, while input keeps coming."""
_GAP_SECONDS = 0.002
"""If no input comes for this long, the reads so far are passed on as a chunk."""


def read_text() -> Iterator[str]:
    """The chunks of standard input, which is UTF-8, or UTF-16 with a byte-order mark."""
    source = getattr(sys.stdin, "buffer", None)
    if not isinstance(source, io.BufferedIOBase):
        raise InputError("standard input is closed")
    # A regular file is finite, so read it whole: an exponent at its end is then seen in time.
    chunks = iter([source.read()]) if _is_file(source) else _chunks(source)
    head = next(chunks, b"")
    if head in (b"\xff", b"\xfe"):  # half of a byte-order mark
        head += next(chunks, b"")
    is_utf16 = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16" if is_utf16 else "utf-8-sig")("replace")
    yield decoder.decode(head)
    yield from map(decoder.decode, chunks)
    yield decoder.decode(b"", final=True)


def _is_file(source: io.BufferedIOBase) -> bool:
    try:
        return stat.S_ISREG(os.fstat(source.fileno()).st_mode)
    except OSError:  # a stream need not have a descriptor
        return False


def _chunks(source: io.BufferedIOBase) -> Iterator[bytes]:
    """Yield the input in growing chunks, since converting many small ones takes quadratic time."""
    size = _SMALLEST_READ
    while first := _read(source, size):
        chunk = bytearray(first)
        deadline = time.monotonic() + _GATHER_SECONDS
        while len(chunk) < size and time.monotonic() < deadline and _has_more(source):
            more = _read(source, size)
            if not more:
                yield bytes(chunk)
                return
            chunk += more
        size += len(chunk)
        yield bytes(chunk)


def _read(source: io.BufferedIOBase, size: int) -> bytes:
    """Wait for up to `size` bytes. The result is empty only at the end of the input."""
    if not isinstance(source, io.BufferedReader):
        return source.read1(size)
    # Avoid `read1`, which returns `b""` both at the end and when a non-blocking pipe is empty. Do
    # not make the pipe blocking either, since other processes share that setting.
    while True:
        data: bytes | None = source.raw.read(size)
        if data is not None:
            return data
        select.select([source], [], [])


def _has_more(source: io.BufferedIOBase) -> bool:
    """Whether a read would return almost at once."""
    try:
        readable, _, _ = select.select([source], [], [], _GAP_SECONDS)
    except (OSError, ValueError):  # not everything can be polled, least of all on Windows
        return False
    return bool(readable)
