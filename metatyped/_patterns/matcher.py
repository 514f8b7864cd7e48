"""Finding the matches of a pattern that no further text can change. They come from `re` itself."""

from __future__ import annotations

import re
import sys
from functools import cached_property, lru_cache
from itertools import islice
from typing import AnyStr, Generic

from metatyped._patterns.dfa import NARROW, WIDE, Dfa, DfaState
from metatyped._patterns.parsing import parse
from metatyped._patterns.partial import partial_for_match, partial_for_search
from metatyped._patterns.syntax import ANY, NEWLINE
from metatyped._patterns.tree import (
    Ahead,
    Anchor,
    Choice,
    Lookaround,
    Mode,
    Repeat,
    Tree,
    char_tests_of,
    reach_behind,
    walk,
)
from metatyped._support.constant import Constant

_SHORT = 256  # characters: for text this short, no shortcut beats the partial-match pattern
_RESCANS = 32  # at its best, `re` scans about this many times faster than the DFA
_MAX_WITHOUT_DFA = 2**21  # characters: a longer attempt uses the DFA, however long the chunks are
_LONGEST_TAIL = 4_096  # characters at the end of the text in which `_before_barrier` searches
# The longest attempt to give to `re` unchecked if the pattern repeats a group. Each iteration of
# the group costs some hundred bytes of backtracking stack.
_MAX_SCAN = 2**16


def _last_barrier(tree: Tree) -> Tree:
    """A pattern that matches up to the last barrier in a text.

    A barrier is a character that no part of `tree` accepts, so no match attempt can look past it.
    """
    options: list[Tree] = [(test,) for test in char_tests_of(tree)]
    if any(isinstance(node, Anchor) and node.ahead is Ahead.FINAL_NEWLINE for node in walk(tree)):
        options.append((NEWLINE,))
    return (
        Repeat((ANY,), 0, None, Mode.GREEDY),
        Lookaround((Choice(tuple(options)),), positive=False),
        ANY,
    )


def _repeats_a_group(tree: Tree) -> bool:
    """Whether a group is repeated, so that `re` may use memory in proportion to the text."""
    repeats = [node for node in walk(tree) if isinstance(node, Repeat)]
    return any(node.most != 1 and not node.is_single_char for node in repeats)


class Matcher(Constant, Generic[AnyStr]):
    """A compiled pattern that can also tell whether more text could change a match."""

    def __init__(self, pattern: AnyStr | re.Pattern[AnyStr]) -> None:
        self.pattern: re.Pattern[AnyStr] = re.compile(pattern)
        syntax = parse(self.pattern)
        self.behind = reach_behind(syntax.tree)
        """How many characters before the start of a match the pattern may look at."""
        self.max_scan = _MAX_SCAN if _repeats_a_group(syntax.tree) else sys.maxsize
        """The most characters to give `re` without asking the DFA first, to bound `re`'s memory."""
        self._syntax = syntax
        self._hit_end_group = syntax.hit_end_group
        self._partial: re.Pattern[AnyStr] = syntax.compile(partial_for_match(syntax))
        self._partial_search: re.Pattern[AnyStr] = syntax.compile(partial_for_search(syntax))
        self._barrier: re.Pattern[AnyStr] = syntax.compile(_last_barrier(syntax.tree))
        self._max_without_dfa = min(self.max_scan, _MAX_WITHOUT_DFA)

    def is_undecided(self, text: AnyStr, start: int, stop: int) -> bool:
        """Whether more text after `stop` could change the result of matching at `start`."""
        found = self._partial.match(text, start, stop)
        return found is not None and found.lastindex == self._hit_end_group

    def final_matches(self, text: AnyStr, start: int) -> tuple[list[re.Match[AnyStr]], int]:
        """The matches from `start` on that more text cannot change, and where to resume.

        That position is the start of the first match attempt that more text could change.
        """
        matches: list[re.Match[AnyStr]] = []
        end = len(text)
        if end - start > _SHORT:
            matches, start = self._before_barrier(text, start)
        # Count the final matches first, so that the real search can stop before the undecided
        # attempt.
        count = 0
        resume = end
        for found in self._partial_search.finditer(text, start):
            if found.lastindex == self._hit_end_group:
                resume = found.start()
                break
            count += 1
            # Stop at the end of the text: `finditer` would backtrack in vain for a longer match.
            if found.start() == end:
                break
        if count:
            matches += islice(self.pattern.finditer(text, start), count)
        return matches, resume

    def _before_barrier(self, text: AnyStr, start: int) -> tuple[list[re.Match[AnyStr]], int]:
        """A fast path: the matches before the last barrier, and the position after it.

        No attempt can look past a character that the pattern never accepts (a barrier), so these
        matches are final with no further test.
        """
        barrier = self._barrier.match(text, max(start, len(text) - _LONGEST_TAIL))
        if barrier is None:
            return [], start
        stop = barrier.end()
        matches = list(self.pattern.finditer(text, start, stop))
        # Drop an empty match at `stop`, which `re` took for the end of the text.
        if matches and matches[-1].start() == stop:
            matches.pop()
        return matches, stop

    def should_use_dfa(self, length: int, chunk: int) -> bool:
        """Whether to track an undecided attempt of `length` with the DFA, rather than rescan it.

        `chunk` is the length of the latest chunk. While chunks are long compared with the buffered
        text, rescanning takes linear time in total.
        """
        return length > _SHORT and (length > _RESCANS * chunk or length > self._max_without_dfa)

    def dfa_state_at(
        self, text: AnyStr, start: int, stop: int, so_far: DfaState | None
    ) -> DfaState:
        """The DFA state of the match attempt at `start`, after the text up to `stop`.

        `so_far` is that state, if the caller has it already. If the narrow DFA has given up, the
        text is scanned again with the wide one.
        """
        dfa_state = self._narrow.state_at(text, start, stop) if so_far is None else so_far
        if dfa_state.gave_up and dfa_state.dfa.width == NARROW:
            return self._wide.state_at(text, start, stop)
        return dfa_state

    @cached_property
    def _narrow(self) -> Dfa:
        return Dfa(self._syntax, NARROW)

    @cached_property
    def _wide(self) -> Dfa:
        return Dfa(self._syntax, WIDE)


matcher_for = lru_cache(maxsize=256, typed=True)(Matcher)
"""The `Matcher` for a pattern, cached."""
