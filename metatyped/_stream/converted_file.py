"""The file that `open_stream` returns: a driver with the methods of a `BufferedReader`."""

import io
from collections.abc import Callable
from threading import RLock
from typing import TypeVar, final

from typing_extensions import Buffer

from metatyped._stream.run import OVER, Run
from metatyped._stream.sources import Source
from metatyped._support.errors import MisuseError
from metatyped._support.variables import T

_Argument = TypeVar("_Argument")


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
        self._buffer = io.BytesIO()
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
        return self._guarded(self._readinto, memoryview(buffer))

    def readinto1(self, buffer: Buffer, /) -> int:
        return self._guarded(self._readinto1, memoryview(buffer))

    def close(self) -> None:
        with self._lock:
            self._run.close()
            self._buffer.close()  # so every later read raises
            super().close()

    def __del__(self) -> None:
        # The inherited finalizer would wait for the lock, whose thread may be gone.
        self._run.close()

    def _guarded(self, read: Callable[[_Argument], T], argument: _Argument) -> T:
        """Call `read` under the lock. An exception that may have lost bytes fails the run."""
        try:
            with self._lock:
                return read(argument)
        except BaseException as error:
            with self._lock:
                is_misuse = isinstance(error, TypeError | OverflowError | MisuseError)
                is_expected = self._source.has_raised(error) or self._run.has_failed_with(error)
                if not (is_misuse or is_expected or self.closed):
                    self._buffer = io.BytesIO()
                    self._run.fail(error)
            raise

    def _read(self, size: int | None) -> bytes:
        data = self._buffer.read(size)
        return data if len(data) == size else self._completed(data, size, is_a_line=False)

    def _readline(self, size: int | None) -> bytes:
        line = self._buffer.readline(size)
        return line if line[-1:] == b"\n" else self._completed(line, size, is_a_line=True)

    def _read1(self, size: int | None) -> bytes:
        data = self._buffer.read(size)
        return data if data or size == 0 or not self._refill() else self._buffer.read(size)

    def _peek(self, size: int) -> bytes:
        data = self._read1(size)
        self._buffer.seek(-len(data), io.SEEK_CUR)
        return data

    def _readinto(self, target: memoryview) -> int:
        count = self._buffer.readinto(target)
        if count == target.nbytes:
            return count
        self._buffer.seek(-count, io.SEEK_CUR)
        return io.BytesIO(self._read(target.nbytes)).readinto(target)

    def _readinto1(self, target: memoryview) -> int:
        count = self._buffer.readinto(target)
        if count or not target.nbytes or not self._refill():
            return count
        return self._buffer.readinto(target)

    def _completed(self, data: bytes, size: int | None, *, is_a_line: bool) -> bytes:
        """Go on with a read that has taken `data`, the last bytes in the buffer."""
        gathered = io.BytesIO()
        left = -1 if size is None else size  # as for `read`, a negative number is no limit
        try:
            left -= gathered.write(data)
            while left and not (is_a_line and data.endswith(b"\n")) and self._refill():
                data = self._buffer.readline(left) if is_a_line else self._buffer.read(left)
                left -= gathered.write(data)
        except BaseException:
            gathered.seek(0)
            self._buffer = gathered
            raise
        return gathered.getvalue()

    def _refill(self) -> bool:
        """Replace the empty buffer with the next batch, and tell whether there was one."""
        while not (batch := self._run.pull_text(bytes)):
            if self.closed:  # by a signal handler, during this read
                raise ValueError("read of closed file")
            if self._run.state is OVER:
                return False
            self._source.raise_its_error()
        self._buffer = io.BytesIO(batch)
        return True
