"""`decompress` notices damage, keeps to its `window`, and calls each error by its cause."""

import bz2
import io
import lzma
import math
import signal
import sys
import zipfile
import zlib
from random import Random
from unittest.mock import Mock

import brotli
import pytest
from catalog.test_compression import LIBRARIES, SKIPPABLE, TEXT, packed, run, zstd
from support import cut, cuttings, output_of

from metatyped import Feeder, InvalidItemError, LimitError, TruncatedError
from metatyped.catalog import compress, decompress
from metatyped.catalog._compression import gzip_phases


def result(law, data):
    """The one result under every cutting of the first bytes, and under cuts throughout."""
    starts = ([*start[:-1], start[-1] + data[5:]] for start in cuttings(data[:5]))
    (found,) = {run(law, chunks) for chunks in [*starts, cut(data, 1), cut(data, 7)]}
    return found


@pytest.mark.parametrize("kind", ["gzip", "deflate", "bz2", "xz", "zstd"])
def test_no_flipped_bit_in_what_compress_writes_gives_wrong_bytes(kind):
    text = b"pears and plums, and a fig"
    data, _, _ = run(compress(kind, level=1), [text])
    for bit in range(8 * len(data)):
        damaged = (int.from_bytes(data) ^ 1 << bit).to_bytes(len(data))
        found, error, _ = run(decompress(kind), [damaged])
        assert error is not None or found == text


@pytest.mark.once
def test_zstd_keeps_its_levels_and_suits_http_up_to_level_19():
    for level in None, -5, 0, 19:
        data, _, _ = run(compress("zstd", level=level), [TEXT])
        peer = zstd.ZstdCompressor(level)
        assert data[5:-4] == (peer.compress(TEXT) + peer.flush())[5:]
        assert run(decompress("zstd", window=2**23), [data]) == (TEXT, None, None)
    data, _, _ = run(compress("zstd", level=20), [TEXT])
    assert run(decompress("zstd", window=2**23), [data])[1] is LimitError
    assert "From level 20" in compress.__doc__


def xz_with(position, byte):
    """A frame of "pear", with one byte of its block's header changed."""
    data = bytearray(lzma.compress(b"pear", preset=0))
    assert data[12:16] == b"\x02\x00\x21\x01"  # one filter, LZMA2, and then its dictionary's size
    data[position] = byte
    data[20:24] = zlib.crc32(data[12:20]).to_bytes(4, "little")
    return bytes(data)


def zstd_with(header):
    return bytes.fromhex(f"28b52ffd{header}210000") + b"pear"


WINDOWS = [
    ("zstd", zstd_with("0000"), 1024),
    ("zstd", zstd_with("005b"), 11 << 18),
    ("zstd", SKIPPABLE + zstd_with("0068"), 2**23),
    ("zstd", zstd_with("2004"), 4),
    ("zstd", zstd_with("e30000000004" + "00" * 7), 4),
    ("bz2", bz2.compress(b"pear", 3), 300_000),
    *[("br", brotli.compress(b"pear", lgwin=n), 2**n) for n in (10, 15, 16, 17, 18, 24)],
]


@pytest.mark.parametrize(("kind", "data", "asked"), WINDOWS, ids=range(len(WINDOWS)))
def test_a_header_may_ask_for_exactly_the_window(kind, data, asked):
    assert result(decompress(kind, window=asked), data) == (b"pear", None, None)
    found, error, message = result(decompress(kind, window=asked - 1), data)
    assert (found, error) == (b"", LimitError)
    assert message.endswith(f"more than {asked - 1:,} bytes: raise window=")


@pytest.mark.parametrize("size", [255, 256, 65_791, 65_792])
def test_a_single_segment_of_zstd_asks_for_its_size(size):
    data = zstd.compress(bytes(size))
    assert result(decompress("zstd", window=size), data) == (bytes(size), None, None)
    assert result(decompress("zstd", window=size - 1), data)[:2] == (b"", LimitError)


@pytest.mark.parametrize(("kind", "data"), [("xz", xz_with(16, 38)), ("zstd", zstd_with("00a8"))])
def test_a_long_window_has_to_be_allowed_in_every_frame(kind, data):
    data = packed(kind, b"a ") + data
    for law in decompress(kind), decompress(kind, window=2**31 - 2**16):
        found, error, message = result(law, data)
        assert (found, error, "window=" in message) == (b"a ", LimitError, True)
    for window in 2**31, math.inf:
        assert run(decompress(kind, window=window), [data]) == (b"a pear", None, None)


def test_the_default_window_is_128_mib_and_a_bad_one_is_refused():
    for kind, data in ("xz", xz_with(16, 30)), ("zstd", zstd_with("0088")):
        assert run(decompress(kind), [data]) == (b"pear", None, None)
    for kind, data in ("xz", xz_with(16, 31)), ("zstd", zstd_with("0089")):
        assert run(decompress(kind), [data])[1] is LimitError
    assert run(decompress("gzip", window=0), [packed("gzip", b"a")]) == (b"a", None, None)
    with pytest.raises(ValueError, match="window is a number of bytes"):
        decompress("xz", window=-1)


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("a"), data)
    return file.getvalue()


