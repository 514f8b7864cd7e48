"""Processors and pipelines."""

from functools import partial
from random import Random
from types import SimpleNamespace

import hiredis
from examples.redis_replies import law
from measure import SIZES, Row, best, chunked, cut, exhaust, tenfold
from redis._parsers import _RESP2Parser
from redis._parsers.encoders import Encoder

from metatyped import stream, stream_chunks
from metatyped.catalog import decode, lines, split, substitute, until


def bulk(data):
    return b"$%d\r\n%b\r\n" % (len(data), data)


def array(count):
    return b"*%d\r\n" % count + b"".join(bulk(b"%05d" % n) for n in range(count))


def by_redis_py(chunks, count):
    rest, parser = iter(chunks), _RESP2Parser(socket_read_size=65_536)
    socket = SimpleNamespace(recv=lambda _: next(rest), settimeout=lambda _: None)
    encoder = Encoder("utf-8", "strict", decode_responses=False)
    parser.on_connect(SimpleNamespace(_sock=socket, socket_timeout=None, encoder=encoder))
    for _ in range(count):
        parser.read_response()


def by_hiredis(chunks):
    reader = hiredis.Reader()
    for chunk in chunks:
        reader.feed(chunk)
        exhaust(iter(reader.gets, False))


def nested(driver, laws, source):
    for stage in laws:
        source = driver(stage, source)
    exhaust(source)


def rows():
    random = Random(0)
    kinds = [b"+OK\r\n", b":1234\r\n", bulk(b"x" * 40), b"$-1\r\n", array(5)]
    inputs = {
        "mixed replies": (b"".join(random.choices(kinds, k=30_000)), 30_000),
        "one array": (array(80_000), 1),
    }
    for label, size in SIZES.items():
        for name, (data, count) in inputs.items():
            chunks = cut(data, size)
            ours, python, c = best(
                partial(chunked, law, chunks),
                partial(by_redis_py, chunks, count),
                partial(by_hiredis, chunks),
                rounds=9,
            )
            target = 1.3 if size > 20 else 2
            yield Row(f"Redis / redis-py, {name}, {label}", ours, python, at_most=target)
            yield Row(f"Redis / hiredis, {name}, {label}", ours, c)
        for name, make, count in [
            ("one array", array, 200_000),
            ("one line", lambda n: b"+" + b"x" * n + b"\r\n", min(size * 200_000, 20_000_000)),
        ]:
            times = tenfold(partial(chunked, law), lambda n, f=make, k=size: cut(f(n), k), count)
            yield Row(f"Redis, ten times the input: {name}, {label}", *times, at_most=20)

    data = "a line of tök_0123 text\r\n".encode() * 20_000
    for laws in [decode(), substitute(r"\d+", "#"), lines()], [until(b"\0"), split(b"\n")]:
        pipeline = laws[0] | laws[1] | laws[2] if laws[2:] else laws[0] | laws[1]
        sources = [(label, stream_chunks, cut(data, size)) for label, size in SIZES.items()]
        for label, driver, source in [*sources, ("item by item", stream, data[:50_000])]:
            works = (partial(nested, driver, stages, source) for stages in ([pipeline], laws))
            yield Row(f"a pipeline of {len(laws)} / nested, {label}", *best(*works), at_most=1.2)
