"""What a specification looks like. An object satisfies these by its members, with no base class."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Protocol, Self, TypeVar

from metatyped._support.variables import A, A_contra, B, B_co, S, S_contra, T


class LeftAlgebra(Protocol[S, A_contra]):
    """Folds items into a state from the left: the paper's e and ▷."""

    @property
    def initial(self) -> S: ...

    def consume(self, state: S, item: A_contra, /) -> S: ...


class RightAlgebra(Protocol[S, A_contra]):
    """Folds items into a state from the right: the paper's e and ◁."""

    @property
    def initial(self) -> S: ...

    def prepend(self, item: A_contra, state: S, /) -> S: ...


class Coalgebra(Protocol[S, B_co]):
    """Takes an output from a state, if it has one: the paper's g."""

    def produce(self, state: S, /) -> tuple[B_co, S] | None: ...


class InfiniteCoalgebra(Protocol[S, B_co]):
    """Takes an output from any state: the paper's g∞."""

    def produce(self, state: S, /) -> tuple[B_co, S]: ...


class Pieces(Protocol[A, B]):
    """A set of jigsaw pieces: the top and right edges give the left and bottom ones (figure 4)."""

    def piece(self, item: A, edge: B, /) -> tuple[B, A]: ...


class InfinitePieces(Pieces[A, B], Protocol[A, B]):
    """Pieces, and the edge that lines the right of the board (section 6.2)."""

    @property
    def straight(self) -> B: ...


class FinitePieces(InfinitePieces[A, B], Protocol[A, B]):
    """Pieces for output that may end: a flat item leaves an empty state empty (appendix A)."""

    def is_flat(self, item: A, /) -> bool: ...


# The optional members are found by name. Inherit one of these, or assign to it, and a type checker
# sees the member too.
class SupportsConsumeBlock(Protocol[S, A_contra]):
    """Consumes a whole chunk, as `consume` would item by item."""

    @abstractmethod
    def consume_block(self, state: S, items: Sequence[A_contra], /) -> S: ...


class SupportsProduceBlock(Protocol[S, B_co]):
    """Takes many steps of `produce` at once, and none only if `produce` gives `None`."""

    @abstractmethod
    def produce_block(self, state: S, /) -> tuple[Sequence[B_co], S]: ...


class SupportsFinished(Protocol[S_contra]):
    """Tells when no output can come any more, so that drivers stop reading."""

    @abstractmethod
    def finished(self, state: S_contra, /) -> bool: ...


class SupportsPieceArray(Protocol[T]):
    """Places many pieces at once. `T` is the type of a NumPy array of `int64`."""

    @abstractmethod
    def piece_array(self, items: T, edges: T, /) -> tuple[T, T]: ...


class SupportsAccepts(Protocol[A_contra]):
    """Tells which items a set of pieces is made for."""

    @abstractmethod
    def accepts(self, item: A_contra, /) -> bool: ...


class Ordered(Protocol):
    """A value that `<` compares with others of its type."""

    def __lt__(self, other: Self, /) -> bool: ...


Sortable = TypeVar("Sortable", bound=Ordered)
