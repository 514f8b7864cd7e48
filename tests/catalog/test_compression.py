"""`compress`, and the other kinds of `decompress`, against their libraries and commands."""

import bz2
import gzip
import lzma
import shutil
import subprocess
import sys
import zlib
from random import Random

import brotli
import pytest
from support import DRIVERS, cut, output_of, some_cuttings

from metatyped import Feeder, InvalidItemError, LimitError, TruncatedError, stream_chunks
from metatyped.catalog import compress, decompress
from metatyped.draw import trace

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

LIBRARIES = {"gzip": gzip, "deflate": zlib, "bz2": bz2, "xz": lzma, "zstd": zstd, "br": brotli}
FRAMED = ["bz2", "xz", "zstd", "br"]
COMMANDS = {"gzip": "gzip", "bz2": "bzip2", "xz": "xz", "zstd": "zstd", "br": "brotli"}
TEXT = b"".join(b"%d pears, " % (n * n % 17) for n in range(30)) + b"z" * 600
LARGE = Random(0).randbytes(90_000).hex().encode() + bytes(700_000)


def packed(kind, data):
    return brotli.compress(data, quality=4) if kind == "br" else LIBRARIES[kind].compress(data)


def run(law, chunks):
    """The bytes, and the error's class and message."""
    found = []
    try:
        found.extend(stream_chunks(law, chunks, into=bytes))
    except (ValueError, LimitError) as error:
        return b"".join(found), type(error), str(error)
    return b"".join(found), None, None


@pytest.mark.parametrize("kind", LIBRARIES)
def test_good_data_under_every_driver_and_in_any_letter_case(kind):
    for chunks in some_cuttings(packed(kind, TEXT), Random(0), count=2):
        for driver in DRIVERS.values():
            assert bytes(driver(decompress(kind.upper()), chunks)) == TEXT
    data = packed(kind, LARGE)
    for size in 1_400, 65_537, len(data):
        assert run(decompress(kind), cut(data, size)) == (LARGE, None, None)


def test_x_gzip_is_gzip():
    assert run(decompress("X-Gzip"), [gzip.compress(b"a")]) == (b"a", None, None)


SKIPPABLE = b"\x5a\x2a\x4d\x18\3\0\0\0abc"


@pytest.mark.parametrize(
    ("kind", "between"), [("bz2", b""), ("xz", b""), ("xz", bytes(8)), ("zstd", SKIPPABLE)]
)
def test_every_frame_is_read(kind, between):
    data = between.join(
        [packed(kind, LARGE[-300_000:]), packed(kind, b""), packed(kind, b"b"), b""]
    )
    for chunks in some_cuttings(data, Random(0)):
        assert run(decompress(kind), chunks) == (LARGE[-300_000:] + b"b", None, None)


@pytest.mark.parametrize("kind", FRAMED)
def test_truncated_data_gives_one_result_under_every_cutting(kind):
    random = Random(0)
    small, large = packed(kind, TEXT), packed(kind, LARGE)
    cases = [(small[:at], some_cuttings(small[:at], random, 1)) for at in range(1, len(small))]
    for at in len(large) // 2, len(large) - 9, len(large) - 1:
        cases.append((large[:at], [cut(large[:at], size) for size in (997, 65_537, at)]))
    for data, cuttings in cases:
        ((found, error, message),) = {run(decompress(kind), chunks) for chunks in cuttings}
        assert TEXT.startswith(found) or LARGE.startswith(found)
        assert (error, f"position {len(data)}" in message) == (TruncatedError, True)


@pytest.mark.parametrize("kind", FRAMED)
def test_damaged_data_fares_as_in_the_library(kind):
    random, data = Random(0), packed(kind, TEXT)
    for at in range(len(data)):
        damaged = bytearray(data)
        damaged[at] ^= 1 << random.randrange(8)
        results = [run(decompress(kind), c) for c in some_cuttings(bytes(damaged), random, 1)]
        longest = max((found for found, _, _ in results), key=len)
        assert all(longest.startswith(found) for found, _, _ in results)
        try:
            expected = LIBRARIES[kind].decompress(bytes(damaged))
        except (OSError, ValueError, lzma.LZMAError, zstd.ZstdError, brotli.error):
            assert None not in [error for _, error, _ in results]
        else:
            assert set(results) == {(expected, None, None)}


