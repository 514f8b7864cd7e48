"""`check_cuts`, on our own faults and on real code."""

import asyncio
import codecs
from array import array
from decimal import Decimal
from types import SimpleNamespace

import httpx
import pytest
import requests
import trio
from support import cuttings, drain

from metatyped import InconclusiveError, LawViolationError, check_cuts, check_processor
from metatyped._testing.runs import check_cuts as check_cuts_module


def report(convert, **options):
    try:
        check_cuts(convert, **options)
    except LawViolationError as error:
        assert len(str(error).splitlines()) <= 15  # noqa: PT017 (there may be no error)
        return str(error)
    return None


def by_requests(chunks):
    response = requests.Response()
    response.raw = SimpleNamespace(read=lambda _: next(chunks, b""))
    return response.iter_lines()


def by_base64(chunks):
    encoder = codecs.getincrementalencoder("base64")()
    return [*map(encoder.encode, chunks), encoder.encode(b"", final=True)]


def by_httpx(chunks):
    return httpx.Response(200, content=chunks).iter_lines()


async def by_async_httpx(chunks):
    await asyncio.sleep(0)
    async for line in httpx.Response(200, content=chunks).aiter_lines():
        yield line


@pytest.mark.parametrize(
    ("convert", "combine", "example"),
    [(by_requests, list, b"ab\r\ncd"), (by_base64, b"".join, b"Man")],
)
def test_a_fault_of_another_library_is_found_for_as_long_as_it_is_there(convert, combine, example):
    results = {repr(combine(convert(iter(chunks)))) for chunks in cuttings(example)}
    assert bool(report(convert, examples=[example], combine=combine)) == (len(results) > 1)


def test_right_code_passes():
    example = "né\r\n\r€\nz".encode()
    for convert in by_httpx, by_async_httpx:
        check_cuts(convert, examples=[example], expected=lambda data: data.decode().splitlines())
    check_cuts(
        lambda c: codecs.iterdecode(c, "utf-8"), examples=[example, b"\xff"], combine="".join
    )


def naive(chunks):
    return (chunk.replace("\r\n", "\n") for chunk in chunks)


async def naive_async(chunks):
    async for chunk in chunks:
        yield chunk.replace("\r\n", "\n")


@pytest.mark.parametrize("convert", [naive, naive_async])
@pytest.mark.parametrize("length", [5, 5_000])
def test_the_input_and_its_cuts_are_shrunk(convert, length):
    shown = report(convert, examples=["x" * length + "\r\ny"], combine="".join)
    assert shown.splitlines()[1].split(None, 1) == ["input:", r"'\r' | '\n'"]


def test_a_fault_that_needs_two_cuts():
    def middle(chunks):
        chunks = list(chunks)
        return ["" if chunks[1:-1] == ["cde"] and chunk == "cde" else chunk for chunk in chunks]

    assert "| 'cde' |" in report(middle, examples=["abcdefghijklmnopqrstuvwxyz"], combine="".join)


def test_errors_must_agree_and_no_chunk_is_empty():
    def number(chunks):
        return [int(chunk) > 0 for chunk in chunks][:1]

    check_cuts(number, examples=["123", "xx", ""])
    assert "raises ValueError" in report(number, examples=["1_2"])


def test_other_reports():
    assert "give combine=" in report(naive, examples=["ab"])
    assert "expected result" in report(naive, examples=["a"], expected=lambda text: [text * 2])
    with pytest.raises(InconclusiveError, match="fails on every example"):
        check_cuts(naive, examples=[b"ab"])
    with pytest.raises(ValueError, match="empty"):
        check_cuts(naive, examples=[])


def test_it_runs_inside_an_event_loop():
    async def main():
        return report(naive_async, examples=["\r\n"], combine="".join)

    assert "independence of cuts" in asyncio.run(main())


def test_errors_as_outputs_are_compared_by_content():
    check_cuts(lambda chunks: [KeyError("".join(chunks))], examples=["ab"])


def test_a_coroutine_function_is_named():
    async def listed(chunks):
        return [chunk async for chunk in chunks]

    with pytest.raises(TypeError, match="listed never yields"):
        check_cuts(listed, examples=["ab"])


