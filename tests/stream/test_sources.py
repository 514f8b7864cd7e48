"""Sources that an error has ended, behind wrappers, and sources that survive one."""

import asyncio
import itertools
import sqlite3
import sys
from contextlib import closing

import pytest
import trio
from stream.test_nothing_lost import Flaky
from support import outcome

from metatyped import TruncatedError, astream_chunks, stream, stream_chunks
from metatyped.catalog import lines, substitute


class Holding:
    """A user's iterator round another."""

    def __init__(self, inner):
        self.inner = inner

    def __iter__(self):
        return self

    def __next__(self):
        return next(self.inner)


def first_of_each(groups):
    return map(lambda group: group[0], groups)  # noqa: C417 (a generator would be seen as dead)


WRAPPERS = {
    "pairwise": lambda source: first_of_each(itertools.pairwise(source)),
    "zip_longest": lambda source: first_of_each(itertools.zip_longest(source)),
    "islice": lambda source: itertools.islice(source, 99),
}
if sys.version_info >= (3, 12):
    WRAPPERS["batched"] = lambda source: first_of_each(itertools.batched(source, 1))


@pytest.mark.parametrize("outer", [iter, Holding, lambda inner: itertools.chain(inner, ["x\n"])])
@pytest.mark.parametrize("wrapper", WRAPPERS.values(), ids=WRAPPERS)
def test_a_wrapper_that_an_error_ends_is_not_taken_for_the_end(wrapper, outer):
    source = Holding(iter(Flaky("pay ", "10", "", None, "00\n", "")))
    batches = stream_chunks(lines(), outer(wrapper(source)))
    assert outcome(batches) == ([], TimeoutError)
    later = outcome(batches)
    assert later == ([], TruncatedError) or later[0][0] == ["pay 1000"]  # if this Python's survives


SURVIVORS = [
    iter,
    lambda source: map(str, source),
    lambda source: filter(None, source),
    lambda source: first_of_each(zip(source)),
    lambda source: itertools.takewhile(bool, source),
    lambda source: itertools.dropwhile(str.isdigit, source),
    lambda source: itertools.filterfalse(str.isdigit, source),
    lambda source: map(str, source),
    lambda source: itertools.compress(source, itertools.repeat(True)),
    lambda source: itertools.accumulate(source, lambda _, new: new),
    lambda source: first_of_each(itertools.groupby(source)),
    lambda source: itertools.tee(source, 1)[0],
    lambda source: itertools.chain(source),
]


@pytest.mark.parametrize("wrapper", SURVIVORS)
def test_a_source_that_survives_and_then_ends_ends_quietly(wrapper):
    source = Holding(iter(Flaky("a", None, "b", None)))
    source.unrelated = itertools.count(), iter({})
    batches = stream_chunks(lines(), wrapper(source))
    assert [outcome(batches) for _ in range(3)] == [
        ([], TimeoutError),
        ([], TimeoutError),
        ([["ab"]], None),
    ]


async def _paying(sleep):
    yield "pay 10"
    await sleep(9)
    yield "00\n"


async def _by_timeout(read):
    async with asyncio.timeout(0.01):
        return await read


async def _by_trio(read):
    with trio.fail_after(0.01):
        return await read


async def _by_raise_from(read):
    try:
        return await _by_timeout(read)
    except TimeoutError as error:
        raise ConnectionError from error


@pytest.mark.parametrize(
    "timed", [_by_timeout, lambda read: asyncio.wait_for(read, 0.01), _by_raise_from, _by_trio]
)
def test_a_translated_time_out_does_not_hide_a_dead_generator(timed):
    class Timed:
        inner = None

        def __aiter__(self):
            self.inner = _paying(trio.sleep if timed is _by_trio else asyncio.sleep)
            return self

        async def __anext__(self):
            return await timed(anext(self.inner))

    async def main():
        batches = astream_chunks(lines(), Timed())
        with pytest.raises((TimeoutError, ConnectionError, trio.TooSlowError)):
            await anext(batches)
        for _ in range(2):
            with pytest.raises(TruncatedError):
                await anext(batches)

    trio.run(main) if timed is _by_trio else asyncio.run(main())


@pytest.mark.parametrize("stop", [StopIteration, StopAsyncIteration])
def test_a_stop_iteration_from_a_callback_is_an_error_at_every_read(stop):
    def fail(_):
        raise stop

    law = substitute("!", fail) | lines()
    for outputs in stream(law, "a\nb!c\n"), stream_chunks(law, ["a\nb!c\n"]):
        assert outcome(outputs)[1] is not None
        assert [outcome(outputs) for _ in range(3)] == [([], RuntimeError)] * 3


def test_an_iterator_that_is_only_suspect_is_not_said_to_have_ended():
    with closing(sqlite3.connect(":memory:")) as database:
        source = Holding(iter(Flaky("a", None)))
        source.cursor = database.execute("values (1)")
        batches = stream_chunks(lines(), source)
        assert outcome(batches) == ([], TimeoutError)
        with pytest.raises(TruncatedError, match="TimeoutError may have ended its source's Cursor"):
            next(batches)


def test_a_chain_over_a_database_cursor_goes_on_after_a_bad_row():
    with closing(sqlite3.connect(":memory:")) as database:
        rows = database.execute("values ('a'), (null), ('b')")
        batches = stream_chunks(lines(), itertools.chain(map("".join, rows), ["c"]))
        assert [outcome(batches) for _ in range(2)] == [([], TypeError), ([["abc"]], None)]
