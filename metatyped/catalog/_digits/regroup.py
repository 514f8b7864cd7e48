"""The same bits, in groups of another size."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from operator import index
from typing import TypeAlias

from metatyped import InvalidItemError, Streaming, check_streaming
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._constructors.capture import capture_metamorphism
from metatyped._core.evidence.seal import metamorphism_of
from metatyped._support.integers import low_bits
from metatyped.catalog._evidence import QUICK, once

_MANY = 24  # from this many groups on, shifting the whole number is faster than slicing a string
_WIDEST_TESTED = 16  # bits: wider groups are tested at this width, so that the check stays quick

State: TypeAlias = tuple[int, int]
"""`(bits, count)`: the bits not yet given out, and how many they are."""


@dataclass(frozen=True)
class Regroup:
    """Each item adds its bits at the low end of a number, and outputs come off the high end."""

    source_bits: int
    target_bits: int
    pad: bool

    initial = (0, 0)

    def consume(self, state: State, item: int) -> State:
        bits, count = state
        if not hasattr(item, "__index__") or index(item) >> self.source_bits:
            raise InvalidItemError(item, f"expected an unsigned int of {self.source_bits} bits")
        return (bits << self.source_bits) | index(item), count + self.source_bits

    def produce(self, state: State) -> tuple[int, State] | None:
        bits, count = state
        spare = count - self.target_bits
        if spare < 0:
            return None
        # `low_bits` is written out here, to save a call for each output.
        return bits >> spare, (bits & ((1 << spare) - 1), spare)

    def flush(self, state: State) -> tuple[int, State] | None:
        bits, count = state
        if self.pad and count:
            return bits << (self.target_bits - count), self.initial
        if bits:
            raise InvalidItemError(f"{bits:0{count}b}", "the bits left at the end are not all zero")
        return None

    def consume_block(self, state: State, items: Sequence[int]) -> State:
        bits, count = state
        size = len(items) * self.source_bits
        if self.source_bits == 8 and isinstance(items, bytes):
            return (bits << size) | int.from_bytes(items), count + size
        if not items:
            return state
        # Joining binary numerals takes linear time, and shifting item by item would not.
        text = "".join(map(format, map(index, items), repeat(f"0{self.source_bits}b")))
        if len(text) != size or "-" in text:
            raise ValueError(f"some item is not an unsigned int of {self.source_bits} bits")
        return (bits << size) | int(text, 2), count + size

    def produce_block(self, state: State) -> tuple[Sequence[int], State]:
        bits, count = state
        whole, spare = divmod(count, self.target_bits)
        if whole == 0:
            return (), state
        return _groups(bits >> spare, self.target_bits, whole), (low_bits(bits, spare), spare)


def _groups(bits: int, width: int, count: int) -> Sequence[int]:
    """The `count` groups of `width` bits that make up this number, the highest first."""
    if width > 8 or count < _MANY:
        groups = re.findall(f".{{{width}}}", f"{bits:0{count * width}b}")
        return list(map(int, groups, repeat(2)))
    # Eight groups fill exactly `width` bytes. For each n, one shift moves the nth group of every
    # eight into the last of those bytes, where a slice picks them all up.
    rounds = (count + 7) // 8
    found = bytearray(8 * rounds)
    for n in range(8):
        shifted = (bits >> (width * (7 - n))).to_bytes(width * rounds)
        found[n::8] = shifted[width - 1 :: width]
    to_low_bits = bytes(range(1 << width)) * (256 >> width)  # each byte has other groups' bits too
    return bytes(found[-count:]).translate(to_low_bits)


@once
def regroup(source_bits: int, target_bits: int, *, pad: bool) -> Streaming[int, int]:
    """Evidence for regrouping bits, most significant first, as base64 and base32 do.

    >>> from metatyped import stream
    >>> list(stream(regroup(8, 6, pad=True), b"ab"))
    [24, 22, 8]

    Args:
        source_bits: The bits in each item, an integer of any type and size.
        target_bits: The bits in each output.
        pad: Whether to fill the last group with zero bits. If not, bits that are left over are
            dropped, and must be zero.

    Returns:
        Evidence for a converter of unsigned integers. For a width above 16, the laws are tested
        with width 16 instead.

    Raises:
        ValueError: If a width is below 1.
        InvalidItemError: In a run, at an item that does not fit, or if a bit left over is not zero.
    """
    if min(index(source_bits), index(target_bits)) < 1:
        raise ValueError(f"a group has at least 1 bit, not {min(source_bits, target_bits)}")
    spec = Regroup(index(source_bits), index(target_bits), pad)
    model = Regroup(
        min(spec.source_bits, _WIDEST_TESTED), min(spec.target_bits, _WIDEST_TESTED), pad
    )
    items = range(1 << model.source_bits)
    # With an example in `bytes`, `consume_block` is tested on `bytes`, and gets them in a run.
    examples = [bytes(items[-3:])] if model.source_bits <= 8 else []
    law = check_streaming(model, items=items, examples=examples, flush=model.flush, effort=QUICK)
    if model == spec:
        return law
    captured = capture_metamorphism(spec, spec, flush=spec.flush)
    # `consume_block` must get the type of chunk that the model's was tested on.
    return assume_lawful_like(law, replace(captured, kind=metamorphism_of(law).kind))
