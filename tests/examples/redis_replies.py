"""Redis replies (RESP2). An array holds replies, so the helper calls itself."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import TypeAlias

from metatyped import Reader, check_processor, stream_chunks


@dataclass(frozen=True)
class Error:
    message: str


Reply: TypeAlias = "bytes | int | Error | list[Reply] | None"


async def reply(r: Reader[bytes]) -> Reply:
    line = await r.until(b"\r\n")
    kind, text = line[:1], line[1:]
    if kind == b"$":
        if (size := int(text)) == -1:
            return None
        value = await r.take(size)
        if await r.take(2) != b"\r\n":
            raise ValueError(f"a string goes on past its {size} bytes")
        return value
    if kind == b":":
        return int(text)
    if kind == b"*":
        return None if (size := int(text)) == -1 else [await reply(r) for _ in range(size)]
    if kind == b"+":
        return text
    if kind == b"-":
        return Error(text.decode())
    raise ValueError(f"no reply starts with {kind!r}")


async def replies(r: Reader[bytes]) -> AsyncIterator[Reply]:
    while not await r.at_end():
        yield await reply(r)


law = check_processor(replies, examples=[b"+OK\r\n*3\r\n$2\r\nhi\r\n*1\r\n:7\r\n$-1\r\n-ERR\r\n"])

if __name__ == "__main__":
    print(list(stream_chunks(law, [b"+OK\r\n*2\r\n$2\r\nh", b"i\r\n:7\r", b"\n"])))
