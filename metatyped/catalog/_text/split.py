"""Pieces between delimiters."""

from dataclasses import dataclass
from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._specs.scanner import End, Scanner
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.limits import LIMIT, check_limit, too_long
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import modelled
from metatyped.catalog._text.rope import Rope

Held: TypeAlias = tuple[Rope[AnyStr], AnyStr]
"""`(piece, window)`: the open piece, and the last items, in which a delimiter may have begun."""

_EXAMPLE = "a---Bc--B"


@dataclass(unsafe_hash=True, repr=False)
class Split(Scanner[A, AnyStr, Held[AnyStr], AnyStr]):
    """Cuts the window and the chunk with `split`, and holds what comes after the last delimiter."""

    delimiter: AnyStr
    limit: int

    @property
    def start(self) -> Held[AnyStr]:
        return Rope(self.alphabet.empty), self.alphabet.empty

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[list[AnyStr], Held[AnyStr] | End[A]]:
        piece, window = held
        size = piece.size + len(window) + len(text)
        whole: list[AnyStr] = (window + text).split(self.delimiter)
        last = whole.pop()
        safe = max(0, len(last) - len(self.delimiter) + 1)  # no delimiter begins before this
        if whole:
            whole[0] = piece.text() + whole[0]
            piece = Rope(last[:safe])
        else:
            piece += last[:safe]
        if size > self.limit:
            for count, length in enumerate([*map(len, whole), piece.size]):
                if length > self.limit:
                    return whole[:count], End(too_long("a piece", self.limit))
        return whole, (piece, last[safe:])

    def close(self, held: Held[AnyStr]) -> tuple[list[AnyStr], End[A]]:
        piece, window = held
        last = piece.text() + window
        if len(last) > self.limit:
            return [], End(too_long("a piece", self.limit))
        return [last] if last else [], End()


@once
def _split_text(delimiter: str, limit: int) -> Streaming[str, str]:
    model = Split(TEXT, "--B", limit=3)
    return modelled(Split(TEXT, delimiter, limit), model=model, example=_EXAMPLE, gives_pieces=True)


@once
def _split_bytes(delimiter: bytes, limit: int) -> Streaming[int, bytes]:
    model = Split(BINARY, b"--B", limit=3)
    return modelled(
        Split(BINARY, delimiter, limit), model=model, example=_EXAMPLE, gives_pieces=True
    )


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
