"""The streaming drivers, and their pictures."""

from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import aclosing, closing
from typing import assert_type

from specs import Buffer, Cautious, Sextets

import metatyped as m
from metatyped.catalog import fraction_jigsaw
from metatyped.draw import Trace, trace

law = m.check_streaming(Buffer(), Cautious(), items="ab")

singly: Iterator[bytes] = m.stream(law, "ab", patience=3)
with closing(m.stream(law, "ab")) as outputs, closing(m.stream_chunks(law, ["a"])) as batches:
    assert_type(next(outputs), bytes)
    assert_type(next(batches), Sequence[bytes])
m.stream(Sextets(), b"Man")  # rejected: arg-type
m.stream(fraction_jigsaw(10, 2), [5])  # rejected: arg-type
m.stream(law, b"ab")  # rejected: misc
m.stream(law, "ab", 3)  # rejected: call-arg
m.stream_chunks(Sextets(), [b"Man"])  # rejected: arg-type
m.stream_chunks(law, [b"ab"])  # rejected: misc

feeder = m.Feeder(law)
assert_type(feeder, m.Feeder[str, bytes])
assert_type(feeder.feed("ab"), Sequence[bytes])
assert_type(feeder.close(), Iterator[bytes])
assert_type(feeder.unread(), Sequence[str])
assert_type(feeder.finished, bool)
m.Feeder(Sextets())  # rejected: arg-type
feeder.feed(b"ab")  # rejected: arg-type


async def awaited(text: AsyncIterator[str], data: AsyncIterator[bytes]) -> None:
    wide: AsyncIterator[bytes] = m.astream(law, text)
    async with aclosing(m.astream(law, text)) as outputs:
        assert_type([output async for output in outputs], list[bytes])
    async with aclosing(m.astream_chunks(law, text)) as batches:
        assert_type((await anext(wide), await anext(batches)), tuple[bytes, Sequence[bytes]])
    m.astream(law, "ab")  # rejected: arg-type
    m.astream(law, data)  # rejected: misc
    m.astream_chunks(law, data)  # rejected: misc
    m.stream(law, text)  # rejected: arg-type


assert_type(trace(law, "ab", outputs=1), Trace)
assert_type(trace(law, "ab").svg(), str)
trace(law, b"ab")  # rejected: misc
trace(Sextets(), b"a")  # rejected: arg-type
