"""A transducer that gives each match of a pattern, and the text between, once they are settled."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import AnyStr, Generic

from metatyped._patterns.automaton import Watch
from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._specs.transducer import End
from metatyped._support.chunks import concatenated
from metatyped._support.constant import Constant
from metatyped._support.limits import check_limit, too_long
from metatyped._support.variables import A, B
from metatyped.catalog._text.model import TextTransducer
from metatyped.catalog._text.rope import Rope

HELD = 2**20
"""The default limit on the text of an open attempt."""

MODEL = r"\b1+(?!x)|<b>"
EXAMPLE = "a 11 1x<<b>"


@dataclass(slots=True, unsafe_hash=True)
class OpenAttempt(Constant, Generic[AnyStr]):
    """What is held between chunks. It is never changed, but a frozen class is slow to make."""

    behind: AnyStr
    """The letters before the attempt, at which the pattern may look back."""
    text: Rope[AnyStr]
    """The letters from the start of the attempt on."""
    follows_empty_match: bool = False
    """Whether an empty match at its start has gone already."""
    watch: Watch | None = field(default=None, compare=False, repr=False)
    """A long attempt has one. It changes no result."""


@dataclass(unsafe_hash=True, repr=False)
class Matching(TextTransducer[A, AnyStr, OpenAttempt[AnyStr], B]):
    """Finds the matches of `finditer`. A subclass says which outputs they make, in `render`."""

    pattern: re.Pattern[AnyStr]
    limit: int

    def __post_init__(self) -> None:
        self.matcher: Matcher[AnyStr] = matcher_for(self.pattern)
        self.limit = check_limit(self.limit)
        self._one_window = min(self.limit, self.matcher.affordable)

    @property
    def initial(self) -> OpenAttempt[AnyStr]:
        return OpenAttempt(self.alphabet.empty, Rope(self.alphabet.empty))

    def undecided(self, held: OpenAttempt[AnyStr]) -> int:
        return held.text.size

    @abstractmethod
    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int, /
    ) -> Sequence[B] | End[A, B]:
        """The outputs for `text[start:stop]`, in which these are all the matches."""

    def joined(self, blocks: list[Sequence[B]]) -> Sequence[B]:
        """Blocks of outputs as one."""
        return list(chain.from_iterable(blocks))

    def step(
        self, held: OpenAttempt[AnyStr], text: AnyStr
    ) -> tuple[Sequence[B], OpenAttempt[AnyStr]] | End[A, B]:
        if held.text.size + len(text) <= self._one_window:
            return self._window(held, text)
        blocks: list[Sequence[B]] = []
        at = 0
        while at < len(text):
            # Item by item, too much could first be held at the end of this room, and no sooner.
            room = self.limit + 1 - held.text.size
            size = min(room, max(self.matcher.affordable, held.text.size))
            result = self._window(held, text[at : at + size])
            at += size
            if isinstance(result, End):
                unread = concatenated([result.unread, self.alphabet.items(text[at:])])
                outputs = self.joined([*blocks, result.outputs])
                return End(outputs, error=result.error, unread=unread)
            outputs, held = result
            blocks.append(outputs)
            if held.text.size > self.limit:
                error = too_long("the text that may yet be a match", self.limit)
                return End(self.joined(blocks), error=error)
        return blocks[0] if len(blocks) == 1 else self.joined(blocks), held

    def _window(
        self, held: OpenAttempt[AnyStr], more: AnyStr
    ) -> tuple[Sequence[B], OpenAttempt[AnyStr]] | End[A, B]:
        """`step`, with no thought for the limit."""
        watch = held.watch
        if watch is not None:
            watch = watch.after(more)
            if watch.is_open:
                return (), OpenAttempt(held.behind, held.text + more, False, watch)
        matcher = self.matcher
        text = held.behind + held.text.text() + more
        start = len(held.behind)
        matches, hold = matcher.settled(text, start)
        follows_empty_match = bool(matches) and matches[-1].start() == hold
        if held.follows_empty_match:
            del matches[0]
        outputs = self.render(text, start, matches, hold)
        if isinstance(outputs, End):
            return outputs
        attempt = text[hold:]
        # After an empty match `re` looks for a longer one, which a watch cannot do.
        if (
            attempt
            and not follows_empty_match
            and matcher.is_worth_watching(len(attempt), len(more))
        ):
            watch = matcher.watch(text, hold, len(text), watch if hold == start else None)
        else:
            watch = None
        behind = text[hold - matcher.behind : hold] if hold > matcher.behind else text[:hold]
        return outputs, OpenAttempt(behind, Rope(attempt), follows_empty_match, watch)

    def finish(self, held: OpenAttempt[AnyStr]) -> Sequence[B] | End[A, B]:
        text = held.behind + held.text.text()
        start = len(held.behind)
        matches = list(self.pattern.finditer(text, start))
        if held.follows_empty_match:
            del matches[0]
        return self.render(text, start, matches, len(text))


class MatchingToText(Matching[A, AnyStr, A]):
    """A `Matching` whose outputs are letters, so that its blocks can stay text."""

    def joined(self, blocks: list[Sequence[A]]) -> Sequence[A]:
        alphabet = self.alphabet
        return alphabet.items(alphabet.empty.join(map(alphabet.many, blocks)))
