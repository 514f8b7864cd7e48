"""Small, systematic edits of one example, such as a delimiter put in or a token made longer.

Random mutation (`growth.py`) seldom puts a particular byte or length next to a delimiter, and that
is where real parsers go wrong.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import TypeGuard

from metatyped._core.specs.introspection import alike
from metatyped._support.show import show
from metatyped._support.variables import A, T
from metatyped._testing.runs.cuttings import in_type_of
from metatyped._testing.runs.growth import (
    CAPS,
    DIGITS,
    LENGTHS,
    LETTERS,
    resized,
    token_class,
    tokens_of,
)

# Characters that text formats often treat specially. They are inserted even if the example has none
# of them.
_LINE_ENDS = ("\r", "\n", "\r\n")
_AWKWARD = (*_LINE_ENDS, " ", "\t", "\0", "\\", '"', "-", "é", "\u2028", "\ufeff", "😀")
_MOST_PLACES = 200  # tokens that are edited, in one example
_MOST_DELIMITERS = 24  # distinct delimiters that are taken from the example
_PAST_A_BUFFER = 9_000  # items: parsers of lines and headers often stop at 4,096 or 8,192
_PAYLOADS_FOR_A_WORD = 60
_PAYLOAD_LENGTHS = (1, 20, 80)  # a multipart boundary has at most 70 items
_SMALL_LENGTHS = range(1, 41)
_MOST_TOKENS_IN_A_ROW = 4  # that are removed together, or that make up one delimiter


@dataclass(frozen=True)
class Edit:
    """The items from `start` to `stop` are replaced by `new`."""

    start: int
    stop: int
    new: Sequence[object]

    def applied_to(self, example: Sequence[object]) -> Sequence[object]:
        """The edited input, in the example's type."""
        return in_type_of(example, [*example[: self.start], *self.new, *example[self.stop :]])

    def ends(self) -> tuple[int, int]:
        """Where the new items start and stop in the edited input."""
        return self.start, self.start + len(self.new)


def has_items_of(edited: Sequence[object], example: Sequence[A]) -> TypeGuard[Sequence[A]]:
    """Whether `edited` has the type of `example`, and only items of types that `example` has."""
    if type(edited) is not type(example):
        return False
    return isinstance(edited, str | bytes) or set(map(type, edited)) <= set(map(type, example))


