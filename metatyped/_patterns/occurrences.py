"""Every occurrence of any of many words, overlapping ones too.

A few words are each searched for in turn. For many, a sieve is faster: it looks at a short piece of
the text every so often, in steps so short that each occurrence must cover one, and only a piece
that some word has is looked into. Its steps depend on the shortest word, so words of like length
share one.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import AnyStr, Generic, NamedTuple

from metatyped._support.constant import Constant

_FEW = 16  # words of like length
_LONGEST_STEP = 24  # items: a sieve keeps so many pieces of each word
_START = 4  # items of each word, by which a text is seen not to begin one


class Span(NamedTuple):
    """Where a word is, or would be."""

    start: int
    stop: int


class _Sieve(Generic[AnyStr]):
    def __init__(self, words: Collection[AnyStr]) -> None:
        shortest = min(map(len, words))
        self._size = min(shortest, max(4, shortest // 3), 12)  # of a piece
        self._step = min(shortest - self._size + 1, _LONGEST_STEP)
        self._words: frozenset[AnyStr] = frozenset(words)
        self._around: dict[AnyStr, set[Span]] = {}  # where words lie, from the start of a piece
        spans: dict[Span, Span] = {}  # so that equal ones are shared
        for word in words:
            for offset in range(self._step):
                span = Span(-offset, len(word) - offset)
                piece = word[offset : offset + self._size]
                self._around.setdefault(piece, set()).add(spans.setdefault(span, span))

    def spans(self, text: AnyStr) -> Iterator[Span]:
        around = self._around
        size = self._size
        places = range(0, len(text) - size + 1, self._step)
        for at in [at for at in places if text[at : at + size] in around]:
            for start, stop in around[text[at : at + size]]:
                fits = at + start >= 0 and at + stop <= len(text)
                if fits and text[at + start : at + stop] in self._words:
                    yield Span(at + start, at + stop)


class Occurrences(Constant, Generic[AnyStr]):
    """Finds some words, none of them empty, in a text."""

    def __init__(self, words: Collection[AnyStr]) -> None:
        self._sorted: list[AnyStr] = sorted(words)
        self._longest = max(map(len, words), default=0)
        self._starts: set[AnyStr] = {word[: n + 1] for word in words for n in range(_START)}
        self._few: list[AnyStr] = []
        self._sieves: list[_Sieve[AnyStr]] = []
        by_length: defaultdict[int, list[AnyStr]] = defaultdict(list)
        for word in words:
            by_length[min(len(word), 32).bit_length()].append(word)
        for alike in by_length.values():
            if len(alike) <= _FEW:
                self._few += alike
            else:
                self._sieves.append(_Sieve(alike))

    def spans(self, text: AnyStr) -> list[Span]:
        """All the occurrences, in order."""
        spans: list[Span] = []
        for word in self._few:
            at = text.find(word)
            while at >= 0:
                spans.append(Span(at, at + len(word)))
                at = text.find(word, at + 1)
        for sieve in self._sieves:
            spans += sieve.spans(text)
        spans.sort()
        return spans

    def first_open(self, text: AnyStr) -> int:
        """Where the first word may have begun that the text cuts off; or else the text's end."""
        for at in range(max(0, len(text) - self._longest + 1), len(text)):
            if text[at : at + _START] in self._starts:
                rest = text[at:]
                after = bisect_right(self._sorted, rest)
                if after < len(self._sorted) and self._sorted[after].startswith(rest):
                    return at
        return len(text)
