"""Unread input, sources that fail, closing, and big chunks."""

from collections import deque
from contextlib import closing
from enum import Enum
from math import inf

import numpy as np
import pytest
from support import DRIVERS, cuttings, drain, flat, outcome, words
from zoo import spec

from metatyped import (
    Feeder,
    TruncatedError,
    astream,
    astream_chunks,
    check_processor,
    check_streaming,
    stream,
    stream_chunks,
)
from metatyped.catalog import byte_lines, lines, substitute, until


async def _head(r):
    yield await r.until("ab")


def _noting(state, letter):
    return state if state.endswith("ab") else state + letter


_PLAIN = spec(
    "",
    _noting,
    lambda text: ("b", text[1:]) if text.startswith("b") else None,
    finished=lambda text: text.endswith("ab") and not text.startswith("b"),
    consume_block=lambda text, more: "".join((text + more).partition("ab")[:2]),
)
FINISHING = {
    "catalog": until("ab"),
    "processor": check_processor(_head, examples=["bab"]),
    "specification": check_streaming(_PLAIN, items="bab", effort=0.05),
    "pipeline": until("ab") | lines(),
}


@pytest.mark.parametrize("law", FINISHING.values(), ids=FINISHING)
def test_the_remainder_is_the_same_under_every_cutting(law):
    for text in words("ab", 6):
        for chunks in map(iter, cuttings(text)) if "ab" in text else ():
            feeder = Feeder(law)
            while not feeder.finished:
                feeder.feed(next(chunks))
            assert feeder.unread() + "".join(chunks) == text.partition("ab")[2]


@pytest.mark.parametrize(
    ("law", "chunks", "cause"),
    [
        (until("."), ["a"], "not known yet"),
        (until("."), ["a.b", "c"], "fed after the finish"),
        (substitute("a", "b") | until("."), ["a.b"], "a later stage"),
    ],
)
def test_unread_says_why_it_cannot_know(law, chunks, cause):
    feeder = Feeder(law)
    for chunk in chunks:
        feeder.feed(chunk)
    with pytest.raises(ValueError, match=cause):
        feeder.unread()


class Flaky:
    """A source that survives its time-outs, as a socket does."""

    def __init__(self, *chunks):
        self.all = chunks

    def __iter__(self):
        self.chunks = iter(self.all)
        return self

    def __next__(self):
        if (chunk := next(self.chunks)) is None:
            raise TimeoutError
        return chunk


@pytest.mark.parametrize("patience", [None, 9])
@pytest.mark.parametrize("law", [lines(), substitute("x", "") | lines()])
def test_a_source_that_survives_is_read_on(law, patience):
    batches = stream_chunks(law, Flaky("par", None, "t\nb"), patience=patience)
    assert [outcome(batches), outcome(batches)] == [([], TimeoutError), ([["part"], ["b"]], None)]
    items = stream(law, Flaky(*"a\np", None, "a", None, *"rt"), patience=patience)
    assert [outcome(items) for _ in range(3)] == [
        (["a"], TimeoutError),
        ([], TimeoutError),
        (["part"], None),
    ]


def _dying():
    yield from "pay 10"
    raise TimeoutError


async def _dying_async():
    for letter in _dying():
        yield letter


@pytest.mark.parametrize(
    "chained",
    [
        lambda: stream(lines(), _dying()),
        lambda: stream_chunks(lines(), _dying()),
        lambda: stream(lines(), stream(until("."), _dying())),
        lambda: stream_chunks(lines(), stream_chunks(until("."), _dying())),
        lambda: astream(lines(), astream(until("."), _dying_async())),
        lambda: astream_chunks(lines(), astream_chunks(until("."), _dying_async())),
    ],
)
def test_a_dead_source_never_passes_for_an_ended_one(chained):
    outputs = chained()
    read = drain if hasattr(outputs, "__anext__") else iter
    errors = [TimeoutError, TruncatedError, TruncatedError]
    assert [outcome(read(outputs)) for _ in errors] == [([], error) for error in errors]


def test_an_error_of_the_converter_is_raised_at_every_read():
    for outputs in stream(lines(), ["a", 1, "\n"]), stream_chunks(lines(), [["a", 1], "\n"]):
        for _ in range(2):
            with pytest.raises(ValueError, match="position 1"):
                next(outputs)


@pytest.mark.parametrize("driver", [stream, stream_chunks])
@pytest.mark.parametrize("patience", [None, 9])
@pytest.mark.parametrize("law", [lines(), until(".") | lines()])
def test_closing_stops_without_a_flush(driver, patience, law):
    with closing(driver(law, "a\nb\nc", patience=patience)) as outputs:
        assert next(outputs) in ("a", ["a"])
    assert list(outputs) == []


def test_a_big_chunk_for_a_plain_specification_is_fed_in_windows():
    copied = []

    def produce(text):
        copied.append(len(text))
        line, end, rest = text.partition("\n")
        return (line, rest) if end else None

    def consume_block(text, more):
        copied.append(len(text))
        return text + more

    law = check_streaming(
        spec("", str.__add__, produce, consume_block=consume_block), items="a\n", effort=0.02
    )
    for text, count in ("a line\n" * 50_000, 50_000), ("a" * 2_000_000 + "\n", 1):
        copied.clear()
        assert sum(map(len, stream_chunks(law, [text]))) == count
        assert sum(copied) < (200 if count > 1 else 20) * len(text)


def test_a_deque_is_not_indexed():
    class Slow(deque):
        def __getitem__(self, _):
            pytest.fail("indexing a deque takes linear time")

    assert list(flat(stream_chunks(lines(), [Slow("a\nb")]))) == ["a", "b"]


def test_a_stop_iteration_in_flush_does_not_end_the_run_quietly():
    law = substitute("a+", lambda _: next(iter(())))
    for driver in DRIVERS.values():
        assert outcome(driver(law, ["ba"])) == (["b"], RuntimeError)


def test_chunks_and_limits_of_other_types():
    letter = Enum("Letter", {"A": "a"}, type=str).A
    text, data = type("Text", (str,), {})("b\n"), np.frombuffer(b"a\nb", np.uint8)
    assert list(flat(stream_chunks(lines(limit=inf), [[letter], text]))) == ["ab"]
    assert list(flat(stream_chunks(byte_lines(limit=1e6), [data]))) == [b"a", b"b"]
    batches = stream_chunks(lines(), ["a", 1, "b"])
    assert [outcome(batches), outcome(batches)] == [([], TypeError)] * 2
