"""The responses on an HTTP/1.1 connection, each a head and then JSON Lines, in one pipeline."""

import gzip
import re
from collections.abc import AsyncIterator
from typing import NamedTuple

from metatyped import Processor, Reader, check_processor, stream
from metatyped.catalog import blocks, decode, decompress, flatten, json_values

BLOCK = 65_536


class Head(NamedTuple):
    status: int
    fields: dict[str, str]


def number(text: str, pattern: str, base: int) -> int:
    """`int` alone would take a sign, spaces and underscores."""
    if not re.fullmatch(pattern, text):
        raise ValueError(f"not a number: {text!r}")
    return int(text, base)


async def read_fields(r: Reader[bytes]) -> dict[str, str]:
    fields = {}
    while line := await r.until(b"\r\n"):
        name, value = line.decode("latin-1").split(":", 1)
        fields[name.lower()] = value.strip()
    return fields


async def read_head(r: Reader[bytes]) -> Head:
    _version, status, *_reason = (await r.until(b"\r\n")).decode("latin-1").split(" ")
    return Head(number(status, "[0-9]{3}", 10), await read_fields(r))


async def chunked(r: Reader[bytes]) -> AsyncIterator[bytes]:
    while True:
        line = (await r.until(b"\r\n")).decode("latin-1")
        size = number(line.partition(";")[0].rstrip(), "[0-9a-fA-F]+", 16)
        if size == 0:
            break
        if size <= BLOCK:  # `take` is the cheaper for a little, and `through` holds nothing
            yield await r.take(size)
        else:
            async for block in r.through(blocks(bytes, BLOCK), size=size):
                yield block
        if await r.take(2) != b"\r\n":
            raise ValueError(f"a chunk goes on past its {size} bytes")
    await read_fields(r)  # the trailer


dechunk = check_processor(chunked, examples=[b"2;a=b\r\nhi\r\n0\r\nSum: 1\r\n\r\n"]) | flatten(
    bytes
)


def content(head: Head) -> Processor[int, object]:
    """The head chooses the coding and the charset."""
    named = re.search(r'charset="?([\w-]+)', head.fields.get("content-type", ""), re.IGNORECASE)
    try:
        values = decode(named[1] if named else "utf-8") | json_values()
    except LookupError as error:
        raise ValueError(error) from None
    coding = head.fields.get("content-encoding", "identity").lower()
    return values if coding == "identity" else decompress(coding) | values


async def responses(r: Reader[bytes]) -> AsyncIterator[Head | object]:
    while not await r.at_end():
        head = await read_head(r)
        yield head
        if head.status < 200 or head.status in (204, 304):
            continue
        if head.fields.get("transfer-encoding", "").lower() == "chunked":
            body = r.through(dechunk | content(head))
        elif "content-length" in head.fields:
            size = number(head.fields["content-length"], "[0-9]+", 10)
            body = r.through(content(head), size=size)
        else:
            body = r.through(content(head))
        async for value in body:
            yield value


ZIPPED = gzip.compress(b'{"n": 1}\n{"n": 2}\n', mtime=0)
EXAMPLE = (
    b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip\r\n\r\n"
    b"%x\r\n%b\r\n0\r\n\r\n"
    b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"
) % (len(ZIPPED), ZIPPED)
law = check_processor(responses, examples=[EXAMPLE], limit=2 * BLOCK)

if __name__ == "__main__":
    for output in stream(law, EXAMPLE):
        print(output.status if isinstance(output, Head) else output)
