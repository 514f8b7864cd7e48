"""The five streaming drivers agree with the definition, and with each other."""

import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice, repeat
from pathlib import Path
from random import Random

import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st
from support import DRIVERS, assert_every_cutting, drain, flat, outcome, source, take
from zoo import Queue, queue, spec

from metatyped import (
    Feeder,
    InvalidItemError,
    LimitError,
    StalledError,
    astream,
    check_streaming,
    left_metamorphism,
    stream,
    stream_chunks,
)
from metatyped._core.figure3 import figure3
from metatyped.catalog import each, lines, regroup, until

every_driver = pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
pulling_driver = pytest.mark.parametrize(
    "driver", [run for name, run in DRIVERS.items() if name != "Feeder"]
)


def checked(spec, items="ab", **options):
    return check_streaming(spec, items=items, effort=0.05, **options)


def _polite(state, item):
    if item == "!":
        raise InvalidItemError(item, "too loud")
    return (*state, item)


def _fussy(state):
    if state[:1] == ("?",):
        raise LimitError("no questions")
    return Queue().produce(state)


def _fussy_block(state):
    if "?" in state:
        raise LimitError("no questions")
    return state, ()


def _polite_block(state, items):
    if "!" in items:
        raise ValueError("somewhere in here")
    return (*state, *items)


PLAIN = checked(queue(consume=_polite, produce=_fussy), "ab!?")
BLOCKS = checked(
    queue(consume=_polite, produce=_fussy, consume_block=_polite_block, produce_block=_fussy_block),
    "ab!?",
)
ENDLESS = checked(spec(0, lambda n, a: n + ord(_polite((), a)[0]), lambda n: (1, n)))


@pytest.mark.parametrize("name", [name for name in zoo.RIGHT if "3,000" not in name])
def test_every_driver_gives_the_definition(name):
    arguments, options = zoo.RIGHT[name]
    law = check_streaming(*arguments, **options, effort=0.05)

    @given(st.lists(st.lists(st.sampled_from(options["items"]), max_size=5), max_size=5))
    def agree(chunks):
        ends = arguments[0], arguments[-1]
        expected = take(50, left_metamorphism(*ends, flat(chunks), flush=options.get("flush")))
        for name, driver in DRIVERS.items():
            if name != "Feeder" or len(expected) < 50:
                assert take(50, driver(law, chunks)) == expected

    agree()


def _history(run, items):
    """The reads and the first outputs of a run, in their order, and the class of its error."""
    log = []
    watched = (log.append("read") or item for item in items)
    _, error = outcome(log.append([output]) for output in islice(run(watched), 50))
    return log, error


_RAISING = {"consume": _polite, "produce": _fussy}
_IN_BLOCKS = {"consume_block": _polite_block, "produce_block": _fussy_block}
FOR_FIGURE_3 = {
    **{name: case for name, case in zoo.RIGHT.items() if "3,000" not in name},
    "errors": zoo.case(queue(**_RAISING), "aaabb!?"),
    "errors in blocks": zoo.case(queue(**_RAISING, **_IN_BLOCKS), "aaabb!?"),
}


@pytest.mark.parametrize(("arguments", "options"), FOR_FIGURE_3.values(), ids=FOR_FIGURE_3)
def test_every_driver_reads_and_gives_what_the_plain_loop_does(arguments, options):
    law = check_streaming(*arguments, **{**options, "flush": None}, effort=0.02)
    random = Random(0)
    for _ in range(20):
        items = random.choices(options["items"], k=random.randrange(12))
        log, error = _history(lambda items: figure3(arguments[0], arguments[-1], items), items)
        outputs = [event[0] for event in log if event != "read"]
        for name, driver in DRIVERS.items():
            if name != "Feeder" or len(outputs) < 50:
                singly = _history(lambda items, run=driver: run(law, ([x] for x in items)), items)
                assert singly == (log, error), name
                assert outcome(islice(driver(law, [items]), 50)) == (outputs, error), name


def _spaced(state, letter):
    word, ready = state
    return ("", (*ready, word)) if letter in (" ", 32) else (f"{word}{letter}", ready)


def _words(**inputs):
    words = spec(("", ()), _spaced, lambda s: (s[1][0], (s[0], s[1][1:])) if s[1] else None)
    return check_streaming(words, **inputs, effort=0.02)


ITEM_DRIVERS = {
    "stream": lambda law, items, **options: stream(law, items, **options),
    "astream": lambda law, items, **options: drain(astream(law, source(items), **options)),
}


@pytest.mark.parametrize("patience", [None, 9])
@pytest.mark.parametrize("name", ITEM_DRIVERS)
@pytest.mark.parametrize(
    ("example", "chunks"), [("to b", ["to b", "e or "]), (b"to b", [b"to b", b"e or "])]
)
def test_chunks_given_as_items_get_one_warning_at_the_first_read(example, chunks, name, patience):
    words = _words(examples=[example])
    for law in words, words | each(str.upper):
        outputs = ITEM_DRIVERS[name](law, chunks, patience=patience)
        with pytest.warns(UserWarning, match=f"to pass chunks, use {name}_chunks") as caught:
            assert list(outputs) == []
        assert [Path(one.filename).parent.name in ("stream", "tests") for one in caught] == [True]


