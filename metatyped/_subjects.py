"""What evidence is about: the members of a specification, captured as plain functions.

The laws are stated over these records, and the algorithms run them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import TYPE_CHECKING, ClassVar, Generic, TypeAlias, final

from metatyped._chunks import Kind
from metatyped._colist import unfoldr
from metatyped._errors import InvalidItemError
from metatyped._variables import A, A_contra, B, B_co, S, T

if TYPE_CHECKING:
    import numpy as np

    Array: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
    ArrayForm: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]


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


@final
@dataclass(frozen=True)
class Ending(Generic[A, B]):
    """How a row with no edge gets one: from `straight`, at the first item that is not flat."""

    straight: B
    is_flat: Callable[[A], bool]


@dataclass(frozen=True)
class Puzzle(ABC, Generic[S, A, B]):
    """A metamorphism with its jigsaw pieces."""

    kind: ClassVar[str]
    shortens: ClassVar[bool] = False

    initial: S
    add: Callable[[S, A], S]
    """◁ or ▷: the jigsaw condition reads the same for both."""
    produce: Callable[[S], tuple[B, S] | None]
    same: Callable[[S, S], bool] | None
    piece: Callable[[A, B], tuple[B, A]]
    ending: Ending[A, B] | None
    accepts: Callable[[A], bool] | None
    piece_array: ArrayForm | None
    array_passes: Callable[[], bool]
    """Whether `piece_array` may be used. The first call may test it."""
    read: Callable[[A], A] | None
    """Turns an item into the form that `piece` takes. Only the catalog gives this."""

    @abstractmethod
    def boundary(self) -> Iterator[B]:
        """The edges down the side where the rows start."""

    def admit(self, items: Iterable[A]) -> list[A]:
        """The items as a list, if the evidence covers them all."""
        admitted = list(items if self.read is None else map(self.read, items))
        if self.accepts is not None:
            for position, item in enumerate(admitted):
                if not self.accepts(item):
                    raise InvalidItemError(item, "it is outside this jigsaw's domain", position)
        return admitted

    def columns(self, items: Iterable[A]) -> list[A]:
        """The items in the order in which a row meets them."""
        return self.admit(items)[::-1]


@final
@dataclass(frozen=True)
class FinitePuzzle(Puzzle[S, A, B]):
    """Figure 10."""

    kind = "jigsaw"

    def boundary(self) -> Iterator[B]:
        return iter(())


@final
@dataclass(frozen=True)
class ShorteningPuzzle(Puzzle[S, A, B]):
    """The end of appendix A: each column drops the straight edges at its end."""

    kind = "shortening jigsaw"
    shortens = True

    def boundary(self) -> Iterator[B]:
        return iter(())


@final
@dataclass(frozen=True)
class InfinitePuzzle(Puzzle[S, A, B]):
    """Figures 7 and 9."""

    kind = "infinite jigsaw"

    straight: B

    def boundary(self) -> Iterator[B]:
        return repeat(self.straight)


@final
@dataclass(frozen=True)
class LeftPuzzle(Puzzle[S, A, B]):
    """The left variant of section 7."""

    kind = "left jigsaw"

    def boundary(self) -> Iterator[B]:
        return iter(unfoldr(self.produce, self.initial))

    def columns(self, items: Iterable[A]) -> list[A]:
        return self.admit(items)


def fits_int64(values: Iterable[object]) -> bool:
    """Whether an array holds these values exactly."""
    return all(type(value) is int and -(2**63) <= value < 2**63 for value in values)
