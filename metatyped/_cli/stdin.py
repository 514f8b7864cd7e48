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


def _has_more(source: io.BufferedIOBase, deadline: float) -> bool:
    try:
        return time.monotonic() < deadline and bool(select.select([source], [], [], 0.002)[0])
    except (OSError, ValueError):  # not everything can be polled, least of all on Windows
        return False


def _is_file(source: io.BufferedIOBase) -> bool:
    try:
        return stat.S_ISREG(os.fstat(source.fileno()).st_mode)
    except OSError:  # a stream need not have a descriptor
        return False


def _blocks(source: io.BufferedIOBase) -> Iterator[bytes]:
    """What is there, in blocks that may double: many small blocks would take quadratic time."""
    size = _SMALLEST_READ
    while block := bytearray(source.read1(size)):
        deadline = time.monotonic() + _GATHER_SECONDS
        while len(block) < size and _has_more(source, deadline):
            if not (more := source.read1(size)):
                yield bytes(block)
                return
            block += more
        size += len(block)
        yield bytes(block)


def read_text() -> Iterator[str]:
    """UTF-8, or UTF-16 with a byte-order mark."""
    source = getattr(sys.stdin, "buffer", None)
    if not isinstance(source, io.BufferedIOBase):
        raise InputError("standard input is closed")
    # A file is sure to end, so an exponent at its end can be seen before anything is printed.
    blocks = iter([source.read()]) if _is_file(source) else _blocks(source)
    head = next(blocks, b"")
    if head in (b"\xff", b"\xfe"):
        head += next(blocks, b"")
    utf16 = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16" if utf16 else "utf-8-sig")("replace")
    yield decoder.decode(head)
    yield from map(decoder.decode, blocks)
    yield decoder.decode(b"", final=True)
