"""Binary files at either end of a converter: `stream_file` and `open_stream`."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Sequence
from typing import cast, overload

from metatyped._core.evidence.seal import converter_of
from metatyped._core.evidence.witness import Processor
from metatyped._stream.binary_file import BinaryFile, FileSource, is_file
from metatyped._stream.converted_file import ConvertedFile
from metatyped._stream.outputs import Outputs, Singly
from metatyped._stream.run import Run
from metatyped._stream.sources import Source
from metatyped._stream.stage import Pace
from metatyped._stream.stages import stage_of
from metatyped._support.show import describe_type
from metatyped._support.variables import A, B


def stream_file(law: Processor[int, B], file: BinaryFile) -> Outputs[B]:
    r"""Run a converter on a binary file, a pipe or a socket's file, and give its outputs singly.

    >>> import io
    >>> from metatyped.catalog import decode, json_values
    >>> list(stream_file(decode() | json_values(), io.BytesIO(b'{"n": 1}\n[2]\n')))
    [{'n': 1}, [2]]

    A file is anything with a `read` that gives bytes. It is read up to 64 kB at a time, and by
    `read1` if the class that defines its `read` defines that too. So the output of a pipe or a
    socket comes as soon as its input has arrived, and a wrapper's own `read` is never bypassed.

    An error of the file is raised from the read that meets it. If the file then ends, that is a
    `TruncatedError`, unless the error was a time-out. A response from `urllib` that is shorter than
    its `Content-Length` looks like a whole file.

    Args:
        law: Evidence for a converter of bytes.
        file: It is read from where it stands, and is the caller's to close.

    Returns:
        The outputs.

    Raises:
        TypeError: If `law` is not evidence, or `file` is a text file, an async file or no file.
            Where only a read shows that it gives text, this comes from the first read.
        ValueError: If `file` is non-blocking. For a socket, this comes from the first read that
            finds no data.
    """
    stage = stage_of(converter_of(law), Pace())
    source = FileSource(file)
    return Singly(Run(stage.blocks(source.read_all())), source)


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
    that could pass for the end. The bytes before the error stay in the file, for `read1`. As
    with any `BufferedReader`, threads take turns, and `close` waits for a read that is under way.

    A checksum comes at the end of the data, and `tarfile` stops before it. So read to the end:

    >>> import io, tarfile
    >>> archive = io.BytesIO()
    >>> with tarfile.open(fileobj=archive, mode="w:gz") as tar:
    ...     tar.addfile(tarfile.TarInfo("pear.txt"))
    >>> with open_stream(decompress("gzip"), [archive.getvalue()]) as file:
    ...     with tarfile.open(fileobj=file, mode="r|") as tar:
    ...         names = tar.getnames()
    ...     while file.read(65536):  # raises if the archive is damaged
    ...         pass
    >>> names
    ['pear.txt']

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
    stage = stage_of(converter_of(cast("Processor[object, int | bytes]", law)), Pace())
    if is_file(source):
        file = FileSource(source)
        return ConvertedFile(Run(stage.blocks(file.read_all())), file)
    reads = iter(source)
    chunks = Source(reads)
    return ConvertedFile(Run(stage.blocks(chunks.chunks(reads))), chunks)
