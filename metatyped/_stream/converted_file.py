"""A read-only binary file over an iterator of `bytes`, which loses nothing when a read raises."""

import io
import sys
from typing import final

from typing_extensions import Buffer

from metatyped._stream.outputs import Outputs
from metatyped._support.errors import TruncatedError


class _Unused(io.RawIOBase):
    """A dummy raw file, which `BufferedReader` requires. It only keeps the flag `closed`."""

    def readable(self) -> bool:
        return True


@final
class ConvertedFile(io.BufferedReader):
    """The file that `open_stream` returns: a `BufferedReader` that does its own buffering.

    The base class gives it the type of `open(path, "rb")`. But `BufferedReader` drops the bytes
    that a read has gathered if the read then meets an error. Here they stay in `_buffer`.
    """

    def __init__(self, batches: Outputs[bytes]) -> None:
        super().__init__(_Unused(), buffer_size=1)
        self._batches = batches
        self._buffer = bytearray()  # deleting from its front takes constant time
        self._has_lost_a_batch = False

    def read(self, size: int | None = -1, /) -> bytes:
        return self._take(self._gather(size))

    def read1(self, size: int | None = -1, /) -> bytes:
        return self._take(self._gather_once(size))

    def readline(self, size: int | None = -1, /) -> bytes:
        wanted = self._wanted(size)
        searched = 0
        while (end := self._buffer.find(b"\n", searched, wanted)) < 0:
            searched = len(self._buffer)
            if searched >= wanted or not self._fill():
                return self._take(wanted)
        return self._take(end + 1)

    def peek(self, size: int = 0, /) -> bytes:
        return bytes(self._buffer[: self._gather_once(max(size, io.DEFAULT_BUFFER_SIZE))])

    def readinto(self, buffer: Buffer, /) -> int:
        target = memoryview(buffer).cast("B")
        return self._take_into(target, self._gather(len(target)))

    def readinto1(self, buffer: Buffer, /) -> int:
        target = memoryview(buffer).cast("B")
        return self._take_into(target, self._gather_once(len(target)))

    def close(self) -> None:
        self._batches.close()
        self._buffer = bytearray()
        super().close()

    def _wanted(self, size: int | None) -> int:
        """The most bytes that a read may give."""
        if self.closed:
            raise ValueError("read of closed file")
        return sys.maxsize if size is None or size < 0 else size

    def _gather(self, size: int | None) -> int:
        """Buffer this many bytes, or all that are left. Returns how many a read may give."""
        wanted = self._wanted(size)
        while len(self._buffer) < wanted and self._fill():
            pass
        return min(wanted, len(self._buffer))

    def _gather_once(self, size: int | None) -> int:
        """`_gather`, but it waits for the converter only if the buffer is empty."""
        wanted = self._wanted(size)
        if wanted and not self._buffer:
            self._fill()
        return min(wanted, len(self._buffer))

    def _fill(self) -> bool:
        """Add one batch to the buffer, and tell whether there was one."""
        if self._has_lost_a_batch:
            raise TruncatedError("an earlier read was interrupted")
        batch = b""
        try:
            # With `next`, a signal handler could raise before the batch is assigned, and lose it.
            for batch in self._batches:
                self._buffer += batch
                return True
        except BaseException:
            self._has_lost_a_batch = bool(batch)
            raise
        return False

    # Python runs signal handlers at calls, and a handler may raise. So that no bytes are lost,
    # `_take` and `_take_into` make no call after they have removed bytes from the buffer.

    def _take(self, count: int) -> bytes:
        data = bytes(self._buffer[:count])
        del self._buffer[:count]
        return data

    def _take_into(self, target: memoryview, count: int) -> int:
        target[:count] = self._buffer[:count]
        del self._buffer[:count]
        return count
