"""`check_cuts`, on our own faults and on real code."""

import asyncio
import codecs
from types import SimpleNamespace

import httpx
import pytest
import requests
from support import cuttings

from metatyped import InconclusiveError, LawViolationError, check_cuts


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
