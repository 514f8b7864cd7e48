"""How every text converter becomes a specification, with its block members, from one function."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import AnyStr, Generic, TypeAlias

from metatyped import Streaming, check_streaming
from metatyped._anatomy import Constant
from metatyped._evidence.family import converter_like
from metatyped._variables import A, B, S
from metatyped.catalog._evidence import QUICK
from metatyped.catalog._text.alphabet import Alphabet


@dataclass(frozen=True, eq=False)
class End:
    """No more input can matter."""

    error: Exception | None = None
    """It is raised once the outputs before it have gone."""
    unread: Sequence[object] = field(default=(), repr=False)


State: TypeAlias = tuple[Sequence[B], int, S | End]
"""The settled outputs, how many of those have gone, and what is held back."""


class Scanner(Constant, ABC, Generic[A, AnyStr, S, B]):
    """Outputs wait in a queue, so the streaming condition holds whatever `step` does.

    What the check can refute is the law of `consume_block`: a step over some text must equal the
    steps over its parts. Subclasses name their base, as mypy loses `AnyStr` through `super()`.
    """

    def __init__(self, alphabet: Alphabet[A, AnyStr], held: S) -> None:
        self.alphabet: Alphabet[A, AnyStr] = alphabet
        self.initial: State[B, S] = (), 0, held

    @abstractmethod
    def step(self, held: S, text: AnyStr, /) -> tuple[Sequence[B], S | End]:
        """What some more text settles, and what is held back after it. The text is not empty."""

    @abstractmethod
    def close(self, held: S, /) -> tuple[Sequence[B], End]:
        """What the end of the input settles."""

    def consume(self, state: State[B, S], item: A) -> State[B, S]:
        if isinstance(state[2], End):
            return state
        return self.consume_block(state, self.alphabet.items(self.alphabet.one(item)))

    def consume_block(self, state: State[B, S], items: Sequence[A]) -> State[B, S]:
        ready, gone, held = state
        if isinstance(held, End) or not items:
            return state
        outputs, after = self.step(held, self.alphabet.many(items))
        if gone < len(ready):
            outputs = list(chain(ready[gone:], outputs))
        return outputs, 0, after

    def produce(self, state: State[B, S]) -> tuple[B, State[B, S]] | None:
        ready, gone, held = state
        if gone < len(ready):
            return ready[gone], (ready, gone + 1, held)
        if isinstance(held, End) and held.error is not None:
            raise held.error
        return None

    def produce_block(self, state: State[B, S]) -> tuple[Sequence[B], State[B, S]]:
        ready, gone, held = state
        if gone < len(ready):
            return ready[gone:] if gone else ready, ((), 0, held)
        if isinstance(held, End) and held.error is not None:
            raise held.error
        return (), state

    def _closed(self, state: State[B, S]) -> tuple[Sequence[B], int, End]:
        ready, gone, held = state
        if not isinstance(held, End):
            gone, (ready, held) = 0, self.close(held)
        return ready, gone, held

    def flush(self, state: State[B, S]) -> tuple[B, State[B, S]] | None:
        return self.produce(self._closed(state))

    def flush_block(self, state: State[B, S]) -> tuple[Sequence[B], State[B, S]]:
        outputs, after = self.produce_block(self._closed(state))
        return outputs, after if outputs else state

    def overread(self, state: State[B, S]) -> Sequence[object]:
        return self._closed(state)[2].unread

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
        flush_block=spec.flush_block,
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
