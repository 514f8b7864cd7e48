"""`p | q` is `stream(q, stream(p, items))`."""

import tracemalloc
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DRIVERS, flat, outcome, take
from zoo import queue

from metatyped import (
    Feeder,
    MetatypedError,
    check_processor,
    check_streaming,
    prove_streaming,
    stream,
    stream_chunks,
)
from metatyped.catalog import (
    RationalConversion,
    decode,
    each,
    lines,
    mask,
    server_sent_events,
    substitute,
    until,
)

MOST = 40


def _polite(state, item):
    if item == "!":
        raise ValueError("too loud")
    return (*state, item)


async def _swapped(r):
    while not await r.at_end():
        for letter in reversed(await r.take(2)):
            yield letter


async def _three(r):
    for _ in range(3):
        yield await r.take(1)


async def _stuck_at_b(r):
    while (letter := await r.take(1)) != "b":
        yield letter
    while True:
        yield "b"
        yield "."


async def _prefixed(r):
    yield "a"
    for letter in await r.rest():
        yield letter


def checked(spec, **options):
    return check_streaming(spec, items="ab.!", effort=0.02, **options)


STAGES = {
    "raises": checked(queue(consume=_polite)),
    "flushes": checked(
        queue(produce=lambda s: (s[0], s[1:]) if s[2:] else None),
        flush=lambda s: (s[-1], s[:-1]) if s else None,
    ),
    "finishes": until(".", "bb"),
    "blocks": substitute("a+", r".\g<0>!", limit=3),
    **{
        function.__name__: check_processor(function, examples=["ab"])
        for function in (_swapped, _three, _stuck_at_b, _prefixed)
    },
}
names = st.sampled_from(list(STAGES))
inputs = st.lists(st.text("aab.!", max_size=4), max_size=5)


def _watched(text, log):
    for letter in text:
        log.append("read")
        yield letter


def _history(run, text):
    """Reads and outputs in their order, and the error."""
    log = []
    return log, outcome(map(log.append, islice(run(_watched(text, log)), MOST)))[1]


def _may_hang(*stages):
    return "_stuck_at_b" in stages and "_prefixed" in stages[stages.index("_stuck_at_b") :]


@settings(max_examples=250)
@given(names, names, names, inputs)
def test_a_pipeline_is_its_stages_nested_and_is_associative(one, two, three, chunks):
    if _may_hang(one, two, three):
        return
    p, q, r, text = STAGES[one], STAGES[two], STAGES[three], "".join(chunks)
    history = _history(lambda items: stream(r, stream(q, stream(p, items))), text)
    expected = [event for event in history[0] if event != "read"], history[1]
    for law in (p | q) | r, p | (q | r):
        assert _history(lambda items, law=law: stream(law, items), text) == history
        for name, driver in DRIVERS.items():
            if name != "Feeder" or len(expected[0]) < MOST:
                assert outcome(islice(driver(law, chunks), MOST)) == expected, name


def test_a_later_stage_that_finishes_hides_what_comes_after():
    law = decode() | until(".")
    for driver in DRIVERS.values():
        assert list(driver(law, [b"a.\xff"])) == ["a"]


def test_memory_is_flat_when_one_item_gives_a_great_many():

    async def repeated(counts):
        async for count in counts:
            for _ in range(count):
                for letter in "ab\n":
                    yield letter

    law = check_processor(repeated, examples=[[2]]) | substitute("a", "c") | lines()
    tracemalloc.start()
    try:
        assert sum(map(len, stream_chunks(law, [[100_000]]))) == 100_000
        assert take(2, flat(stream_chunks(law, [[10**18]]))) == ["cb", "cb"]
        assert tracemalloc.get_traced_memory()[1] < 500_000
    finally:
        tracemalloc.stop()


def test_a_feeder_gives_all_that_a_later_stage_makes_of_one_block():
    async def hundredfold(r):
        while not await r.at_end():
            for letter in 100 * await r.take(1):
                yield letter

    feeder = Feeder(decode() | check_processor(hundredfold, examples=["a"]))
    assert len(feeder.feed(b"a" * 2000)) == 200_000
    assert 65_536 <= len(Feeder(STAGES["_stuck_at_b"] | until("x")).feed("b")) < 100_000


@pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
def test_a_stage_that_is_dropped_is_closed_and_its_error_never_shows(driver):
    closed = []

    async def fussy(r):
        try:
            while True:
                yield await r.take(1)
        finally:
            closed.append(True)
            raise ValueError("not at the end")

    law = check_processor(fussy, examples=["a"]) | until("b")
    closed.clear()
    outputs = driver(law, ["abc"])
    assert (list(outputs), closed) == (["a"], [True])


def test_the_repr_names_each_stage_and_its_grade():
    digits = RationalConversion(10, 2)
    proved = prove_streaming(
        digits, items=range(10), invariant=lambda s: s[1] > 0 and s[2] > 0, flush=None
    )
    assert repr(proved | (decode() | STAGES["_three"])) == (
        "<pipeline of RationalConversion (Proved) | Decode (Tested, on a small model) | "
        "_three (Tested)>"
    )


@pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
def test_stages_are_numbered_as_the_user_wrote_them(driver):
    def notes_of(law):
        with pytest.raises(MetatypedError) as caught:
            list(driver(law, [b"data: abc\n\n"]))
        return getattr(caught.value, "__notes__", [])

    data, short = each(lambda event: event.data), server_sent_events(limit=3)
    assert notes_of(server_sent_events() | data | mask(["x"])) == [
        "in stage 3 of 3 of the pipeline: Mask"
    ]
    for law in (until(b"!") | short) | data, until(b"!") | (short | data):
        assert notes_of(law) == ["in stage 2 of 3 of the pipeline: server_sent_events"]
    assert notes_of(short) == []


def test_only_evidence_can_be_joined():
    with pytest.raises(TypeError, match="expected evidence, but got an unchecked"):
        lines() | queue()
