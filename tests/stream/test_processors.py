"""Processors: the reader's calls, the check, and a run that is dropped."""

import asyncio
import gc
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import count, repeat

import pytest
import trio
from examples import redis_replies
from support import (
    DRIVERS,
    assert_every_cutting,
    cut,
    flat,
    outcome,
    output_of,
    source,
    take,
    words,
)

from metatyped import (
    Feeder,
    InvalidItemError,
    LawViolationError,
    LimitError,
    StalledError,
    TruncatedError,
    astream_chunks,
    check_processor,
    indexed,
    stream,
    stream_chunks,
)
from metatyped.draw import trace


def reading(*calls, limit=99):
    """The result of each call, and then the rest."""

    async def read(r):
        for name, *arguments in calls:
            try:
                yield await getattr(r, name)(*arguments)
            except TruncatedError as error:
                yield error.position
        yield await r.rest()

    return check_processor(read, examples=["ab"], limit=limit)


async def pairs(r):
    while not await r.at_end():
        yield await r.take(2)


PAIRS = check_processor(pairs, examples=["abcd"])


@pytest.mark.parametrize(
    ("call", "oracle"),
    [
        (("take", 2), lambda t: [t[:2], t[2:]] if t[1:] else [len(t), t]),
        (("take", 0), lambda t: ["", t]),
        (("until", "aab"), lambda t: t.split("aab", 1) if "aab" in t else [len(t), t]),
        (("until", "b"), lambda t: t.split("b", 1) if "b" in t else [len(t), t]),
        (("skip", "aba"), lambda t: [t.startswith("aba"), t.removeprefix("aba")]),
        (("match", "a*"), lambda t: [t[: len(t) - len(t.lstrip("a"))], t.lstrip("a")]),
        (("at_end",), lambda t: [not t, t]),
    ],
)
def test_a_read_gives_what_str_does_on_the_whole_input(call, oracle):
    law = reading(call)
    for text in words("ab", 5):
        assert_every_cutting(law, text, oracle(text))


def test_a_read_answers_as_soon_as_it_can():
    for call, text, answer in [
        (("skip", "abc"), "ax", False),
        (("skip", "abc"), "abc", True),
        (("match", "a|ab"), "a", "a"),
        (("match", "a+"), "b", None),
        (("until", "b"), "ab", "a"),
    ]:
        feeder = Feeder(reading(call))
        assert [feeder.feed(letter) for letter in text] == [[]] * (len(text) - 1) + [[answer]]


def test_the_limit_is_the_same_under_every_cutting():
    for text in words("ab", 6):
        before, found, rest = text.partition("bb")
        outputs = [] if len(before) > 2 else [before, rest] if found else [len(text), text]
        fits = outputs[: 1 + (len(rest) <= 2)]
        error = None if len(fits) == 2 else LimitError
        assert_every_cutting(reading(("until", "bb"), limit=2), text, fits, error)
    assert_every_cutting(reading(("take", 3), limit=2), "abc", [], LimitError)
    assert outcome(stream_chunks(reading(("until", "b")), repeat("a"))) == ([], LimitError)


def test_a_limit_may_be_as_large_as_any_index():
    assert list(stream(reading(("match", "a*"), limit=sys.maxsize), "aab")) == ["aa", "b"]


def test_a_pattern_sees_what_was_read_before():
    law = reading(("take", 400), ("match", r"\b|^"), ("match", "(?<=a{255})a"), limit=999)
    for size in 1, 7, 500:
        assert list(flat(stream_chunks(law, cut("a" * 401, size))))[1:] == [None, "a", ""]


@pytest.mark.filterwarnings("ignore:read raises on every example")
@pytest.mark.parametrize(
    ("call", "cause"),
    [(("take", -1), "take -1"), (("until", ""), "empty"), (("match", "(?<=a{300})"), "255")],
)
def test_a_bad_read_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        list(stream(reading(call), "a"))


def test_errors_give_the_position_in_the_whole_input():
    with pytest.raises(TruncatedError, match="at position 1001: the read at position 1000"):
        list(stream_chunks(PAIRS, cut("a" * 1001, 7)))
    assert_every_cutting(PAIRS, ["a", "b", "c", "de"], ["ab"], InvalidItemError)
    with pytest.raises(InvalidItemError, match="97 at position 2: expected one character"):
        list(stream_chunks(PAIRS, ["ab", b"a"]))


def test_other_items_come_through_an_async_iterator():
    async def sums(items):
        total = 0
        async for item in items:
            yield (total := total + item)

    async def letters(items):
        async for item in items:
            yield item.upper()

    assert_every_cutting(check_processor(sums, examples=[[1, 2]]), [1, 2, 3], [1, 3, 6])
    assert_every_cutting(check_processor(letters, examples=["ab"]), "abc", "ABC")


@pytest.mark.parametrize("name", [name for name in DRIVERS if name != "Feeder"])
def test_nothing_is_read_ahead(name):
    read = []
    assert take(2, DRIVERS[name](PAIRS, (read.append(n) or "a" for n in count()))) == ["aa"] * 2
    assert read == [0, 1, 2, 3]


