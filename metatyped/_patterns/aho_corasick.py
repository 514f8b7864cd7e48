"""The Aho-Corasick automaton, which finds the first of many words to end, in linear time."""

import re
from collections.abc import Sequence
from typing import AnyStr, Generic

from metatyped._support.constant import Constant

# Between candidates, a regular expression skips ahead to the next prefix of a word.
_PREFIX = 4  # the length of those prefixes
_FEW = 32  # with more words than this, prefixes have length 1, since `re` tries each in turn


class AhoCorasick(Constant, Generic[AnyStr]):
    """A trie of the words, with failure links. Its nodes are numbered, and node 0 is the root.

    After some text, the current node stands for the longest suffix of the text that is a prefix of
    some word.
    """

    def __init__(self, words: Sequence[AnyStr], bar: AnyStr) -> None:
        """`bar` is `|`, in the type of the words."""
        self._children: list[dict[object, int]] = [{}]
        lengths = {self._add(word): len(word) for word in words}
        size = len(self._children)
        self._failure = [0] * size  # the node for the longest proper suffix of each node
        self.word_length = [0] * size
        """The length of the longest word that ends at each node."""
        depths = [0] * size
        by_depth = [0]
        for node in by_depth:
            for char, child in self._children[node].items():
                if node != 0:
                    self._failure[child] = self._next(self._failure[node], char)
                self.word_length[child] = lengths.get(child, self.word_length[self._failure[child]])
                depths[child] = depths[node] + 1
                by_depth.append(child)
        # A word that contains another never ends first, so no text is buffered for it.
        useful = set(lengths)
        for node in reversed(by_depth):
            if not self.word_length[node] and not useful.isdisjoint(self._children[node].values()):
                useful.add(node)
        self.pending_length = [0] * size
        """For each node, how many trailing characters may yet turn out to be part of a word."""
        for node in by_depth:
            self.pending_length[node] = (
                depths[node] if node in useful else self.pending_length[self._failure[node]]
            )
        self._prefix_length = _PREFIX if len(words) <= _FEW else 1
        starts = {re.escape(word[: self._prefix_length]) for word in words}
        self._start: re.Pattern[AnyStr] = re.compile(bar.join(starts))

    def _add(self, word: AnyStr) -> int:
        """Insert a word into the trie, and return its node."""
        node = 0
        for char in word:
            node = self._children[node].setdefault(char, len(self._children))
            if node == len(self._children):
                self._children.append({})
        return node

    def _next(self, node: int, char: object) -> int:
        while node != 0 and char not in self._children[node]:
            node = self._failure[node]
        return self._children[node].get(char, 0)

    def scan(self, node: int, text: AnyStr) -> tuple[int, int]:
        """Scan from `node` until a word or the text ends. Returns the node and the length read."""
        tail = (
            len(text) - self._prefix_length + 1
        )  # from here on, the start of a word may be cut off
        at = 0
        while at < len(text) and not self.word_length[node]:
            if node == 0 and at < tail:
                start = self._start.search(text, at)
                at = tail if start is None else min(tail, start.start())
                if at == len(text):
                    break
            node = self._next(node, text[at])
            at += 1
        return node, at
