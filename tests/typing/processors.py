"""Processors, pipelines and `check_cuts`."""

import re
from collections.abc import AsyncIterator, Iterator
from typing import assert_type

from specs import Sextets

import metatyped as m
from metatyped import Processor, Reader
from metatyped import catalog as c
from metatyped import indexed as ix
from metatyped.draw import trace


async def sizes(r: Reader[bytes]) -> AsyncIterator[int]:
    assert_type(await r.take(2), bytes)
    assert_type(await r.match(re.compile(b"a")), bytes | None)
    assert_type(await r.skip(b"a"), bool)
    assert_type(await r.at_end(), bool)
    await r.until("\n")  # rejected: arg-type
    await r.match("a")  # rejected: arg-type
    yield len(await r.rest())


async def numbers(r: Reader[str]) -> AsyncIterator[float]:
    yield float(await r.until(","))


async def rows(lines: AsyncIterator[str]) -> AsyncIterator[list[str]]:
    async for line in lines:
        yield line.split()


binary = m.check_processor(sizes, examples=[b"ab"], limit=9)
text = m.check_processor(numbers, examples=["1,"], expected=lambda whole: [whole.upper()])
parsed = m.check_processor(rows, examples=[["a b"]])
assert_type(binary, Processor[int, int])
assert_type(text, Processor[str, float])
assert_type(parsed, Processor[str, list[str]])
m.check_processor(sizes, examples=["ab"])  # rejected: arg-type
m.check_processor(rows, examples=[[1.5]])  # rejected: arg-type, list-item
m.check_processor(sizes)  # rejected: call-overload

assert_type(c.decode() | c.lines() | parsed, Processor[int, list[str]])
assert_type(m.check_streaming(Sextets(), items=b"a") | (binary | binary), Processor[int, int])
assert_type(list(m.stream(c.decode() | text, b"1,")), list[float])
assert_type(m.Feeder(binary), m.Feeder[int, int])
print(c.byte_lines() | c.lines())  # rejected: operator
print(c.decode() | c.decode())  # rejected: operator
print(c.decode() | c.lines() | binary)  # rejected: operator
print(c.lines() | Sextets())  # rejected: operator
m.stream(sizes, b"ab")  # rejected: arg-type
m.stream(c.decode() | text, "1,")  # rejected: misc

any_evidence: Processor[str, str] = c.lines()
has_a_state: m.Streaming[str, float] = text  # rejected: assignment
trace(text, "1,")  # rejected: arg-type
ix.run_streaming(ix.stream, text, "1,")  # rejected: arg-type
Processor[int, int]()  # rejected: misc


def sync(chunks: Iterator[bytes]) -> Iterator[str]:
    return map(bytes.decode, chunks)


async def awaited(chunks: AsyncIterator[bytes]) -> AsyncIterator[str]:
    async for chunk in chunks:
        yield chunk.decode()


m.check_cuts(sync, examples=[b"a"], combine="".join, expected=bytes.decode)
m.check_cuts(awaited, examples=[b"a"])
m.check_cuts(sync, examples=["a"])  # rejected: arg-type
m.check_cuts(sync, examples=[b"a"], combine=b"".join)  # rejected: misc