class Editor:
    """Makes the edits of one example. Each method gives one family of them, in a seeded order.

    A *place* is the index of a token, and an *edge* is the position where a token starts or ends.
    """

    def __init__(self, example: Sequence[object], random: Random) -> None:
        self._example = example
        self._random = random
        self._tokens = tokens_of(example)
        self._edges = [0, *accumulate(map(len, self._tokens))]
        everywhere = range(len(self._tokens))
        self._places = random.sample(everywhere, min(len(everywhere), _MOST_PLACES))

    def removals(self) -> Iterator[Edit]:
        """Edits that remove a token's first item, a few tokens, or all from a token onwards."""
        edits = []
        for place in self._places:
            start = self._edges[place]
            next_edges = self._edges[place + 1 : place + 1 + _MOST_TOKENS_IN_A_ROW]
            stops = {start + 1, *next_edges, len(self._example)}
            edits += [Edit(start, stop, ()) for stop in sorted(stops)]
        return self._shuffled(edits)

    def insertions(self) -> Iterator[Edit]:
        """Edits that insert a delimiter or special character between tokens, or in place of one."""
        parts = self._parts()
        end = len(self._example)
        edits = [Edit(end, end, part) for part in parts]
        for place in self._places:
            start, stop = self._edges[place], self._edges[place + 1]
            for part in parts:
                edits += [Edit(start, start, part), Edit(start, stop, part)]
        return self._shuffled(edits)

    def with_triggers(self, triggers: Sequence[Sequence[object]]) -> Iterator[Edit]:
        """Edits that insert one trigger: a string that the parser may treat specially.

        The triggers take turns, so that a limited budget reaches them all.
        """
        return interleaved(self._placements(trigger) for trigger in triggers)

    def with_pairs(self, triggers: Sequence[Sequence[object]]) -> Iterator[Edit]:
        """Endless edits that insert two triggers, side by side or around a token like brackets."""
        while triggers and self._places:
            first, second = self._random.choices(triggers, k=2)
            place = self._random.choice(self._places)
            start, stop = self._edges[place], self._edges[place + 1]
            yield Edit(start, start, [*first, *second])
            yield Edit(start, stop, [*first, *self._tokens[place], *second])

    def long_tokens(self) -> Iterator[Edit]:
        """Edits that make one token longer than common window sizes, such as 64 or 1,024."""
        return self._resizings(LENGTHS)

    def huge_tokens(self) -> Iterator[Edit]:
        """Edits that make one token longer than common buffer sizes, such as 8,192."""
        return self._resizings([_PAST_A_BUFFER])

    def exact_tokens(self) -> Iterator[Edit]:
        """Edits that resize one token to each small length, and to within 1 of each of `CAPS`."""
        near_caps = [cap + offset for cap in CAPS for offset in (-1, 0, 1)]
        return self._resizings(sorted({*_SMALL_LENGTHS, *near_caps}))

    def tokens_near(self, numbers: Iterable[int]) -> Iterator[Edit]:
        """Edits that resize one token to within 1 of a number from the converter's code."""
        limits = [number for number in numbers if _SMALL_LENGTHS[-1] < number < _PAST_A_BUFFER]
        return interleaved(self._resizings([limit - 1, limit, limit + 1]) for limit in limits)

    def payloads(self) -> Iterator[Edit]:
        """Edits that lengthen a word, and put a line end or another delimiter on each side of it.

        A parser that holds back what may be the start of a delimiter often fails only when both
        happen together.
        """
        words = [place for place in self._places if self._class_at(place) == LETTERS]
        line_ends = self._in_its_kind(_LINE_ENDS)
        others = [(), *self._parts()]
        choose = self._random.choice
        for place in words * _PAYLOADS_FOR_A_WORD:
            before = choose([*line_ends, choose(others)])
            after = choose([*line_ends, choose(others)])
            word = resized(self._tokens[place], choose(_PAYLOAD_LENGTHS))
            yield Edit(self._edges[place], self._edges[place + 1], [*before, *word, *after])

    def _placements(self, trigger: Sequence[object]) -> Iterator[Edit]:
        """The edits that put in one trigger, starting with those that a parser is likely to accept.

        Those are at the ends of the input, and in place of a token of the trigger's own class, such
        as a number for a number.
        """
        end = len(self._example)
        yield Edit(0, 0, trigger)
        yield Edit(end, end, trigger)
        same_class, others = [], []
        for place in self._places:
            start, stop = self._edges[place], self._edges[place + 1]
            middle = (start + stop) // 2
            if self._class_at(place) == token_class(trigger[0]):
                same_class.append((start, stop))
            else:
                others.append((start, stop))
            # Also overwrite exactly as many items as the trigger has. The input keeps its length,
            # so any length field in it stays correct.
            overwritten = start, min(end, start + len(trigger))
            others += [(start, start), (middle, middle), overwritten]
        others = list(dict.fromkeys(others))
        self._random.shuffle(others)
        for start, stop in interleaved([same_class, others]):
            yield Edit(start, stop, trigger)

    def _class_at(self, place: int) -> str:
        return token_class(self._tokens[place][0])

    def _resizings(self, lengths: Sequence[int]) -> Iterator[Edit]:
        choices = [(place, length) for place in self._places for length in lengths]
        self._random.shuffle(choices)
        for place, length in choices:
            token = resized(self._tokens[place], length)
            yield Edit(self._edges[place], self._edges[place + 1], token)

    def _parts(self) -> list[Sequence[object]]:
        """The strings that edits insert: special characters, and the example's own delimiters."""
        parts = self._in_its_kind(_AWKWARD)
        if isinstance(self._example, bytes):
            parts.append(b"\xff")
        return parts + self._own_delimiters()

    def _in_its_kind(self, texts: Sequence[str]) -> list[Sequence[object]]:
        """`texts` as `str` or as `bytes`, to match the example. Empty if it is neither."""
        if isinstance(self._example, str):
            return list(texts)
        if isinstance(self._example, bytes):
            return [text.encode() for text in texts]
        return []

    def _own_delimiters(self) -> list[Sequence[object]]:
        """Each token that is not a word or a number, alone and with the next few tokens."""
        found: dict[str, Sequence[object]] = {}
        for count in range(1, _MOST_TOKENS_IN_A_ROW + 1):
            for place in self._places:
                if self._class_at(place) not in (LETTERS, DIGITS):
                    stop = self._edges[min(place + count, len(self._tokens))]
                    part = self._example[self._edges[place] : stop]
                    found.setdefault(show(part), part)
        return list(found.values())[:_MOST_DELIMITERS]

    def _shuffled(self, edits: list[Edit]) -> Iterator[Edit]:
        self._random.shuffle(edits)
        return iter(edits)


def interleaved(sources: Iterable[Iterable[T]]) -> Iterator[T]:
    """One value from each source in turn, until all are exhausted.

    >>> "".join(interleaved(["abc", "1"]))
    'a1bc'
    """
    queue = deque(map(iter, sources))
    while queue:
        source = queue.popleft()
        for value in source:
            yield value
            queue.append(source)
            break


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
