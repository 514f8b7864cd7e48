"""The base transducer of `substitute`, `mark` and `until`: `re.finditer` over chunked text.

It buffers text from the start of the first match attempt that more input could change. All before
that is final, and is output.
"""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import AnyStr, Generic

from metatyped._core.specs.transducer import End
from metatyped._patterns.dfa import DfaState
from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._support.chunks import concatenated
from metatyped._support.constant import Constant
from metatyped._support.limits import check_limit, too_long
from metatyped._support.variables import A, B
from metatyped.catalog._text.model import TextTransducer
from metatyped.catalog._text.rope import Rope

HELD = 2**20
"""The default limit on the characters or bytes that are buffered for a possible match."""

# A small pattern and a sample input, on which the laws are tested in place of the user's pattern.

MODEL = r"\b1+(?!x)|<b>"
EXAMPLE = "a 11 1x<<b>"


@dataclass(slots=True, unsafe_hash=True)
class PendingMatch(Constant, Generic[AnyStr]):
    """The state between chunks: the buffered text of a match that more input could change.

    It is never mutated, but it is not frozen, since a frozen dataclass is slower to construct.
    """

    behind: AnyStr
    """The characters before `text`, which anchors and lookbehinds may look at."""
    text: Rope[AnyStr]
    """The characters from where the possible match starts."""
    follows_empty_match: bool = False
    """Whether an empty match at the start of `text` has been output already."""
    dfa_state: DfaState | None = field(default=None, compare=False, repr=False)
    """If `text` is long, the DFA's state after it, to save rescanning. It changes no result."""


@dataclass(unsafe_hash=True, repr=False)
class Matching(TextTransducer[A, AnyStr, PendingMatch[AnyStr], B]):
    """Finds the matches of `finditer`. A subclass turns them into outputs, in `render`."""

    pattern: re.Pattern[AnyStr]
    limit: int

    def __post_init__(self) -> None:
        self.matcher: Matcher[AnyStr] = matcher_for(self.pattern)
        self.limit = check_limit(self.limit)
        self._max_single_scan = min(self.limit, self.matcher.max_scan)

    @property
    def initial(self) -> PendingMatch[AnyStr]:
        return PendingMatch(self.alphabet.empty, Rope(self.alphabet.empty))

    def undecided(self, state: PendingMatch[AnyStr]) -> int:
        return state.text.size

    @abstractmethod
    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int, /
    ) -> Sequence[B] | End[A, B]:
        """The outputs for `text[start:stop]`, given all the matches in that slice."""

    def joined(self, blocks: list[Sequence[B]]) -> Sequence[B]:
        """Concatenate sequences of outputs."""
        return list(chain.from_iterable(blocks))

    def step(
        self, state: PendingMatch[AnyStr], text: AnyStr
    ) -> tuple[Sequence[B], PendingMatch[AnyStr]] | End[A, B]:
        if state.text.size + len(text) <= self._max_single_scan:
            return self._scan(state, text)
        blocks: list[Sequence[B]] = []
        at = 0
        while at < len(text):
            # Stop at the first character that could overflow the buffer, so that the error comes at
            # the same place as it would with one character per chunk.
            room = self.limit + 1 - state.text.size
            size = min(room, max(self.matcher.max_scan, state.text.size))
            result = self._scan(state, text[at : at + size])
            at += size
            if isinstance(result, End):
                unread = concatenated([result.unread, self.alphabet.items(text[at:])])
                outputs = self.joined([*blocks, result.outputs])
                return End(outputs, error=result.error, unread=unread)
            outputs, state = result
            blocks.append(outputs)
            if state.text.size > self.limit:
                error = too_long("the text that may yet be a match", self.limit)
                return End(self.joined(blocks), error=error)
        return blocks[0] if len(blocks) == 1 else self.joined(blocks), state

    def _scan(
        self, state: PendingMatch[AnyStr], more: AnyStr
    ) -> tuple[Sequence[B], PendingMatch[AnyStr]] | End[A, B]:
        """Process some more text, as `step` does, but without checking the limit."""
        dfa_state = state.dfa_state
        if dfa_state is not None:
            dfa_state = dfa_state.after(more)
            if dfa_state.is_undecided:
                return (), PendingMatch(state.behind, state.text + more, False, dfa_state)
        matcher = self.matcher
        text = state.behind + state.text.text() + more
        start = len(state.behind)
        matches, resume = matcher.final_matches(text, start)
        follows_empty_match = bool(matches) and matches[-1].start() == resume
        if state.follows_empty_match:
            del matches[0]
        outputs = self.render(text, start, matches, resume)
        if isinstance(outputs, End):
            return outputs
        attempt = text[resume:]
        # After an empty match `re` looks for a longer one, which the DFA cannot simulate.
        if attempt and not follows_empty_match and matcher.should_use_dfa(len(attempt), len(more)):
            dfa_state = matcher.dfa_state_at(
                text, resume, len(text), dfa_state if resume == start else None
            )
        else:
            dfa_state = None
        behind = (
            text[resume - matcher.behind : resume] if resume > matcher.behind else text[:resume]
        )
        return outputs, PendingMatch(behind, Rope(attempt), follows_empty_match, dfa_state)

    def finish(self, state: PendingMatch[AnyStr]) -> Sequence[B] | End[A, B]:
        text = state.behind + state.text.text()
        start = len(state.behind)
        matches = list(self.pattern.finditer(text, start))
        if state.follows_empty_match:
            del matches[0]
        return self.render(text, start, matches, len(text))


class MatchingToText(Matching[A, AnyStr, A]):
    """A `Matching` that outputs characters or bytes, joined as `str` or `bytes`, not as lists."""

    def joined(self, blocks: list[Sequence[A]]) -> Sequence[A]:
        alphabet = self.alphabet
        return alphabet.items(alphabet.empty.join(map(alphabet.many, blocks)))
