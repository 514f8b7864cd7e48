"""A user's transducer: its cost under a driver, and that of its check."""

from functools import partial
from random import Random

from measure import Row, best, chunked, cut, exhaust

from metatyped import check_transducer


class Frames:
    initial = b""

    def step(self, buffer, chunk):
        *frames, rest = (buffer + chunk).split(b"\xc0")
        return frames, rest

    def finish(self, buffer):
        return [buffer] if buffer else []


def bare_loop(transducer, chunks):
    state = transducer.initial
    for chunk in chunks:
        frames, state = transducer.step(state, chunk)
        for _ in frames:
            pass
    exhaust(transducer.finish(state))


def rows():
    random = Random(0)
    law = check_transducer(Frames(), examples=[b"ab\xc0c"])
    for length in 10, 100, 1_000:
        frames = (bytes(random.randint(1, 2 * length)) for _ in range(2_000_000 // length))
        data = b"\xc0".join(frames)
        for label, chunks, at_most in [
            ("64 kB", cut(data * 10, 65_536), 1.15),
            ("20 B", cut(data, 20), 3),
        ]:
            times = best(partial(chunked, law, chunks), partial(bare_loop, Frames(), chunks))
            yield Row(f"frames of {length} B / a bare loop, {label}", *times, at_most=at_most)
    example = bytes(random.choices(b"abcdef\xc0", k=100))
    (seconds,) = best(lambda: check_transducer(Frames(), examples=[example]), rounds=3)
    yield Row("check_transducer on 100 items / 1 s", seconds, 1, at_most=1)
