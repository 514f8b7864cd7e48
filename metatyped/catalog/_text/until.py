"""Text up to a stop sequence, or up to a match."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic, overload

from typing_extensions import TypeIs

from metatyped import Streaming
from metatyped._core.specs.transducer import End
from metatyped._patterns.aho_corasick import AhoCorasick
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.constant import Constant
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, MatchingToText
from metatyped.catalog._text.model import TextTransducer, modelled

_EXAMPLE = "cabaab"


@dataclass(slots=True, unsafe_hash=True)
class PartialStop(Constant, Generic[AnyStr]):
    """The state of `Until`. It is never mutated, but not frozen: that is slower to construct."""

    node: int
    """The current node of the Aho-Corasick automaton that searches for the stop words."""
    text: AnyStr
    """The buffered characters, which may be the start of a stop word."""


@dataclass(unsafe_hash=True, repr=False)
class Until(TextTransducer[A, AnyStr, PartialStop[AnyStr], A]):
    """Passes the text on, and ends as soon as one of the stop words is complete."""

    words: tuple[AnyStr, ...]

    can_end_early = True

    def __post_init__(self) -> None:
        self.stops: AhoCorasick[AnyStr] = AhoCorasick(self.words, self.alphabet.encode("|"))
        self._nothing: PartialStop[AnyStr] = PartialStop(0, self.alphabet.empty)

    @property
    def initial(self) -> PartialStop[AnyStr]:
        return self._nothing

    def step(
        self, state: PartialStop[AnyStr], text: AnyStr
    ) -> tuple[Sequence[A], PartialStop[AnyStr]] | End[A, A]:
        items = self.alphabet.items
        node, used = self.stops.scan(state.node, text)
        scanned = state.text + text[:used]
        if node == 0:
            return items(scanned), self._nothing
        stop_length = self.stops.word_length[node]
        if stop_length:
            return End(items(scanned[:-stop_length]), unread=items(text[used:]))
        safe = len(scanned) - self.stops.pending_length[node]
        return items(scanned[:safe]), PartialStop(node, scanned[safe:])

    def finish(self, state: PartialStop[AnyStr]) -> Sequence[A]:
        return self.alphabet.items(state.text)


class UntilMatch(MatchingToText[A, AnyStr]):
    """Passes the text on, and ends at the first match."""

    can_end_early = True

    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> Sequence[A] | End[A, A]:
        if not matches:
            return self.alphabet.items(text[start:stop])
        stop, after = matches[0].span()
        return End(self.alphabet.items(text[start:stop]), unread=self.alphabet.items(text[after:]))


@once
def _until_text(stops: tuple[str, ...]) -> Streaming[str, str]:
    return modelled(Until(TEXT, stops), model=Until(TEXT, ("aab", "bb")), example=_EXAMPLE)


@once
def _until_bytes(stops: tuple[bytes, ...]) -> Streaming[int, int]:
    return modelled(Until(BINARY, stops), model=Until(BINARY, (b"aab", b"bb")), example=_EXAMPLE)


@once
def _until_text_match(pattern: re.Pattern[str], limit: int) -> Streaming[str, str]:
    model = UntilMatch(TEXT, re.compile(MODEL), limit=3)
    return modelled(UntilMatch(TEXT, pattern, limit), model=model, example=EXAMPLE)


@once
def _until_bytes_match(pattern: re.Pattern[bytes], limit: int) -> Streaming[int, int]:
    model = UntilMatch(BINARY, re.compile(MODEL.encode()), limit=3)
    return modelled(UntilMatch(BINARY, pattern, limit), model=model, example=EXAMPLE)


def _is_for_text(pattern: re.Pattern[str] | re.Pattern[bytes]) -> TypeIs[re.Pattern[str]]:
    return isinstance(pattern.pattern, str)


@overload
def until(*stops: str) -> Streaming[str, str]: ...
@overload
def until(stop: bytes, /, *stops: bytes) -> Streaming[int, int]: ...
@overload
def until(
    stop: bytes | bytearray | memoryview, /, *stops: bytes | bytearray | memoryview
) -> Streaming[int, int]: ...
@overload
def until(pattern: re.Pattern[str], /, *, limit: int = HELD) -> Streaming[str, str]: ...
@overload
def until(pattern: re.Pattern[bytes], /, *, limit: int = HELD) -> Streaming[int, int]: ...
def until(
    *stops: str | bytes | bytearray | memoryview | re.Pattern[str] | re.Pattern[bytes],
    limit: int = HELD,
) -> Streaming[str, str] | Streaming[int, int]:
    """Pass items on, up to a stop or a match.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(until("<end>"), ["a<e", "x<en", "d>b"], into=str))
    ['a', '<ex']

    Only what may be the start of a stop is buffered. The stop is dropped, and what follows it is
    left unread. If none comes, all the input is passed on.

    Args:
        *stops: Words, all text or all bytes: the stop is the one that is complete first, or the
            longest on a tie. Or one compiled pattern: the stop is the match of its `search`.
        limit: With a pattern, the most items that may be buffered.

    Returns:
        Evidence for a converter from characters to characters, or from bytes to bytes.

    Raises:
        ValueError: If there is no stop or an empty one, if the pattern cannot be matched exactly
            under this Python, or if its limit is negative.
        TypeError: If the stops are not all `str` or all bytes.
        LimitError: In a run with a pattern, if more would have to be buffered.
    """
    if not stops or not all(stops):
        raise ValueError("until needs at least one stop, and no stop may be empty")
    if len(stops) == 1 and isinstance(stops[0], re.Pattern):
        pattern = stops[0]
        if _is_for_text(pattern):
            return _until_text_match(pattern, limit)
        return _until_bytes_match(pattern, limit)
    texts = [stop for stop in stops if isinstance(stop, str)]
    if len(texts) == len(stops):
        return _until_text(tuple(texts))
    binary = [bytes(stop) for stop in stops if isinstance(stop, bytes | bytearray | memoryview)]
    if len(binary) == len(stops):
        return _until_bytes(tuple(binary))
    raise TypeError(
        "the stops must be all str or all bytes, each as its own argument, or one compiled pattern"
    )
