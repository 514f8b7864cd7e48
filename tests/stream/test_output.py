"""`into=`, `stream_file` and `open_stream`."""

import csv
import gzip
import io
import os
import shutil
import socket
import tarfile
import tracemalloc
from itertools import repeat

import pytest
from stream.test_nothing_lost import Flaky
from support import cut, cuttings, drain, outcome, source

from metatyped import (
    Feeder,
    InvalidItemError,
    LimitError,
    MisuseError,
    TruncatedError,
    astream_chunks,
    open_stream,
    stream_chunks,
    stream_file,
)
from metatyped.catalog import byte_lines, decode, decompress, each, encode, lines, mask, regroup


def _fed(law, chunks, into):
    feeder = Feeder(law)
    yield from filter(None, (feeder.feed(chunk, into=into) for chunk in chunks))
    yield from feeder.close(into=into)


JOINING = {
    "stream_chunks": lambda law, chunks, into: stream_chunks(law, chunks, into=into),
    "patience": lambda law, chunks, into: stream_chunks(law, chunks, into=into, patience=99),
    "astream_chunks": lambda law, chunks, into: drain(
        astream_chunks(law, source(chunks), into=into)
    ),
    "Feeder": _fed,
}


@pytest.mark.parametrize("driver", JOINING.values(), ids=JOINING)
@pytest.mark.parametrize(
    ("law", "whole", "expected", "error"),
    [
        (decode(), "né€".encode(), "né€", None),
        (decode(), b"ab\xffc", "ab", InvalidItemError),
        (lines(), "\na\n\nbc", "abc", None),
        (encode(), "né", "né".encode(), None),
        (byte_lines(), b"a\n\nbc", b"abc", None),
        (regroup(4, 8, pad=False), [6, 1, 6, 2], b"ab", None),
        (each(lambda n: bytearray(b"x") if n else 97), [0, 1, 0], b"axa", None),
        (each(lambda n: "a" if n else 7), [1, 1, 0, 1], "aa", TypeError),
        (each(int), [97, 256, 98], b"a", TypeError),
        (decode(), b"ab", b"", TypeError),
    ],
)
def test_into_joins_the_same_outputs_under_every_cutting(driver, law, whole, expected, error):
    for chunks in cuttings(whole):
        batches, found_error = outcome(driver(law, chunks, type(expected)))
        assert all(batch and type(batch) is type(expected) for batch in batches)
        assert (expected[:0].join(batches), found_error) == (expected, error)


def test_into_is_prompt_and_may_change_from_call_to_call():
    feeder = Feeder(mask(["secret"]))
    assert [feeder.feed("a sec", into=str), feeder.feed("ret b"), feeder.feed("s", into=str)] == [
        "a ",
        list("*** b"),
        "",
    ]
    assert list(feeder.close(into=str)) == ["s"]
    with pytest.raises(MisuseError, match="another into"):
        feeder.close()
    with pytest.raises(TypeError, match="into is the type str"):
        stream_chunks(lines(), [], into=list)


def test_a_wrong_argument_does_not_harm_a_feeder():
    feeder = Feeder(lines())
    for arguments, options in ((None,), {}), (("a",), {"into": list}):
        with pytest.raises(TypeError):
            feeder.feed(*arguments, **options)
    assert feeder.feed("b\n") == ["b"]


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_pipe_gives_each_line_as_it_comes(buffering):
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb", buffering) as file:
        outputs = stream_file(byte_lines(), file)
        os.write(writing, b"one\ntw")
        assert next(outputs) == b"one"
        os.write(writing, b"o")
        os.close(writing)
        assert list(outputs) == [b"two"]


def test_a_socket_file_is_prompt_and_a_reset_gives_no_half_line():
    ours, theirs = socket.socketpair()
    with ours, ours.makefile("rb") as file:
        ours.settimeout(30)
        outputs = stream_file(byte_lines(), file)
        theirs.sendall(b"one\npay 10")
        assert next(outputs) == b"one"
        ours.sendall(b"never read")  # so that the close is a reset
        theirs.close()
        errors = [ConnectionResetError, TruncatedError, TruncatedError]
        assert [outcome(outputs) for _ in errors] == [([], error) for error in errors]


