"""Standard output and standard error, which may be closed, full or non-blocking."""

import codecs
import errno
import io
import os
import select
import sys
from contextlib import suppress
from typing import TextIO

from metatyped._cli.numeral import InputError


class Printer:
    """Writes text to a stream immediately, and escapes characters that its encoding lacks.

    It bypasses the stream's buffers. They can lose text when a non-blocking pipe is full, and they
    keep text that could not be written, so that Python fails on it again as it exits.
    """

    def __init__(self, stream: TextIO) -> None:
        self.encoding = "utf-8"
        if stream.encoding:  # a `StringIO` has none
            self.encoding = stream.encoding
        self._stream = stream
        self._file = _file_under(stream)
        self._encoder = codecs.getincrementalencoder(self.encoding)("backslashreplace")

    def write(self, text: str) -> None:
        """Return once all of the text is written, or raise `OSError`."""
        try:
            if self._file is None:
                escaped = text.encode(self.encoding, "backslashreplace").decode(self.encoding)
                self._stream.write(escaped)
                self._stream.flush()
            else:
                self._stream.flush()  # text that is already in its buffer must come first
                _write_all(self._file, self._encoder.encode(text.replace("\n", os.linesep)))
        except OSError as error:
            if error.errno == errno.EINVAL:  # how Windows reports a closed pipe
                raise BrokenPipeError from error
            raise

    def is_full(self) -> bool:
        """Whether a write is known to block."""
        try:
            _, writable, _ = select.select([], [self._stream], [], 0)
        except (OSError, ValueError):  # not everything can be polled, least of all on Windows
            return False
        return not writable


def _file_under(stream: TextIO) -> io.RawIOBase | None:
    """The unbuffered file that a stream writes to, if it has one."""
    if not isinstance(stream, io.TextIOWrapper):
        return None
    layer: object = stream.buffer
    if isinstance(layer, io.BufferedWriter):
        layer = layer.raw
    return layer if isinstance(layer, io.RawIOBase) else None


def _write_all(file: io.RawIOBase, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        written = file.write(rest)
        if written is None:  # it is non-blocking, and has no room yet
            select.select([], [file], [])
        else:
            rest = rest[written:]


def standard_output() -> Printer:
    """A printer for standard output, which must be open."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    return Printer(sys.stdout)


def write_to_stderr(text: str) -> None:
    """Write to standard error if that is possible. If it is not, there is nowhere to say so."""
    if sys.stderr is not None:
        with suppress(OSError):
            Printer(sys.stderr).write(text)


def is_terminal(stream: TextIO | None) -> bool:
    """Whether a standard stream is open, and a terminal."""
    return stream is not None and stream.isatty()
