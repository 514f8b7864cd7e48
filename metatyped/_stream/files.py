"""Binary files at either end of a converter: `stream_file` and `open_stream`."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Protocol, Self, cast, overload, runtime_checkable

from metatyped._evidence.seal import converter_of
from metatyped._evidence.witness import Processor
from metatyped._stream.converted_file import ConvertedFile
from metatyped._stream.outputs import Outputs, Singly
from metatyped._stream.pulled import stream_chunks
from metatyped._stream.run import Run, pulled_from
from metatyped._stream.sources import SourceHealth
from metatyped._stream.stage import Pace
from metatyped._stream.stages import stage_of
from metatyped._support.errors import TruncatedError
from metatyped._support.show import describe_type
from metatyped._support.variables import A, B

_CHUNK = 1 << 16  # bytes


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


class _FileChunks:
    """The chunks of a file. Unlike a generator, it can be read again after a time-out."""

    def __init__(self, file: BinaryFile) -> None:
        given: object = file
        if isinstance(given, io.TextIOBase):
            raise _text_file()
        if not isinstance(given, BinaryFile):
            raise TypeError(f"expected an open binary file, not {describe_type(given)}")
        raw = given.raw if isinstance(given, io.BufferedReader | io.BufferedRandom) else given
        if isinstance(raw, io.FileIO) and not _is_blocking(raw):
            raise _non_blocking()
        self._file = file
        self._read = file.read1 if isinstance(file, _Buffered) else file.read
        self._broken_by: Exception | None = None

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> bytes:
        try:
            chunk = self._read_some()
        except Exception as error:
            if not isinstance(error, TimeoutError):
                self._broken_by = error
            raise
        if chunk:
            self._broken_by = None
            return chunk
        if self._broken_by is not None:  # after a reset, a socket reports a clean end
            reason = f"its file ended after {type(self._broken_by).__name__}"
            raise TruncatedError(reason) from self._broken_by
        raise StopIteration

    def _read_some(self) -> bytes:
        try:
            chunk = self._read(_CHUNK)
        except io.UnsupportedOperation:  # a subclass of `BufferedIOBase` need not have `read1`
            self._read = self._file.read
            chunk = self._read(_CHUNK)
        if chunk == b"" and self._may_be_waiting():
            chunk = self._file.read(1)
        given: object = chunk
        if isinstance(given, str):
            raise _text_file()
        if chunk is None:
            raise _non_blocking()
        return chunk

    def _may_be_waiting(self) -> bool:
        """Whether to ask again. With no data yet, `read1` gives `b""` and `read` gives `None`."""
        file = self._file
        # A terminal would wait for a second end-of-file.
        return isinstance(file, io.BufferedReader | io.BufferedRWPair) and not file.isatty()


def _is_blocking(file: io.FileIO) -> bool:
    with suppress(AttributeError, OSError):  # Windows can tell only of pipes, from Python 3.12
        return os.get_blocking(file.fileno())
    return True


def stream_file(law: Processor[int, B], file: BinaryFile) -> Outputs[B]:
    r"""Run a converter on a binary file, a pipe or a socket's file, and give its outputs singly.

    >>> import io
    >>> from metatyped.catalog import decode, json_values
    >>> list(stream_file(decode() | json_values(), io.BytesIO(b'{"n": 1}\n[2]\n')))
    [{'n': 1}, [2]]

    It reads up to 64 kB at a time, by `read1` if the file has that, so an output comes as soon as
    its input has arrived. An error of the file is raised from the read that meets it. If the file
    then ends, that is a `TruncatedError`, unless the error was a time-out.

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
    stage = stage_of(converter_of(law), Pace())
    chunks = _FileChunks(file)
    health = SourceHealth(None)  # `_FileChunks` knows best whether its file was cut short
    return Singly(Run(stage, pulled_from(chunks, health)), health)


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
    chunks = _FileChunks(source) if isinstance(source, BinaryFile) else source
    # Trusted: the overloads have matched the converter's items to the source's.
    converter = cast("Processor[object, int | bytes]", law)
    return ConvertedFile(stream_chunks(converter, chunks, into=bytes))
