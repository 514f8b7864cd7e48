"""Text up to a stop sequence, or up to a match."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._patterns.stops import Stops
from metatyped._specs.converters import End
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.alphabet import BINARY, TEXT, Alphabet
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, Matching
from metatyped.catalog._text.scanner import Scanner, modelled, stopped

Held: TypeAlias = tuple[int, AnyStr]
"""The node of the automaton, and the text that may be the start of a stop."""


class Until(Scanner[A, AnyStr, Held[AnyStr], A]):
    finished = staticmethod(stopped)

    def __init__(self, alphabet: Alphabet[A, AnyStr], stops: Sequence[AnyStr]) -> None:
        Scanner.__init__(self, alphabet, (0, alphabet.encode("")))
        self.stops: Stops[AnyStr] = Stops(stops, alphabet.encode("|"))

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[Sequence[A], Held[AnyStr] | End]:
        node, used = self.stops.scan(held[0], text)
        text, rest, ending = held[1] + text[:used], text[used:], self.stops.ending[node]
        safe = len(text) - (ending or self.stops.held[node])
        return self.alphabet.items(text[:safe]), End(unread=rest) if ending else (node, text[safe:])

    def close(self, held: Held[AnyStr]) -> tuple[Sequence[A], End]:
        return self.alphabet.items(held[1]), End(unread=held[1][:0])


class UntilMatch(Matching[A, AnyStr, A]):
    finished = staticmethod(stopped)

    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> tuple[Sequence[A], End | None]:
        if not matches:
            return self.alphabet.items(text[start:stop]), None
        stop, after = matches[0].span()
        return self.alphabet.items(text[start:stop]), End(unread=text[after:])


def _until_match(
    pattern: re.Pattern[AnyStr], limit: int
) -> Streaming[str, str] | Streaming[int, int]:
    if isinstance(pattern.pattern, str):
        return modelled(UntilMatch(TEXT, pattern, limit), EXAMPLE, re.compile(MODEL), 3)
    return modelled(UntilMatch(BINARY, pattern, limit), EXAMPLE, re.compile(MODEL.encode()), 3)


@overload
def until(*stops: str) -> Streaming[str, str]: ...
@overload
def until(stop: bytes, /, *stops: bytes) -> Streaming[int, int]: ...
@overload
def until(pattern: re.Pattern[str], /, *, limit: int = HELD) -> Streaming[str, str]: ...
@overload
def until(pattern: re.Pattern[bytes], /, *, limit: int = HELD) -> Streaming[int, int]: ...
@once
def until(*stops: object, limit: int = HELD) -> Streaming[str, str] | Streaming[int, int]:
    """Evidence for passing items on, up to the stop that completes first (the longest, on a tie).

    >>> from metatyped import stream_chunks
    >>> ["".join(text) for text in stream_chunks(until("<end>"), ["a<e", "x<en", "d>b"])]
    ['a', '<ex']

    Only what may be the start of a stop is held back. After a stop, no more input is read. With one
    compiled pattern, the stop is the match of `re.search`, and `limit` is as in `substitute`.
    """
    if not stops or not all(stops):
        raise ValueError("until needs at least one stop, and no stop may be empty")
    if len(stops) == 1 and isinstance(stops[0], re.Pattern):
        return _until_match(stops[0], limit)
    if len(texts := [stop for stop in stops if isinstance(stop, str)]) == len(stops):
        return modelled(Until(TEXT, texts), "cabaab", ("aab", "bb"))
    if len(binary := [stop for stop in stops if isinstance(stop, bytes)]) == len(stops):
        return modelled(Until(BINARY, binary), "cabaab", (b"aab", b"bb"))
    raise TypeError(
        "the stops must be all str or all bytes, each as its own argument, or one compiled pattern"
    )
