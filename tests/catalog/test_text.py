"""`lines`, `split`, `until` and `regroup`, against oracles, under every cutting and driver."""

import base64
import csv
import io
from array import array
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DRIVERS, assert_every_cutting, cut, flat, some_cuttings, take, words

from metatyped import Feeder, InvalidItemError, LimitError, check_streaming, stream, stream_chunks
from metatyped._support.alphabet import BINARY, TEXT
from metatyped.catalog import byte_lines, lines, regroup, split, until
from metatyped.catalog._digits.regroup import Regroup
from metatyped.catalog._text.lines import Lines
from metatyped.catalog._text.model import checked
from metatyped.catalog._text.split import Split
from metatyped.catalog._text.until import Until

BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"


def io_lines(text):
    return [line.removesuffix("\n") for line in io.StringIO(text, newline=None)]


def str_split(text, delimiter):
    *pieces, last = text.split(delimiter)
    return pieces + [last] * bool(last)


def before_stop(text, stops):
    for end in range(len(text) + 1):
        if lengths := [len(stop) for stop in stops if text[:end].endswith(stop)]:
            return text[: end - max(lengths)]
    return text


def limited(pieces, limit):
    fit = next((n for n, piece in enumerate(pieces) if len(piece) > limit), len(pieces))
    return pieces[:fit], LimitError if fit < len(pieces) else None


def encoded(pieces):
    return [piece.encode() for piece in pieces]


def test_lines():
    for text in words("a\r\n", 5):
        assert_every_cutting(lines(), text, io_lines(text))
        assert_every_cutting(byte_lines(), text.encode(), encoded(io_lines(text)))
        assert_every_cutting(lines(limit=1), text, *limited(io_lines(text), 1))


def test_lines_with_their_ends():
    for text in words("a\r\n", 5):
        kept = list(io.StringIO(text, newline=""))
        fit, error = limited(io_lines(text), 1)
        assert_every_cutting(lines(keep_ends=True), text, kept)
        assert_every_cutting(byte_lines(keep_ends=True), text.encode(), encoded(kept))
        assert_every_cutting(lines(keep_ends=True, limit=1), text, kept[: len(fit)], error)


def test_csv_keeps_a_newline_in_a_quoted_field():
    rows = csv.reader(flat(stream_chunks(lines(keep_ends=True), ['"a\r', '\nb"\r\n'])))
    assert list(rows) == [["a\r\nb"]]


def test_only_three_things_end_a_line():
    for text in words("\f\r\n", 4):
        for keep_ends in False, True:  # `bytes.splitlines` does not cut at a form feed
            expected = [line.decode() for line in text.encode().splitlines(keep_ends)]
            assert_every_cutting(lines(keep_ends=keep_ends), text, expected)
    text = "a\v\f\x1c\x85\u2028\u2029b"
    assert_every_cutting(lines(), text, [text])


@pytest.mark.parametrize("delimiter", ["a", "aa", "ab", "aab", "aba"])
def test_split(delimiter):
    for text in words("ab", 6):
        pieces = str_split(text, delimiter)
        assert_every_cutting(split(delimiter), text, pieces)
        if len(text) < 6:
            assert_every_cutting(split(delimiter.encode()), text.encode(), encoded(pieces))
            assert_every_cutting(split(delimiter, limit=1), text, *limited(pieces, 1))


@pytest.mark.parametrize(
    "stops", [["ab"], ["aab"], ["b", "ab"], ["aba", "b"], ["abb", "ba", "aaa"]]
)
def test_until(stops):
    for text in words("ab", 5):
        expected = before_stop(text, stops)
        assert_every_cutting(until(*stops), text, expected)
        assert_every_cutting(until(*encoded(stops)), text.encode(), expected.encode())


@pytest.mark.parametrize(("bits", "letters", "encode"), [(6, BASE64, "b64"), (5, BASE32, "b32")])
def test_regroup(bits, letters, encode):
    for size in range(6):
        data = b"\xff\x00a\x80\x01"[:size]
        text = getattr(base64, f"{encode}encode")(data).decode().rstrip("=")
        groups = [letters.index(letter) for letter in text]
        assert_every_cutting(regroup(8, bits, pad=True), data, groups)
        assert_every_cutting(regroup(bits, 8, pad=False), groups, data)


@given(st.lists(st.sampled_from(["a" * 300, "é", "\r", "\n", "\r\n", "", "-", "--b"]), max_size=12))
def test_longer_inputs(chunks):
    text = "".join(chunks)
    for driver in DRIVERS.values():
        assert list(driver(lines(), chunks)) == io_lines(text)
        assert list(driver(split("--b"), chunks)) == str_split(text, "--b")
        assert "".join(driver(until("\r\n", "-é"), chunks)) == before_stop(text, ["\r\n", "-é"])


@pytest.mark.parametrize(
    ("transducer", "example"),
    [
        (Lines(TEXT, True, 10**6), "a\r\n\r\r\nb\n\n"),
        (Lines(BINARY, False, 3), "a\r\nabc\r\rabcd"),
        (Lines(TEXT, True, 2, "split"), "abcd\r\nabc\r\rab\n"),
        (Split(TEXT, "aba", 4), "cababaabcaba"),
        (Split(BINARY, b"--", 10**6), "-x---x--"),
        (Until(TEXT, ["abab", "bba", "aabab"]), "cabaabbcaababc"),
    ],
)
@pytest.mark.once
def test_the_transducers_pass_the_full_check(transducer, example):
    assert "every cutting" in repr(checked(transducer, example, effort=1))


