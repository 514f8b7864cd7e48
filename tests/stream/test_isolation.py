"""A run keeps to itself, and a source that has died never passes for one that has ended."""

import asyncio
import contextvars
import ctypes
import decimal
from functools import partial
from itertools import chain, islice, tee

import pytest
import trio
from stream.test_nothing_lost import Flaky
from support import assert_every_cutting, drain, flat, outcome, output_of

from metatyped import (
    Feeder,
    LawViolationError,
    MisuseError,
    TruncatedError,
    astream_chunks,
    check_processor,
    stream,
    stream_chunks,
)
from metatyped.catalog import byte_lines, lines, split, until


async def _thirds(r):
    with decimal.localcontext(prec=3):
        while not await r.at_end():
            yield str(decimal.Decimal(await r.take(1)) / 3)


async def _sets_its_precision(r):
    decimal.getcontext().prec = 3
    while not await r.at_end():
        yield str(decimal.Decimal(await r.take(1)) / 3)


@pytest.mark.parametrize("function", [_thirds, _sets_its_precision])
def test_each_run_has_its_own_decimal_context(function):
    before = decimal.getcontext().prec
    law = check_processor(function, examples=["1"])
    one, other = Feeder(law), Feeder(law)
    assert [one.feed("1"), other.feed("1"), list(one.close()), other.feed("2")] == [
        ["0.333"],
        ["0.333"],
        [],
        ["0.667"],
    ]
    assert decimal.getcontext().prec == before


def test_a_run_sees_the_variables_of_its_start_and_changes_none():
    variable = contextvars.ContextVar("variable", default="unset")

    async def run(r):
        while not await r.at_end():
            yield variable.get()
            token = variable.set(await r.take(1))
            try:
                await r.take(1)
            finally:
                variable.reset(token)

    law = check_processor(run, examples=["ab"])
    variable.set("first")
    feeder = Feeder(law)
    variable.set("later")
    assert feeder.feed("abc") == ["first", "first"]
    del feeder
    assert variable.get() == "later"


async def _asyncio_time_out(r):
    async with asyncio.timeout(0.001):
        yield await r.take(1)


async def _asyncio_group(r):
    async with asyncio.TaskGroup():
        yield await r.take(1)


async def _trio_time_out(r):
    with trio.move_on_after(0.001):
        yield await r.take(1)


async def _trio_scope(r):
    with trio.CancelScope():
        yield await r.take(1)


@pytest.mark.parametrize(
    ("function", "run", "sleep"),
    [
        *[
            (f, lambda m: asyncio.run(m()), asyncio.sleep)
            for f in (_asyncio_time_out, _asyncio_group)
        ],
        *[(f, trio.run, trio.sleep) for f in (_trio_time_out, _trio_scope)],
    ],
)
def test_a_time_out_round_a_read_is_refused_inside_a_loop_too(function, run, sleep):
    async def only_later(r):
        if await r.skip("!"):
            async for output in function(r):
                yield output
        yield 0

    async def main():
        with pytest.raises(LawViolationError, match="may await only its reader"):
            check_processor(function, examples=["a"])
        with pytest.raises(TypeError, match="reading of the source"):
            Feeder(check_processor(only_later, examples=["a"])).feed("!")
        await sleep(0.005)
        return "not cancelled"

    assert run(main) == "not cancelled"


class _Wrapper:
    def __init__(self, inner):
        self.inner = inner

    def __iter__(self):
        return self

    def __next__(self):
        return next(self.inner)


def _flaky(*chunks):
    source = iter(Flaky(*chunks))
    return _Wrapper(source)  # `iter` of a `Flaky` starts it again


DYING = {
    "islice": lambda source: islice(source, 99),
    "chain.from_iterable": chain.from_iterable,
    "map over a generator": lambda source: map(str, (chunk for chunk in source)),
    "chain of a generator": lambda source: chain(chunk for chunk in source),
    "chain with more after it": lambda source: chain((chunk for chunk in source), "d\n"),
    "tee": lambda source: tee(chunk for chunk in source)[0],
    "iter of a partial": lambda source: iter(partial(next, (c for c in source), ""), ""),
    "filter over islice": lambda source: filter(None, islice(source, 99)),
    "a class over a generator": lambda source: _Wrapper(chunk for chunk in source),
    "iter of a method": lambda source: iter((chunk for chunk in source).__next__, None),
}
SURVIVING = {
    "itself": lambda source: source,
    "map": lambda source: map(str, source),
    "chain": lambda source: chain((chunk for chunk in ""), source),
    "chain after islice": lambda source: chain(islice(source, 1), source),
    "another driver": lambda source: stream(until("."), source),
}


