"""Finding the first of many words to end, in linear time: the automaton of Aho and Corasick."""

import re
from collections.abc import Sequence
from typing import AnyStr, Generic

from metatyped._support.constant import Constant

_START = 4  # items of each word, to which `re` skips
_FEW = 32  # words: `re` tries them one by one, so of more it looks only for the first items


class Stops(Constant, Generic[AnyStr]):
    """Follows a text through a tree of the words' prefixes, whose nodes are numbered.

    The node for a text is its longest end with which some word begins. Node 0 is the empty one.
    """

    def __init__(self, words: Sequence[AnyStr], bar: AnyStr) -> None:
        """`bar` is `|`, in the type of the words."""
        self._children: list[dict[object, int]] = [{}]
        lengths = {self._add(word): len(word) for word in words}
        size = len(self._children)
        self._shorter = [0] * size  # the node for the longest proper end of each node
        self.ending = [0] * size
        """The length of the longest word that ends at each node."""
        depths = [0] * size
        by_depth = [0]
        for node in by_depth:
            for letter, child in self._children[node].items():
                if node != 0:
                    self._shorter[child] = self._next(self._shorter[node], letter)
                self.ending[child] = lengths.get(child, self.ending[self._shorter[child]])
                depths[child] = depths[node] + 1
                by_depth.append(child)
        # A word with another inside it never ends first, so nothing is held back for it.
        useful = set(lengths)
        for node in reversed(by_depth):
            if not self.ending[node] and not useful.isdisjoint(self._children[node].values()):
                useful.add(node)
        self.held = [0] * size
        """How many items at each node may yet turn out to be part of a word."""
        for node in by_depth:
            self.held[node] = depths[node] if node in useful else self.held[self._shorter[node]]
        self._reach = _START if len(words) <= _FEW else 1
        starts = {re.escape(word[: self._reach]) for word in words}
        self._start: re.Pattern[AnyStr] = re.compile(bar.join(starts))

    def _add(self, word: AnyStr) -> int:
        """Put a word into the tree, and give its node."""
        node = 0
        for letter in word:
            node = self._children[node].setdefault(letter, len(self._children))
            if node == len(self._children):
                self._children.append({})
        return node

    def _next(self, node: int, letter: object) -> int:
        while node != 0 and letter not in self._children[node]:
            node = self._shorter[node]
        return self._children[node].get(letter, 0)

    def scan(self, node: int, text: AnyStr) -> tuple[int, int]:
        """The node at which a word ends or the text does, and how many items that took."""
        tail = len(text) - self._reach + 1  # from here on, the start of a word may be cut off
        at = 0
        while at < len(text) and not self.ending[node]:
            if node == 0 and at < tail:
                start = self._start.search(text, at)
                at = tail if start is None else min(tail, start.start())
                if at == len(text):
                    break
            node = self._next(node, text[at])
            at += 1
        return node, at
