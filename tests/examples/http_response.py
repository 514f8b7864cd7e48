"""The responses on an HTTP/1.1 connection, each a head and then JSON Lines, in one pipeline."""

import gzip
import re
from collections.abc import AsyncIterator
from typing import NamedTuple

from metatyped import Processor, Reader, check_processor, stream
from metatyped.catalog import blocks, decode, decompress, flatten, json_values

BLOCK = 65_536
MOST_FIELD_LINES = 200
MOST_CODINGS = 4
STATUS_LINE = re.compile(r"HTTP/(1\.[01]) ([1-9][0-9][0-9])(?: [^\0\r\v\f]*)?")
FIELD = re.compile(r"([-!#$%&'*+.^_`|~0-9A-Za-z]+):([^\0\r\v\f]*)")
LENGTH = re.compile(r"([0-9]{1,20})(?:[ \t]*,[ \t]*\1)*")  # it may be repeated, but not changed
CHUNK_SIZE = re.compile(r"([0-9a-fA-F]{1,20})(?:;.*|[ \t]*)")


class Head(NamedTuple):
    version: str
    status: int
    fields: dict[str, str]


def parse(what: str, pattern: re.Pattern[str], text: str) -> re.Match[str]:
    if found := pattern.fullmatch(text):
        return found
    raise ValueError(f"bad {what}: {text[:80]!r}")


async def read_line(r: Reader[bytes]) -> str:
    return (await r.until(b"\n")).decode("latin-1").removesuffix("\r")


async def read_fields(r: Reader[bytes]) -> dict[str, str]:
    """By lowercase name. The values of a repeated field are joined with commas."""
    lines: list[str] = []
    while line := await read_line(r):
        lines.append(line)
        if len(lines) > MOST_FIELD_LINES:
            raise ValueError(f"more than {MOST_FIELD_LINES} lines of header fields")
    fields: dict[str, str] = {}
    unfolded = re.sub(r"\n[ \t]+", " ", "\n".join(lines))
    for line in filter(None, unfolded.split("\n")):
        name, value = parse("header field", FIELD, line).groups()
        name, value = name.lower(), value.strip(" \t")
        fields[name] = f"{fields[name]}, {value}" if name in fields else value
    if "content-length" in fields:
        fields["content-length"] = parse("Content-Length", LENGTH, fields["content-length"])[1]
    if fields.get("transfer-encoding", "chunked").lower() != "chunked":
        raise ValueError(f"unsupported Transfer-Encoding: {fields['transfer-encoding'][:80]!r}")
    return fields


async def read_head(r: Reader[bytes]) -> Head:
    version, status = parse("status line", STATUS_LINE, await read_line(r)).groups()
    if status == "101":
        raise ValueError("status 101: what follows is not HTTP")
    return Head(version, int(status), await read_fields(r))


async def chunked(r: Reader[bytes]) -> AsyncIterator[bytes]:
    while True:
        line = (await r.until(b"\r\n")).decode("latin-1")
        size = int(parse("chunk size", CHUNK_SIZE, line)[1], 16)
        if size == 0:
            break
        if size <= BLOCK:  # `take` is cheaper for a small chunk, and `through` buffers nothing
            yield await r.take(size)
        else:
            async for block in r.through(blocks(bytes, BLOCK), size=size):
                yield block
        if await r.take(2) != b"\r\n":
            raise ValueError(f"a chunk goes on past its {size} bytes")
    await read_fields(r)  # the trailer


chunks = check_processor(chunked, examples=[b"2;a=b\r\nhi\r\n0\r\nSum: 1\r\n\r\n"])
dechunk = chunks | flatten(bytes)


def content(head: Head, *, empty: bool) -> Processor[int, object]:
    """The head chooses the codings and the charset. An empty body is not compressed."""
    named = re.search(r';\s*charset="?([\w-]+)', head.fields.get("content-type", ""), re.IGNORECASE)
    try:
        values: Processor[int, object] = decode(named[1] if named else "utf-8") | json_values()
    except LookupError as error:
        raise ValueError(error) from None
    codings = re.findall(r"[^, \t]+", head.fields.get("content-encoding", "").lower())
    if len(codings) > MOST_CODINGS:  # each takes memory, and multiplies the size of the body
        raise ValueError(f"more than {MOST_CODINGS} codings in Content-Encoding")
    for coding in codings:  # the last that was applied is the first to be undone
        if coding != "identity" and not empty:
            values = decompress(coding) | values
    return values


async def body(r: Reader[bytes], head: Head) -> AsyncIterator[object]:
    """The values of the body that comes next. The head says where it ends."""
    if head.status in (204, 304):
        return r.through(content(head, empty=True), size=0)
    if "transfer-encoding" in head.fields:
        empty = await r.match(rb"(?=0+[;\s])") is not None
        return r.through(dechunk | content(head, empty=empty))
    if "content-length" in head.fields:
        size = int(head.fields["content-length"])
        return r.through(content(head, empty=size == 0), size=size)
    return r.through(content(head, empty=await r.at_end()))


async def responses(r: Reader[bytes]) -> AsyncIterator[Head | object]:
    while not await r.at_end():
        while (head := await read_head(r)).status < 200:  # a final response has to follow
            yield head
        yield head
        async for value in await body(r, head):
            yield value
        closes = head.version == "1.0" or "close" in head.fields.get("connection", "").lower()
        if closes and not await r.at_end():
            raise ValueError("data after the last response of the connection")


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
