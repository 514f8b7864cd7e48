"""The examples that do a whole job in one pipeline, against other people's parsers."""

import email
import gzip
import json
import zlib
from random import Random

import brotli
import h11
import pytest
from examples import http_response, upload
from python_multipart import MultipartParser
from support import DRIVERS, cut, flat, outcome, some_cuttings

from metatyped import Feeder, TruncatedError, stream_chunks
from metatyped.catalog import decompress

CODINGS = {"identity": bytes, "gzip": gzip.compress, "deflate": zlib.compress}
INVERSES = {b"identity": bytes, b"gzip": gzip.decompress, b"deflate": zlib.decompress}


def chunked(body, size):
    parts = (b"%X;x=1\r\n%b\r\n" % (len(part), part) for part in cut(body, size))
    return b"".join(parts) + b"0\r\nSum: 1\r\n\r\n"


def response(random, framing):
    coding, charset = random.choice(list(CODINGS)), random.choice(["utf-8", "utf-16", "latin-1"])
    text = "".join(
        f'{{"é": {n}}}' + random.choice(["\n", "\r\n"]) for n in range(random.randrange(4))
    )
    body = CODINGS[coding](text.encode(charset))
    head = f"HTTP/1.1 200 OK\r\nContent-Encoding:  {coding} \r\n"
    head += f"Content-Type: a/b; charset={charset}\r\n"
    if framing == "chunked":
        return f"{head}Transfer-Encoding: chunked\r\n\r\n".encode() + chunked(body, 9)
    if framing == "length":
        return f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body
    return f"{head}\r\n".encode() + body if framing == "end" else b"HTTP/1.1 204 None\r\n\r\n"


def by_h11(data, count):
    peer, found = h11.Connection(h11.CLIENT), []
    peer.receive_data(data)
    peer.receive_data(b"")
    for n in range(count):
        if n:
            peer.start_next_cycle()
        peer.send(h11.Request(method="GET", target="/", headers=[("Host", "localhost")]))
        peer.send(h11.EndOfMessage())
        head, body = peer.next_event(), b""
        while isinstance(event := peer.next_event(), h11.Data):
            body += event.data
        fields = dict(head.headers)
        named = {name.decode(): value.decode() for name, value in fields.items()}
        found.append((head.http_version.decode(), head.status_code, named))
        if body:
            charset = fields[b"content-type"].decode().partition("=")[2]
            text = INVERSES[fields[b"content-encoding"]](body).decode(charset)
            found += map(json.loads, text.splitlines())
    return found


@pytest.mark.parametrize("seed", range(6))
def test_responses_are_those_of_h11(seed):
    random = Random(seed)
    framings = [*random.sample(["chunked", "length", "none"], 3), "end"]
    data = b"".join(response(random, framing) for framing in framings)
    expected = by_h11(data, len(framings))
    for chunks in some_cuttings(data, random, count=2):
        for driver in DRIVERS.values():
            assert list(driver(http_response.law, chunks)) == expected


@pytest.mark.parametrize("framing", ["chunked", "length"])
def test_part_of_a_response_is_an_error(framing):
    data = response(Random(1), framing)
    for size in range(1, len(data)):
        assert outcome(stream_chunks(http_response.law, [data[:size]]))[1] is TruncatedError


@pytest.mark.parametrize(
    "field", [b"gzip, br", b"identity,GZIP ,, br", b"gzip\r\nContent-Encoding: br"]
)
def test_several_codings_are_undone_from_the_last(field):
    body = brotli.compress(gzip.compress(b"[1]\n2"))
    data = b"HTTP/1.1 200 OK\r\nContent-Encoding: %b\r\n\r\n%b" % (field, body)
    for chunks in some_cuttings(data, Random(0), count=2):
        assert list(flat(stream_chunks(http_response.law, chunks)))[1:] == [[1], 2]


@pytest.mark.parametrize(("field", "said"), [(b"gzip, lz4", "'lz4'"), (b"br," * 9, "more than 4")])
def test_an_unknown_coding_is_named_and_a_long_list_is_refused(field, said):
    data = b"HTTP/1.1 200 OK\r\nContent-Encoding: %b\r\n\r\nbody" % field
    with pytest.raises(ValueError, match=said):
        list(stream_chunks(http_response.law, [data]))


def test_a_huge_http_chunk_passes_the_readers_limit():
    head = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
    data = head + chunked(b'"%b"\n' % (b"x" * 997) * 300, 200_000)
    assert list(flat(stream_chunks(http_response.law, cut(data, 1_400))))[1:] == ["x" * 997] * 300


def test_the_next_response_is_unread():
    law, data = http_response.dechunk | decompress("deflate"), chunked(zlib.compress(b"pear"), 5)
    feeder = Feeder(law)
    assert (bytes(feeder.feed(data + b"NEXT")), feeder.unread()) == (b"pear", b"NEXT")
    without_its_last_chunk = data[: data.rindex(b"0\r\n")]
    assert outcome(DRIVERS["Feeder"](law, [without_its_last_chunk])) == ([*b"pear"], TruncatedError)


FIELDS = b"Content-Type: multipart/form-data; boundary=B\r\n\r\n"


def form(contents):
    head = b'--B\r\nContent-Disposition: form-data; name="f"; filename="../a b"\r\n\r\n'
    return b"".join(head + content + b"\r\n" for content in contents) + b"--B--\r\n"


def by_python_multipart(body):
    found = []
    callbacks = {
        "on_part_begin": lambda: found.append(bytearray()),
        "on_part_data": lambda data, start, stop: found[-1].extend(data[start:stop]),
    }
    MultipartParser(b"B", callbacks).write(body)
    return found


def test_an_upload_is_that_of_python_multipart(tmp_path):
    random = Random(0)
    body = form([b"", random.randbytes(70_000), b"a,b\r\n" * 300, b"\r\n-\r\n--\r"])
    for n, size in enumerate([3, 1_400, len(body)]):
        paths = upload.save(cut(FIELDS + body, size), tmp_path / str(n))
        assert [path.read_bytes() for path in paths] == by_python_multipart(body)
        assert paths[1] == tmp_path / str(n) / "1-.._a_b"


def test_data_that_starts_like_the_boundary_is_kept_as_email_keeps_it(tmp_path):
    data = FIELDS + b"a preamble\r\n" + form([b"x\r\n--Bz\r\ny", b"\r\n--B-x", b"x--B\r\ny--B--"])
    expected = [
        part.get_payload(decode=True) for part in email.message_from_bytes(data).get_payload()
    ]
    assert expected[0] == b"x\r\n--Bz\r\ny"
    for n, chunks in enumerate(some_cuttings(data, Random(0))):
        assert [path.read_bytes() for path in upload.save(chunks, tmp_path / str(n))] == expected


def test_half_an_upload_is_an_error_and_leaves_nothing(tmp_path):
    data = FIELDS + form([b"pear", b"plum"])
    for size in range(len(data) - len(b"\r\n")):
        with pytest.raises(TruncatedError):
            upload.save([data[:size]], tmp_path / "upload")
        assert list(tmp_path.iterdir()) == []
