"""A multipart upload, written to files in bounded memory. Half an upload is an error."""

import re
import shutil
from collections.abc import AsyncIterator, Iterable
from contextlib import ExitStack
from email.message import Message
from email.parser import BytesHeaderParser
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from metatyped import Reader, check_processor, stream_chunks
from metatyped.catalog import blocks

BLOCK = 65_536
ENDS_THE_LINE = re.compile(rb"(?=[ \t]*\r\n|--[ \t]*(?:\r\n|\Z))")


async def read_fields(r: Reader[bytes]) -> Message:
    if await r.skip(b"\r\n"):
        return Message()
    return BytesHeaderParser().parsebytes(await r.until(b"\r\n\r\n"))


async def content(r: Reader[bytes], delimiter: bytes) -> AsyncIterator[bytes]:
    """All up to the next delimiter that has a line to itself. Any other is data."""
    while True:
        async for block in r.through(blocks(bytes, BLOCK), until=delimiter):
            yield block
        if await r.match(ENDS_THE_LINE) is not None:
            return
        yield delimiter


async def parts(r: Reader[bytes]) -> AsyncIterator[Message | bytes]:
    """The fields of each part, and then its bytes. The input starts at the request's own fields."""
    boundary = (await read_fields(r)).get_boundary()
    if not boundary:
        raise ValueError("the request names no boundary")
    delimiter = b"\r\n--" + boundary.encode("latin-1")
    if not await r.skip(delimiter.lstrip()):
        async for _preamble in content(r, delimiter):
            pass
    while not await r.skip(b"--"):
        await r.until(b"\r\n")
        yield await read_fields(r)
        async for block in content(r, delimiter):
            yield block


EXAMPLE = (
    b"Content-Type: multipart/form-data; boundary=B\r\n\r\n"
    b'--B\r\nContent-Disposition: form-data; name="f"; filename="pear.txt"\r\n\r\n'
    b"x\r\n--Bz\r\n--B--\r\n"
)
law = check_processor(parts, examples=[EXAMPLE], limit=BLOCK)


def save(chunks: Iterable[bytes], folder: Path) -> list[Path]:
    """Write each part into a new folder, which is removed unless the upload is whole."""
    paths: list[Path] = []
    folder.mkdir()
    try:
        with ExitStack() as open_file:
            for output in chain.from_iterable(stream_chunks(law, chunks)):
                if isinstance(output, Message):
                    open_file.close()
                    name = re.sub(r"[^\w.-]", "_", output.get_filename("field"), flags=re.ASCII)
                    paths.append(folder / f"{len(paths)}-{name[:100]}")
                    file = open_file.enter_context(paths[-1].open("wb"))
                else:
                    file.write(output)
    except BaseException:
        shutil.rmtree(folder)
        raise
    return paths


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        saved = save([EXAMPLE[:99], EXAMPLE[99:]], Path(scratch, "upload"))
        print([(path.name, path.read_bytes()) for path in saved])
