"""The matches of a pattern that no further text can change. They always come from `re` itself."""

from __future__ import annotations

import re
import sys
from functools import cached_property, lru_cache
from itertools import islice
from typing import AnyStr, Generic

from metatyped._patterns.automaton import NARROW, WIDE, Automaton, Watch
from metatyped._patterns.parsing import parse
from metatyped._patterns.syntax import ANY, NEWLINE
from metatyped._patterns.tree import (
    Anchor,
    Choice,
    Look,
    Repeat,
    Tree,
    letters_of,
    reach_behind,
    walk,
)
from metatyped._patterns.twin import searching_twin, whole_twin
from metatyped._support.constant import Constant

_SHORT = 256  # letters, which the twin scans as quickly as anything else could
_RESCANS = 32  # at its best, `re` is about this much faster than a watch
_LONGEST_UNWATCHED = 2**21  # letters, however long the chunks are
_LONGEST_TAIL = 4_096  # letters in which to look for a barrier
_AFFORDABLE = 2**16  # turns of a group, for each of which the twin takes some hundred bytes


def _last_barrier(tree: Tree) -> Tree:
    """Matches up to the last letter that no test takes, and so that no attempt can look past."""
    options: list[Tree] = [(letter,) for letter in letters_of(tree)]
    if any(isinstance(node, Anchor) and node.ahead == "a last newline" for node in walk(tree)):
        options.append((NEWLINE,))
    return Repeat((ANY,), 0, None, "greedy"), Look((Choice(tuple(options)),), positive=False), ANY


def _repeats_a_group(tree: Tree) -> bool:
    """Whether `re` may take memory in proportion to the length of an attempt."""
    repeats = [node for node in walk(tree) if isinstance(node, Repeat)]
    return any(node.most != 1 and not node.is_of_one_letter for node in repeats)


class Matcher(Constant, Generic[AnyStr]):
    """A pattern, with all that tells which of its attempts are settled."""

    def __init__(self, pattern: AnyStr | re.Pattern[AnyStr]) -> None:
        self.pattern: re.Pattern[AnyStr] = re.compile(pattern)
        syntax = parse(self.pattern)
        self.behind = reach_behind(syntax.tree)
        """How many letters before an attempt it may look at."""
        self.affordable = _AFFORDABLE if _repeats_a_group(syntax.tree) else sys.maxsize
        """The length of an attempt beyond which a watch must be asked before the twin."""
        self._syntax = syntax
        self._marker = syntax.marker
        self._twin: re.Pattern[AnyStr] = syntax.compile(whole_twin(syntax))
        self._searching_twin: re.Pattern[AnyStr] = syntax.compile(searching_twin(syntax))
        self._barrier: re.Pattern[AnyStr] = syntax.compile(_last_barrier(syntax.tree))
        self._longest_unwatched = min(self.affordable, _LONGEST_UNWATCHED)

    def is_open(self, text: AnyStr, start: int, stop: int) -> bool:
        """Whether more text after `stop` could change the attempt at `start`."""
        found = self._twin.match(text, start, stop)
        return found is not None and found.lastindex == self._marker

    def settled(self, text: AnyStr, start: int) -> tuple[list[re.Match[AnyStr]], int]:
        """The settled matches from `start` on, and where the first open attempt begins."""
        matches: list[re.Match[AnyStr]] = []
        end = len(text)
        if end - start > _SHORT:
            matches, start = self._before_barrier(text, start)
        # The twin's matches are counted, so that the search need not go on into the open attempt.
        count = 0
        hold = end
        for found in self._searching_twin.finditer(text, start):
            if found.lastindex == self._marker:
                hold = found.start()
                break
            count += 1
            if found.start() == end:  # the twin would try every way to a longer match, in vain
                break
        if count:
            matches += islice(self.pattern.finditer(text, start), count)
        return matches, hold

    def _before_barrier(self, text: AnyStr, start: int) -> tuple[list[re.Match[AnyStr]], int]:
        """The matches up to a barrier, which need no twin, and the place after it."""
        barrier = self._barrier.match(text, max(start, len(text) - _LONGEST_TAIL))
        if barrier is None:
            return [], start
        stop = barrier.end()
        matches = list(self.pattern.finditer(text, start, stop))
        if matches and matches[-1].start() == stop:  # it took that for the end of the text
            matches.pop()
        return matches, stop

    def is_worth_watching(self, length: int, chunk: int) -> bool:
        """Whether an open attempt of this length needs a watch, after a chunk of that length.

        While chunks are long beside what is held, scanning it again takes linear time in all.
        """
        return length > _SHORT and (length > _RESCANS * chunk or length > self._longest_unwatched)

    def watch(self, text: AnyStr, start: int, stop: int, so_far: Watch | None) -> Watch:
        """The best watch on the attempt at `start`, given any that has followed it to `stop`."""
        watch = self._narrow.watch(text, start, stop) if so_far is None else so_far
        if watch.is_lost and watch.automaton.width == NARROW:
            return self._wide.watch(text, start, stop)
        return watch

    @cached_property
    def _narrow(self) -> Automaton:
        return Automaton(self._syntax, NARROW)

    @cached_property
    def _wide(self) -> Automaton:
        return Automaton(self._syntax, WIDE)


matcher_for = lru_cache(maxsize=256, typed=True)(Matcher)
"""`Matcher`, made once for each pattern."""
