"""Finding the first of many words to end, in linear time: the automaton of Aho and Corasick."""

import re
from collections.abc import Sequence
from typing import AnyStr, Generic

from metatyped._support.constant import Constant

_START = 4  # items of each word, to which `re` skips
_FEW = 32  # words: `re` tries them one by one, so of more it looks only for the first items


class Stops(Constant, Generic[AnyStr]):
    """A node is the longest end of the text with which a word begins. Node 0 is the empty one."""

    def __init__(self, words: Sequence[AnyStr], bar: AnyStr) -> None:
        """`bar` is `|`, in the type of the words."""
        self._children: list[dict[object, int]] = [{}]
        whole = {self._add(word): len(word) for word in words}
        size = len(self._children)
        self._shorter = [0] * size
        self.ending = [0] * size
        """The length of the longest word that ends at each node."""
        order, depths = [0], [0] * size
        for node in order:
            for letter, child in self._children[node].items():
                self._shorter[child] = shorter = node and self._next(self._shorter[node], letter)
                self.ending[child] = whole.get(child) or self.ending[shorter]
                depths[child] = depths[node] + 1
                order.append(child)
        # A word with another inside it never ends first, so nothing is held back for it.
        useful = set(whole)
        for node in reversed(order):
            if not self.ending[node] and not useful.isdisjoint(self._children[node].values()):
                useful.add(node)
        self.held = [0] * size
        """How many items at each node may yet turn out to be part of a word."""
        for node in order:
            self.held[node] = depths[node] if node in useful else self.held[self._shorter[node]]
        self._reach = _START if len(words) <= _FEW else 1
        starts = {re.escape(word[: self._reach]) for word in words}
        self._start: re.Pattern[AnyStr] = re.compile(bar.join(starts))

    def _add(self, word: AnyStr) -> int:
        node = 0
        for letter in word:
            node = self._children[node].setdefault(letter, len(self._children))
            if node == len(self._children):
                self._children.append({})
        return node

    def _next(self, node: int, letter: object) -> int:
        while node and letter not in self._children[node]:
            node = self._shorter[node]
        return self._children[node].get(letter, 0)

    def scan(self, node: int, text: AnyStr) -> tuple[int, int]:
        """The node at which a word ends or the text does, and how many items that took."""
        at, tail = 0, len(text) - self._reach + 1
        while at < len(text) and not self.ending[node]:
            if node == 0 and at < tail:
                start = self._start.search(text, at)
                if (at := tail if start is None else min(tail, start.start())) == len(text):
                    break
            node, at = self._next(node, text[at]), at + 1
        return node, at
