"""What counts as a file, and how it is read.

A file is anything with a `read`, which is always right. But `read(n)` on a buffered pipe or socket
waits for all `n` bytes, while `read1` gives what has arrived. So `read1` is used where it is known
to give the same bytes: where the class that defines the file's `read` defines `read1` too. A
subclass or a wrapper with a `read` of its own may count or decrypt, and so is never bypassed.
"""

import io
import os
from collections.abc import Callable, Generator
from contextlib import suppress
from inspect import iscoroutinefunction, isroutine
from typing import Protocol, TypeAlias

from typing_extensions import TypeIs

from metatyped._stream.sources import Source
from metatyped._stream.stage import PAUSE, Chunks, Pause
from metatyped._support.chunks import immutable_copy
from metatyped._support.errors import TruncatedError
from metatyped._support.show import describe_type

_CHUNK = 1 << 16  # bytes

_Read: TypeAlias = Callable[[int], bytes | None]


class BinaryFile(Protocol):
    """Anything with a `read` that gives bytes."""

    def read(self, size: int, /) -> bytes | None: ...


def is_file(source: object) -> TypeIs[BinaryFile]:
    """Whether this has a `read`. Unlike a runtime Protocol, it sees one from `__getattr__` too."""
    return callable(getattr(source, "read", None))


class FileSource(Source):
    """A blocking binary file as the source of a run. Anything else is refused."""

    def __init__(self, file: BinaryFile) -> None:
        if not is_file(file):
            raise TypeError(f"expected an open binary file, not {describe_type(file)}")
        if iscoroutinefunction(file.read):
            raise TypeError(
                "the file's read is async: give its chunks to astream_chunks, or pass the file "
                "inside it, such as an upload's `file`"
            )
        super().__init__(file)
        self._read: _Read = file.read
        # If `file` is a proxy that passes on another object's methods, this is that object.
        self._owner: object = getattr(self._read, "__self__", file)
        self._read_some = _matching_read1(self._owner, self._read) or self._read
        if isinstance(self._owner, io.TextIOBase):
            raise _text_file()
        if not _is_blocking(self._owner):
            raise _non_blocking()

    def read_all(self) -> Chunks[int]:
        """The chunks of the file, with `PAUSE` in place of each error."""
        while True:
            chunk: bytes | str | None = yield from self._retried(self._read_some, _CHUNK)
            if chunk == b"" and _may_be_waiting(self._owner):
                chunk = yield from self._retried(self._read, 1)
            if chunk is None:
                raise _non_blocking()
            if isinstance(chunk, str):
                raise _text_file()
            if len(chunk) == 0:
                break
            self.recover()
            yield immutable_copy(chunk)
        self.require_whole()

    def _retried(self, read: _Read, size: int) -> Generator[Pause, None, bytes | None]:
        """Return `read(size)`. If that raises, record the error, yield `PAUSE` and try again."""
        while True:
            chunk: bytes | Pause | None = PAUSE  # a sentinel, while the file is being read
            try:
                # After a plain call, a signal handler could raise before `chunk` is assigned.
                for chunk in map(read, [size]):
                    return chunk
                raise RuntimeError("the file's read raised StopIteration")
            except BaseException as error:
                is_unsupported = isinstance(error, io.UnsupportedOperation | AttributeError)
                if is_unsupported and read is not self._read:  # `read1` of a file that lacks one
                    read = self._read_some = self._read
                    continue
                if chunk is not PAUSE or not self.survives(error):
                    raise
            yield PAUSE

    def _truncation_after(self, error: BaseException) -> TruncatedError | None:
        if isinstance(error, TimeoutError) or not isinstance(error, Exception):
            return super()._truncation_after(error)
        # After a connection reset, a socket's next read looks like a normal end of file.
        truncation = TruncatedError(f"its file ended after {type(error).__name__}")
        truncation.__cause__ = error
        return truncation


def _matching_read1(owner: object, read: _Read) -> _Read | None:
    """The `read1` of the class of `owner` that defines `read`, if that class has one."""
    if isinstance(owner, io.BufferedIOBase) and type(owner).read is io.BufferedIOBase.read:
        return owner.read1  # that `read` only raises, so the subclass has at most a `read1`
    for kind in type(owner).__mro__:
        members = vars(kind)
        has_both = isroutine(members.get("read")) and isroutine(members.get("read1"))
        # Without its second argument, `__get__` of some built-in methods crashes Python 3.13.0.
        if has_both and members["read"].__get__(owner, kind) == read:
            read1: _Read = members["read1"].__get__(owner, kind)
            return read1
    return None


def _is_blocking(file: object) -> bool:
    """False if the file is known to be non-blocking. For a socket, only a read can tell."""
    raw = file.raw if isinstance(file, io.BufferedReader | io.BufferedRandom) else file
    with suppress(AttributeError, OSError):  # Windows can tell only of pipes, from Python 3.12
        return not isinstance(raw, io.FileIO) or os.get_blocking(raw.fileno())
    return True


def _may_be_waiting(file: object) -> bool:
    """Whether `b""` from `read1` may mean "no data yet". If so, `read` would give `None`."""
    # A terminal is not read again, since it would wait for a second end-of-file.
    with suppress(AttributeError):  # a member of a tar archive has no `isatty`
        return isinstance(file, io.BufferedReader | io.BufferedRWPair) and not file.isatty()
    return False


def _text_file() -> TypeError:
    return TypeError("the file gives text: open it in binary mode ('rb'), or use its `buffer`")


def _non_blocking() -> ValueError:
    return ValueError(
        "the file is non-blocking, so no data would look like its end: make it blocking, or give "
        "its chunks to a Feeder or astream_chunks"
    )