@pytest.mark.parametrize(
    ("spec", "items"),
    [
        (Regroup(8, 5, pad=False), bytes(range(256))),
        (Regroup(3, 11, pad=True), range(-1, 9)),
    ],
)
@pytest.mark.once
def test_the_specifications_pass_the_full_check(spec, items):
    others = {name: getattr(spec, name, None) for name in ("flush", "flush_block", "same")}
    assert "consume_block" in repr(check_streaming(spec, items=items, **others))


@pytest.mark.parametrize(
    ("law", "whole", "outputs", "error"),
    [
        (lines(), "a\r\nb", ["a", "b"], None),
        (split(","), "x,y", ["x", "y"], None),
        (split("--B"), "x--By", ["x", "y"], None),
        (until("ab"), "xab", "x", None),
        (until("<end>"), "a<", "a<", None),
        (regroup(8, 6, pad=True), b"ab", [24, 22, 8], None),
        (regroup(5, 8, pad=False), [0, 4], [1], None),
        (regroup(5, 8, pad=False), [0, 5], [1], InvalidItemError),
        (regroup(4, 4, pad=True), [1, 16, 2], [1], InvalidItemError),
        (regroup(4, 4, pad=True), [1, -1, 2], [1], InvalidItemError),
        (regroup(4, 4, pad=True), [1, 2.0, 2], [1], InvalidItemError),
        (split(";", limit=1), "ab;", [], LimitError),
        (lines(), b"a\n", [], InvalidItemError),
        (byte_lines(), "a\n", [], InvalidItemError),
        (byte_lines(), array("H", [97, 10, 300]), [b"a"], InvalidItemError),
        (byte_lines(), memoryview(b"a\nb"), [b"a", b"b"], None),
        (lines(), ["a", "\n", "bc"], ["a"], InvalidItemError),
    ],
)
def test_inputs_that_trip_other_libraries(law, whole, outputs, error):
    assert_every_cutting(law, whole, outputs, error)


def test_no_more_is_held_back_than_must_be():
    assert "".join(Feeder(until("<end>")).feed("a<x")) == "a<x"
    stops = ["aba", "bb", "abbb"]
    for text in words("abc", 4):
        futures = [before_stop(text + more, stops) for more in words("abc", 3)]
        certain = max(n for n in range(5) if all(f[:n] == text[:n] for f in futures))
        assert "".join(Feeder(until(*stops)).feed(text)) == text[:certain]


def test_a_line_comes_out_at_its_cr():
    assert Feeder(lines()).feed("a\r") == ["a"]


def test_a_million_lines_in_one_chunk():
    assert sum(map(len, stream_chunks(byte_lines(), [b"a\n" * 1_000_000]))) == 1_000_000


@pytest.mark.parametrize("law", [byte_lines(), split(b"\r\n")])
def test_one_huge_line_in_small_chunks(law):
    assert list(flat(stream_chunks(law, [b"x" * 1024] * 4096))) == [b"x" * 2**22]


def test_the_default_limit_stops_an_endless_line():
    with pytest.raises(LimitError, match="67,108,864"):
        list(stream_chunks(byte_lines(), iter(lambda: b"x" * 2**22, None)))


@pytest.mark.parametrize(("source", "target"), list(product([1, 7, 64, 300], repeat=2)))
def test_any_sizes_of_group(source, target):
    ones = [2**source - 1] * target
    assert take(999, stream(regroup(source, target, pad=False), ones)) == [2**target - 1] * source


def test_a_long_delimiter_is_checked_too():
    delimiter = "-" * 30 + "".join(map(chr, range(48, 118)))
    assert list(flat(stream_chunks(split(delimiter), ["-" + delimiter + "x"]))) == ["-", "x"]


@pytest.mark.parametrize("width", range(1, 10))
def test_regroup_on_a_long_chunk(width):
    for size in [*range(20, 45), 1000]:
        data = Random(size).randbytes(size)
        bits = "".join(f"{byte:08b}" for byte in data)
        groups = [int(group.ljust(width, "0"), 2) for group in cut(bits, width)]
        assert list(flat(stream_chunks(regroup(8, width, pad=True), [data]))) == groups


def test_until_on_long_texts_and_many_stops():
    random = Random(0)
    for count in [1, 3, 40] * 30:
        stops = ["".join(random.choices("abc", k=random.randint(3, 8))) for _ in range(count)]
        text = "".join(random.choices("abcd", k=150))
        for chunks in some_cuttings(text, random):
            assert "".join(flat(stream_chunks(until(*stops), chunks))) == before_stop(text, stops)


def test_an_entry_works_whatever_the_size_of_its_arguments():
    assert list(stream_chunks(split("x" * 10_001), ["a" + "x" * 10_001 + "b"])) == [["a"], ["b"]]
    assert list(stream(regroup(1, 10_001, pad=True), [1])) == [1 << 10_000]
    assert sum(flat(stream_chunks(regroup(100_000, 1, pad=True), [[7]]))) == 3
    assert (
        "".join(stream(until(*(f"<{n}>" for n in range(10_000))), "a<10000><9999>")) == "a<10000>"
    )
    assert "small model" in repr(regroup(1, 10_001, pad=True))
    assert "small model" not in repr(regroup(8, 6, pad=True))


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: lines(limit=-1), ValueError, "limit"),
        (lambda: split(""), ValueError, "empty"),
        (lambda: split(1), TypeError, "str or bytes"),
        (lambda: until(), ValueError, "at least one"),
        (lambda: until("a", ""), ValueError, "empty"),
        (lambda: until("a", b"b"), TypeError, "all str or all bytes"),
        (lambda: regroup(0, 8, pad=True), ValueError, "at least 1 bit"),
    ],
)
def test_a_bad_argument_is_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
