"""Pieces between delimiters."""

from collections.abc import Sequence
from typing import AnyStr, Generic, TypeAlias, overload

from metatyped import Streaming, check_streaming
from metatyped.catalog._evidence import QUICK, once
from metatyped.catalog._text.alphabet import (
    BINARY,
    LIMIT,
    TEXT,
    A,
    Alphabet,
    Rope,
    check_limit,
    cut,
    within,
)

State: TypeAlias = tuple[tuple[AnyStr, ...], Rope[AnyStr], AnyStr]
"""The whole pieces, the open piece, and the last few items, in which a delimiter may have begun."""


class Split(Generic[A, AnyStr]):
    def __init__(self, alphabet: Alphabet[A, AnyStr], delimiter: AnyStr, limit: int) -> None:
        self.alphabet: Alphabet[A, AnyStr] = alphabet
        self.delimiter: AnyStr = delimiter
        self.limit = check_limit(limit)
        self.initial: State[AnyStr] = (), Rope(delimiter[:0]), delimiter[:0]

    def consume(self, state: State[AnyStr], item: A) -> State[AnyStr]:
        ready, piece, window = state
        window += self.alphabet.one(item)
        if window == self.delimiter:
            ready += (piece.text(),)
            return ready, Rope(window[:0]), window[:0]
        if len(window) < len(self.delimiter):
            return ready, piece, window
        within(self.limit, len(piece) + 1)
        return ready, piece + window[:1], window[1:]

    def produce(self, state: State[AnyStr]) -> tuple[AnyStr, State[AnyStr]] | None:
        ready, piece, window = state
        return (ready[0], (ready[1:], piece, window)) if ready else None

    def flush(self, state: State[AnyStr]) -> tuple[AnyStr, State[AnyStr]] | None:
        _, piece, window = state
        last = piece + window
        within(self.limit, len(last))
        return (last.text(), self.initial) if last else None

    def consume_block(self, state: State[AnyStr], items: Sequence[A]) -> State[AnyStr]:
        ready, piece, window = state
        text = window + self.alphabet.many(items)
        *parts, last = text.split(self.delimiter)
        safe = max(0, len(last) - len(self.delimiter) + 1)
        whole, piece = cut(piece, [*parts, last[:safe]], len(text), self.limit)
        return ready + whole, piece, last[safe:]

    def produce_block(self, state: State[AnyStr]) -> tuple[Sequence[AnyStr], State[AnyStr]]:
        ready, piece, window = state
        return ready, ((), piece, window)


def _check(spec: Split[A, AnyStr]) -> Streaming[A, AnyStr]:
    items = spec.alphabet.examples(spec.delimiter)
    return check_streaming(spec, items=items, flush=spec.flush, effort=QUICK)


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
        return _check(Split(TEXT, delimiter, limit))
    return _check(Split(BINARY, delimiter, limit))
