"""The converters in `examples/`, against independent results, under every cutting."""

import struct
from itertools import groupby

import pytest
from examples import frames, run_length, utf8
from support import ROOT, assert_every_cutting, python, words


def test_run_length_is_groupby():
    for word in words("ab", 5):
        runs = [(letter, len(list(run))) for letter, run in groupby(word)]
        assert_every_cutting(run_length.law, word, runs)


def test_frames_undo_struct():
    payloads = [b"hi", b"", b"\0"]
    data = b"".join(struct.pack(">H", len(payload)) + payload for payload in payloads)
    assert_every_cutting(frames.law, data, payloads)
    assert_every_cutting(frames.law, data[:-1], payloads[:-1], ValueError)


def test_utf8_is_decode():
    assert_every_cutting(utf8.law, "é€😀".encode(), "é€😀")


@pytest.mark.parametrize("bad", [b"\xe2\x82", b"\x80z", b"\xc0\x80", b"\xed\xa0\x80", b"\xe2zzz"])
def test_bad_utf8_is_refused_after_the_good(bad):
    assert_every_cutting(utf8.law, "aé".encode() + bad, "aé", UnicodeDecodeError)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("run_length", "[[('a', 3)], [('b', 2)], [('c', 1)]]"),
        ("frames", "[] [b'hi'] [b''] []"),
        ("utf8", r"[['a'], ['\u20ac']]"),
        ("two_at_a_time", "[19, 22, 5, 46]"),
        ("sextets", "[19, 22, 5, 46]\nno evidence, no run"),
    ],
)
def test_an_example_runs(name, printed):
    assert python(ROOT / f"tests/examples/{name}.py").stdout.strip() == printed
