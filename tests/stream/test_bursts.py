"""One call of a `Feeder` does a bounded amount of work, also if it has no output to show for it."""

import bz2
import zlib

import pytest

from metatyped import Feeder, check_processor, check_transducer
from metatyped.catalog import byte_lines, decompress, each, flatten, keep, server_sent_events

SIZE = 3_000_000
LAST = b"data: last\n\n"
BLANK = b"\n" * SIZE + LAST
seen = []


class Counting:
    """Passes its chunks on, and records their lengths in `seen`."""

    initial = None

    def step(self, state, chunk):
        seen.append(len(chunk))
        return chunk, state

    def finish(self, state):
        return b""


class DroppingLineEnds(Counting):
    def step(self, state, chunk):
        return chunk.replace(b"\n", b""), state


COUNTING, DROPPING = (
    check_transducer(kind(), examples=[b"a\n"], effort=0.02)
    for kind in (Counting, DroppingLineEnds)
)


def _inside_a_processor(law, **stretch):
    async def run(r):
        while not await r.at_end():
            async for byte in r.through(law, **stretch):
                if byte != 10:
                    yield byte

    return check_processor(run, examples=[b""])


def _frames(count):
    frames = [zlib.compress(b"\n" * (SIZE // count))] * count + [zlib.compress(LAST)]
    return b"".join(frame.ljust(300, b"\0") for frame in frames)


ZIPPED = bz2.compress(BLANK)
EXPANDING = decompress("bz2") | COUNTING
CASES = {
    "a later stage": lambda: (EXPANDING | DROPPING, ZIPPED),
    "nested to the right": lambda: (decompress("bz2") | (COUNTING | DROPPING), ZIPPED),
    "one huge block": lambda: (each(lambda _: BLANK) | flatten(bytes) | COUNTING | DROPPING, b"x"),
    "a stage inside through": lambda: (_inside_a_processor(EXPANDING | DROPPING), ZIPPED),
    "the processor itself": lambda: (_inside_a_processor(EXPANDING), ZIPPED),
    "many short throughs": lambda: (
        _inside_a_processor(decompress("deflate", single=True) | COUNTING | DROPPING, size=300),
        _frames(50),
    ),
}


@pytest.mark.parametrize("make", CASES.values(), ids=CASES)
def test_feed_pending_and_finished_are_bounded_when_the_outputs_are_dropped(make):
    law, chunk = make()
    feeder, outputs, work = Feeder(law), [], []

    def measured(call):
        seen.clear()
        result = call()
        work.append(sum(seen))
        return result

    outputs += measured(lambda: feeder.feed(chunk))
    assert (outputs, measured(lambda: feeder.finished)) == ([], False)
    while measured(lambda: feeder.pending):
        outputs += measured(lambda: feeder.feed(b""))
    assert (bytes(outputs), sum(work)) == (b"data: last", len(BLANK))
    assert max(work) < SIZE / 2


@pytest.mark.parametrize("later", [server_sent_events, lambda: byte_lines() | keep(bool)])
def test_a_caller_that_never_looks_at_pending_gets_the_rest_from_close(later):
    feeder = Feeder(decompress("bz2") | later())
    assert feeder.feed(bz2.compress(b"\n" * 1_200_000 + LAST)) == []
    assert len(list(feeder.close())) == 1
