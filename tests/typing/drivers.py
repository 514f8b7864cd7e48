"""The streaming drivers, and their pictures."""

import io
import shutil
import tarfile
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import aclosing, closing
from pathlib import Path
from typing import BinaryIO, TextIO, TypeGuard, assert_type

from specs import Buffer, Cautious, Sextets
from typing_extensions import TypeIs

import metatyped as m
from metatyped import catalog as c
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
m.stream_chunks(Sextets(), [b"Man"])  # rejected: call-overload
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


# `into=`: the outputs must be text of that type.
assert_type(m.stream_chunks(c.decode(), [b"a"], into=str), m.Outputs[str])
assert_type(m.stream_chunks(c.encode(), ["a"], into=bytes), m.Outputs[bytes])
assert_type(m.stream_chunks(law, ["a"], into=bytes), m.Outputs[bytes])
assert_type(m.Feeder(c.decode()).feed(b"a", into=str), str)
assert_type(feeder.feed("a", into=bytes), bytes)
assert_type(feeder.close(into=bytes), Iterator[bytes])
m.stream_chunks(c.decode(), [b"a"], into=bytes)  # rejected: arg-type
m.stream_chunks(c.json_values(), ["a"], into=str)  # rejected: arg-type
m.stream_chunks(c.decode(), [b"a"], into=list)  # rejected: arg-type
feeder.feed("a", into=str)  # rejected: arg-type
feeder.close(into=str)  # rejected: arg-type


async def joined(data: AsyncIterator[bytes]) -> None:
    assert_type(await anext(m.astream_chunks(c.decode(), data, into=str)), str)
    m.astream_chunks(c.decode(), data, into=bytes)  # rejected: arg-type


def files(path: Path, binary: BinaryIO, text: TextIO) -> None:
    with path.open("rb") as file:
        assert_type(m.stream_file(c.decode() | c.lines(), file), m.Outputs[str])
    opened = m.open_stream(c.decompress("gzip"), binary)
    assert_type(opened.read(), bytes)
    io.TextIOWrapper(opened, encoding="utf-8")
    tarfile.open(fileobj=opened, mode="r|")  # noqa: SIM115
    shutil.copyfileobj(m.open_stream(c.encode() | c.compress("xz"), ["a"]), binary)
    m.stream_file(c.decode(), text)  # rejected: arg-type
    m.stream_file(c.lines(), binary)  # rejected: arg-type
    m.open_stream(c.decode(), binary)  # rejected: arg-type


def is_text(value: object) -> TypeGuard[str]:
    return isinstance(value, str)


def is_number(value: object) -> TypeIs[int]:
    return isinstance(value, int)


assert_type(c.json_values() | c.keep(is_text), m.Processor[str, str])
assert_type(c.json_values() | c.keep(is_number), m.Processor[str, int])
assert_type(c.json_items(("a", ...), ()), m.Streaming[str, c.JsonPart])
c.json_items("a")  # rejected: arg-type
c.lines(overlong="cut")  # rejected: arg-type
c.server_sent_events(unfinished="keep")  # rejected: arg-type
