"""Facts about every position of a sequence, such as "there is no newline before this one".

z3 is slow and erratic with quantifiers, so it never gets one. It gets instances of each fact
instead, at the positions that the code has looked at. Every instance is true, so a missing one can
only lose a proof, and never make a false one.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from metatyped._prover.terms import Index, minus, plus


class Alignment(NamedTuple):
    """How a sequence lines up with one of the unknown sequences that it was made from."""

    source: str
    offset: Index
    """What to add to a position in the sequence, to get the position in the source."""


@dataclass(frozen=True)
class Layout:
    """Where the items of a sequence come from. It only guides the choice of instances."""

    alignments: tuple[Alignment, ...] = ()
    literals: tuple[Index, ...] = ()
    """The positions of items that come from a sequence of known length, such as `(a, b)`."""

    def shifted(self, distance: Index) -> "Layout":
        """The layout after each item has moved this far to the right."""
        return Layout(
            tuple(Alignment(source, minus(offset, distance)) for source, offset in self.alignments),
            tuple(plus(position, distance) for position in self.literals),
        )

    def merged(self, other: "Layout") -> "Layout":
        """Both layouts in one, without repeats."""
        return Layout(
            tuple(dict.fromkeys(self.alignments + other.alignments)),
            tuple(dict.fromkeys(self.literals + other.literals)),
        )


class Terms(NamedTuple):
    """A sequence of numbers, as the solver sees it."""

    length: Index
    at: Callable[[Index], str]
    layout: Layout


@dataclass(frozen=True, eq=False)
class ForAll:
    """A fact about a sequence. `instance(position)` is true for any int, even out of range."""

    instance: Callable[[Index], str]
    layout: Layout


class Quantifiers:
    """The facts on one path. Each is instantiated at each position that has been looked at."""

    def __init__(self, assume: Callable[[str], None]) -> None:
        self.facts: list[ForAll] = []
        self._assume = assume
        self._seen: defaultdict[str, list[Index]] = defaultdict(list)  # positions, by source

    def add(self, fact: ForAll) -> None:
        """Assume a fact at the positions seen so far, and later at any new one."""
        self.facts.append(fact)
        for position in fact.layout.literals:
            self._assume(fact.instance(position))
        for source, offset in fact.layout.alignments:
            for position in self._seen[source]:
                self._assume(fact.instance(minus(position, offset)))

    def look_at(self, layout: Layout, position: Index) -> None:
        """Record that the item at this position of a sequence matters."""
        for source, offset in layout.alignments:
            self._look_at_source(source, plus(position, offset))

    def _look_at_source(self, source: str, position: Index) -> None:
        if position in self._seen[source]:
            return
        self._seen[source].append(position)
        for fact in self.facts:
            for other, offset in fact.layout.alignments:
                if other == source:
                    self._assume(fact.instance(minus(position, offset)))