OTHERS = {
    **{kind: packed(kind, b"pear") for kind in LIBRARIES if kind != "br"},
    "legacy .lzma": lzma.compress(b"pear", lzma.FORMAT_ALONE),
    "zip": zipped(b"pear"),
    # "pear", from the commands `compress`, `lz4` and `lzip`
    "Unix .Z": bytes.fromhex("1f9d9070ca849103"),
    "lz4": bytes.fromhex("04224d186440a7040000807065617200000000f0dec159"),
    "lzip": bytes.fromhex(
        "4c5a4950010c0038194849a64f8afffffb15e000bd3c8ac604000000000000002800000000000000"
    ),
}


@pytest.mark.parametrize("kind", LIBRARIES)
def test_another_format_is_called_by_its_name(kind):
    for name, data in OTHERS.items():
        if name != kind:
            _, error, message = result(decompress(kind), data)
            assert message.endswith(f"expected {kind} data, but this starts like {name} data")
            assert error in (InvalidItemError, TruncatedError)


def test_a_later_frame_in_another_format_is_named_at_its_place():
    first = packed("gzip", b"a") + b"\0"
    found, _, message = result(decompress("gzip"), first + OTHERS["xz"])
    assert (found, f"position {len(first)}:" in message, "like xz" in message) == (b"a", True, True)


@pytest.mark.parametrize("kind", ["gzip", "bz2", "zstd"])
def test_part_of_a_signature_is_plain_bad_data(kind):
    for data in b"\xfd", b"\xfd7zXZ", b"\xfd7zXZ!":
        _, error, message = result(decompress(kind), data)
        assert (error, "starts like" in message) == (InvalidItemError, False)
        assert message.startswith("invalid item 253 at position 0:")
    with pytest.raises(InvalidItemError):  # no more input is awaited
        Feeder(decompress(kind)).feed(b"\xfd7!")


def test_good_data_may_start_like_another_format():
    data = b"(\xb5\x2f\x4a\xd0" + bytes(0x2FB5) + b"\3\0"  # three bytes of zstd's signature
    assert run(decompress("deflate"), cut(data, 2)) == (zlib.decompress(data, -15), None, None)
    assert result(decompress("deflate"), data[:9])[1] is TruncatedError


def with_a_dictionary(kind):
    if kind == "deflate":
        deflater = zlib.compressobj(zdict=TEXT)
        return deflater.compress(TEXT) + deflater.flush()
    samples = [Random(n).randbytes(8).hex().encode() * 9 for n in range(99)]
    return zstd.compress(TEXT, zstd_dict=zstd.train_dict(samples, 999))


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        ("deflate", with_a_dictionary("deflate"), "needs a dictionary"),
        ("zstd", with_a_dictionary("zstd"), "needs a dictionary"),
        ("xz", xz_with(14, 0x7E), "needs a filter"),
        ("zstd", zstd_with("00b0"), "needs a larger window than the library"),
        ("br", bytes.fromhex("111e0600027065617203"), "needs a larger window than the library"),
    ],
    ids=range(5),
)
def test_good_data_that_the_library_cannot_read_is_not_called_damaged(kind, data, cause):
    found, error, message = result(decompress(kind, window=math.inf), data)
    assert (found, error, cause in message) == (b"", InvalidItemError, True)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such timer")
@pytest.mark.parametrize("error", [TimeoutError, OSError])
def test_a_signal_handlers_error_during_bz2_is_not_damage(error):
    def handler(signal_number, frame):
        if frame.f_code.co_qualname == "_Bz2Decompressor.decompress":
            signal.setitimer(signal.ITIMER_PROF, 0)
            raise error("too slow")

    law, data = decompress("bz2"), bz2.compress(Random(0).randbytes(50_000))
    before = signal.signal(signal.SIGPROF, handler)
    signal.setitimer(signal.ITIMER_PROF, 0.001, 0.001)
    try:
        with pytest.raises(error, match="too slow"):
            run(law, [data] * 500)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_lack_of_memory_is_not_damage():
    frames = {
        "zstd": zstd_with("0088"),
        "xz": xz_with(16, 30),
        "br": brotli.compress(bytes(17_000_000), quality=2, lgwin=24),
    }
    code = f"""
import pathlib, resource
from metatyped import stream_chunks
from metatyped.catalog import decompress
jobs = [(decompress(kind), data) for kind, data in {frames!r}.items()]
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 4_000_000,) * 2)
for law, data in jobs:
    try:
        for batch in stream_chunks(law, [data], into=bytes):
            pass
    except MemoryError:
        print("MemoryError")
"""
    assert output_of(code).split() == ["MemoryError"] * 3


def test_a_lack_of_memory_in_zlib_is_not_damage():
    inflater = Mock()
    inflater.copy().decompress.side_effect = zlib.error("Error -4 while decompressing data")
    with pytest.raises(MemoryError):
        gzip_phases._Body(inflater).read(b"pear")