def test_endless_output_patience_and_threads():
    async def endless(r):
        first = await r.take(1)
        while True:
            yield first

    for driver in DRIVERS.values():
        assert take(3, driver(check_processor(endless, examples=["a"]), ["ab"])) == ["a"] * 3
    assert outcome(stream(PAIRS, "abcd", patience=1)) == ([], StalledError)
    assert list(stream_chunks(PAIRS, ["abcd"], patience=2)) == [["ab", "cd"]]
    with ThreadPoolExecutor(8) as threads:
        found = threads.map(lambda n: list(stream(PAIRS, f"{n}-" * 2000)), range(10))
        assert list(found) == [[f"{n}-"] * 2000 for n in range(10)]


def test_input_nested_too_deeply_is_a_limit_error():
    data = b"+OK\r\n" + b"*1\r\n" * (2 * sys.getrecursionlimit()) + b":1\r\n"
    for size in 3, len(data):
        batches = stream_chunks(redis_replies.law, cut(data, size))
        assert outcome(batches) == ([[b"OK"]], LimitError)


CLOSED = []


async def _inner(r):
    try:
        while True:
            yield await r.take(1)
    finally:
        CLOSED.append("inner")


async def _outer(r):
    try:
        async for letter in _inner(r):
            yield letter
    finally:
        CLOSED.append("outer")


@pytest.mark.parametrize("run", [lambda main: asyncio.run(main()), trio.run])
@pytest.mark.parametrize("waiting", [True, False], ids=["at a read", "at a yield"])
def test_a_dropped_run_closes_its_generators_with_no_warning(run, waiting):
    law = check_processor(_outer, examples=["ab"])

    async def main():
        CLOSED.clear()
        feeder = Feeder(law)
        outputs = feeder.feed("ab") if waiting else take(1, stream(law, "ab"))
        del feeder
        gc.collect()
        return outputs[0], sorted(CLOSED)

    with warnings.catch_warnings(record=True, action="always") as caught:
        assert run(main) == ("a", ["inner", "outer"])
    assert caught == []


def test_dropping_a_run_ends_though_it_catches_everything():
    code = """if True:
        from metatyped import *
        async def stubborn(r):
            while True:
                try: yield await r.until(";")
                except TruncatedError: return
                except: pass
        Feeder(check_processor(stubborn, examples=["a;"])).feed("a;b")
        print("dropped")"""
    assert output_of(code, timeout=60) == "dropped"


def test_the_repr_tells_if_no_example_gave_an_output():
    assert "no example gave an output" in repr(check_processor(pairs, examples=["a"]))
    assert "no example" not in repr(PAIRS)


def test_a_run_outlives_the_event_loop_that_began_it():
    feeder = Feeder(PAIRS)

    async def feed(text):
        return feeder.feed(text), [batch async for batch in astream_chunks(PAIRS, source(["xy"]))]

    assert asyncio.run(feed("abc")) == (["ab"], [["xy"]])
    assert trio.run(feed, "d") == (["cd"], [["xy"]])


_seen = []


async def _remembers(r):
    _seen.append(await r.rest())
    yield len(_seen)


async def _crashes(r):
    yield (await r.rest())[2]


async def _sleeps(r):
    await asyncio.sleep(0)
    yield await r.rest()


async def _reuses(r):
    row = []
    while not await r.at_end():
        row.append(await r.take(1))
        yield row


async def _needs_a_loop(r):
    await asyncio.sleep(1)
    yield await r.rest()


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (_remembers, {}, "independence of runs"),
        (_crashes, {}, r"totality(.|\n)*input: +''\n.*IndexError"),
        (_reuses, {}, "changes an output after"),
        (_sleeps, {}, "may await only its reader"),
        (_needs_a_loop, {}, "may await only its reader"),
        (pairs, {"expected": lambda text: [text]}, "the expected result"),
    ],
)
def test_the_check_finds_what_is_left(function, options, cause):
    with pytest.raises(LawViolationError, match=cause):
        check_processor(function, examples=["abcd"], **options)


def test_a_foreign_await_that_the_check_missed_is_an_error_too():
    async def sleepy(r):
        yield await r.take(1)
        if await r.skip("z"):
            await asyncio.sleep(0)

    assert_every_cutting(law := check_processor(sleepy, examples=["ab"]), "ab", "a")
    with pytest.raises(TypeError, match="may await only its reader"):
        list(stream(law, "az"))


def test_bad_arguments_are_named():
    async def never(r):
        await r.rest()

    with pytest.raises(TypeError, match="never yields"):
        check_processor(never, examples=["a"])
    for options, cause in ({"examples": ["a", b"a"]}, "all str"), ({"limit": -1}, "limit"):
        with pytest.raises(ValueError, match=cause):
            check_processor(pairs, **{"examples": ["a"], **options})


def test_what_needs_a_state_refuses_a_processor():
    for use in trace, lambda law, items: indexed.run_streaming(indexed.stream, law, items):
        with pytest.raises(TypeError, match="expected evidence from check_streaming"):
            use(PAIRS, "ab")