@pytest.mark.parametrize("driver", ITEM_DRIVERS.values(), ids=ITEM_DRIVERS)
def test_items_that_are_rightly_strings_get_no_warning(driver):
    with warnings.catch_warnings(action="error"):
        assert list(driver(_words(examples=["to b"]), "to b")) == ["to"]
        for inputs in [
            {"items": ["t", " "]},
            {"examples": [["t", " "]]},
            {"examples": ["t ", ["to", " "]]},
            {"examples": ["t "], "items": ["to", " "]},
            {"examples": ["t "], "items": st.text("t ", max_size=3)},
        ]:
            assert list(driver(_words(**inputs), ["to", " "])) == ["to"]
        assert list(driver(each(lambda word: word[0]) | _words(examples=["t "]), ["to", " a"])) == [
            "t"
        ]


@pytest.mark.parametrize("law", [PLAIN, BLOCKS])
def test_an_error_comes_after_the_same_outputs_under_every_cutting(law):
    assert_every_cutting(law, "abab!ba", "abab", InvalidItemError)
    assert_every_cutting(law, "aba?b!", "aba", LimitError)
    assert_every_cutting(law, "!", "", InvalidItemError)


@every_driver
@pytest.mark.parametrize("law", [PLAIN, BLOCKS])
def test_a_refused_item_has_its_position_in_the_whole_input(driver, law):
    with pytest.raises(InvalidItemError, match="'!' at position 1003"):
        list(driver(law, ["aa", "", "b" * 1001 + "!" + "a" * 1000]))


@every_driver
def test_empty_chunks_are_harmless(driver):
    assert list(driver(lines(), ["", "a\r", "", [], "\nb", ""])) == ["a", "b"]
    assert list(driver(lines(), [])) == []


@pulling_driver
def test_no_source_is_read_ahead(driver):
    read = []
    outputs = driver(BLOCKS, (read.append(n) or "a" for n in count()))
    assert read == []
    assert take(3, outputs) == ["a"] * 3
    assert read == [0, 1, 2]


@pulling_driver
def test_what_the_initial_state_gives_comes_before_any_read(driver):
    assert take(1, driver(checked(queue(initial=("x",))), map(pytest.fail, ["read"]))) == ["x"]


@pulling_driver
def test_nothing_is_read_after_finished(driver):
    chunks = iter(["a<", ">", "unread"])
    assert list(driver(until("<>"), chunks)) == ["a"]
    assert list(chunks) == ["unread"]
    once = checked(spec(1, lambda n, _: n, lambda n: (n, 0) if n else None, finished=(0).__eq__))
    assert list(driver(once, map(pytest.fail, ["read"]))) == [1]


@pulling_driver
def test_an_error_in_the_source_is_not_taken_for_its_end(driver):
    def broken():
        yield "a\nb"
        raise OSError

    assert outcome(driver(lines(), broken())) == (["a"], OSError)


def test_the_block_members_do_the_work():
    calls = []

    def counted(function):
        return lambda *arguments: calls.append(function) or function(*arguments)

    blocks = {"consume_block": _polite_block, "produce_block": _fussy_block}
    law = checked(queue(consume=counted(_polite), produce=counted(_fussy), **blocks))
    calls.clear()
    assert list(map(len, stream_chunks(law, ["ab" * 500, "ba"]))) == [1000, 2]
    assert calls == []


@pytest.mark.parametrize("chunks", [["a\nbcd", "e\n"], ["a", "\nbcde\n"], ["a\nbcde\n"]])
def test_patience_counts_items_in_a_row_however_they_are_cut(chunks):
    for patience, expected in (4, (["a"], StalledError)), (5, (["a", "bcde"], None)):
        assert outcome(stream(lines(), flat(chunks), patience=patience)) == expected
        assert outcome(flat(stream_chunks(lines(), chunks, patience=patience))) == expected


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="patience"):
        stream(lines(), "", patience=0)
    with pytest.raises(TypeError, match="a chunk is a sequence of items, not 97"):
        list(stream_chunks(lines(), b"a"))


def test_feed_gives_what_is_settled_and_keeps_an_error_for_the_next_call():
    feeder = Feeder(BLOCKS)
    assert feeder.feed("ab!a") == ["a", "b"]
    for call in lambda: feeder.feed("a"), lambda: list(feeder.close()):
        with pytest.raises(InvalidItemError, match="position 2"):
            call()


def test_feeding_after_close_is_an_error():
    feeder = Feeder(lines())
    feeder.feed("a")
    feeder.close()
    with pytest.raises(ValueError, match="closed"):
        feeder.feed("")
    assert [list(feeder.close()), list(feeder.close())] == [["a"], []]


def test_a_feeder_tells_when_it_is_finished():
    feeder = Feeder(until("."))
    assert (feeder.feed("a"), feeder.finished) == (["a"], False)
    assert (feeder.feed("b.c"), feeder.finished) == (["b"], True)
    assert feeder.feed("d") == list(feeder.close()) == []


def test_a_coalgebra_that_never_stops_neither_hangs_feed_nor_fills_memory():
    feeder = Feeder(ENDLESS)
    tracemalloc.start()
    try:
        for chunk in "ab", "a!b", "", "b":
            assert 65_536 <= len(feeder.feed(chunk)) < 100_000
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
    assert take(3, feeder.close()) == take(3, flat(stream_chunks(ENDLESS, repeat("a")))) == [1] * 3


def test_one_evidence_serves_many_threads():
    def run(n):
        return list(flat(stream_chunks(lines(), [f"{n}\r", "\n"] * 2000)))

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(run, range(16))) == [[str(n)] * 2000 for n in range(16)]


def test_a_bare_close_does_not_swallow_an_error():
    feeder = Feeder(regroup(5, 8, pad=False))
    assert feeder.feed([1]) == []
    with pytest.raises(InvalidItemError, match="not all zero"):
        feeder.close()
