"""A DFA that tells whether a short array or object is valid so far, and still unfinished.

In tiny chunks, the parser would spend its time inside small records, to learn only that they have
not ended. So such a record is left pending, as a cut token is, and `json` gets it once it is whole.
Meanwhile this DFA validates it, at one dict lookup for each character. It is built lazily, by
asking the parser for each missing transition, so there is no second grammar.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import reduce
from typing import Generic, TypeVar

from metatyped._support.constant import Constant

Place = TypeVar("Place", bound=Hashable)

_MOST_ENTRIES = 50_000  # transitions that are cached; after that the cache is cleared


class ValidatorState(Constant, dict[str, "ValidatorState"]):
    """A state of the DFA, with its transitions. It changes no result, so all states are equal."""

    def __init__(self, work_out: Callable[[str], ValidatorState]) -> None:
        self._work_out = work_out

    def __missing__(self, character: str) -> ValidatorState:
        after = self[character] = self._work_out(character)
        return after

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ValidatorState)

    def __ne__(self, other: object) -> bool:
        return not isinstance(other, ValidatorState)

    def __repr__(self) -> str:
        return "ValidatorState()"


class _Dead(ValidatorState):
    def __missing__(self, character: str) -> ValidatorState:
        if character.isascii():  # so that it stays small
            self[character] = self
        return self


DEAD: ValidatorState = _Dead(lambda _: DEAD)
"""The state that the DFA never leaves: the value has ended, or is bad, or nests too deeply."""


def follow(state: ValidatorState, text: str) -> ValidatorState:
    """The state after some text. The loop runs in C."""
    return reduce(dict.__getitem__, text, state)


class Validator(Generic[Place]):
    """The states of the DFA, as far as they have been needed."""

    def __init__(self, start: Place, after: Callable[[Place, str], Place | None]) -> None:
        self._start = start
        self._after = after
        self._known: dict[Place, ValidatorState] = {}
        self._entries = 0

    def start(self) -> ValidatorState:
        """The state before a value."""
        return self._state_of(self._start)

    def _state_of(self, place: Place) -> ValidatorState:
        state = self._known.get(place)
        if state is None:
            state = self._known[place] = ValidatorState(
                lambda character: self._entry(place, character)
            )
        return state

    def _entry(self, place: Place, character: str) -> ValidatorState:
        self._entries += 1
        if self._entries > _MOST_ENTRIES:
            self._known = {}
            self._entries = 0
        after = self._after(place, character)
        return DEAD if after is None else self._state_of(after)
