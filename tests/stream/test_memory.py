"""What a run keeps alive: in one `feed`, when it is idle, and once it has failed."""

import decimal
import gc
import gzip
import json
import traceback
import tracemalloc
from contextlib import contextmanager

import pytest
from examples import http_response
from support import cut

from metatyped import Feeder, LimitError, astream_chunks, check_processor
from metatyped.catalog import (
    byte_lines,
    decode,
    decompress,
    each,
    encode,
    flatten,
    json_values,
    keep,
    lines,
    mask,
    server_sent_events,
    split,
    substitute,
)


@contextmanager
def allocated():
    """Gives a list, which afterwards has the bytes that the block has left allocated."""
    found = []
    gc.collect()
    tracemalloc.start()
    try:
        yield found
        gc.collect()
        found.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()


async def _by_until(r):
    while not await r.at_end():
        yield await r.until(b"\n")


async def _by_through(r):
    async for line in r.through(byte_lines()):
        yield line


async def _by_stretch(r):
    async for line in r.through(byte_lines(), size=10**9):
        yield line


RECORDS = b"".join(json.dumps({"n": n, "tags": ["é", n]}).encode() + b"\n" for n in range(1_900))
IDLE = {
    "lines": (decode() | lines(), RECORDS),
    "one long line": (byte_lines() | keep(bool) | each(bytes.upper), b"x" * 65_535 + b"\n"),
    "json": (decode() | json_values(), RECORDS),
    "redactor": (decode() | mask(["secret"]) | substitute("n+", "m") | encode(), RECORDS),
    "flatten": (split(b"\n") | flatten(bytes), RECORDS),
    "events": (server_sent_events(), (b"data: " + b"x" * 32_000 + b"\n\n") * 2),
    "until": (check_processor(_by_until, examples=[b"a\n"]), RECORDS),
    "through": (check_processor(_by_through, examples=[b"a\n"]), RECORDS),
    "stretch": (check_processor(_by_stretch, examples=[b"a\n"]), RECORDS),
}


@pytest.mark.parametrize(("law", "data"), IDLE.values(), ids=IDLE)
def test_an_idle_feeder_keeps_no_settled_input_or_output(law, data):
    Feeder(law).feed(data)  # fills caches
    with allocated() as size:
        feeder = Feeder(law)
        assert feeder.feed(bytearray(data))
    assert size[0] < 20_000


@pytest.mark.parametrize(("law", "data"), IDLE.values(), ids=IDLE)
def test_nor_does_a_run_that_awaits_its_source(law, data):
    class Never:
        def __await__(self):
            yield

    async def source():
        yield bytes(bytearray(data))
        await Never()

    async def read_all():
        batches = astream_chunks(law, source())
        while await anext(batches):
            pass

    Feeder(law).feed(data)
    with allocated() as size:
        task = read_all()
        task.send(None)
    task.close()
    assert size[0] < 20_000


def test_a_burst_is_bounded_whatever_comes_before_the_stage_that_expands():
    zipped = gzip.compress(b'{"n": 1}\n' * 2_000_000)
    framed = b"".join(b"%x\r\n%b\r\n" % (len(part), part) for part in cut(zipped, 512))
    feeder = Feeder(http_response.dechunk | decompress("gzip") | byte_lines())
    sizes = [len(feeder.feed(framed + b"0\r\n\r\n"))]
    while feeder.pending:
        sizes.append(len(feeder.feed(b"")))
    assert (sum(sizes), max(sizes) < 250_000) == (2_000_000, True)


def test_a_failed_feeder_keeps_no_input():
    law = byte_lines(limit=200_000)
    with allocated() as size:
        feeder, depths = Feeder(law), set()
        for _ in range(500):
            try:
                feeder.feed(bytearray(65_536))
            except LimitError as error:
                depths.add(len(list(traceback.walk_tb(error.__traceback__))))
    assert len(depths) <= 2
    assert size[0] < 20_000


async def _rounded(r):
    with decimal.localcontext(prec=3):
        return await r.take(2)


async def _rounding(r):
    while not await r.at_end():
        yield await _rounded(r)


@pytest.mark.parametrize("generation", [0, 1, 2])
def test_a_run_in_a_reference_cycle_leaves_the_callers_context_alone(generation):
    law = check_processor(_rounding, examples=["ab"])
    with decimal.localcontext(prec=28):
        gc.collect()
        cycle = [Feeder(law)]
        cycle.append(cycle)
        gc.collect(generation)  # the run is then older than its coroutine, and is finalized later
        cycle[0].feed("a")
        decimal.getcontext().prec = 50
        del cycle
        gc.collect()
        assert decimal.getcontext().prec == 50
