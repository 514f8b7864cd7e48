"""The streaming drivers."""

from functools import partial
from itertools import repeat
from random import Random

from measure import Row, best, chunked, cut, exhaust, peak, tenfold

from metatyped import check_streaming, stream
from metatyped.catalog import byte_lines, split


class Sextets:
    initial = (0, 0)

    def consume(self, state, byte):
        return state[0] << 8 | byte, state[1] + 8

    def produce(self, state):
        bits, count = state
        return None if count < 6 else (bits >> count - 6, (bits & (1 << count - 6) - 1, count - 6))


class PlainLines:
    initial = ""

    def consume(self, text, letter):
        return text + letter

    consume_block = consume

    def produce(self, text):
        line, end, rest = text.partition("\n")
        return (line, rest) if end else None


def by_hand(spec, items):
    state, consume, produce = spec.initial, spec.consume, spec.produce
    for item in items:
        state = consume(state, item)
        while (step := produce(state)) is not None:
            output, state = step
            yield output


def itemwise(law, items):
    exhaust(stream(law, items))


def rows():
    random = Random(0)
    law, data = check_streaming(Sextets(), items=range(256)), random.randbytes(100_000)
    times = best(lambda: itemwise(law, data), lambda: exhaust(by_hand(Sextets(), data)), rounds=45)
    yield Row("stream / a loop by hand", *times, at_most=1.2)

    shapes = {
        "one line in 1 kB chunks": (chunked, lambda n: cut(b"x" * 40 * n, 1024)),
        "many lines in one chunk": (chunked, lambda n: [b"some text\n" * n]),
        "one line, item by item": (itemwise, lambda n: b"x" * n),
        "many lines, item by item": (itemwise, lambda n: b"x\n" * n),
    }
    for name, law in ("byte_lines", byte_lines()), ("split", split(b"\n")):
        for shape, (run, make) in shapes.items():
            times = tenfold(partial(run, law), make, 1_000_000, 15 if run is chunked else 3)
            yield Row(f"{name}, ten times the input: {shape}", *times, at_most=20)

    plain = check_streaming(PlainLines(), items="a\n")
    times = tenfold(partial(chunked, plain), lambda n: ["some text\n" * n], 100_000)
    yield Row("no produce_block, ten times the lines in one chunk", *times, at_most=20)

    block = b"a short line\n" * 5041
    sizes = [peak(partial(chunked, byte_lines(), repeat(block, n))) for n in (16_384, 164)]
    yield Row("memory over 1 GB of short lines / over 10 MB", *sizes, at_most=1.1, unit="MB")
