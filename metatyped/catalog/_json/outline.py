"""Whether a short array or object is still open and right, for one lookup a character.

In tiny chunks, the state machine would spend its time on the insides of small records, to learn
only that they are not over yet. So such a record is left pending, as a cut token is, and the C
scanner gets it once it is whole. Meanwhile an *outline* follows it: a table from each character to
the next outline. A missing entry is filled in by asking the state machine, so there is no second
grammar.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import reduce
from typing import Generic, TypeVar

from metatyped._support.constant import Constant

Place = TypeVar("Place", bound=Hashable)

_MOST_ENTRIES = 50_000  # after which all are forgotten


class Outline(Constant, dict[str, "Outline"]):
    """A place in an open value. It changes no result, so all outlines are equal."""

    def __init__(self, work_out: Callable[[str], Outline]) -> None:
        self._work_out = work_out

    def __missing__(self, character: str) -> Outline:
        after = self[character] = self._work_out(character)
        return after

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Outline)

    def __ne__(self, other: object) -> bool:
        return not isinstance(other, Outline)

    def __repr__(self) -> str:
        return "Outline()"


class _Over(Outline):
    def __missing__(self, character: str) -> Outline:
        if character.isascii():  # so that it stays small
            self[character] = self
        return self


OVER: Outline = _Over(lambda _: OVER)
"""Where an outline goes, and stays, once its value has ended, or it cannot follow."""


def follow(outline: Outline, text: str) -> Outline:
    """The outline after some text. The loop runs in C."""
    return reduce(dict.__getitem__, text, outline)


class Outlines(Generic[Place]):
    """The outlines of a state machine, as far as they have been needed."""

    def __init__(self, start: Place, after: Callable[[Place, str], Place | None]) -> None:
        self._start = start
        self._after = after
        self._known: dict[Place, Outline] = {}
        self._entries = 0

    def start(self) -> Outline:
        """The outline before a value."""
        return self._outline_of(self._start)

    def _outline_of(self, place: Place) -> Outline:
        outline = self._known.get(place)
        if outline is None:
            outline = self._known[place] = Outline(lambda character: self._entry(place, character))
        return outline

    def _entry(self, place: Place, character: str) -> Outline:
        self._entries += 1
        if self._entries > _MOST_ENTRIES:
            self._known = {}
            self._entries = 0
        after = self._after(place, character)
        return OVER if after is None else self._outline_of(after)
