"""Exact arithmetic coding. A message narrows an interval, and its code is a point inside it.

A bit goes out once the interval lies within one half. The decoder is the same machine, with the two
alphabets exchanged.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from metatyped import prove_streaming, stream

Interval = tuple[int, int, int]  # from low to low + width, over scale
Step = tuple[int, Interval] | None

# Symbol n has the share from edges[n] to edges[n + 1]: here 60%, 30% and 10%.
SYMBOLS = (0, 6, 9, 10)
BITS = (0, 1, 2)


@dataclass(frozen=True)
class Coder:
    source: tuple[int, ...]
    target: tuple[int, ...]
    initial: Interval = (0, 1, 1)

    def consume(self, state: Interval, symbol: int) -> Interval:
        low, width, scale = state
        start, end, total = self.source[symbol], self.source[symbol + 1], self.source[-1]
        return total * low + start * width, (end - start) * width, total * scale

    def produce(self, state: Interval) -> Step:
        low, width, scale = state
        total = self.target[-1]
        for symbol in range(len(self.target) - 1):
            start, end = self.target[symbol], self.target[symbol + 1]
            rest, share = total * low - start * scale, (end - start) * scale
            if 0 <= rest < share and rest + total * width <= share:
                return symbol, (rest, total * width, share)
        return None


def inside(state: Interval) -> bool:
    low, width, scale = state
    return 0 <= low < scale and 0 <= width <= scale - low


def last_bit(state: Interval) -> Step:
    """No bit is settled, so the interval holds the point 1/2. If it holds 0, that is shorter."""
    return (1, (0, 1, 1)) if state[0] else None


def from_the_point(state: Interval) -> Step:
    """The code has ended, so it is the low end of its interval. Symbols come from it for ever."""
    low, _, scale = state
    return Coder(BITS, SYMBOLS).produce((low, 0, scale))


encoder = prove_streaming(Coder(SYMBOLS, BITS), items=range(3), invariant=inside, flush=last_bit)
decoder = prove_streaming(
    Coder(BITS, SYMBOLS), items=range(2), invariant=inside, flush=from_the_point
)


def decode(bits: Iterable[int], length: int) -> Iterator[int]:
    return islice(stream(decoder, bits), length)


if __name__ == "__main__":
    code = list(stream(encoder, [0, 0, 1, 0, 2, 0]))
    print(code, list(decode(code, 6)))
