"""Pieces of one size."""

from __future__ import annotations

from dataclasses import dataclass
from operator import index
from typing import AnyStr, overload

from metatyped import Processor
from metatyped._core.evidence.label import PieceKind
from metatyped._support.alphabet import BINARY, TEXT, not_a_kind
from metatyped._support.show import show
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import TextTransducer, modelled
from metatyped.catalog._text.rope import Rope

_EXAMPLE = "abcdefgh"


@dataclass(unsafe_hash=True, repr=False)
class InBlocks(TextTransducer[A, AnyStr, Rope[AnyStr], AnyStr]):
    """The transducer of `blocks`. Its state is the input that does not yet fill a piece."""

    size: int

    @property
    def initial(self) -> Rope[AnyStr]:
        return Rope(self.alphabet.empty)

    def step(self, buffer: Rope[AnyStr], text: AnyStr) -> tuple[list[AnyStr], Rope[AnyStr]]:
        return in_blocks(buffer, text, self.size)

    def finish(self, buffer: Rope[AnyStr]) -> list[AnyStr]:
        return [buffer.text()] if buffer.size else []


def in_blocks(buffer: Rope[AnyStr], text: AnyStr, size: int) -> tuple[list[AnyStr], Rope[AnyStr]]:
    """The full pieces of `buffer + text`, and the rest. The buffer is shorter than `size`."""
    missing = size - buffer.size
    if len(text) < missing:
        return [], buffer + text
    stop = len(text) - (len(text) - missing) % size
    pieces: list[AnyStr] = [buffer.text() + text[:missing]]
    pieces += [text[start : start + size] for start in range(missing, stop, size)]
    return pieces, Rope(text[stop:])


@overload
def blocks(kind: type[bytes], size: int) -> Processor[int, bytes]: ...
@overload
def blocks(kind: type[str], size: int) -> Processor[str, str]: ...
@once
def blocks(kind: type[bytes] | type[str], size: int) -> Processor[int, bytes] | Processor[str, str]:
    """Gather items into pieces of exactly one size, and a shorter last one.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(blocks(bytes, 3), [b"ab", b"cdefg"]))
    [[b'abc', b'def'], [b'g']]

    A piece waits until it is full or the input ends, so that no piece shows a cut. To write output
    as soon as it is settled, give the driver `into=bytes` instead.

    Args:
        kind: The type of the pieces, `bytes` or `str`.
        size: How many items each has.

    Returns:
        Evidence for a converter from bytes, or characters, to pieces.

    Raises:
        ValueError: If `size` is less than 1.
    """
    size = index(size)
    if size < 1:
        raise ValueError(f"a piece has at least 1 item, not {show(size)}")
    if kind is bytes:
        binary = InBlocks(BINARY, size)
        return modelled(binary, model=InBlocks(BINARY, 3), example=_EXAMPLE, pieces=PieceKind.PLAIN)
    if kind is str:
        text = InBlocks(TEXT, size)
        pieces = PieceKind.PLAIN if size > 1 else None
        return modelled(text, model=InBlocks(TEXT, 3), example=_EXAMPLE, pieces=pieces)
    raise not_a_kind(kind)
