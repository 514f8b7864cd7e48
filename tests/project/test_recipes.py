"""The recipes get copied, so their functions are tested against peers, under many cuttings."""

import asyncio
import bz2
import csv
import gzip
import io
import json
import lzma
import re
import tracemalloc
import zlib
from contextlib import chdir, redirect_stdout
from random import Random
from types import SimpleNamespace

import pytest
from catalog.test_compression import SKIPPABLE, zstd
from project.test_manual import program
from support import DRIVERS, assert_every_cutting, cut, drain, flat, outcome, some_cuttings, source

from metatyped import Feeder, TruncatedError, astream_chunks, stream_chunks
from metatyped.catalog import Mark


@pytest.fixture(scope="module")
def recipes(tmp_path_factory):
    names = {"__name__": __name__}
    with chdir(tmp_path_factory.mktemp("recipes")), redirect_stdout(io.StringIO()):
        exec(program("recipes"), names)
    return SimpleNamespace(**names)


def test_every_line_is_an_order_or_a_bad_line_with_its_number(recipes):
    good = b'{"item": "a", "count": 1}'
    bad = [b"{oops", b"\xff", b'{"item": "a", "count": true}', good + good, b"[" * 5_000]
    for end in b"\n", b"\r\n":
        data = b"\xef\xbb\xbf" + end.join([good, b"", *bad, b" ", good])
        for chunks in some_cuttings(data, Random(0), count=2):
            first, *others, last = DRIVERS["Feeder"](recipes.orders, chunks)
            assert first == last == recipes.Order("a", 1)
            assert [(other.number, other.line) for other in others] == list(enumerate(bad, 3))
    expected = [recipes.BadLine(n, b"%d" % n, "not an order") for n in (2, 3)]
    assert_every_cutting(recipes.orders, b"\r\n2\r\n3", expected)


def as_pzstd_does(data):
    return SKIPPABLE + zstd.compress(data)


@pytest.mark.parametrize(
    "pack",
    [bytes, gzip.compress, bz2.compress, lzma.compress, zstd.compress, as_pzstd_does],
)
def test_the_first_bytes_choose_the_decompressor(recipes, pack):
    data = pack(b"[1]\n") + pack(b'"BZh"')
    for chunks in [data], cut(data, 1), *([data[:at], data[at:]] for at in range(1, 8)):
        for driver in DRIVERS.values():
            assert list(driver(recipes.any_records, chunks)) == [[1], "BZh"]
    assert outcome(DRIVERS["Feeder"](recipes.any_records, [data[:-1]]))[1] is TruncatedError


def test_input_shorter_than_a_signature_is_not_compressed(recipes):
    assert_every_cutting(recipes.any_records, b"", [])
    assert_every_cutting(recipes.any_records, b"[1] 2", [[1], 2])
    assert Feeder(recipes.any_records).feed(b"[]") == [[]]


def test_each_compressed_message_can_be_read_at_once(recipes):
    messages = [b"pear", b"", Random(0).randbytes(70_000), b"pear"]
    sent = list(DRIVERS["Feeder"](recipes.live_gzip, [messages]))
    assert list(map(zlib.decompressobj(31).decompress, sent)) == [*messages, b""]
    assert gzip.decompress(b"".join(sent)) == b"".join(messages)
    assert_every_cutting(recipes.live_gzip, messages, sent)


def test_thoughts_are_dropped_as_by_re(recipes):
    random, words = Random(0), ["<think>", "</think>", "<", "<thi", "</thi", "nk>", "a"]
    for _ in range(60):
        text = "".join(random.choices(words, k=random.randrange(8)))
        expected = re.sub(r"<think>.*?(?:</think>|$)", "", text)
        for chunks in some_cuttings(text, random, count=1):
            assert "".join(flat(stream_chunks(recipes.without_thoughts, chunks))) == expected
    assert_every_cutting(recipes.without_thoughts, "a<think>b", "a")


def test_an_endless_thought_is_not_kept(recipes):
    feeder = Feeder(recipes.without_thoughts)
    assert feeder.feed("a<think>") == ["a"]
    tracemalloc.start()
    try:
        assert not any(feeder.feed(f"{n:1000}</thin") for n in range(200))
        assert tracemalloc.get_traced_memory()[0] < 50_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("stops", [["ab", "b.", "abb"], ["abb", "ab", "b"], ["."]])
def test_the_first_stop_is_named(recipes, stops):
    random, law = Random(0), recipes.stopping_at(*stops)
    for _ in range(15):
        text = "".join(random.choices("aab.", k=5))
        found = [(text.find(stop), n) for n, stop in enumerate(stops) if stop in text]
        if found:
            at, n = min(found)
            assert_every_cutting(law, text, [*text[:at], Mark(stops[n])])
        else:
            assert_every_cutting(law, text, text)


def test_nothing_is_awaited_after_a_stop(recipes):
    feeder = Feeder(recipes.stopping_at("END", "Q:"))
    assert (feeder.feed("aQ:"), feeder.finished) == (["a", Mark("Q:")], True)


def test_a_cached_check_runs_once_and_not_at_start_up(recipes):
    assert recipes.speech_law.cache_info().misses == 0
    assert recipes.speech_law() is recipes.speech_law()
    assert_every_cutting(recipes.speech_law(), "a<think>b", "a")


def test_half_an_asgi_body_is_an_error(recipes):
    def received(last):
        first = {"type": "http.request", "body": b"[1] 2", "more_body": True}
        body = recipes.body(source([first, last]).__anext__)
        return outcome(flat(drain(astream_chunks(recipes.records, body))))

    assert received({"type": "http.request", "body": b"3"}) == ([[1], 23], None)
    assert received({"type": "http.disconnect"}) == ([[1]], ConnectionError)


def test_resuming_at_any_offset_gives_the_rest(recipes):
    values = [{"n": n, "é": "x" * (n * 997 % 9_000)} for n in range(40)]
    file = io.BytesIO("\r\n\n".join(json.dumps(v, ensure_ascii=False) for v in values).encode())
    found = list(recipes.resumed(file, 0))
    assert [value for value, _ in found] == values
    for count, (_, offset) in enumerate(found, 1):
        assert list(recipes.resumed(file, offset)) == found[count:]


def test_the_csv_stage_is_the_csv_module(recipes):
    random, whole = Random(0), 0
    for _ in range(300):
        text = "".join(random.choices(["a", ",", '"', '""', "\n", "\r\n", "\r", '5"'], k=9))
        rows = list(csv.reader(io.StringIO(text, newline="")))
        is_open = list(csv.reader(io.StringIO(text + "\nend", newline="")))[-1] != ["end"]
        expected = (rows[:-1], TruncatedError) if is_open else (rows, None)
        whole += not is_open
        for chunks in some_cuttings(text.encode(), random, count=1):
            for driver in DRIVERS.values():
                assert outcome(driver(recipes.csv_stage, chunks)) == expected, text
    assert 50 < whole < 250


def test_a_response_shows_no_part_of_a_secret(recipes):
    async def broken():
        yield b"it is hunter"
        raise ConnectionError

    def sent_for(upstream, sent):
        async def send(message):
            sent.append(message)

        asyncio.run(recipes.respond(send, upstream, ["hunter2", "clé"]))
        return b"".join(message.get("body", b"") for message in sent)

    for size in range(1, 9):
        assert sent_for(source(cut("a clé, hunter2".encode(), size)), []) == b"a ***, ***"
    sent = []
    with pytest.raises(ConnectionError):
        sent_for(broken(), sent)
    assert [(message["body"], message["more_body"]) for message in sent[1:]] == [(b"it is ", True)]
