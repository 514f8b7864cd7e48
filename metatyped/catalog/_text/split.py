"""Pieces between delimiters."""

from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._specs.converters import End
from metatyped._support.limits import LIMIT, check_limit, too_long
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.alphabet import BINARY, TEXT, Alphabet
from metatyped.catalog._text.rope import Rope
from metatyped.catalog._text.scanner import Scanner, modelled

Held: TypeAlias = tuple[Rope[AnyStr], AnyStr]
"""The open piece, and the last few items, in which a delimiter may have begun."""


class Split(Scanner[A, AnyStr, Held[AnyStr], AnyStr]):
    def __init__(self, alphabet: Alphabet[A, AnyStr], delimiter: AnyStr, limit: int) -> None:
        Scanner.__init__(self, alphabet, (Rope(delimiter[:0]), delimiter[:0]))
        self.delimiter: AnyStr = delimiter
        self.limit = check_limit(limit)

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[list[AnyStr], Held[AnyStr] | End]:
        piece, window = held
        size = piece.size + len(window) + len(text)
        whole: list[AnyStr] = (window + text).split(self.delimiter)
        last = whole.pop()
        safe = max(0, len(last) - len(self.delimiter) + 1)
        if whole:
            whole[0], piece = piece.text() + whole[0], Rope(last[:safe])
        else:
            piece += last[:safe]
        if size > self.limit:
            for count, length in enumerate([*map(len, whole), piece.size]):
                if length > self.limit:
                    return whole[:count], End(too_long("a piece", self.limit))
        return whole, (piece, last[safe:])

    def close(self, held: Held[AnyStr]) -> tuple[list[AnyStr], End]:
        if len(last := held[0].text() + held[1]) > self.limit:
            return [], End(too_long("a piece", self.limit))
        return [last] * bool(last), End()


@overload
def split(delimiter: str, *, limit: int = LIMIT) -> Streaming[str, str]: ...
@overload
def split(delimiter: bytes, *, limit: int = LIMIT) -> Streaming[int, bytes]: ...
@once
def split(delimiter: object, *, limit: int = LIMIT) -> Streaming[str, str] | Streaming[int, bytes]:
    """Evidence for cutting text or bytes at each delimiter.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(split("--B"), ["x-", "-", "By"]))
    [['x'], ['y']]

    Delimiters are dropped. A last piece without one is given unless it is empty. A piece longer
    than `limit` raises `LimitError`.
    """
    if not isinstance(delimiter, str | bytes):
        raise TypeError(f"a delimiter is a str or bytes, not a {type(delimiter).__name__}")
    if not delimiter:
        raise ValueError("the delimiter is empty")
    if isinstance(delimiter, str):
        return modelled(Split(TEXT, delimiter, limit), "a---Bc--B", "--B", 3)
    return modelled(Split(BINARY, delimiter, limit), "a---Bc--B", b"--B", 3)
