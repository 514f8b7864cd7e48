"""What a specification looks like. An object satisfies these by its members, with no base class.

One object may satisfy several. States are immutable values, and members have no effects.
"""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Protocol, Self, TypeVar

from metatyped._support.variables import A, A_contra, B, B_co, C_contra, S, S_contra, T


class LeftAlgebra(Protocol[S, A_contra]):
    """Folds items into a state from the left: the paper's e and ▷.

    >>> class Number:
    ...     initial = 0
    ...     def consume(self, number: int, digit: int) -> int:
    ...         return 10 * number + digit
    >>> algebra: LeftAlgebra[int, int] = Number()
    >>> algebra.consume(6, 2)
    62
    """

    @property
    def initial(self) -> S:
        """The state before any item."""

    def consume(self, state: S, item: A_contra, /) -> S:
        """Add an item after those that a state has.

        Args:
            state: It must not be changed.
            item: To refuse it, raise `InvalidItemError`.

        Returns:
            The next state.
        """


class RightAlgebra(Protocol[S, A_contra]):
    """Folds items into a state from the right: the paper's e and ◁.

    >>> class Number:
    ...     initial = 0
    ...     def prepend(self, digit: int, number: int) -> int:
    ...         return digit + 10 * number
    >>> algebra: RightAlgebra[int, int] = Number()
    >>> algebra.prepend(6, 2)
    26
    """

    @property
    def initial(self) -> S:
        """The state of no items."""

    def prepend(self, item: A_contra, state: S, /) -> S:
        """Add an item before those that a state has.

        Args:
            item: To refuse it, raise `InvalidItemError`.
            state: It must not be changed.

        Returns:
            The next state.
        """


class Coalgebra(Protocol[S, B_co]):
    """Takes an output from a state, if it has one: the paper's g.

    >>> class Bits:
    ...     def produce(self, number: int) -> tuple[int, int] | None:
    ...         return (number % 2, number // 2) if number else None
    >>> coalgebra: Coalgebra[int, int] = Bits()
    >>> coalgebra.produce(5), coalgebra.produce(0)
    ((1, 2), None)
    """

    def produce(self, state: S, /) -> tuple[B_co, S] | None:
        """Take the next output.

        Args:
            state: It must not be changed.

        Returns:
            The output and the state after it, or `None` if none is settled.
        """


class InfiniteCoalgebra(Protocol[S, B_co]):
    """Takes an output from any state: the paper's g∞.

    >>> class Bits:
    ...     def produce(self, number: int) -> tuple[int, int]:
    ...         return number % 2, number // 2
    >>> coalgebra: InfiniteCoalgebra[int, int] = Bits()
    >>> coalgebra.produce(0)
    (0, 0)
    """

    def produce(self, state: S, /) -> tuple[B_co, S]:
        """Take the next output.

        Args:
            state: It must not be changed.

        Returns:
            The output and the state after it.
        """


class Transducer(Protocol[S, C_contra, B_co]):
    r"""Converts a chunk at a time: a state and a chunk give some outputs and the next state.

    >>> class Lines:
    ...     initial = ""
    ...     def step(self, buffer: str, chunk: str) -> tuple[list[str], str]:
    ...         *lines, rest = (buffer + chunk).split("\n")
    ...         return lines, rest
    ...     def finish(self, buffer: str) -> list[str]:
    ...         return [buffer] if buffer else []
    >>> transducer: Transducer[str, str, str] = Lines()
    >>> transducer.step("a", "b\nc")
    (['ab'], 'c')

    Its parameters are the types of the state, of a chunk and of one output. It is a metamorphism
    whose outputs wait in a queue, so `check_transducer` gives `Streaming` evidence for it.
    """

    @property
    def initial(self) -> S:
        """The state before any input."""

    def step(self, state: S, chunk: C_contra, /) -> tuple[Sequence[B_co], S]:
        """Convert one chunk. One step over `x + y` must equal a step over `x` and one over `y`.

        Args:
            state: It must not be changed.
            chunk: A `str`, `bytes` or `list`, like the examples, and never empty. To refuse it,
                raise a `ValueError`: the driver then repeats the step on smaller parts, so the
                outputs before the bad item are not lost.

        Returns:
            The outputs and the next state. Outputs in a `str` or `bytes` are its characters or
            bytes, and pass to the next stage as one block.
        """

    def finish(self, state: S, /) -> Sequence[B_co]:
        """End the input.

        Args:
            state: The state after the last chunk. If the input must not end here, raise a
                `ValueError`, such as `TruncatedError`.

        Returns:
            The last outputs.
        """


class Pieces(Protocol[A, B]):
    """A set of jigsaw pieces: the top and right edges give the left and bottom ones (figure 4).

    >>> class MinMax:
    ...     def piece(self, item: float, edge: float) -> tuple[float, float]:
    ...         return min(item, edge), max(item, edge)
    >>> pieces: Pieces[float, float] = MinMax()
    >>> pieces.piece(3, 2)
    (2, 3)
    """

    def piece(self, item: A, edge: B, /) -> tuple[B, A]:
        """Find the piece that fits.

        Args:
            item: Its top edge.
            edge: Its right edge.

        Returns:
            Its left edge, and the item that it passes down.
        """


