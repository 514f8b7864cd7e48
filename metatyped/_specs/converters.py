"""What streaming evidence is about: a converter, captured as plain functions.

The laws are stated over these records, and the drivers run them.
"""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, final

from metatyped._support.chunks import Kind
from metatyped._support.variables import A_contra, B_co, S, T


@final
@dataclass(frozen=True)
class Producer(Generic[S, B_co]):
    """A coalgebra and its block form: `produce` or `flush`."""

    name: str
    one: Callable[[S], tuple[B_co, S] | None]
    block: Callable[[S], tuple[Sequence[B_co], S]] | None


@final
@dataclass(frozen=True, eq=False)
class End:
    """What a scan holds once no more input can matter."""

    error: Exception | None = None
    """It is raised once the outputs before it have gone."""
    unread: Sequence[object] = field(default=(), repr=False)


@final
@dataclass(frozen=True)
class Scan(Generic[S, B_co]):
    """A text converter of the catalog, without the queue of outputs that makes it a specification.

    Its `consume_block` is `step`, so the law of that member is what lets a driver call this.
    """

    start: S
    step: Callable[..., tuple[Sequence[B_co], S | End]]
    close: Callable[[S], tuple[Sequence[B_co], End]]


class Process(Generic[A_contra, B_co]):
    """Whatever the streaming drivers run: a `Converter`, a `Routine` or a `Pipeline`."""


@final
@dataclass(frozen=True)
class Converter(Process[A_contra, B_co], Generic[S, A_contra, B_co]):
    """A left metamorphism, with its optional members."""

    initial: S
    consume: Callable[[S, A_contra], S]
    consume_block: Callable[[S, Sequence[A_contra]], S] | None
    produce: Producer[S, B_co]
    flush: Producer[S, B_co] | None
    finished: Callable[[S], bool] | None
    same: Callable[[S, S], bool] | None
    kind: Kind = list
    """The one kind of chunk that `consume_block` is checked on, and so ever gets."""
    scan: Scan[object, B_co] | None = None

    def producers(self) -> list[Producer[S, B_co]]:
        return [self.produce] if self.flush is None else [self.produce, self.flush]


@final
@dataclass(frozen=True)
class Routine(Process[A_contra, B_co]):
    """A stream processor: an async generator function over a reader, or over the items."""

    function: Callable[..., AsyncIterator[B_co]]
    kind: Kind
    limit: int


@final
@dataclass(frozen=True)
class Pipeline(Process[A_contra, B_co], Generic[A_contra, T, B_co]):
    first: Process[A_contra, T]
    then: Process[T, B_co]
