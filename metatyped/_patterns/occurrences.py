"""Finding every occurrence of many literal words, including those that overlap.

A few words are each searched for with `find`. For many, sampling is faster: look up a short
substring of the text (an n-gram) at regular steps, so close together that every occurrence must
contain one, and compare whole words only where the n-gram belongs to some word. The step depends on
the shortest word, so words of similar length share an index.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import AnyStr, Generic, NamedTuple

from metatyped._support.constant import Constant

# Up to this many words of similar length are searched for with `find`. An index is faster from
# about 30 words in short texts, and from 30 to 100 in long ones.
_FEW = 48
_LONGEST_STEP = 24  # bounds memory: an index stores one n-gram of each word per unit of step
# An n-gram is a third of the shortest word, within these bounds. Shorter ones match by chance too
# often, and longer ones shorten the step.
_SHORTEST_NGRAM = 4
_LONGEST_NGRAM = 12
_LONG_WORD = 32  # words this long or longer share one index: their step is near `_LONGEST_STEP`
_PREFIX = 4  # characters of each word that are kept in a set, to rule out most positions quickly


class Span(NamedTuple):
    """The start and stop of a word in a text."""

    start: int
    stop: int


class _NgramIndex(Generic[AnyStr]):
    """An index from n-grams to the positions at which a word that contains them could lie."""

    def __init__(self, words: Collection[AnyStr]) -> None:
        shortest = min(map(len, words))
        self._size = min(shortest, max(_SHORTEST_NGRAM, shortest // 3), _LONGEST_NGRAM)
        self._step = min(shortest - self._size + 1, _LONGEST_STEP)
        self._words: frozenset[AnyStr] = frozenset(words)
        self._around: dict[AnyStr, set[Span]] = {}  # spans relative to the n-gram's start
        spans: dict[Span, Span] = {}  # so that equal ones are shared
        for word in words:
            for offset in range(self._step):
                span = Span(-offset, len(word) - offset)
                ngram = word[offset : offset + self._size]
                self._around.setdefault(ngram, set()).add(spans.setdefault(span, span))

    def spans(self, text: AnyStr) -> Iterator[Span]:
        around = self._around
        size = self._size
        positions = range(0, len(text) - size + 1, self._step)
        for at in [at for at in positions if text[at : at + size] in around]:
            for start, stop in around[text[at : at + size]]:
                fits = at + start >= 0 and at + stop <= len(text)
                if fits and text[at + start : at + stop] in self._words:
                    yield Span(at + start, at + stop)


class Occurrences(Constant, Generic[AnyStr]):
    """Searches a text for a fixed set of non-empty words."""

    def __init__(self, words: Collection[AnyStr]) -> None:
        self._sorted: list[AnyStr] = sorted(words)
        self._longest = max(map(len, words), default=0)
        self._prefixes: set[AnyStr] = {word[: n + 1] for word in words for n in range(_PREFIX)}
        self._few: list[AnyStr] = []
        self._indexes: list[_NgramIndex[AnyStr]] = []
        by_length: defaultdict[int, list[AnyStr]] = defaultdict(list)
        for word in words:
            by_length[min(len(word), _LONG_WORD).bit_length()].append(word)
        for similar in by_length.values():
            if len(similar) <= _FEW:
                self._few += similar
            else:
                self._indexes.append(_NgramIndex(similar))

    def spans(self, text: AnyStr) -> list[Span]:
        """All the occurrences, in order."""
        spans: list[Span] = []
        for word in self._few:
            at = text.find(word)
            while at >= 0:
                spans.append(Span(at, at + len(word)))
                at = text.find(word, at + 1)
        for index in self._indexes:
            spans += index.spans(text)
        spans.sort()
        return spans

    def first_partial(self, text: AnyStr) -> int:
        """The first index at which `text[index:]` is a proper prefix of a word, or `len(text)`."""
        for at in range(max(0, len(text) - self._longest + 1), len(text)):
            if text[at : at + _PREFIX] in self._prefixes:
                rest = text[at:]
                after = bisect_right(self._sorted, rest)
                if after < len(self._sorted) and self._sorted[after].startswith(rest):
                    return at
        return len(text)
