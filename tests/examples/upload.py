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
FIELD = re.compile(rb"\w[!-9;-~]*:[\t -~\x80-\xff]*")
ENDS_A_DELIMITER = re.compile(rb"(?=--|[ \t]*[\r\n])")


async def read_fields(r: Reader[bytes]) -> Message:
    """`email` would skip a malformed line, or take it for the body, so that is refused first."""
    if await r.skip(b"\r\n"):
        return Message()
    lines = await r.until(b"\r\n\r\n")
    for line in lines.split(b"\r\n"):
        if not FIELD.fullmatch(line):
            raise ValueError(f"bad header field: {line[:80]!r}")
    fields = BytesHeaderParser().parsebytes(lines)
    for coding in fields.get_all("content-transfer-encoding", []):
        if str(coding).lower() not in ("7bit", "8bit", "binary"):
            raise ValueError(f"unsupported Content-Transfer-Encoding: {str(coding)[:80]!r}")
    return fields


def delimiter_of(request: Message) -> bytes:
    boundary = request.get_boundary("")
    named = [value for name, value in request.get_params([]) if name == "boundary"]
    if request.get_content_maintype() != "multipart" or named != [boundary]:
        raise ValueError("the request must be multipart, and name one boundary")
    if not re.fullmatch(r"[\w'()+,./:=? -]+", boundary, re.ASCII):
        raise ValueError(f"bad boundary: {boundary[:80]!r}")
    return b"--" + boundary.encode()


async def content(r: Reader[bytes], delimiter: bytes) -> AsyncIterator[bytes]:
    """All up to the line end before the next delimiter. Text that only looks like one is data."""
    last = b""  # the latest block waits here, since it may end in that line end
    while True:
        async for block in r.through(blocks(bytes, BLOCK), until=delimiter):
            if last and len(block) > 1:
                yield last
                last = b""
            last += block
        starts_a_line = last[-1:] in (b"", b"\r", b"\n")
        if starts_a_line and await r.match(ENDS_A_DELIMITER) is not None:
            break
        yield last
        last = delimiter
    if last and not last.endswith(b"\r\n"):
        raise ValueError("a boundary comes after a bare CR or LF")
    yield last[:-2]


async def parts(r: Reader[bytes]) -> AsyncIterator[Message | bytes]:
    """The fields of each part, and then its bytes. The input starts at the request's own fields."""
    delimiter = delimiter_of(await read_fields(r))
    preamble_size = 0
    async for block in content(r, delimiter):
        preamble_size += len(block)
    if preamble_size and await r.skip(b"--"):
        raise ValueError("there is data, but no opening boundary")
    while not await r.skip(b"--"):
        if (await r.until(b"\r\n")).strip(b" \t"):
            raise ValueError("a boundary is followed by a bare CR or LF")
        yield await read_fields(r)
        async for block in content(r, delimiter):
            yield block
    if await r.match(rb"[ \t]*(?:\r\n|\Z)") is None:
        raise ValueError("the closing boundary is not followed by CRLF")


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
