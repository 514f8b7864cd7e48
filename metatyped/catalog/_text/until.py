"""Text up to a stop sequence, or up to a match."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._patterns.stops import Stops
from metatyped._specs.scanner import End, Scanner, State, has_finished
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, Matching
from metatyped.catalog._text.matching import Held as HeldAttempt
from metatyped.catalog._text.model import modelled

Held: TypeAlias = tuple[int, AnyStr]
"""The node of the automaton, and the text that may be the start of a stop."""


@dataclass(unsafe_hash=True, repr=False)
class Until(Scanner[A, AnyStr, Held[AnyStr], A]):
    words: tuple[AnyStr, ...]

    def finished(self, state: State[A, Held[AnyStr], A]) -> bool:
        return has_finished(state)

    def __post_init__(self) -> None:
        self.stops: Stops[AnyStr] = Stops(self.words, self.alphabet.encode("|"))

    @property
    def start(self) -> Held[AnyStr]:
        return 0, self.alphabet.empty

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[Sequence[A], Held[AnyStr] | End[A]]:
        node, used = self.stops.scan(held[0], text)
        text, rest, ending = held[1] + text[:used], text[used:], self.stops.ending[node]
        safe = len(text) - (ending or self.stops.held[node])
        return self.alphabet.items(text[:safe]), End(
            unread=self.alphabet.items(rest)
        ) if ending else (node, text[safe:])

    def close(self, held: Held[AnyStr]) -> tuple[Sequence[A], End[A]]:
        return self.alphabet.items(held[1]), End(unread=self.alphabet.items(self.alphabet.empty))


class UntilMatch(Matching[A, AnyStr, A]):
    def finished(self, state: State[A, HeldAttempt[AnyStr], A]) -> bool:
        return has_finished(state)

    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> tuple[Sequence[A], End[A] | None]:
        if not matches:
            return self.alphabet.items(text[start:stop]), None
        stop, after = matches[0].span()
        return self.alphabet.items(text[start:stop]), End(unread=self.alphabet.items(text[after:]))


def _until_match(
    pattern: re.Pattern[AnyStr], limit: int
) -> Streaming[str, str] | Streaming[int, int]:
    if isinstance(pattern.pattern, str):
        text_model = UntilMatch(TEXT, re.compile(MODEL), limit=3)
        return modelled(UntilMatch(TEXT, pattern, limit), model=text_model, example=EXAMPLE)
    binary_model = UntilMatch(BINARY, re.compile(MODEL.encode()), limit=3)
    return modelled(UntilMatch(BINARY, pattern, limit), model=binary_model, example=EXAMPLE)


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
        return modelled(
            Until(TEXT, tuple(texts)), model=Until(TEXT, ("aab", "bb")), example="cabaab"
        )
    if len(binary := [stop for stop in stops if isinstance(stop, bytes)]) == len(stops):
        return modelled(
            Until(BINARY, tuple(binary)), model=Until(BINARY, (b"aab", b"bb")), example="cabaab"
        )
    raise TypeError(
        "the stops must be all str or all bytes, each as its own argument, or one compiled pattern"
    )
