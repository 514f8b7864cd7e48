"""How every text converter becomes a specification, from one function."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain
from typing import AnyStr, Generic, TypeAlias

from metatyped import Streaming, check_streaming
from metatyped._evidence.family import converter_like
from metatyped._specs.anatomy import Constant
from metatyped._specs.converters import End, Scan
from metatyped._support.variables import A, B, S, T
from metatyped.catalog._evidence import QUICK
from metatyped.catalog._text.alphabet import Alphabet

State: TypeAlias = tuple[Sequence[B], int, S | End]
"""The settled outputs, how many of those have gone, and what is held back."""


class Scanner(Constant, ABC, Generic[A, AnyStr, S, B]):
    """Outputs wait in a queue, so the streaming condition holds whatever `step` does.

    What the check can refute is the law of `consume_block`: a step over some text must equal the
    steps over its parts. Subclasses name their base, as mypy loses `AnyStr` through `super()`.
    """

    def __init__(self, alphabet: Alphabet[A, AnyStr], held: S) -> None:
        self.alphabet: Alphabet[A, AnyStr] = alphabet
        self.start = held
        self.initial: State[B, S] = (), 0, held

    @abstractmethod
    def step(self, held: S, text: AnyStr, /) -> tuple[Sequence[B], S | End]:
        """What some more text settles, and what is held back after it. The text is not empty."""

    @abstractmethod
    def close(self, held: S, /) -> tuple[Sequence[B], End]:
        """What the end of the input settles."""

    @property
    def scan(self) -> Scan[S, B]:
        return Scan(self.start, self.step, self.close)

    def _stepped(self, state: State[B, S], text: Callable[[T], AnyStr], given: T) -> State[B, S]:
        ready, gone, held = state
        if isinstance(held, End):
            return state
        outputs, after = self.step(held, text(given))
        if gone < len(ready):
            outputs = list(chain(ready[gone:], outputs))
        return outputs, 0, after

    def consume(self, state: State[B, S], item: A) -> State[B, S]:
        return self._stepped(state, self.alphabet.one, item)

    def consume_block(self, state: State[B, S], items: Sequence[A]) -> State[B, S]:
        return self._stepped(state, self.alphabet.many, items) if items else state

    def produce(self, state: State[B, S]) -> tuple[B, State[B, S]] | None:
        ready, gone, held = state
        if gone < len(ready):
            return ready[gone], (ready, gone + 1, held)
        if isinstance(held, End) and held.error is not None:
            raise held.error
        return None

    def flush(self, state: State[B, S]) -> tuple[B, State[B, S]] | None:
        ready, gone, held = state
        if not isinstance(held, End):
            gone, (ready, held) = 0, self.close(held)
        return self.produce((ready, gone, held))

    @staticmethod
    def same(one: State[B, S], other: State[B, S]) -> bool:
        def view(ready: Sequence[B], gone: int, held: S | End) -> object:
            return list(ready[gone:]), repr(held) if isinstance(held, End) else held

        return view(*one) == view(*other)


def stopped(state: State[B, S]) -> bool:
    """`finished`, for a scanner that can come to its own end."""
    ready, gone, held = state
    return gone == len(ready) and isinstance(held, End) and held.error is None


def checked(spec: Scanner[A, AnyStr, S, B], example: str, effort: float = QUICK) -> Streaming[A, B]:
    return check_streaming(
        spec,
        examples=[spec.alphabet.items(spec.alphabet.encode(example))],
        flush=spec.flush,
        same=spec.same,
        effort=effort,
    )


@cache
def _checked_model(
    kind: Callable[..., Scanner[A, AnyStr, S, B]], example: str, *arguments: object
) -> Streaming[A, B]:
    return checked(kind(*arguments), example)


def modelled(spec: Scanner[A, AnyStr, S, B], example: str, *arguments: object) -> Streaming[A, B]:
    """Evidence from a check of the same class, with these small arguments after the alphabet."""
    return converter_like(_checked_model(type(spec), example, spec.alphabet, *arguments), spec)
