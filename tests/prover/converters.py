"""Lawful converters, written as a user would write them."""

from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from metatyped import SupportsConsumeBlock, SupportsFinished, SupportsProduceBlock


class Varints:
    """LEB128: seven bits to a byte, the lowest first."""

    initial = (0, 0, ())

    def consume(self, state, byte):
        value, shift, ready = state
        value |= (byte & 0x7F) << shift
        if byte & 0x80:
            return value, shift + 7, ready
        return 0, 0, ready + (value,)  # noqa: RUF005

    def produce(self, state):
        value, shift, ready = state
        return (ready[0], (value, shift, ready[1:])) if ready else None


@dataclass(frozen=True)
class Waiting:
    last: int = 0
    ready: tuple[int, ...] = ()


class Deltas:
    initial = Waiting()

    def consume(self, state: Waiting, item: int) -> Waiting:
        return Waiting(item, (*state.ready, item - state.last))

    def produce(self, state: Waiting) -> tuple[int, Waiting] | None:
        if not state.ready:
            return None
        return state.ready[0], replace(state, ready=state.ready[1:])


class Gray:
    initial = ()

    def consume(self, ready, number):
        return (*ready, number ^ (number >> 1))

    def produce(self, ready):
        return (ready[0], ready[1:]) if ready else None


class Bits(NamedTuple):
    last: int
    ready: tuple[int, ...]


class GrayBits:
    """The bits of a Gray code to those of its number, the highest first."""

    initial = Bits(0, ())

    def consume(self, state, bit):
        bit ^= state.last
        return Bits(bit, (*state.ready, bit))

    def produce(self, state):
        if len(state.ready) == 0:
            return None
        return state.ready[0], state._replace(ready=state.ready[1:])


class Words:
    """Sixteen bits from each two bytes, the high one first."""

    initial = ()

    def consume(self, waiting, byte):
        return (*waiting, byte)

    def produce(self, waiting):
        if len(waiting) < 2:
            return None
        return waiting[0] << 8 | waiting[1], waiting[2:]


# These two are kept out of the test files, where pytest rewrites `assert`.
def odd_byte(waiting):
    assert len(waiting) < 2
    return (waiting[0] << 8, ()) if waiting else None


def padded(waiting):
    """The same, and then two outputs more. Those wait in a state that is not drained."""
    if waiting[-1:] == (-1,):
        return 0, waiting[1:]
    assert len(waiting) < 2
    return (waiting[0] << 8, (-1, -1)) if waiting else None


@dataclass(frozen=True, slots=True)
class Count:
    UNIT: ClassVar[int] = 10
    total: int = 0


class Tens(SupportsConsumeBlock[Count, int], SupportsProduceBlock[Count, int], SupportsFinished):
    initial = Count()

    def consume(self, state: Count, item: int) -> Count:
        return Count(state.total + item)

    def produce(self, state: Count) -> tuple[int, Count] | None:
        return (1, Count(state.total - Count.UNIT)) if state.total >= state.UNIT else None

    def consume_block(self, state, items):
        return Count(state.total + sum(items))

    def produce_block(self, state):
        return [1] * (state.total // 10), Count(state.total % 10)

    def finished(self, state: Count) -> bool:
        return False