def test_a_non_blocking_or_text_file_is_refused():
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with os.fdopen(reading, "rb") as file, os.fdopen(writing, "w") as text:
        with pytest.raises(ValueError, match="non-blocking"):
            stream_file(byte_lines(), file)
        for call in stream_file, open_stream:
            with pytest.raises(TypeError, match="binary mode"):
                call(byte_lines(), text)
            with pytest.raises(TypeError, match="open binary file"):
                call(byte_lines(), "log.txt")
    ours, theirs = socket.socketpair()
    ours.setblocking(False)
    with ours, theirs, ours.makefile("rb") as file:
        theirs.sendall(b"pay 10")
        with pytest.raises(ValueError, match="non-blocking"):
            next(stream_file(byte_lines(), file))


class OneLine(io.RawIOBase):
    """1 GB with no line end."""

    left = 10**9

    def read(self, size):
        size = min(size, self.left)
        self.left -= size
        return bytes(size)


@pytest.mark.once
def test_one_line_of_1_gb_takes_bounded_memory():
    law = byte_lines(limit=100_000, overlong="split")
    tracemalloc.start()
    try:
        assert sum(map(len, stream_file(law, OneLine()))) == 10**9
        assert outcome(stream_file(byte_lines(limit=100_000), OneLine())) == ([], LimitError)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_tarfile_reads_an_opened_stream():
    archive = io.BytesIO()
    contents = {"a.txt": b"pear" * 50_000, "b.txt": b""}
    with tarfile.open(fileobj=archive, mode="w:xz") as tar:
        for name, data in contents.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))

    def unpacked(data):
        with (
            open_stream(decompress("xz"), io.BytesIO(data)) as file,
            tarfile.open(fileobj=file, mode="r|") as tar,
        ):
            return {member.name: tar.extractfile(member).read() for member in tar}

    assert unpacked(archive.getvalue()) == contents
    with pytest.raises(TruncatedError):
        unpacked(archive.getvalue()[:130])


def test_csv_and_copyfileobj_read_an_opened_stream():
    text = 'name,note\r\npear,"ripe\r\nsoon"\r\n' * 3_000
    chunks = cut(gzip.compress(text.encode("utf-16")), 50)
    law = decompress("gzip") | decode("utf-16") | encode()
    with io.TextIOWrapper(open_stream(law, chunks), encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == list(csv.reader(io.StringIO(text, newline="")))
    copy = io.BytesIO()
    shutil.copyfileobj(open_stream(law, chunks), copy)
    assert copy.getvalue() == text.encode()


def test_an_opened_stream_reads_as_bytesio_does():
    text = "ab\n\ncdé\nlast"
    for size in 1, 4, 99:
        ours, theirs = open_stream(encode(), cut(text, size)), io.BytesIO(text.encode())
        for method, *arguments in [
            ("read", 0), ("readline", 1), ("readline",), ("read", 2), ("readinto", bytearray(2)),
            ("readlines",), ("read",), ("read1",),
        ]:  # fmt: skip
            assert getattr(ours, method)(*arguments) == getattr(theirs, method)(*arguments)
    with open_stream(encode(), repeat("ab")) as file:
        assert (file.peek(), file.read1(), file.readinto1(bytearray(9))) == (b"ab", b"ab", 2)
        assert (file.readable(), file.writable(), file.seekable()) == (True, False, False)
    with pytest.raises(ValueError, match="closed"):
        file.read()


@pytest.mark.parametrize("read", [lambda f: f.read(), lambda f: f.read(99), next])
def test_an_error_is_raised_by_a_read_and_loses_no_bytes(read):
    file = open_stream(encode(), Flaky("pay 10", None, "00\n"))
    with pytest.raises(TimeoutError):
        read(file)
    assert read(file) == b"pay 1000\n"
    file = open_stream(encode("ascii"), ["pay 10é"])
    for _ in range(2):
        with pytest.raises(InvalidItemError):
            read(file)
    assert file.read1() == b"pay 10"
    with pytest.raises(InvalidItemError):
        file.read1()


class _FromAGenerator(io.RawIOBase):
    def __init__(self, chunks):
        self.chunks = chunks

    def readable(self):
        return True

    def readinto(self, buffer):
        chunk = next(self.chunks, b"")
        buffer[: len(chunk)] = chunk
        return len(chunk)


def test_a_file_over_a_generator_that_a_time_out_has_ended_is_truncated():
    def chunks():
        yield b"pay 10"
        raise TimeoutError

    outputs = stream_file(byte_lines(), io.BufferedReader(_FromAGenerator(chunks())))
    assert [outcome(outputs) for _ in range(2)] == [([], TimeoutError), ([], TruncatedError)]