class InfinitePieces(Pieces[A, B], Protocol[A, B]):
    """Pieces, and the edge that lines the right of the board (section 6.2).

    >>> class MinMax:
    ...     straight = float("inf")
    ...     def piece(self, item: float, edge: float) -> tuple[float, float]:
    ...         return min(item, edge), max(item, edge)
    >>> pieces: InfinitePieces[float, float] = MinMax()
    >>> pieces.piece(3, pieces.straight)
    (3, inf)
    """

    @property
    def straight(self) -> B:
        """The edge that each row starts from."""


class FinitePieces(InfinitePieces[A, B], Protocol[A, B]):
    """Pieces for output that may end (appendix A).

    >>> class Halves:
    ...     straight = 0
    ...     def piece(self, digit: int, edge: int) -> tuple[int, int]:
    ...         return divmod(2 * digit + edge, 10)
    ...     def is_flat(self, digit: int) -> bool:
    ...         return digit == 0
    >>> pieces: FinitePieces[int, int] = Halves()
    >>> pieces.piece(5, pieces.straight)
    (1, 0)
    """

    def is_flat(self, item: A, /) -> bool:
        """The paper's flat?.

        Args:
            item: Any item, or one that a piece has passed down.

        Returns:
            Whether it leaves an empty state empty.
        """


# The Protocols below describe optional methods, which the library finds by name. To have a type
# checker check such a method, inherit its Protocol, or assign the object to a variable of that
# type.
class SupportsConsumeBlock(Protocol[S, A_contra]):
    """An algebra that can consume a whole chunk. It is checked against `consume`.

    >>> from collections.abc import Sequence
    >>> class Text(SupportsConsumeBlock[str, str]):
    ...     def consume_block(self, text: str, items: Sequence[str]) -> str:
    ...         return text + "".join(items)
    >>> Text().consume_block("a", "bc")
    'abc'
    """

    @abstractmethod
    def consume_block(self, state: S, items: Sequence[A_contra], /) -> S:
        """Do what `consume` would, on each item in turn.

        Args:
            state: It must not be changed.
            items: Always the kind of chunk that it was checked on: a `str` if the items were
                characters, `bytes` if they were given as bytes, and otherwise a `list`. Under
                `prove_streaming` it gets `bytes` only if it was proved for them, and a `list` if it
                was only tested. Without a `produce_block`, a big chunk comes in windows, so that
                the time stays linear.

        Returns:
            The state after them all.
        """


class SupportsProduceBlock(Protocol[S, B_co]):
    """A coalgebra that can give many outputs at once. It is checked against `produce`.

    >>> class Letters(SupportsProduceBlock[str, str]):
    ...     def produce_block(self, text: str) -> tuple[str, str]:
    ...         return text, ""
    >>> Letters().produce_block("abc")
    ('abc', '')
    """

    @abstractmethod
    def produce_block(self, state: S, /) -> tuple[Sequence[B_co], S]:
        """Take any number of steps of `produce`, and at least one unless it gives `None`.

        Args:
            state: It must not be changed.

        Returns:
            The outputs, and the state after them.
        """


class SupportsFinished(Protocol[S_contra]):
    """A specification that can come to its own end. Drivers then stop reading.

    >>> class Countdown(SupportsFinished[int]):
    ...     def finished(self, left: int) -> bool:
    ...         return left == 0
    >>> Countdown().finished(0)
    True
    """

    @abstractmethod
    def finished(self, state: S_contra, /) -> bool:
        """Tell whether no output can come any more.

        Args:
            state: If it has finished, it must stay so whatever is consumed.

        Returns:
            Whether it has.
        """


class SupportsPieceArray(Protocol[T]):
    """Pieces that can be placed many at once. `T` is the type of a NumPy array of `int64`.

    >>> class Halves:
    ...     def piece_array(self, digits, edges):
    ...         return divmod(2 * digits + edges, 10)
    >>> import numpy as np
    >>> Halves().piece_array(np.array([5, 2]), np.array([0, 1]))
    (array([1, 0]), array([0, 5]))

    Make the member `None` where it could overflow.
    """

    @abstractmethod
    def piece_array(self, items: T, edges: T, /) -> tuple[T, T]:
        """Do what `piece` would, on each pair.

        Args:
            items: The top edges.
            edges: The right edges.

        Returns:
            The left edges, and the items that are passed down.
        """


class SupportsAccepts(Protocol[A_contra]):
    """Pieces that are made for only some items. `jigsaw` refuses the others.

    >>> class Decimal(SupportsAccepts[int]):
    ...     def accepts(self, digit: int) -> bool:
    ...         return 0 <= digit < 10
    >>> Decimal().accepts(12)
    False
    """

    @abstractmethod
    def accepts(self, item: A_contra, /) -> bool:
        """Tell whether the pieces are made for an item. `piece` must pass down only such items.

        Args:
            item: Any item.

        Returns:
            Whether they are.
        """


class Ordered(Protocol):
    """A value that `<` compares with others of its type: what can be sorted.

    >>> word: Ordered = "pear"
    """

    def __lt__(self, other: Self, /) -> bool: ...


Sortable = TypeVar("Sortable", bound=Ordered)
