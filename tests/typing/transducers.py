"""`Transducer` and `check_transducer`."""

from typing import assert_type

import metatyped as m
from metatyped import StreamingEvidence, Tested
from metatyped import catalog as c


class Frames:
    initial = b""

    def step(self, buffer: bytes, chunk: bytes) -> tuple[list[bytes], bytes]:
        return [buffer], chunk

    def finish(self, buffer: bytes) -> list[bytes]:
        return [buffer]


class Upper:
    initial: int = 0

    def step(self, state: int, chunk: str) -> tuple[str, int]:
        return chunk.upper(), state

    def finish(self, state: int) -> str:
        return ""


class Totals:
    initial: int = 0

    def step(self, total: int, numbers: list[int]) -> tuple[list[float], int]:
        return [], total + sum(numbers)

    def finish(self, total: int) -> list[float]:
        return [total]


class Endless:
    initial = b""

    def step(self, buffer: bytes, chunk: bytes) -> tuple[list[bytes], bytes]:
        return [buffer], chunk


plain: m.Transducer[bytes, bytes, bytes] = Frames()
frames = m.check_transducer(Frames(), examples=[b"a"])
upper = m.check_transducer(Upper(), examples=["a"], expected=str.upper)
totals = m.check_transducer(Totals(), examples=[[1, 2]], effort=2, seed=1)

assert_type(frames, StreamingEvidence[int, bytes, Frames, Frames, Tested])
assert_type(upper, StreamingEvidence[str, str, Upper, Upper, Tested])
assert_type(totals, StreamingEvidence[int, float, Totals, Totals, Tested])
assert_type(c.decode() | upper, m.Processor[int, str])

m.check_transducer(Frames(), examples=["a"])  # rejected: arg-type
m.check_transducer(Endless(), examples=[b"a"])  # rejected: call-overload
m.check_transducer(Frames())  # rejected: call-overload
m.stream(Frames(), b"a")  # rejected: arg-type
proved: m.Streaming[int, bytes, m.Proved] = frames  # rejected: assignment
