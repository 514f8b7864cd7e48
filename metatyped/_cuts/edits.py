"""Small edits of one example, in order: a particular byte, or a particular length, by a delimiter.

Chance seldom makes these, and they are where real parsers go wrong. `check_cuts` tries them besides
the inputs of `growth.py`, since it cannot look at states to see a fault coming.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from random import Random

from metatyped._cuts.growth import CAPS, LENGTHS, resized, token_class, tokens_of
from metatyped._specs.anatomy import alike
from metatyped._support.show import show

# What text formats treat specially, whether or not the example has it.
_LINE_ENDS = ("\r", "\n", "\r\n")
_AWKWARD = (*_LINE_ENDS, " ", "\t", "\0", "\\", '"', "-", "é", "\u2028", "\ufeff", "😀")
_MOST_PLACES = 200  # tokens that are edited, in one example
_MOST_DELIMITERS = 24  # of the example's own
_PAST_A_BUFFER = 9_000  # items: parsers of lines and headers often stop at 4,096 or 8,192
_PAYLOADS_FOR_A_WORD = 60
_PAYLOAD_LENGTHS = (1, 20, 80)  # a multipart boundary has at most 70 items
_SMALL_LENGTHS = range(1, 41)


@dataclass(frozen=True)
class Edit:
    """The items from `start` to `stop` are replaced by `new`."""

    start: int
    stop: int
    new: Sequence[object]

    def applied_to(self, example: Sequence[object]) -> list[object]:
        return [*example[: self.start], *self.new, *example[self.stop :]]


class Editor:
    """The edits of one example, in families. Each family comes in a seeded order."""

    def __init__(self, example: Sequence[object], random: Random) -> None:
        self._example = example
        self._random = random
        self._tokens = tokens_of(example)
        self._edges = [0, *accumulate(map(len, self._tokens))]
        everywhere = range(len(self._tokens))
        self._places = random.sample(everywhere, min(len(everywhere), _MOST_PLACES))

    def removals(self) -> Iterator[Edit]:
        """Without one item at an edge, without a few tokens, or without all that follows."""
        edits = []
        for place in self._places:
            start = self._edges[place]
            stops = {start + 1, *self._edges[place + 1 : place + 5], len(self._example)}
            edits += [Edit(start, stop, ()) for stop in sorted(stops)]
        return self._shuffled(edits)

    def insertions(self) -> Iterator[Edit]:
        """With a delimiter or an awkward letter put in at an edge, or in place of a token."""
        parts = self._parts()
        end = len(self._example)
        edits = [Edit(end, end, part) for part in parts]
        for place in self._places:
            start, stop = self._edges[place], self._edges[place + 1]
            for part in parts:
                edits += [Edit(start, start, part), Edit(start, stop, part)]
        return self._shuffled(edits)

    def long_tokens(self) -> Iterator[Edit]:
        """With one token longer than the usual windows."""
        return self._resizings(LENGTHS)

    def huge_tokens(self) -> Iterator[Edit]:
        """With one token longer than the usual buffers."""
        return self._resizings([_PAST_A_BUFFER])

    def exact_tokens(self) -> Iterator[Edit]:
        """With one token of each small length, and of each length next to a usual cap."""
        near_caps = [cap + offset for cap in CAPS for offset in (-1, 0, 1)]
        return self._resizings(sorted({*_SMALL_LENGTHS, *near_caps}))

    def payloads(self) -> Iterator[Edit]:
        """With a word that is longer, and has a line end or another delimiter on each side.

        A parser that holds back what may be the start of a delimiter is often right about each of
        these alone.
        """
        words = [place for place in self._places if token_class(self._tokens[place][0]) == "a"]
        line_ends = self._in_its_kind(_LINE_ENDS)
        others = [(), *self._parts()]
        choose = self._random.choice
        for place in words * _PAYLOADS_FOR_A_WORD:
            before = choose([*line_ends, choose(others)])
            after = choose([*line_ends, choose(others)])
            word = resized(self._tokens[place], choose(_PAYLOAD_LENGTHS))
            yield Edit(self._edges[place], self._edges[place + 1], [*before, *word, *after])

    def _resizings(self, lengths: Sequence[int]) -> Iterator[Edit]:
        choices = [(place, length) for place in self._places for length in lengths]
        self._random.shuffle(choices)
        for place, length in choices:
            token = resized(self._tokens[place], length)
            yield Edit(self._edges[place], self._edges[place + 1], token)

    def _parts(self) -> list[Sequence[object]]:
        """What is put in: awkward letters, and the example's own delimiters."""
        parts = self._in_its_kind(_AWKWARD)
        if isinstance(self._example, bytes):
            parts.append(b"\xff")
        return parts + self._own_delimiters()

    def _in_its_kind(self, texts: Sequence[str]) -> list[Sequence[object]]:
        """These as `str` or as `bytes`, like the example; none if that is not text."""
        if isinstance(self._example, str):
            return list(texts)
        if isinstance(self._example, bytes):
            return [text.encode() for text in texts]
        return []

    def _own_delimiters(self) -> list[Sequence[object]]:
        """The tokens that are no word or number, alone and with the next few: near misses too."""
        found: dict[str, Sequence[object]] = {}
        for count in range(1, 5):
            for place in self._places:
                if token_class(self._tokens[place][0]) not in ("a", "0"):
                    stop = self._edges[min(place + count, len(self._tokens))]
                    part = self._example[self._edges[place] : stop]
                    found.setdefault(show(part), part)
        return list(found.values())[:_MOST_DELIMITERS]

    def _shuffled(self, edits: list[Edit]) -> Iterator[Edit]:
        self._random.shuffle(edits)
        return iter(edits)


def large_sizes(whole: Sequence[object]) -> set[str]:
    """The numbers in a text that a parser may take for a size, and reserve gigabytes for.

    Shorter ones are harmless, and longer ones are too large to be believed.

    >>> large_sizes(b"*2222222222 $5")
    {'2222222222'}
    """
    text = whole.decode("latin-1") if isinstance(whole, bytes) else whole
    if not isinstance(text, str):
        return set()
    return {number for number in re.findall("[0-9]+", text) if 7 <= len(number) <= 20}


def edit_between(example: Sequence[object], grown: Sequence[object]) -> Edit:
    """The smallest single edit that turns an example into a grown input."""
    shorter = min(len(example), len(grown))
    head = 0
    while head < shorter and alike(example[head], grown[head]):
        head += 1
    tail = 0
    while head + tail < shorter and alike(example[-1 - tail], grown[-1 - tail]):
        tail += 1
    return Edit(head, len(example) - tail, grown[head : len(grown) - tail])
