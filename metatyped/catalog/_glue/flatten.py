"""The items of each piece."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic, NamedTuple, overload

from metatyped import Processor, check_streaming
from metatyped._support.alphabet import BINARY, TEXT, Alphabet, not_a_kind
from metatyped._support.chunks import immutable_copy
from metatyped._support.errors import wrong_type
from metatyped._support.variables import A
from metatyped.catalog._evidence import QUICK, once


class Backlog(NamedTuple, Generic[AnyStr]):
    """Pieces that are not empty. The next item to give is `pieces[piece][item]`."""

    pieces: tuple[AnyStr, ...]
    piece: int
    item: int


@dataclass(frozen=True)
class Flatten(Generic[A, AnyStr]):
    """A queue of pieces. `produce_block` gives each uncopied, as the next stage's chunk."""

    alphabet: Alphabet[A, AnyStr]

    @property
    def initial(self) -> Backlog[AnyStr]:
        return Backlog((), 0, 0)

    def consume(self, backlog: Backlog[AnyStr], piece: AnyStr) -> Backlog[AnyStr]:
        return self.consume_block(backlog, [piece])

    def consume_block(self, backlog: Backlog[AnyStr], pieces: Sequence[AnyStr]) -> Backlog[AnyStr]:
        more: tuple[AnyStr, ...] = tuple(text for text in map(self._as_text, pieces) if text)
        return Backlog(backlog.pieces[backlog.piece :] + more, 0, backlog.item)

    def produce(self, backlog: Backlog[AnyStr]) -> tuple[A, Backlog[AnyStr]] | None:
        pieces, piece, item = backlog
        if piece == len(pieces):
            return None
        items = self.alphabet.items(pieces[piece])
        if item + 1 < len(items):
            return items[item], Backlog(pieces, piece, item + 1)
        return items[item], self._after_the_piece(backlog)

    def produce_block(self, backlog: Backlog[AnyStr]) -> tuple[Sequence[A], Backlog[AnyStr]]:
        pieces, piece, item = backlog
        if piece == len(pieces):
            return (), backlog
        return self.alphabet.items(pieces[piece][item:]), self._after_the_piece(backlog)

    def _after_the_piece(self, backlog: Backlog[AnyStr]) -> Backlog[AnyStr]:
        pieces, piece, _ = backlog
        if piece + 1 == len(pieces):
            return self.initial  # free the used pieces while waiting for input
        return Backlog(pieces, piece + 1, 0)

    def same(self, one: Backlog[AnyStr], other: Backlog[AnyStr]) -> bool:
        """Backlogs are the same if they have the same items left."""
        return self._left(one) == self._left(other)

    def _left(self, backlog: Backlog[AnyStr]) -> AnyStr:
        return self.alphabet.empty.join(backlog.pieces[backlog.piece :])[backlog.item :]

    def _as_text(self, piece: AnyStr) -> AnyStr:
        """The piece as a plain `str` or `bytes`, copied if it is mutable, like a `bytearray`."""
        kind = self.alphabet.kind
        if type(piece) is kind:
            return piece
        if isinstance(piece, str | bytes | bytearray | memoryview):
            copy = immutable_copy(piece)
            if isinstance(copy, kind):
                return copy
        raise wrong_type(piece, f"expected a piece of {kind.__name__}")


@overload
def flatten(kind: type[bytes]) -> Processor[bytes, int]: ...
@overload
def flatten(kind: type[str]) -> Processor[str, str]: ...
@once
def flatten(kind: type[bytes] | type[str]) -> Processor[bytes, int] | Processor[str, str]:
    r"""Give the items of each piece, so that a payload can be the next stage's input.

    >>> from metatyped import stream
    >>> from metatyped.catalog import decode
    >>> list(stream(flatten(bytes) | decode(), [b"n\xc3", b"\xa9"]))
    ['n', 'é']

    Under a chunked driver, each piece passes to the next stage as one block, uncopied.

    Args:
        kind: The type of the pieces, `bytes` or `str`. It is an argument because not every checker
            can infer it on the right of `|`.

    Returns:
        Evidence for a converter from pieces to bytes, or characters.

    Raises:
        InvalidItemError: In a run, at an item that is not a piece of this kind.
    """
    if kind is bytes:
        binary = Flatten(BINARY)
        return check_streaming(binary, items=[b"ab", b"", b"c"], same=binary.same, effort=QUICK)
    if kind is str:
        text = Flatten(TEXT)
        return check_streaming(text, items=["ab", "", "c"], same=text.same, effort=QUICK)
    raise not_a_kind(kind)
