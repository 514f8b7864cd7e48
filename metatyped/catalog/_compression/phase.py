"""A phase: a place in a compressed format, such as "in the header" or "in the body".

A phase reads from the front of some data. It returns the output, how many bytes it used, and the
phase that comes next.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, final

LONGEST_OUTPUT = 1 << 18
"""The most output bytes from one `Phase.read`, however far the input expands."""


class BadByteError(Exception):
    """The compressed data is invalid at `byte`.

    `offset` is its index in the data passed to `Phase.read`, or negative if it came earlier.
    """

    def __init__(self, byte: int, offset: int, reason: str) -> None:
        self.byte = byte
        self.offset = offset
        self.reason = reason


class Advance(NamedTuple):
    """What a phase has done with some data."""

    used: int
    then: Phase | None
    """The next phase, or `None` at the end of a gzip member, a frame or a stream."""
    output: bytes = b""


class Phase(ABC):
    """A place in the format."""

    @abstractmethod
    def read(self, data: bytes, /) -> Advance:
        """Read some of the data, which is empty only if `has_more`. May raise `BadByteError`."""

    def has_more(self) -> bool:
        """Whether it may give output with no further data."""
        return False


@final
@dataclass(frozen=True)
class AfterFrame(Phase):
    """After a frame. The input may end here, or after zeros if the format allows them."""

    then: Phase | None
    """The start of another frame, if the format allows one."""
    multiple: int | None
    """The number of padding zeros must be a multiple of this. `None` if padding is forbidden."""
    surplus: int = 0
    """How many zeros have come since the last whole multiple."""

    def read(self, data: bytes) -> Advance:
        if self.multiple is not None and data[0] == 0:
            zeros = len(data) - len(data.lstrip(b"\0"))
            return Advance(zeros, replace(self, surplus=(self.surplus + zeros) % self.multiple))
        if self.then is None:
            raise BadByteError(data[0], 0, "data follows the end of the compressed stream")
        if self.surplus:
            raise BadByteError(
                data[0], 0, f"the padding is not a multiple of {self.multiple} bytes"
            )
        return Advance(0, self.then)
