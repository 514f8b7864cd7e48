"""The name of a match, which is the name of the last named group to close in it."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import AnyStr, Generic

from metatyped._patterns.parsing import parse_keeping
from metatyped._patterns.tree import Group, Tree, children, referred_to
from metatyped._support.constant import Constant


class Namer(Constant, Generic[AnyStr]):
    """Finds the names of one pattern's matches.

    `Match.lastgroup` is the name, unless an unnamed group closes later. In that case the match is
    repeated with a copy of the pattern in which unnamed groups do not capture.
    """

    def __init__(self, pattern: re.Pattern[AnyStr]) -> None:
        self._names = {number: name for name, number in pattern.groupindex.items()}
        self._named_only: re.Pattern[AnyStr] = pattern
        self._closing_order: list[int] = list(self._names)
        if 1 < len(self._names) < pattern.groups:
            needed = referred_to(parse_keeping(pattern, groups=()).tree)
            syntax = parse_keeping(pattern, groups=needed.union(self._names))
            self._named_only = syntax.compile(syntax.tree)
            self._closing_order = [n for n in _closing_order(syntax.tree) if n in self._names]

    def name(self, match: re.Match[AnyStr]) -> str | None:
        """The name of a match, if some named group is set."""
        if match.lastgroup is not None or not self._names:
            return match.lastgroup
        candidates = [number for number in self._closing_order if match.start(number) >= 0]
        if not candidates:
            return None
        if len(candidates) > 1:
            # Try two matches, since an empty match at the same position may come first.
            for again in islice(self._named_only.finditer(match.string, match.start()), 2):
                if again.span() == match.span():
                    if again.lastindex in self._names:
                        return self._names[again.lastindex]
                    break
        # An unnamed group that the pattern refers to must still capture, and may hide the name.
        # Then choose the named group that ends furthest to the right.
        return self._names[max(reversed(candidates), key=match.end)]


def _closing_order(tree: Tree) -> Iterator[int]:
    """The groups, in the order of their closing brackets."""
    for node in tree:
        for child in children(node):
            yield from _closing_order(child)
        if isinstance(node, Group):
            yield node.number
