"""`decompress`, against `gzip` and `zlib`, on good, truncated and damaged data."""

import gzip
import struct
import zlib
from random import Random

import pytest
from support import DRIVERS, cut, flat, some_cuttings

from metatyped import Feeder, InvalidItemError, TruncatedError, stream_chunks
from metatyped._support.alphabet import BINARY
from metatyped.catalog import blocks, decompress
from metatyped.catalog._compression import gzip_phases
from metatyped.catalog._compression.decompress import Decompress
from metatyped.catalog._compression.formats import format_named
from metatyped.catalog._text.model import checked

TEXT = b"".join(b"%d pears, " % (n * n % 17) for n in range(30)) + b"z" * 600


def raw(data, level=6):
    return zlib.compress(data, level, wbits=-15)


def member(data, flags=0):
    """A gzip member with the optional fields that these flags announce."""
    fields = {4: b"\3\0a\0b", 8: b"name\0", 16: b"note\0"}
    header = b"\x1f\x8b\x08%c123456" % flags + b"".join(v for k, v in fields.items() if flags & k)
    if flags & 2:
        header += struct.pack("<H", zlib.crc32(header) & 0xFFFF)
    return header + raw(data) + struct.pack("<II", zlib.crc32(data), len(data))


def run(law, chunks):
    """The bytes, and the error's class and position."""
    found = bytearray()
    try:
        for batch in stream_chunks(law, chunks):
            found += bytes(batch)
    except (InvalidItemError, TruncatedError) as error:
        return bytes(found), type(error), error.position
    return bytes(found), None, None


def by_zlib(data):
    """As `decompress("deflate")` is defined."""
    wrapped = len(data) > 1 and data[0] & 0x8F == 8 and int.from_bytes(data[:2]) % 31 == 0
    inflater = zlib.decompressobj(15 if wrapped else -15)
    found = inflater.decompress(data)
    if not inflater.eof or inflater.unused_data.strip(b"\0"):
        raise EOFError
    return found


GOOD = [
    ("gzip", b""),
    ("gzip", gzip.compress(b"a") + gzip.compress(b"b")),
    ("gzip", member(TEXT, 30) + b"\0\0" + member(b"", 0xE1) + b"\0"),
    *[("gzip", member(b"pear", flags)) for flags in (2, 4, 8, 16)],
    ("deflate", zlib.compress(TEXT)),
    ("deflate", zlib.compress(TEXT, wbits=9) + b"\0"),
    ("deflate", raw(TEXT)),
    ("deflate", raw(b"pear", 0)),
    ("deflate", b"\x08\x01\0\xfe\xffa" + raw(b"b")),  # raw, though it starts like a zlib header
]
PEERS = {"gzip": gzip.decompress, "deflate": by_zlib}


@pytest.mark.parametrize(("kind", "data"), GOOD, ids=range(len(GOOD)))
def test_good_data_gives_what_the_standard_library_does(kind, data):
    for chunks in some_cuttings(data, Random(0)):
        for driver in DRIVERS.values():
            assert bytes(driver(decompress(kind), chunks)) == PEERS[kind](data)


@pytest.mark.parametrize("room", [1 << 18, 7])
@pytest.mark.parametrize(("kind", "data"), GOOD[1:], ids=range(1, len(GOOD)))
def test_bad_data_is_refused_alike_under_every_cutting(kind, data, room, monkeypatch):
    monkeypatch.setattr(gzip_phases._Body.read, "__defaults__", (room,))
    random, law = Random(0), decompress(kind)
    for at in range(len(data)):
        damaged = bytearray(data)
        damaged[at] ^= 1 << random.randrange(8)
        for bad in data[:at], bytes(damaged):
            cuttings = some_cuttings(bad, random, count=1)
            ((found, error, _),) = {run(law, chunks) for chunks in cuttings}
            try:
                expected = PEERS[kind](bad)
            except (EOFError, zlib.error, gzip.BadGzipFile):
                assert error is not None
            else:
                assert (found, error) == (expected, None)
        found, error, position = run(law, [data[:at]])
        assert PEERS[kind](data).startswith(found)
        assert (error, position) in [(TruncatedError, at), (None, None)]


def test_all_outputs_come_before_a_bad_checksum_or_tail():
    data = member(TEXT)
    wrong = data[:-8] + bytes(8)
    assert run(decompress("gzip"), [wrong]) == (TEXT, InvalidItemError, len(data) - 8)
    assert run(decompress("gzip"), [data + b"\0x"]) == (TEXT, InvalidItemError, len(data) + 1)
    data = zlib.compress(TEXT)
    assert run(decompress("deflate"), [data[:-1] + b"?"]) == (TEXT, InvalidItemError, len(data) - 1)
    assert run(decompress("deflate"), [data + b"x"]) == (TEXT, InvalidItemError, len(data))


@pytest.mark.parametrize("wbits", [31, 15, -15])
def test_a_flushed_event_comes_at_once(wbits):
    deflater = zlib.compressobj(wbits=wbits)
    data = deflater.compress(b"data: hi\n\n") + deflater.flush(zlib.Z_SYNC_FLUSH)
    feeder = Feeder(decompress("gzip" if wbits == 31 else "deflate"))
    assert bytes(feeder.feed(data)) == b"data: hi\n\n"


@pytest.mark.parametrize("wbits", [31, 15, -15])
@pytest.mark.parametrize("text", [b"pear", bytes(1 << 18), bytes(700_000)], ids=len)
def test_single_leaves_what_follows_unread(wbits, text):
    data = zlib.compress(text, wbits=wbits) + b"\0TAIL"
    law = decompress("gzip" if wbits == 31 else "deflate", single=True) | blocks(bytes, 1 << 20)
    for chunks in map(iter, some_cuttings(data, Random(0))):
        feeder, found = Feeder(law), []
        while not feeder.finished:
            found += feeder.feed(b"" if feeder.pending else next(chunks))
        assert (found, feeder.unread() + b"".join(chunks)) == ([text], b"\0TAIL")


def test_blocks_are_bounded_however_far_the_input_expands():
    batches = stream_chunks(decompress("gzip"), [gzip.compress(bytes(3_000_000))])
    sizes = list(map(len, batches))
    assert (sum(sizes), max(sizes)) == (3_000_000, 1 << 18)


def test_a_large_input_in_one_chunk_or_many():
    text = Random(0).randbytes(100_000).hex().encode()
    data = gzip.compress(text) * 2
    for size in 1_400, 65_537, len(data):
        assert bytes(flat(stream_chunks(decompress("gzip"), cut(data, size)))) == text * 2


@pytest.mark.once
@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize(("kind", "data"), [GOOD[3], GOOD[-1]], ids=["gzip", "deflate"])
def test_the_laws_hold_under_a_harder_check(kind, data, single):
    law = checked(
        Decompress(BINARY, format_named(kind), single), data.decode("latin-1"), effort=0.1
    )
    assert "every cutting of 1 example" in repr(law)


def test_a_wrong_header_checksum_fares_as_in_this_pythons_gzip():
    data = bytes.fromhex("1f8b08020000000000ff0000cbc80400ac2a93d802000000")
    try:
        expected = gzip.decompress(data), None, None
    except gzip.BadGzipFile:
        expected = b"", InvalidItemError, 10
    assert {run(decompress("gzip"), cut(data, size)) for size in (1, 5, 99)} == {expected}
