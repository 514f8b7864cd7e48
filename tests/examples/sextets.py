"""Bytes to the six-bit groups of base64, checked on a Hypothesis strategy."""

from typing import assert_type

from hypothesis import strategies as st

from metatyped import check_streaming, stream


class Sextets:
    initial = (0, 0)

    def consume(self, state: tuple[int, int], byte: int) -> tuple[int, int]:
        bits, count = state
        return bits << 8 | byte, count + 8

    def produce(self, state: tuple[int, int]) -> tuple[int, tuple[int, int]] | None:
        bits, count = state
        if count < 6:
            return None
        head, rest = divmod(bits, 1 << count - 6)
        return head, (rest, count - 6)


law = check_streaming(Sextets(), items=st.integers(0, 255))
print(assert_type(list(stream(law, b"Man")), list[int]))

try:
    stream(Sextets(), b"Man")  # type: ignore[arg-type]
except TypeError:
    print("no evidence, no run")
