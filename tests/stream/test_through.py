"""`Reader.through` shows no cut."""

import re
import tracemalloc
import zlib
from contextlib import suppress
from itertools import repeat
from random import Random

import pytest
from stream.through_model import Model, Starved, law_of, random_program
from support import DRIVERS, assert_every_cutting, cut, flat, outcome, some_cuttings

from metatyped import (
    Feeder,
    LimitError,
    MisuseError,
    TruncatedError,
    check_processor,
    stream,
    stream_chunks,
)
from metatyped.catalog import blocks, byte_lines, decompress, each, lines, until


def by_the_model(program, text, ended=True):
    """The outputs, the class of the error, and what is unread if that is known."""
    outputs, run = [], Model(text, ended).run(program)
    try:
        while True:
            outputs.append(next(run))
    except StopIteration as stop:
        return outputs, None, None if stop.value is None else text[stop.value :]
    except (Exception, Starved) as error:
        return outputs, type(error), None


def by_a_feeder(law, chunks):
    """What is unread, or the message of the error."""
    feeder, rest = Feeder(law), iter(chunks)
    try:
        while not feeder.finished and (chunk := next(rest, None)) is not None:
            feeder.feed(chunk)
        list(feeder.close())
    except (ValueError, LimitError) as error:
        return str(error)
    with suppress(MisuseError):
        return "".join([*feeder.unread(), *rest])
    return None


@pytest.mark.parametrize("seed", range(8))
def test_random_programs_do_what_the_model_says(seed):
    random = Random(seed)
    for _ in range(40):
        program = random_program(random)
        law = law_of(program)
        for _ in range(4):
            text = "".join(random.choices("aabc", k=random.randrange(14)))
            outputs, error, unread = by_the_model(program, text)
            cuttings = list(some_cuttings(text, random, count=2))
            for name, driver in DRIVERS.items():
                for chunks in cuttings if name not in ("stream", "astream") else cuttings[:1]:
                    assert outcome(driver(law, chunks)) == (outputs, error), (program, chunks)
            (ending,) = {by_a_feeder(law, chunks) for chunks in cuttings}
            assert error is not None or ending == unread, (program, text)
            # Each output comes as soon as it is settled.
            early, error, _ = by_the_model(program, text, ended=False)
            if error in (None, Starved):
                assert Feeder(law).feed(text) == early, (program, text)


def passing(law, *, then="rest", limit=99, **stretch):
    async def run(r):
        async for output in r.through(law, **stretch):
            yield output
        yield await (r.rest() if then == "rest" else r.match(then))

    return check_processor(run, examples=["ab;cd"], limit=limit)


def test_half_a_stretch_is_not_flushed():
    assert_every_cutting(passing(lines(), size=5), "a\nbc", ["a"], TruncatedError)
    assert_every_cutting(passing(lines(), until=";"), "a\nbc", ["a"], TruncatedError)
    assert_every_cutting(passing(until("b"), size=5), "abc", ["a"], TruncatedError)
    with pytest.raises(TruncatedError, match=r"position 4: the stretch at position 0 .* ';'"):
        list(stream(passing(lines(), until=";"), "a\nbc"))


def test_the_readers_limit_does_not_apply():
    law = passing(blocks(str, 500), until=";", limit=3)
    for size in 1, 7, 2000:
        found = flat(stream_chunks(law, cut("a" * 1000 + ";bc", size)))
        assert list(found) == ["a" * 500, "a" * 500, "bc"]


@pytest.mark.parametrize("size", [1, 7, 300, 5000])
def test_a_pattern_sees_behind_what_the_converter_held_and_left(size):
    inner = until(re.compile(r"b(?=c*d)"))
    law = passing(inner | each(len), then=r"(?<=a{254}b)c+", limit=9999)
    found = list(flat(stream_chunks(law, cut("a" * 600 + "b" + "c" * 2000 + "d", size))))
    assert found == [1] * 600 + ["c" * 2000]


def test_an_iterator_that_is_resumed_after_another_read_says_so():
    async def run(r):
        outputs = r.through(lines(), size=4)
        yield await anext(outputs, None)
        yield await r.take(1)
        yield await anext(outputs, None)

    law = check_processor(run, examples=["a\nb\nc"], expected=None)
    assert_every_cutting(law, "a\nb\ncd", ["a", "c"], MisuseError)
    assert_every_cutting(law, "abc\nde", ["abc", "d"], MisuseError)


def test_a_converter_that_is_left_early_is_closed():
    closed = []

    async def inner(r):
        try:
            while True:
                yield await r.take(1)
        finally:
            closed.append(True)

    law = passing(check_processor(inner, examples=["a"]), size=9)
    closed.clear()
    outputs = stream(law, "abc")
    next(outputs)
    outputs.close()
    assert closed == [True]


@pytest.mark.parametrize(
    ("stretch", "error", "cause"),
    [
        ({"size": -1}, ValueError, "-1 items"),
        ({"until": ""}, ValueError, "empty"),
        ({"size": 1, "until": ";"}, ValueError, "not both"),
        ({"until": b";"}, TypeError, "must be str"),
    ],
)
def test_a_bad_stretch_is_named(stretch, error, cause):
    async def run(r):
        if await r.skip("!"):
            r.through(lines(), **stretch)
        yield 1

    with pytest.raises(error, match=cause):
        list(stream(check_processor(run, examples=["a"]), "!"))


def _peak(law, chunks):
    tracemalloc.start()
    size = sum(map(len, flat(stream_chunks(law, chunks))))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return size, peak


@pytest.mark.parametrize("stretch", [{}, {"size": 40_000_000}, {"until": b";"}])
def test_a_long_passage_is_not_held(stretch):
    async def run(r):
        async for line in r.through(until(b";") | byte_lines(keep_ends=True), **stretch):
            yield line

    chunks = [*repeat(b"x" * 49_999 + b"\n", 800), b";"]
    size, peak = _peak(check_processor(run, examples=[b"a\n;"]), chunks)
    assert (size, peak < 1_000_000) == (40_000_000, True)


def test_what_one_chunk_expands_to_does_not_pile_up():
    async def run(r):
        async for block in r.through(decompress("deflate") | blocks(bytes, 65_536)):
            yield block

    law = check_processor(run, examples=[zlib.compress(b"a")])
    size, peak = _peak(law, [zlib.compress(bytes(40_000_000), 1)])
    assert (size, peak < 4_000_000) == (40_000_000, True)


def test_the_outputs_of_many_passages_do_not_pile_up():
    async def run(r):
        while not await r.at_end():
            async for block in r.through(member):
                yield block

    member = decompress("deflate", single=True) | blocks(bytes, 1 << 18)
    law = check_processor(run, examples=[zlib.compress(b"a")])
    size, peak = _peak(law, [zlib.compress(bytes(200_000)) * 200])
    assert (size, peak < 5_000_000) == (40_000_000, True)


def test_a_feeder_sees_a_burst_inside_a_passage():
    async def run(r):
        async for block in r.through(decompress("deflate") | blocks(bytes, 65_536)):
            yield block

    feeder = Feeder(check_processor(run, examples=[zlib.compress(b"a")]))
    sizes = [sum(map(len, feeder.feed(zlib.compress(bytes(100_000_000)))))]
    while feeder.pending:
        sizes.append(sum(map(len, feeder.feed(b""))))
    assert (sum(sizes) + sum(map(len, feeder.close())), max(sizes) < 50_000_000) == (10**8, True)
