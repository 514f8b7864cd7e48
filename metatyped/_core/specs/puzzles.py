"""The records that jigsaw evidence is about: a metamorphism and its pieces, as plain functions.

Such a record is a `Puzzle`. The laws are stated over these records, and `jigsaw` runs them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import repeat
from typing import TYPE_CHECKING, ClassVar, Generic, Literal, TypeAlias, TypeVar, final

from metatyped._core.colist import unfoldr
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S

if TYPE_CHECKING:
    import numpy as np

    Array: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
    ArrayForm: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]


@final
@dataclass(frozen=True)
class Ending(Generic[A, B]):
    """The extra members of a jigsaw whose output may end.

    A row with no edge on its right starts with `straight`, at the first item that is not flat.
    """

    straight: B
    is_flat: Callable[[A], bool]


Shape = TypeVar("Shape")  # a `Literal` that names the kind of board, such as "finite"


class SomePuzzle(Generic[Shape, A, B]):
    """A `Puzzle` with its state type hidden, for use in the types of evidence."""


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Puzzle(ABC, Generic[S, A, B]):
    """A metamorphism with its jigsaw pieces. Each subclass is one shape of board."""

    title: ClassVar[str]
    """What a report or a `repr` calls this shape."""
    shortens: ClassVar[bool] = False
    """Whether each column drops the straight edges at its end."""

    initial: S
    add: Callable[[S, A], S]
    """Adds an item to a state: `prepend` (◁) or `consume` (▷).

    The jigsaw condition is the same for both.
    """
    produce: Callable[[S], tuple[B, S] | None]
    same: Callable[[S, S], bool] | None
    piece: Callable[[A, B], tuple[B, A]]
    accepts: Callable[[A], bool] | None
    piece_array: ArrayForm | None
    _: KW_ONLY
    ending: Ending[A, B] | None = None
    """`None` where the output never ends."""
    array_passes: Callable[[], bool] = _never
    """Whether `piece_array` may be used. The first call may test it."""
    read: Callable[[A], A] | None = None
    """Normalizes an item before `piece` gets it. Only the catalog's jigsaws set this."""

    @abstractmethod
    def boundary(self) -> Iterator[B]:
        """The first edge of each row, from the top row down. It is empty if the output may end."""

    def admit(self, items: Iterable[A]) -> list[A]:
        """The items as a list. Raises `InvalidItemError` for one that `accepts` rejects."""
        admitted = list(items)
        if self.read is not None:
            admitted = list(map(self.read, admitted))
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
class FinitePuzzle(Puzzle[S, A, B], SomePuzzle[Literal["finite"], A, B]):
    """A jigsaw whose output may end (figure 10)."""

    title = "jigsaw"

    def boundary(self) -> Iterator[B]:
        return iter(())


@final
@dataclass(frozen=True)
class ShorteningPuzzle(Puzzle[S, A, B], SomePuzzle[Literal["shortening"], A, B]):
    """A jigsaw in which each column drops its trailing straight edges (end of appendix A)."""

    title = "shortening jigsaw"
    shortens = True

    def boundary(self) -> Iterator[B]:
        return iter(())


@final
@dataclass(frozen=True)
class InfinitePuzzle(Puzzle[S, A, B], SomePuzzle[Literal["infinite"], A, B]):
    """A jigsaw whose output never ends (figures 7 and 9)."""

    title = "infinite jigsaw"

    straight: B

    def boundary(self) -> Iterator[B]:
        return repeat(self.straight)


@final
@dataclass(frozen=True)
class LeftPuzzle(Puzzle[S, A, B], SomePuzzle[Literal["left"], A, B]):
    """A jigsaw that folds its input from the left (section 7)."""

    title = "left jigsaw"

    def boundary(self) -> Iterator[B]:
        return iter(unfoldr(self.produce, self.initial))

    def columns(self, items: Iterable[A]) -> list[A]:
        return self.admit(items)


def fits_int64(values: Iterable[object]) -> bool:
    """Whether all the values are plain ints that fit in a NumPy int64 array."""
    return all(type(value) is int and -(2**63) <= value < 2**63 for value in values)