@pytest.mark.parametrize("driver", [stream, stream_chunks])
@pytest.mark.parametrize("wrap", DYING.values(), ids=DYING)
def test_half_a_line_is_not_flushed_because_a_wrapper_died(wrap, driver):
    outputs = driver(lines(), wrap(_flaky("a", "b", None, "c", "\n")))
    errors = [TimeoutError, TruncatedError, TruncatedError]
    assert [outcome(outputs) for _ in errors] == [([], error) for error in errors]


@pytest.mark.parametrize("wrap", SURVIVING.values(), ids=SURVIVING)
def test_a_source_that_survives_and_then_ends_ends_quietly(wrap):
    outputs = stream(lines(), wrap(_flaky("a", "b", None)))
    assert [outcome(outputs), outcome(outputs)] == [([], TimeoutError), (["ab"], None)]


def test_a_source_that_replaces_a_part_that_died_is_trusted_again():
    source = _Wrapper(chunk for chunk in _flaky("a", None))
    batches = stream_chunks(lines(), source)
    assert outcome(batches) == ([], TimeoutError)
    source.inner = iter("b")
    assert outcome(batches) == ([["ab"]], None)


def test_a_class_over_an_async_generator_that_died():
    async def chunks():
        yield "ab"
        raise TimeoutError

    class Wrapper:
        def __init__(self):
            self.inner = chunks()

        def __aiter__(self):
            return self

        async def __anext__(self):
            return await anext(self.inner)

    batches = astream_chunks(lines(), Wrapper())
    assert [outcome(drain(batches)) for _ in "12"] == [([], TimeoutError), ([], TruncatedError)]


def test_a_second_async_reader_is_refused_and_the_run_goes_on():
    async def chunks():
        await asyncio.sleep(0.001)
        yield "a\nb"

    async def main():
        batches = astream_chunks(lines(), chunks())
        first = asyncio.ensure_future(anext(batches))
        await asyncio.sleep(0)
        with pytest.raises(MisuseError, match="one reader at a time"):
            await anext(batches)
        return [await first, *[batch async for batch in batches]]

    assert asyncio.run(main()) == [["a"], ["b"]]


@pytest.mark.parametrize("driver", [stream, stream_chunks])
def test_a_second_reader_is_refused_and_the_run_goes_on(driver):
    def chunks():
        yield "a"
        with pytest.raises(ValueError, match=r"one reader at a time|already executing"):
            next(outputs)
        yield from "\nb"

    outputs = driver(lines(), chunks())
    assert list(flat(outputs)) == ["a", "b"]


@pytest.mark.parametrize("byte", [ctypes.c_ubyte, ctypes.c_byte, ctypes.c_char])
def test_a_view_of_a_ctypes_array_is_a_chunk(byte):
    view = memoryview((byte * 3).from_buffer_copy(b"a\n\xff"))
    assert list(flat(stream_chunks(byte_lines(), [view]))) == [b"a", b"\xff"]


def test_other_buffers():
    wide = memoryview((ctypes.c_int * 2)(97, 10))
    assert list(stream_chunks(byte_lines(), [wide])) == [[b"a"]]
    assert_every_cutting(split(bytearray(b",")), b"a,b", [b"a", b"b"])


def test_other_ways_to_an_event_loop_are_the_documented_type_error():
    code = """
import asyncio, anyio, nest_asyncio
from metatyped import LawViolationError, check_processor
async def timeout(r):
    async with asyncio.timeout(9):
        yield await r.take(1)
async def scope(r):
    with anyio.move_on_after(9):
        yield await r.take(1)
async def yielding(r):
    yield await asyncio.sleep(0)
async def main():
    for processor in timeout, scope, yielding:
        try:
            check_processor(processor, examples=["a"])
        except LawViolationError as error:
            cause = error.__cause__
            print(isinstance(cause, TypeError) and "None" not in str(cause))
asyncio.run(main())
if sys.version_info < (3, 14):  # later, nest_asyncio hides every task itself
    nest_asyncio.apply()
asyncio.run(main())
"""
    assert output_of("import sys" + code).split() == ["True"] * 6
