"""The streaming drivers."""

import io
from functools import partial
from itertools import chain, repeat
from random import Random

import httpx
import requests
from measure import Row, best, exhaust, peak

from metatyped import check_streaming, stream, stream_chunks
from metatyped.catalog import byte_lines, lines, split


class Sextets:
    initial = (0, 0)

    def consume(self, state, byte):
        return state[0] << 8 | byte, state[1] + 8

    def produce(self, state):
        bits, count = state
        return None if count < 6 else (bits >> count - 6, (bits & (1 << count - 6) - 1, count - 6))


def by_hand(spec, items):
    state, consume, produce = spec.initial, spec.consume, spec.produce
    for item in items:
        state = consume(state, item)
        while (step := produce(state)) is not None:
            output, state = step
            yield output


def cut(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


def chunked(law, chunks):
    exhaust(chain.from_iterable(stream_chunks(law, chunks)))


def itemwise(law, items):
    exhaust(stream(law, items))


def repeated(times, run, *arguments):
    for _ in range(times):
        run(*arguments)


def by_requests(data):
    response = requests.Response()
    response.raw = io.BytesIO(data)
    exhaust(response.iter_lines(65_536))


def rows():
    random = Random(0)
    law, data = check_streaming(Sextets(), items=range(256)), random.randbytes(100_000)
    times = best(lambda: itemwise(law, data), lambda: exhaust(by_hand(Sextets(), data)), rounds=45)
    yield Row("stream / a loop by hand", *times, at_most=1.2)

    data = b"".join(b"x" * random.randrange(120) + b"\n" for _ in range(300_000))
    chunks = cut(data, 65_536)
    ours, text, theirs, other = best(
        lambda: chunked(byte_lines(), chunks),
        lambda: chunked(lines(), map(bytes.decode, chunks)),
        lambda: exhaust(httpx.Response(200, content=iter(chunks)).iter_lines()),
        lambda: by_requests(data),
        rounds=9,
    )
    yield Row("byte_lines / httpx", ours, theirs, at_most=1)
    yield Row("lines, with decoding / httpx", text, theirs)
    yield Row("requests / httpx", other, theirs)

    shapes = {
        "one line in 1 kB chunks": (chunked, lambda n: cut(b"x" * 40 * n, 1024)),
        "many lines in one chunk": (chunked, lambda n: [b"some text\n" * n]),
        "one line, item by item": (itemwise, lambda n: b"x" * n),
        "many lines, item by item": (itemwise, lambda n: b"x\n" * n),
    }
    for name, law in ("byte_lines", byte_lines()), ("split", split(b"\n")):
        for shape, (run, make) in shapes.items():
            # The small input runs ten times over, so that a busy machine slows both sides alike.
            works = (partial(repeated, n, run, law, make(1_000_000 // n)) for n in (1, 10))
            large, small = best(*works, rounds=15 if run is chunked else 3)
            yield Row(f"{name}, ten times the input: {shape}", large, small / 10, at_most=15)

    block = b"a short line\n" * 5041
    sizes = [peak(partial(chunked, byte_lines(), repeat(block, n))) for n in (16_384, 164)]
    yield Row("memory over 1 GB of short lines / over 10 MB", *sizes, at_most=1.1, unit="MB")
