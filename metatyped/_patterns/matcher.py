"""The matches of a pattern that no further text can change. They always come from `re` itself."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import islice, takewhile
from typing import AnyStr, Generic

from metatyped._patterns.automaton import Automaton, Watch, can_follow
from metatyped._patterns.syntax import (
    ANY,
    NEWLINE,
    Anchor,
    Choice,
    Letter,
    Look,
    Repeat,
    Tree,
    children,
    compile_like,
    parse,
    walk,
)
from metatyped._patterns.twin import twin
from metatyped._support.constant import Constant

_SHORT = 256  # items, which the twin scans as quickly as anything else could
_RESCANS = 32  # `re` is about this much faster than the automaton
_LONGEST_TAIL = 4_096  # items in which to look for a barrier


def _behind(tree: Tree) -> int:
    """How many items before an attempt it may look at. An anchor looks at one."""
    reaches = (
        _behind(child) + ((node.behind or 0) if isinstance(node, Look) else 0)
        for node in tree
        for child in children(node)
    )
    return max(reaches, default=1)


def _last_barrier(tree: Tree) -> Tree:
    """Matches up to the last letter that no test takes, and so that no attempt can look past."""
    letters = {repr(node): (node,) for node in walk(tree) if isinstance(node, Letter)}
    options: list[Tree] = list(letters.values())
    if any(isinstance(node, Anchor) and node.ahead == "a last newline" for node in walk(tree)):
        options.append((NEWLINE,))
    return Repeat((ANY,), 0, None, "greedy"), Look((Choice(tuple(options)),), positive=False), ANY


class Matcher(Constant, Generic[AnyStr]):
    def __init__(self, pattern: re.Pattern[AnyStr]) -> None:
        tree = parse(pattern)
        self.pattern: re.Pattern[AnyStr] = pattern
        self.behind = _behind(tree)
        self._twin: re.Pattern[AnyStr] = compile_like(pattern, twin(tree))
        # An attempt at the very end holds nothing back, and `re` finds a plain first letter fast.
        first = int(bool(tree) and isinstance(tree[0], Letter))
        self._seeker: re.Pattern[AnyStr] = compile_like(pattern, tree[:first] + twin(tree[first:]))
        self._barrier: re.Pattern[AnyStr] = compile_like(pattern, _last_barrier(tree))
        self._automaton: Automaton[AnyStr] = Automaton(pattern, tree, self.behind)
        self._can_follow = can_follow(tree)

    def is_open(self, text: AnyStr, start: int, stop: int) -> bool:
        """Whether more text after `stop` could change the attempt at `start`."""
        found = self._twin.match(text, start, stop)
        return found is not None and found.lastindex is not None

    def settled(self, text: AnyStr, start: int) -> tuple[list[re.Match[AnyStr]], int]:
        """The settled matches from `start` on, and where the first open attempt begins."""
        matches: list[re.Match[AnyStr]] = []
        end = hold = len(text)
        if end - start > _SHORT and (
            bulk := self._barrier.match(text, max(start, end - _LONGEST_TAIL))
        ):
            matches += self.pattern.finditer(text, start, start := bulk.end())
            if matches and matches[-1].start() == start:  # it took that for the end of the text
                matches.pop()
        count = 0
        for found in self._seeker.finditer(text, start):
            if found.lastindex:
                hold = found.start()
                break
            count += 1
            if found.start() == end:  # the twin would try every way to a longer match, in vain
                break
        if count:  # they are counted so that the search need not go on into the open attempt
            later = islice(self.pattern.finditer(text, start), count)
            matches += takewhile(lambda match: match.end() <= hold, later)
        return matches, hold

    def watch(self, text: AnyStr, start: int, chunk: int) -> Watch[AnyStr] | None:
        """A watch on the open attempt at `start`, if that is long and came in a short chunk.

        While chunks are long beside what is held, scanning it again takes linear time in all.
        """
        worthwhile = self._can_follow and len(text) - start > max(_SHORT, _RESCANS * chunk)
        return self._automaton.watch(text, start) if worthwhile else None

    def fed(self, watch: Watch[AnyStr], more: AnyStr) -> Watch[AnyStr]:
        return self._automaton.fed(watch, more)


matcher_for = lru_cache(maxsize=256)(Matcher)
