"""Pieces of one size."""

from dataclasses import dataclass
from operator import index
from typing import AnyStr, overload

from metatyped import Processor
from metatyped._specs.scanner import End, Scanner
from metatyped._support.alphabet import BINARY, TEXT, not_a_kind
from metatyped._support.show import show
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import modelled
from metatyped.catalog._text.rope import Rope

_EXAMPLE = "abcdefgh"


@dataclass(unsafe_hash=True, repr=False)
class InBlocks(Scanner[A, AnyStr, Rope[AnyStr], AnyStr]):
    """Holds the start of the next piece."""

    size: int

    @property
    def start(self) -> Rope[AnyStr]:
        return Rope(self.alphabet.empty)

    def step(self, held: Rope[AnyStr], text: AnyStr) -> tuple[list[AnyStr], Rope[AnyStr]]:
        size = self.size
        missing = size - held.size
        if len(text) < missing:
            return [], held + text
        stop = len(text) - (len(text) - missing) % size
        pieces: list[AnyStr] = [held.text() + text[:missing]]
        pieces += [text[start : start + size] for start in range(missing, stop, size)]
        return pieces, Rope(text[stop:])

    def close(self, held: Rope[AnyStr]) -> tuple[list[AnyStr], End[A]]:
        return [held.text()] if held.size else [], End()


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

    A piece waits until it is full or the input ends, so that no piece shows a cut. End a pipeline
    of bytes with this to write them out in bulk.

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
        return modelled(binary, model=InBlocks(BINARY, 3), example=_EXAMPLE, gives_pieces=True)
    if kind is str:
        text = InBlocks(TEXT, size)
        return modelled(text, model=InBlocks(TEXT, 3), example=_EXAMPLE, gives_pieces=size > 1)
    raise not_a_kind(kind)
