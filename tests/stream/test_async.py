"""The async drivers, under two event loops and under cancellation."""

import asyncio

import pytest
import trio
from support import drain, outcome, source

from metatyped import StalledError, TruncatedError, astream, astream_chunks
from metatyped.catalog import lines


@pytest.mark.parametrize(
    ("run", "sleep"), [(lambda main: asyncio.run(main()), asyncio.sleep), (trio.run, trio.sleep)]
)
def test_any_event_loop_will_do(run, sleep):
    async def slowly(values):
        for value in values:
            await sleep(0)
            yield value

    async def main():
        items = [line async for line in astream(lines(), slowly("a\r\nb"))]
        return items, [batch async for batch in astream_chunks(lines(), slowly(["a\r", "\nb"]))]

    assert run(main) == (["a", "b"], [["a"], ["b"]])


@pytest.mark.parametrize(("driver", "first"), [(astream, "ab"), (astream_chunks, ["ab"])])
def test_a_cancelled_read_loses_nothing(driver, first):
    async def main():
        send, receive = trio.open_memory_channel(9)
        outputs = driver(lines(), receive)
        send.send_nowait("a")
        with trio.move_on_after(0.01) as scope:
            await anext(outputs)
        assert scope.cancelled_caught
        send.send_nowait("b")
        send.send_nowait("\n")
        return await anext(outputs)

    assert trio.run(main) == first


def test_a_generator_that_a_cancellation_ended_is_not_flushed_as_if_whole():
    async def stuck():
        yield "half a li"
        await asyncio.Event().wait()

    async def main():
        outputs = astream_chunks(lines(), stuck())
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(anext(outputs), 0.01)
        for _ in range(2):
            with pytest.raises(TruncatedError, match="CancelledError"):
                await anext(outputs)

    asyncio.run(main())


def test_closing_stops_without_a_flush():
    async def main():
        outputs = astream(lines(), source("a\nb"))
        first = await anext(outputs)
        await outputs.aclose()
        return [first] + [line async for line in outputs]

    assert asyncio.run(main()) == ["a"]


def test_patience():
    outputs = astream(lines(), source("a\nbcde\n"), patience=4)
    assert outcome(drain(outputs)) == (["a"], StalledError)
    batches = astream_chunks(lines(), source(["a\nbcde\n"]), patience=4)
    assert outcome(drain(batches)) == ([["a"]], StalledError)
