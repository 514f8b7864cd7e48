"""A scanner that hands on each match of a pattern, and the text between, once they are settled."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import AnyStr, TypeAlias

from metatyped._patterns.automaton import Watch
from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._specs.scanner import End, Scanner
from metatyped._support.chunks import concatenated
from metatyped._support.limits import check_limit, too_long
from metatyped._support.variables import A, B
from metatyped.catalog._text.rope import Rope

HELD = 2**20
MODEL, EXAMPLE = r"\b1+(?!x)|<b>", "a 11 1x<<b>"

Held: TypeAlias = tuple[AnyStr, Rope[AnyStr], bool, Watch[AnyStr] | None]
"""What a pattern can look back at; the text of the open attempt; whether an empty match at its
start has gone already; and a watch on it, if it is long."""


@dataclass(unsafe_hash=True, repr=False)
class Matching(Scanner[A, AnyStr, Held[AnyStr], B]):
    pattern: re.Pattern[AnyStr]
    limit: int

    def __post_init__(self) -> None:
        self.matcher: Matcher[AnyStr] = matcher_for(self.pattern)
        self.limit = check_limit(self.limit)

    @property
    def start(self) -> Held[AnyStr]:
        return self.alphabet.empty, Rope(self.alphabet.empty), False, None

    def undecided(self, held: Held[AnyStr]) -> int:
        return held[1].size

    @abstractmethod
    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int, /
    ) -> tuple[Sequence[B], End[A] | None]:
        """The outputs for `text[start:stop]`, in which these are all the matches."""

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[Sequence[B], Held[AnyStr] | End[A]]:
        if held[1].size + len(text) <= self.limit:
            return self._window(held, text)
        # Item by item, too much could first be held at the end of such a window, and no sooner.
        outputs: list[B] = []
        stop = 0
        while stop < len(text):
            start, stop = stop, stop + self.limit + 1 - held[1].size
            more, after = self._window(held, text[start:stop])
            outputs += more
            if isinstance(after, End):
                return outputs, End(
                    after.error, concatenated([after.unread, self.alphabet.items(text[stop:])])
                )
            if (held := after)[1].size > self.limit:
                return outputs, End(too_long("the text that may yet be a match", self.limit))
        return outputs, held

    def _window(
        self, held: Held[AnyStr], more: AnyStr
    ) -> tuple[Sequence[B], Held[AnyStr] | End[A]]:
        (behind, waiting, skip, watch), matcher = held, self.matcher
        if watch is not None and (watch := matcher.fed(watch, more)).is_open:
            return (), (behind, waiting + more, skip, watch)
        text, start = behind + waiting.text() + more, len(behind)
        matches, hold = matcher.settled(text, start)
        gone = skip and bool(matches) and matches[0].end() == start
        outputs, end = self.render(text, start, matches[1:] if gone else matches, hold)
        skip = bool(matches) and matches[-1].start() == hold
        if hold != start or skip:
            watch = None
        elif watch is None:
            watch = matcher.watch(text, hold, len(more))
        behind = text[max(0, hold - matcher.behind) : hold]
        return outputs, end or (behind, Rope(text[hold:]), skip, watch)

    def close(self, held: Held[AnyStr]) -> tuple[Sequence[B], End[A]]:
        behind, waiting, skip, _ = held
        text, start = behind + waiting.text(), len(behind)
        matches = list(self.matcher.pattern.finditer(text, start))[skip:]
        outputs, end = self.render(text, start, matches, len(text))
        return outputs, end or End(unread=self.alphabet.items(text[:0]))