@pytest.mark.parametrize(
    ("kind", "tail"), [("bz2", b"junk"), ("xz", b"\0\0junk"), ("zstd", b"junk"), ("br", b"junk")]
)
def test_other_data_after_the_last_frame_is_refused(kind, tail):
    data = packed(kind, b"a") + tail * 4
    for size in 1, 999:
        assert run(decompress(kind), cut(data, size))[1] is InvalidItemError


@pytest.mark.parametrize("kind", LIBRARIES)
def test_empty_input_fares_as_in_the_library(kind):
    _, error, _ = run(decompress(kind), [])
    assert error is (None if kind in ("gzip", "bz2") else TruncatedError)


@pytest.mark.parametrize("kind", FRAMED)
@pytest.mark.parametrize("text", [b"pear", bytes(700_000)], ids=len)
def test_single_leaves_what_follows_unread(kind, text):
    data = (SKIPPABLE if kind == "zstd" else b"") + packed(kind, text) + b"\0TAIL"
    for chunks in map(iter, some_cuttings(data, Random(0))):
        feeder, found = Feeder(decompress(kind, single=True)), b""
        while not feeder.finished:
            found += feeder.feed(b"" if feeder.pending else next(chunks), into=bytes)
        assert (found, feeder.unread() + b"".join(chunks)) == (text, b"\0TAIL")


@pytest.mark.parametrize("kind", LIBRARIES)
def test_a_bomb_comes_in_bounded_blocks_and_stops_at_the_limit(kind):
    data = packed(kind, bytes(3_000_000))
    sizes = list(map(len, stream_chunks(decompress(kind), [data], into=bytes)))
    assert (sum(sizes), max(sizes) <= 1 << 18) == (3_000_000, True)
    for size in 1, 10_000:
        assert run(decompress(kind, limit=300_001), cut(data, size))[:2] == (
            bytes(300_001),
            LimitError,
        )
    assert run(decompress(kind, limit=3_000_000), [data])[1] is None
    assert run(decompress(kind, limit=0), [data])[:2] == (b"", LimitError)


@pytest.mark.parametrize("kind", LIBRARIES)
@pytest.mark.parametrize("text", [b"", LARGE[:200_001]], ids=len)
def test_compress_gives_the_same_bytes_under_every_cutting(kind, text):
    law = compress(kind, level=1)
    ((data, error, _),) = {run(law, cut(text, size)) for size in (999, 65_536, 65_537, 10**6)}
    assert (LIBRARIES[kind].decompress(data), error) == (text, None)


@pytest.mark.parametrize("kind", LIBRARIES)
def test_runs_of_one_evidence_share_no_codec(kind):
    law = compress(kind) | decompress(kind)
    for driver in DRIVERS.values():
        assert bytes(driver(law, [TEXT[:9], TEXT[9:]])) == TEXT


def test_a_level_matters_and_is_checked():
    assert run(compress("deflate", level=9), [TEXT])[0] == zlib.compress(TEXT, 9)
    assert run(compress("deflate", level=0), [TEXT])[0] != zlib.compress(TEXT)
    with pytest.raises(ValueError, match="from 1 to 9, not 10"):
        compress("bz2", level=10)
    with pytest.raises(ValueError, match="one of 'gzip'"):
        compress("zip")


@pytest.mark.parametrize("kind", COMMANDS)
def test_the_commands_agree(kind):
    if shutil.which(COMMANDS[kind]) is None:
        pytest.skip(f"{COMMANDS[kind]} is not installed")

    def command(flags, data):
        done = subprocess.run([COMMANDS[kind], flags], input=data, capture_output=True, check=True)
        return done.stdout

    assert command("-dc", run(compress(kind, level=1), cut(LARGE, 9_999))[0]) == LARGE
    frames = 1 if kind == "br" else 2
    data = command("-1c", LARGE) * frames
    assert run(decompress(kind), cut(data, 9_999)) == (LARGE * frames, None, None)


def test_evidence_has_the_caveat_and_shows_no_states():
    assert "on damaged input" in repr(decompress("xz"))
    assert "on damaged input" not in repr(decompress("gzip"))
    with pytest.raises(TypeError):
        trace(decompress("xz"), b"")


def test_a_missing_library_names_the_extra():
    code = """
import sys
sys.modules.update(dict.fromkeys(["brotli", "backports", "compression"]))
from metatyped.catalog import compress, decompress
for entry in compress, decompress:
    for kind in "br", "zstd":
        try:
            entry(kind)
        except ModuleNotFoundError as error:
            print("extra `codecs`" in str(error))
"""
    assert output_of(code).split() == ["True"] * 4
