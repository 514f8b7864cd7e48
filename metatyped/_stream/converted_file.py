"""The file that `open_stream` returns: a driver with the methods of a `BufferedReader`."""

import io
import sys
from collections.abc import Callable
from operator import index
from threading import RLock
from typing import final

from typing_extensions import Buffer

from metatyped._stream.run import OVER, Run
from metatyped._stream.sources import Source
from metatyped._support.errors import MisuseError
from metatyped._support.variables import T


class _Unused(io.RawIOBase):
    """A dummy raw file, which `BufferedReader` requires. It only keeps the flag `closed`."""

    def readable(self) -> bool:
        return True


@final
class ConvertedFile(io.BufferedReader):
    """A `BufferedReader` that does its own buffering. One thread at a time reads or closes it.

    The base class gives it the type of `open(path, "rb")`. But `BufferedReader` drops the bytes
    that a read has gathered if the read then meets an error. Here they stay in `_buffer`.
    """

    def __init__(self, run: Run[object], source: Source) -> None:
        super().__init__(_Unused(), buffer_size=1)
        self._run = run
        self._source = source
        self._buffer = bytearray()  # deleting from its front takes constant time
        self._lock = RLock()

    def read(self, size: int | None = -1, /) -> bytes:
        return self._guarded(self._read, size)

    def read1(self, size: int | None = -1, /) -> bytes:
        return self._guarded(self._read1, size)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._guarded(self._readline, size)

    def peek(self, size: int = 0, /) -> bytes:
        return self._guarded(self._peek, max(size, io.DEFAULT_BUFFER_SIZE))

    def readinto(self, buffer: Buffer, /) -> int:
        return self._read_into(self._read, buffer)

    def readinto1(self, buffer: Buffer, /) -> int:
        return self._read_into(self._read1, buffer)

    def close(self) -> None:
        with self._lock:
            self._run.close()
            self._buffer.clear()
            super().close()

    def _guarded(self, read: Callable[[int], T], size: int | None) -> T:
        """Call `read` under the lock, with the most bytes that it may give."""
        most = sys.maxsize if size is None or index(size) < 0 else size
        try:
            with self._lock:
                if not self._buffer:
                    self._require_open()
                return read(most)
        except BaseException as error:
            is_expected = self._source.has_raised(error) or self._run.has_failed_with(error)
            if not (is_expected or isinstance(error, MisuseError)):
                with self._lock:
                    self._buffer.clear()  # the bytes before these may have been lost
                    self._run.fail(error)
            raise

    def _read(self, most: int) -> bytes:
        while len(self._buffer) < most and self._fill():
            pass
        data = bytes(self._buffer[:most])
        del self._buffer[:most]
        return data

    def _read1(self, most: int) -> bytes:
        data = self._peek(most)
        del self._buffer[:most]
        return data

    def _peek(self, most: int) -> bytes:
        if most and not self._buffer:
            self._fill()
        return bytes(self._buffer[:most])

    def _readline(self, most: int) -> bytes:
        buffer = self._buffer
        searched = 0
        while (end := buffer.find(b"\n", searched, most)) < 0:
            searched = len(buffer)
            if searched >= most or not self._fill():
                return self._read(min(searched, most))
        line = bytes(buffer[: end + 1])
        del buffer[: end + 1]
        return line

    def _read_into(self, read: Callable[[int], bytes], buffer: Buffer) -> int:
        target = memoryview(buffer).cast("B")
        if target.readonly:
            raise TypeError("cannot read into a read-only buffer")

        def copy(most: int) -> int:
            data = read(most)
            target[: len(data)] = data
            return len(data)

        return self._guarded(copy, len(target))

    def _fill(self) -> bool:
        """Add one batch to the buffer, and tell whether there was one."""
        while not (batch := self._run.pull_text(bytes)):
            if self._run.state is OVER:
                self._require_open()  # a signal handler may have closed the file during this read
                return False
            self._source.raise_its_error()
        self._buffer += batch
        return True

    def _require_open(self) -> None:
        if self.closed:
            raise MisuseError("read of closed file")
