"""Pieces between delimiters."""

from __future__ import annotations

from dataclasses import dataclass
from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._core.evidence.label import PieceKind
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.limits import LIMIT, check_limit, too_long
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import TextTransducer, modelled
from metatyped.catalog._text.rope import Rope

State: TypeAlias = tuple[Rope[AnyStr], AnyStr]
"""`(piece, tail)`: the unfinished piece, and the last items, where a delimiter may have begun."""

_EXAMPLE = "a---Bc--B"
_PIECES = PieceKind.WITHOUT_DELIMITERS


@dataclass(unsafe_hash=True, repr=False)
class Split(TextTransducer[A, AnyStr, State[AnyStr], AnyStr]):
    """The transducer of `split`. It buffers whatever follows the last delimiter."""

    delimiter: AnyStr
    limit: int

    @property
    def initial(self) -> State[AnyStr]:
        return Rope(self.alphabet.empty), self.alphabet.empty

    def step(self, state: State[AnyStr], text: AnyStr) -> tuple[list[AnyStr], State[AnyStr]]:
        piece, tail = state
        size = piece.size + len(tail) + len(text)
        whole: list[AnyStr] = (tail + text).split(self.delimiter)
        last = whole.pop()
        safe = max(0, len(last) - len(self.delimiter) + 1)  # no delimiter begins before this
        if whole:
            whole[0] = piece.text() + whole[0]
            piece = Rope(last[:safe])
        else:
            piece += last[:safe]
        if size > self.limit and max([*map(len, whole), piece.size]) > self.limit:
            raise too_long("a piece", self.limit)
        return whole, (piece, last[safe:])

    def finish(self, state: State[AnyStr]) -> list[AnyStr]:
        piece, tail = state
        last = piece.text() + tail
        if len(last) > self.limit:
            raise too_long("a piece", self.limit)
        return [last] if last else []


@once
def _split_text(delimiter: str, limit: int) -> Streaming[str, str]:
    model = Split(TEXT, "--B", limit=3)
    return modelled(Split(TEXT, delimiter, limit), model=model, example=_EXAMPLE, pieces=_PIECES)


@once
def _split_bytes(delimiter: bytes, limit: int) -> Streaming[int, bytes]:
    model = Split(BINARY, b"--B", limit=3)
    return modelled(Split(BINARY, delimiter, limit), model=model, example=_EXAMPLE, pieces=_PIECES)


@overload
def split(delimiter: str, *, limit: int = LIMIT) -> Streaming[str, str]: ...
@overload
def split(delimiter: bytes, *, limit: int = LIMIT) -> Streaming[int, bytes]: ...
@overload
def split(delimiter: bytearray | memoryview, *, limit: int = LIMIT) -> Streaming[int, bytes]: ...
def split(
    delimiter: str | bytes | bytearray | memoryview, *, limit: int = LIMIT
) -> Streaming[str, str] | Streaming[int, bytes]:
    """Cut text or bytes at each delimiter.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(split("--B"), ["x-", "-", "By"]))
    [['x'], ['y']]

    A last piece without a delimiter is given unless it is empty.

    Args:
        delimiter: What ends a piece. It is dropped. Its type says whether the input is text or
            bytes.
        limit: The most items in a piece.

    Returns:
        Evidence for a converter from characters, or bytes, to pieces.

    Raises:
        ValueError: If the delimiter is empty.
        LimitError: In a run, at a longer piece.
    """
    if not isinstance(delimiter, str | bytes | bytearray | memoryview):
        raise TypeError(f"a delimiter is a str or bytes, not a {type(delimiter).__name__}")
    if not delimiter:
        raise ValueError("the delimiter is empty")
    if isinstance(delimiter, str):
        return _split_text(delimiter, check_limit(limit))
    return _split_bytes(bytes(delimiter), check_limit(limit))
