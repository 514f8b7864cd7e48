"""Binary files at either end of a converter: `stream_file` and `open_stream`."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Protocol, TypeAlias, TypeGuard, cast, overload, runtime_checkable

from metatyped._core.evidence.seal import converter_of
from metatyped._core.evidence.witness import Processor
from metatyped._stream.converted_file import ConvertedFile
from metatyped._stream.outputs import JoinedBatches, Outputs, Singly
from metatyped._stream.pulled import stream_chunks
from metatyped._stream.run import Run
from metatyped._stream.sources import SourceHealth
from metatyped._stream.stage import PAUSE, Chunks, Pace, Pause
from metatyped._stream.stages import stage_of
from metatyped._support.chunks import immutable_copy
from metatyped._support.errors import TruncatedError
from metatyped._support.show import describe_type
from metatyped._support.variables import A, B

_CHUNK = 1 << 16  # bytes

_Read: TypeAlias = Callable[[int], bytes | None]


@runtime_checkable
class BinaryFile(Protocol):
    """Anything with a `read` that gives bytes."""

    def read(self, size: int, /) -> bytes | None: ...


@runtime_checkable
class _Buffered(Protocol):
    """A file whose `read1` gives what has arrived, where `read` would wait for all of `size`."""

    def read1(self, size: int, /) -> bytes: ...


def _text_file() -> TypeError:
    return TypeError("the file gives text: open it in binary mode ('rb'), or use its `buffer`")


def _non_blocking() -> ValueError:
    return ValueError(
        "the file is non-blocking, so no data would look like its end: make it blocking, or give "
        "its chunks to a Feeder or astream_chunks"
    )


def _require_blocking_binary(file: object) -> None:
    if isinstance(file, io.TextIOBase):
        raise _text_file()
    if not isinstance(file, BinaryFile):
        raise TypeError(f"expected an open binary file, not {describe_type(file)}")
    raw = file.raw if isinstance(file, io.BufferedReader | io.BufferedRandom) else file
    if isinstance(raw, io.FileIO) and not _is_blocking(raw):
        raise _non_blocking()


def _is_blocking(file: io.FileIO) -> bool:
    with suppress(AttributeError, OSError):  # Windows can tell only of pipes, from Python 3.12
        return os.get_blocking(file.fileno())
    return True


def _chunks_of(file: BinaryFile, health: SourceHealth) -> Chunks[int]:
    """The chunks of a file. Its errors go to `health`, so it can be read again after a time-out."""
    read: _Read = file.read1 if isinstance(file, _Buffered) else file.read
    while True:
        try:
            chunk = yield from _retried(read, _CHUNK, health)
        except io.UnsupportedOperation:  # a subclass of `BufferedIOBase` need not have `read1`
            read = file.read
            chunk = yield from _retried(read, _CHUNK, health)
        if chunk == b"" and _may_be_waiting(file):
            chunk = yield from _retried(file.read, 1, health)
        if not _has_data(chunk):
            break
        health.if_it_ends = None
        yield immutable_copy(chunk)
    if health.if_it_ends is not None:
        raise health.if_it_ends


def _retried(read: _Read, size: int, health: SourceHealth) -> Generator[Pause, None, bytes | None]:
    """Return `read(size)`. If that raises, store the error in `health`, yield `PAUSE` and retry."""
    # Through `map`, no signal handler can run between the read and the assignment of its result.
    results = map(read, repeat(size))
    while True:
        chunk: bytes | Pause | None = PAUSE  # a sentinel, until `read` has returned
        try:
            for chunk in results:
                return chunk
            raise RuntimeError("the file's read raised StopIteration")
        except BaseException as error:
            if chunk is not PAUSE or isinstance(error, io.UnsupportedOperation):
                raise
            if isinstance(error, Exception) and not isinstance(error, TimeoutError):
                # After a connection reset, a socket's next read looks like a normal end of file.
                health.if_it_ends = TruncatedError(f"its file ended after {type(error).__name__}")
                health.if_it_ends.__cause__ = error
            health.note(error)
            health.failure = error
        yield PAUSE


def _has_data(chunk: bytes | str | None) -> TypeGuard[bytes]:
    """Whether a read gave bytes, and not the end of the file. Any other result is an error."""
    if isinstance(chunk, str):
        raise _text_file()
    if chunk is None:
        raise _non_blocking()
    return len(chunk) > 0


def _may_be_waiting(file: BinaryFile) -> bool:
    """Whether `b""` from `file.read1` may mean "no data yet", rather than the end of the file.

    If so, the caller tries `read`, which gives `None` when there is no data yet.
    """
    # A terminal is not read again, since it would wait for a second end-of-file.
    return isinstance(file, io.BufferedReader | io.BufferedRWPair) and not file.isatty()


def _run_on_file(law: Processor[int, B], file: BinaryFile) -> tuple[Run[int, B], SourceHealth]:
    """A new run that reads this file, and the record of the file's errors."""
    stage = stage_of(converter_of(law), Pace())
    _require_blocking_binary(file)
    health = SourceHealth(file)
    return Run(stage, _chunks_of(file, health)), health


