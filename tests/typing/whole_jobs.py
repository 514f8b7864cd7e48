"""`through`, the glue, JSON and masks."""

from collections.abc import AsyncIterator, Sequence
from typing import assert_type

import metatyped as m
from metatyped import AsyncOutputs, Outputs, Processor, Reader, Streaming
from metatyped import catalog as c


async def body(r: Reader[bytes]) -> AsyncIterator[str]:
    assert_type(r.through(c.blocks(bytes, 9), size=3), AsyncIterator[bytes])
    assert_type(r.through(c.decode() | c.json_values(), until=b";"), AsyncIterator[object])
    r.through(c.lines())  # rejected: arg-type
    r.through(c.decode(), until=";")  # rejected: arg-type
    async for line in r.through(c.decompress("gzip") | c.decode() | c.lines()):
        assert_type(line, str)
        yield line


async def text(r: Reader[str]) -> AsyncIterator[int]:
    assert_type(r.through(c.json_parts(single=True)), AsyncIterator[str | c.JsonPart])
    r.through(c.decode())  # rejected: arg-type
    r.through(c.lines(), until=b";")  # rejected: arg-type
    async for size in r.through(c.lines() | c.each(length), until=";"):
        assert_type(size, int)
        yield size


def length(line: str) -> int:
    return len(line)


assert_type(c.byte_lines() | c.flatten(bytes) | c.decode(), Processor[int, str])
assert_type(c.lines() | c.flatten(str) | c.blocks(str, 2), Processor[str, str])
assert_type(c.json_text("a", 0, ...), Streaming[str, str])
assert_type(c.mask(["a"]), Streaming[str, str])
assert_type(c.mask([b"a"], b"?"), Streaming[int, int])
assert_type(c.split(bytearray(b",")), Streaming[int, bytes])
print(c.byte_lines() | c.decode())  # rejected: operator
print(c.lines() | c.flatten(bytes))  # rejected: operator
print(c.byte_lines() | c.each(length))  # rejected: arg-type, operator
print(c.decompress("gzip") | c.json_values())  # rejected: operator
c.json_values(1.5)  # rejected: arg-type
c.mask(["a"], b"?")  # rejected: list-item
c.flatten(list)  # rejected: arg-type

assert_type(m.stream(c.lines(), "a"), Outputs[str])
assert_type(m.Feeder(c.lines()).pending, bool)


def batches(chunks: AsyncIterator[str]) -> AsyncOutputs[Sequence[str]]:
    return m.astream_chunks(c.lines(), chunks)
