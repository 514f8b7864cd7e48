"""The same bits, in groups of another size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import index
from typing import TypeAlias

from metatyped import InvalidItemError, Streaming, check_streaming
from metatyped._evidence.capture import capture_metamorphism
from metatyped._evidence.family import streaming_like
from metatyped.catalog._evidence import QUICK, once

_MANY = 24  # groups

State: TypeAlias = tuple[int, int]
"""The bits not yet given out, and how many they are."""


@dataclass(frozen=True)
class Regroup:
    source_bits: int
    target_bits: int
    pad: bool

    initial = (0, 0)

    def consume(self, state: State, item: int) -> State:
        bits, count = state
        if not hasattr(item, "__index__") or index(item) >> self.source_bits:
            raise InvalidItemError(item, f"expected an unsigned int of {self.source_bits} bits")
        return bits << self.source_bits | index(item), count + self.source_bits

    def produce(self, state: State) -> tuple[int, State] | None:
        bits, count = state
        if (spare := count - self.target_bits) < 0:
            return None
        return bits >> spare, (bits & (1 << spare) - 1, spare)

    def flush(self, state: State) -> tuple[int, State] | None:
        bits, count = state
        if self.pad and count:
            return bits << self.target_bits - count, self.initial
        if bits:
            raise InvalidItemError(f"{bits:0{count}b}", "the bits left at the end are not all zero")
        return None

    def consume_block(self, state: State, items: Sequence[int]) -> State:
        bits, count = state
        size = len(items) * self.source_bits
        if self.source_bits == 8 and isinstance(items, bytes):
            return bits << size | int.from_bytes(items), count + size
        text = "".join(map(format, map(index, items), repeat(f"0{self.source_bits}b")))
        if len(text) != size or "-" in text:
            raise ValueError(f"some item is not an unsigned int of {self.source_bits} bits")
        return bits << size | int(text or "0", 2), count + size

    def produce_block(self, state: State) -> tuple[Sequence[int], State]:
        bits, count = state
        whole, spare = divmod(count, self.target_bits)
        if whole == 0:
            return (), state
        return _groups(bits >> spare, self.target_bits, whole), (bits & (1 << spare) - 1, spare)


def _groups(bits: int, width: int, count: int) -> Sequence[int]:
    if width > 8 or count < _MANY:
        groups = re.findall(f".{{{width}}}", f"{bits:0{count * width}b}")
        return list(map(int, groups, repeat(2)))
    # Eight groups fill `width` bytes. A shift brings the nth of each eight to the last of those.
    rounds = -(-count // 8)
    found = bytearray(8 * rounds)
    for n in range(8):
        found[n::8] = (bits >> width * (7 - n)).to_bytes(width * rounds)[width - 1 :: width]
    return bytes(found[-count:]).translate(bytes(range(1 << width)) * (256 >> width))


@once
def regroup(source_bits: int, target_bits: int, *, pad: bool) -> Streaming[int, int]:
    """Evidence for regrouping bits, most significant first, as base64 and base32 do.

    >>> from metatyped import stream
    >>> list(stream(regroup(8, 6, pad=True), b"ab"))
    [24, 22, 8]

    `pad=True` fills the last group with zero bits. `pad=False` drops left-over bits if they are
    zero, and raises `InvalidItemError` if not.
    """
    if min(index(source_bits), index(target_bits)) < 1:
        raise ValueError(f"a group has at least 1 bit, not {min(source_bits, target_bits)}")
    spec = Regroup(index(source_bits), index(target_bits), pad)
    model = Regroup(min(spec.source_bits, 16), min(spec.target_bits, 16), pad)
    items = range(1 << model.source_bits)
    examples = [bytes(items[-3:])] if model.source_bits <= 8 else []  # so that blocks are bytes
    law = check_streaming(model, items=items, examples=examples, flush=model.flush, effort=QUICK)
    if model == spec:
        return law
    return streaming_like(law, capture_metamorphism(spec, spec, flush=spec.flush))
