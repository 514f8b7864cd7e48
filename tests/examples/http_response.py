"""An HTTP response: one processor reads the head, and hands what is unread to one for the body."""

from collections.abc import AsyncIterator, Iterable, Iterator
from itertools import chain

from metatyped import Feeder, Reader, check_processor, stream_chunks

Head = tuple[int, list[tuple[bytes, bytes]]]


async def fields(r: Reader[bytes]) -> list[tuple[bytes, bytes]]:
    found = []
    while line := await r.until(b"\r\n"):
        name, value = line.split(b":", 1)
        found.append((name.lower(), value.strip()))
    return found


async def head(r: Reader[bytes]) -> AsyncIterator[Head]:
    _version, status, *_reason = (await r.until(b"\r\n")).split(b" ")
    yield int(status), await fields(r)


async def chunked(r: Reader[bytes]) -> AsyncIterator[bytes]:
    while size := int((await r.until(b"\r\n")).partition(b";")[0], 16):
        yield await r.take(size)
        if await r.take(2) != b"\r\n":
            raise ValueError(f"a chunk goes on past its {size} bytes")
    await fields(r)  # the trailer


head_law = check_processor(head, examples=[b"HTTP/1.1 200 OK\r\nServer: x\r\n\r\n"])
body_law = check_processor(chunked, examples=[b"2;a=b\r\nhi\r\n0\r\nSum: 1\r\n\r\n"])


def response(received: Iterable[bytes]) -> tuple[Head, Iterator[bytes]]:
    feeder, rest, heads = Feeder(head_law), iter(received), list[Head]()
    while not feeder.finished and (data := next(rest, None)) is not None:
        heads += feeder.feed(data)
    heads += feeder.close()
    return heads[0], chain.from_iterable(stream_chunks(body_law, chain([feeder.unread()], rest)))


if __name__ == "__main__":
    (status, _), body = response([b"HTTP/1.1 200 OK\r\n\r", b"\n2\r\nh", b"i\r\n0\r\n\r\n"])
    print(status, list(body))
