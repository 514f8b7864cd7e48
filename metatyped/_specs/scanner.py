"""A scanner: a converter of text, written as one function from what it holds and some more text.

Every text converter of the catalog is one. It is used in two ways. The chunked drivers call `step`
directly, once for each chunk. The check, and `stream`, see the specification that this module makes
of it, whose state is a queue of outputs beside what is held.

Since outputs wait in a queue, the streaming condition holds whatever `step` does. What the check
can refute is the law of `consume_block`: a step over some text must equal the steps over its parts.
That is the law which lets a driver call `step` on chunks of any length.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import AnyStr, Generic, TypeAlias, final

from metatyped._specs.converters import Converter
from metatyped._support.alphabet import Alphabet
from metatyped._support.constant import Constant
from metatyped._support.variables import A, B, S, T_co


@final
@dataclass(frozen=True, eq=False)
class End(Generic[T_co]):
    """What a scanner holds once no more input can matter."""

    error: Exception | None = None
    """It is raised once the outputs before it have gone."""
    unread: Sequence[T_co] = field(default=(), repr=False)
    """The items after the scanner's own end."""


@final
@dataclass(frozen=True)
class More(Generic[S, AnyStr]):
    """A step that stopped early, to keep its outputs few. `step` goes on from these arguments."""

    held: S
    text: AnyStr


State: TypeAlias = tuple[Sequence[B], int, S | End[A]]
"""`(ready, gone, held)`: the settled outputs, how many of those have gone, and what is held back.

It is a plain tuple, always unpacked by these names, because `stream` makes one for each item.
"""


@dataclass(unsafe_hash=True, repr=False)
class Scanner(Constant, Converter[A, B], ABC, Generic[A, AnyStr, S, B]):
    """Takes letters `A` as text `AnyStr`, holds an immutable `S`, and gives outputs `B`.

    A subclass is a dataclass of its arguments, which never change. So equal scanners need only one
    check. One that can come to its own end must also define `finished`, by `has_finished`, or
    `stream` would read on.
    """

    alphabet: Alphabet[A, AnyStr]

    @property
    @abstractmethod
    def start(self) -> S:
        """What is held before any input."""

    @abstractmethod
    def step(self, held: S, text: AnyStr, /) -> tuple[Sequence[B], S | End[A] | More[S, AnyStr]]:
        """What some more text settles, and what is held back after it.

        The text is empty only if `More` said so. Bad input is an `End` with an error, so that the
        outputs before it are not lost.
        """

    @abstractmethod
    def close(self, held: S, /) -> tuple[Sequence[B], End[A]]:
        """What the end of the input settles."""

    def undecided(self, held: S, /) -> int:
        """How many of the items that it has been given may yet be left `unread`."""
        return 0

    # The members of the specification.

    @property
    def initial(self) -> State[B, S, A]:
        return (), 0, self.start

    def consume(self, state: State[B, S, A], item: A) -> State[B, S, A]:
        ready, gone, held = state
        if isinstance(held, End):
            return state
        outputs, after = self.step(held, self.alphabet.one(item))
        if gone < len(ready) or type(after) is More:
            return self._queued(chain(ready[gone:], outputs), after)
        return outputs, 0, after

    def consume_block(self, state: State[B, S, A], items: Sequence[A]) -> State[B, S, A]:
        ready, gone, held = state
        if isinstance(held, End) or not items:
            return state
        outputs, after = self.step(held, self.alphabet.many(items))
        return self._queued(chain(ready[gone:], outputs), after)

    def _queued(self, outputs: Iterable[B], after: S | End[A] | More[S, AnyStr]) -> State[B, S, A]:
        """The state once a step has run to its end."""
        ready = list(outputs)
        while isinstance(after, More):
            outputs, after = self.step(after.held, after.text)
            ready += outputs
        return ready, 0, after

    def produce(self, state: State[B, S, A]) -> tuple[B, State[B, S, A]] | None:
        ready, gone, held = state
        if gone < len(ready):
            return ready[gone], (ready, gone + 1, held)
        if isinstance(held, End) and held.error is not None:
            raise held.error
        return None

    def flush(self, state: State[B, S, A]) -> tuple[B, State[B, S, A]] | None:
        _, _, held = state
        if isinstance(held, End):
            return self.produce(state)
        outputs, end = self.close(held)
        return self.produce((outputs, 0, end))

    @staticmethod
    def same(one: State[B, S, A], other: State[B, S, A]) -> bool:
        """States are the same if they have the same still to give, and hold the same."""

        def view(ready: Sequence[B], gone: int, held: S | End[A]) -> object:
            return list(ready[gone:]), repr(held) if isinstance(held, End) else held

        return view(*one) == view(*other)


def has_finished(state: State[object, object, object]) -> bool:
    """The member `finished`, for a scanner that can come to its own end."""
    ready, gone, held = state
    return gone == len(ready) and isinstance(held, End) and held.error is None