def framed(read, *, hops=0):
    """A task feeds a `StreamReader`, through so many queues, and `read` takes each frame."""

    async def forward(source, send):
        async for chunk in source:
            send(chunk)
        send(b"")

    async def drained(queue):
        while chunk := await queue.get():
            yield chunk

    async def frames(chunks):
        reader = asyncio.StreamReader()
        async with asyncio.TaskGroup() as tasks:
            for queue in [asyncio.Queue() for _ in range(hops)]:
                tasks.create_task(forward(chunks, queue.put_nowait))
                chunks = drained(queue)
            tasks.create_task(
                forward(chunks, lambda data: reader.feed_data(data) if data else reader.feed_eof())
            )
            found = []
            while size := await reader.read(1):
                found.append(await read(reader, size[0]))
        for frame in found:
            yield frame

    return frames


async def read_in_time(reader, size):
    return await asyncio.wait_for(reader.read(size), 60)


@pytest.mark.parametrize("hops", [0, 2])
@pytest.mark.parametrize("read", [asyncio.StreamReader.read, read_in_time])
def test_the_event_loop_runs_between_chunks(read, hops):
    examples = [b"\x02hi\x03you"]
    assert "event loop running between" in report(framed(read, hops=hops), examples=examples)
    check_cuts(framed(asyncio.StreamReader.readexactly, hops=hops), examples=examples)


@pytest.mark.once
def test_the_event_loop_runs_between_the_chunks_of_grown_inputs(monkeypatch):
    monkeypatch.setattr(check_cuts_module, "_BUDGET", 1_000)  # for the trials without pauses
    # A frame of one byte cannot be read short.
    options = {"convert": framed(asyncio.StreamReader.read), "examples": [b"\x01a"]}
    assert report(**options) is None
    assert "(grow=True), with the event loop" in report(grow=True, **options)


def test_the_event_loop_of_a_plain_function_runs_between_chunks():
    async def listed(chunks):
        return [frame async for frame in framed(asyncio.StreamReader.read)(chunks)]

    assert report(lambda chunks: asyncio.run(listed(chunks)), examples=[b"\x02hi"])


def test_chunks_also_come_with_no_pause():
    async def keeps_only_the_latest(chunks):
        latest, outputs = [], []
        async for chunk in chunks:
            latest[:] = [chunk]
            asyncio.get_running_loop().call_soon(lambda: outputs.extend(latest))
        await asyncio.sleep(0)
        yield "".join(outputs)

    assert report(keeps_only_the_latest, examples=["ab"]).endswith("cutting an example")


def test_no_pause_reaches_a_converter_that_asyncio_does_not_run():
    async def joined(chunks):
        return ["".join([chunk async for chunk in chunks])]

    async def main():
        check_cuts(lambda chunks: drain(aiter(chunks)), examples=["ab"], combine="".join)

    asyncio.run(main())
    check_cuts(lambda chunks: trio.run(joined, chunks), examples=["ab"])


@pytest.mark.parametrize(
    "wrap",
    [
        lambda n: {float("nan"), float("nan"), n},
        lambda n: frozenset({(float("nan"), n), (float("nan"), 0), frozenset({Decimal("NaN")})}),
        lambda n: array("d", [float("nan"), n]),
        lambda n: {float("nan"): 0, n: 0}.keys(),
        lambda n: {"a": float("nan"), "b": n}.values(),
        lambda n: [Decimal("sNaN"), n],
        lambda n: Decimal("sNaN") if n == 2 else Decimal("NaN"),
        lambda n: SimpleNamespace(a=Decimal("sNaN"), b=n),
    ],
)
def test_outputs_with_nan_are_compared_by_content(wrap):
    async def processor(r):
        yield wrap(len(await r.rest()))

    check_cuts(lambda chunks: [wrap(len("".join(chunks)))], examples=["ab"])
    check_processor(processor, examples=["ab"])
    assert "of cuts" in report(lambda chunks: [wrap(len(next(chunks)))], examples=["ab"])


def test_outputs_that_contain_themselves_through_a_set():
    class Node:
        def __init__(self, text):
            self.text, self.neighbours = text, {self}

    check_cuts(lambda chunks: [Node("".join(chunks))], examples=["ab"])
    assert report(lambda chunks: [Node(next(chunks))], examples=["ab"])
