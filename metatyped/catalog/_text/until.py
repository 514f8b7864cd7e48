"""Text up to a stop sequence."""

from collections.abc import Sequence
from typing import AnyStr, Generic, TypeAlias, overload

from metatyped import Streaming, check_streaming
from metatyped.catalog._evidence import QUICK, once
from metatyped.catalog._text.alphabet import BINARY, TEXT, A, Alphabet

State: TypeAlias = tuple[AnyStr, AnyStr, bool]
"""The text that is safe, the text that may be the start of a stop, and whether one has come."""


class Until(Generic[A, AnyStr]):
    def __init__(self, alphabet: Alphabet[A, AnyStr], stops: Sequence[AnyStr]) -> None:
        self.alphabet: Alphabet[A, AnyStr] = alphabet
        # A stop with another inside it never completes first, so nothing is held back for it.
        possible = [stop for stop in stops if not any(other in stop[:-1] for other in stops)]
        self.stops: tuple[AnyStr, ...] = tuple(sorted(possible, key=len, reverse=True))
        self.empty: AnyStr = alphabet.encode("")
        self.initial: State[AnyStr] = self.empty, self.empty, False

    def _hold_back(self, safe: AnyStr, text: AnyStr) -> State[AnyStr]:
        """Keep the longest end of `text` with which a stop begins."""
        for start in range(max(0, len(text) - len(self.stops[0])), len(text)):
            if any(stop.startswith(text[start:]) for stop in self.stops):
                return safe + text[:start], text[start:], False
        return safe + text, self.empty, False

    def consume(self, state: State[AnyStr], item: A) -> State[AnyStr]:
        safe, held, stopped = state
        if stopped:
            return state
        text = held + self.alphabet.one(item)
        for stop in self.stops:
            if text.endswith(stop):
                return safe + text.removesuffix(stop), self.empty, True
        return self._hold_back(safe, text)

    def produce(self, state: State[AnyStr]) -> tuple[A, State[AnyStr]] | None:
        safe, held, stopped = state
        return (self.alphabet.items(safe)[0], (safe[1:], held, stopped)) if safe else None

    def flush(self, state: State[AnyStr]) -> tuple[A, State[AnyStr]] | None:
        _, held, stopped = state
        return (self.alphabet.items(held)[0], (self.empty, held[1:], stopped)) if held else None

    def finished(self, state: State[AnyStr]) -> bool:
        safe, _, stopped = state
        return stopped and not safe

    def consume_block(self, state: State[AnyStr], items: Sequence[A]) -> State[AnyStr]:
        safe, held, stopped = state
        if stopped:
            return state
        text = held + self.alphabet.many(items)
        found = [(at + len(stop), at) for stop in self.stops if (at := text.find(stop)) >= 0]
        if found:
            _, start = min(found)
            return safe + text[:start], self.empty, True
        return self._hold_back(safe, text)

    def produce_block(self, state: State[AnyStr]) -> tuple[Sequence[A], State[AnyStr]]:
        safe, held, stopped = state
        return self.alphabet.items(safe), (self.empty, held, stopped)


def _check(spec: Until[A, AnyStr]) -> Streaming[A, A]:
    # The plain letter goes first: after a stop, nothing comes out.
    *stops, letter = spec.alphabet.examples(*spec.stops)
    items = spec.alphabet.items(spec.alphabet.many([letter, *stops]))
    return check_streaming(spec, items=items, flush=spec.flush, effort=QUICK)


@overload
def until(*stops: str) -> Streaming[str, str]: ...
@overload
def until(stop: bytes, /, *stops: bytes) -> Streaming[int, int]: ...
@once
def until(*stops: object) -> Streaming[str, str] | Streaming[int, int]:
    """Evidence for passing items on, up to the stop that completes first (the longest, on a tie).

    >>> from metatyped import stream_chunks
    >>> ["".join(text) for text in stream_chunks(until("<end>"), ["a<e", "x<en", "d>b"])]
    ['a', '<ex']

    Only what may be the start of a stop is held back. After a stop, no more input is read.
    """
    if not stops or not all(stops):
        raise ValueError("until needs at least one stop, and no stop may be empty")
    if len(texts := [stop for stop in stops if isinstance(stop, str)]) == len(stops):
        return _check(Until(TEXT, texts))
    if len(binary := [stop for stop in stops if isinstance(stop, bytes)]) == len(stops):
        return _check(Until(BINARY, binary))
    raise TypeError("the stops must be all str or all bytes, each as its own argument")