def stream_file(law: Processor[int, B], file: BinaryFile) -> Outputs[B]:
    r"""Run a converter on a binary file, a pipe or a socket's file, and give its outputs singly.

    >>> import io
    >>> from metatyped.catalog import decode, json_values
    >>> list(stream_file(decode() | json_values(), io.BytesIO(b'{"n": 1}\n[2]\n')))
    [{'n': 1}, [2]]

    It reads up to 64 kB at a time, by `read1` if the file has that, so an output comes as soon as
    its input has arrived. An error of the file is raised from the read that meets it. If the file
    then ends, that is a `TruncatedError`, unless the error was a time-out. A response from
    `urllib` that is shorter than its `Content-Length` looks like a whole file.

    Args:
        law: Evidence for a converter of bytes.
        file: It is read from where it stands, and is the caller's to close.

    Returns:
        The outputs.

    Raises:
        TypeError: If `law` is not evidence, or `file` is a text file or no file.
        ValueError: If `file` is non-blocking. For a socket, this comes from the first read that
            finds no data.
    """
    run, health = _run_on_file(law, file)
    return Singly(run, health)


@overload
def open_stream(law: Processor[int, int | bytes], source: BinaryFile) -> io.BufferedReader: ...
@overload
def open_stream(
    law: Processor[A, int | bytes], source: Iterable[Sequence[A]]
) -> io.BufferedReader: ...
def open_stream(
    law: Processor[A, int | bytes] | Processor[int, int | bytes],
    source: BinaryFile | Iterable[Sequence[A]],
) -> io.BufferedReader:
    """Give a converter's bytes as a read-only binary file.

    >>> import gzip
    >>> from metatyped.catalog import decompress
    >>> with open_stream(decompress("gzip"), [gzip.compress(b"pears and plums")]) as file:
    ...     file.read(5), file.read()
    (b'pears', b' and plums')

    It suits `tarfile` (in a mode such as `"r|"`), `io.TextIOWrapper`, `shutil.copyfileobj` or an
    upload. It cannot seek. A read that meets an error raises it, and never gives a short result
    that could pass for the end. The bytes before the error stay in the file, for `read1`.

    Args:
        law: Evidence for a converter whose outputs are bytes, as ints or in `bytes`.
        source: A binary file, which is read as by `stream_file`, or an iterable of chunks. It is
            the caller's to close.

    Returns:
        The file. Closing it stops the converter without a flush.

    Raises:
        TypeError: If `law` is not evidence, or `source` is a text file or a single string.
        ValueError: If `source` is a non-blocking file.
    """
    if isinstance(source, str | bytes | bytearray | os.PathLike):
        given = describe_type(source)
        raise TypeError(f"the source is an open binary file or an iterable of chunks, not {given}")
    # mypy takes our word: the overloads have matched the converter's items to the source's.
    converter = cast("Processor[object, int | bytes]", law)
    if not isinstance(source, BinaryFile):
        return ConvertedFile(stream_chunks(converter, source, into=bytes))
    run, health = _run_on_file(converter, source)
    return ConvertedFile(JoinedBatches(run, health, bytes))
