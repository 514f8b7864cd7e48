"""Whole jobs: an HTTP body, an upload and gzip."""

import gc
import gzip
import json
import zlib
from functools import partial
from itertools import chain, repeat
from random import Random

import h11
from documents import record
from examples import http_response, upload
from measure import Row, best, chunked, cut, exhaust, peak
from python_multipart import MultipartParser

from metatyped import check_processor
from metatyped.catalog import blocks, decode, decompress, lines

SIZES = {"64 kB": 65_536, "1,400 B": 1_400}
BOUNDARY = b"----FormBoundary7MA4YWxkTrZu0gW"
FIELDS = b"Content-Type: multipart/form-data; boundary=%b\r\n\r\n" % BOUNDARY
OPENING = b'--%b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n' % BOUNDARY
CLOSING = b"\r\n--%b--\r\n" % BOUNDARY


def target(size, at_most):
    """The targets are for large chunks."""
    return {"at_most": at_most} if size == SIZES["64 kB"] else {}


def framed(body, size):
    return b"".join(b"%x\r\n%b\r\n" % (len(part), part) for part in cut(body, size)) + b"0\r\n\r\n"


def by_h11(chunks):
    peer, inflater, rest = h11.Connection(h11.CLIENT), zlib.decompressobj(31), b""
    peer.send(h11.Request(method="GET", target="/", headers=[("Host", "localhost")]))
    for chunk in chunks:
        peer.receive_data(chunk)
        for event in iter(peer.next_event, h11.NEED_DATA):
            if isinstance(event, h11.Data):
                whole, _, rest = (rest + inflater.decompress(event.data)).rpartition(b"\n")
                exhaust(map(json.loads, whole.decode().splitlines()))


def by_python_multipart(chunks):
    parser = MultipartParser(BOUNDARY, {"on_part_data": lambda data, start, stop: data[start:stop]})
    exhaust(map(parser.write, chunks))
    parser.finalize()


def by_zlib(chunks):
    exhaust(map(zlib.decompressobj(31).decompress, chunks))


async def by_take(r):
    while size := int(await r.until(b"\r\n"), 16):
        yield await r.take(size)
        await r.take(2)


async def by_through(r):
    while size := int(await r.until(b"\r\n"), 16):
        async for block in r.through(blocks(bytes, 65_536), size=size):
            yield block
        await r.take(2)


def zipped_lines(records):
    return gzip.compress("".join(json.dumps(value) + "\n" for value in records).encode())


def against_h11(name, zipped, at_most=1.2):
    """The peer drops each record at once. We hold a batch, which the garbage collector walks."""
    head = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip\r\n\r\n"
    for label, size in SIZES.items():
        chunks = cut(head + framed(zipped, 16_384), size)
        sides = partial(chunked, http_response.law, chunks), partial(by_h11, chunks)
        work = f"gzipped JSON Lines / h11, {name}, {label}"
        yield Row(work, *best(*sides), **target(size, at_most))
        gc.disable()
        times = best(*sides)
        gc.enable()
        yield Row("the same, with the garbage collector off", *times)


def rows():
    random = Random(0)
    zipped = zipped_lines(record(random, n) for n in range(60_000))
    yield from against_h11("records of 150 B", zipped)
    tables = ({"rows": [record(random, n) for n in range(100)]} for _ in range(600))
    yield from against_h11("records of 15 kB", zipped_lines(tables), at_most=1.4)
    paths = ({"points": [[random.randrange(999), n] for n in range(10)]} for _ in range(30_000))
    yield from against_h11("ten pairs in each", zipped_lines(paths))

    contents = {
        "random": random.randbytes(30_000_000),
        "CSV": b"".join(b"%d,pear,-%d.5\r\n" % (n, n % 97) for n in range(1_500_000)),
    }
    inflate = decompress("gzip") | blocks(bytes, 65_536)
    for label, size in SIZES.items():
        for name, content in contents.items():
            chunks = cut(OPENING + content + CLOSING, size)
            ours = partial(chunked, upload.law, [FIELDS, *chunks])
            times = best(ours, partial(by_python_multipart, chunks), rounds=9)
            yield Row(
                f"30 MB upload / python-multipart, {name}, {label}", *times, **target(size, 2)
            )
        for name, data in (
            ("JSON", zipped),
            ("random", gzip.compress(contents["random"][:8_000_000])),
        ):
            chunks = cut(data, size)
            times = best(partial(chunked, inflate, chunks), partial(by_zlib, chunks), rounds=9)
            yield Row(f"decompress | blocks / zlib, {name}, {label}", *times, **target(size, 1.5))

    part = chain([FIELDS, OPENING], repeat(random.randbytes(65_536), 1_526), [CLOSING])
    used = peak(partial(chunked, upload.law, part))
    yield Row("memory for a 100 MB part / 8 MB", used, 8, at_most=1, unit="MB")
    used = peak(partial(chunked, inflate, cut(gzip.compress(bytes(200_000_000)), 65_536)))
    yield Row("memory for gzip that expands to 200 MB / 64 MB", used, 64, at_most=1, unit="MB")

    laws = [check_processor(f, examples=[framed(b"hi", 2)]) for f in (by_through, by_take)]
    for size in 20, 1_400, 65_536:
        count = min(20_000, 30_000_000 // size)
        chunks = cut(framed(bytes(size * count), size), 65_536)
        times = [1e6 * t / count for t in best(*(partial(chunked, law, chunks) for law in laws))]
        yield Row(f"through / take, stretches of {size:,} B", *times, unit="µs")

    first, then = decode(), lines()
    (seconds,) = best(lambda: exhaust(first | then for _ in range(10_000)))
    yield Row("p | q / 30 µs", 100 * seconds, 30, at_most=1, unit="µs")
