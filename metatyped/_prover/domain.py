"""The states and items that a proof covers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, cast

from metatyped._core.laws.law import Law, Takes
from metatyped._prover.containers import TextType
from metatyped._prover.instrumenting import accepting_symbols
from metatyped._prover.items import ItemDomain
from metatyped._prover.shapes import RecordShape, Shape, TextShape, depth, join, shape_of
from metatyped._prover.unsupported import unsupported
from metatyped._support.variables import A, S

# How many more levels of nesting a state may have than `initial`. Without a limit, the shape of a
# linked list would be widened for ever.
_MOST_EXTRA_DEPTH = 6


class Widened(BaseException):
    """Raised to restart the proof, once the shape (inferred type) of states has been widened.

    That happens when a step gives a state that does not fit the old shape.
    """


class LawCase(NamedTuple, Generic[S, A]):
    """What a law is tried on."""

    state: S
    item: A


def _of_first(invariant: Callable[[S], bool], pair: tuple[S, object]) -> bool:
    return invariant(pair[0])


class Domain(Generic[S, A]):
    """The states of one shape that have the invariant, and some items.

    With `bound_ints`, an int field is taken to be a `BoundedInt` unless a step can make it larger.
    """

    def __init__(
        self,
        initial: S,
        invariant: Callable[[S], bool],
        items: ItemDomain[A],
        *,
        bound_ints: bool,
        allows_text: bool,
        sentinels: frozenset[object] = frozenset(),
    ) -> None:
        self.items = items
        self.allows_text = allows_text
        """Whether symbolic text may be used: true if the code never gives `sum` a start value.

        `sum` rejects real text as a start value, but would accept symbolic text.
        """
        self.sentinels = sentinels
        """The constants that only their identity tells apart."""
        self.may_expand = False
        """Whether any path so far `may_expand`. Running the real code may then fill the memory."""
        self._initial = initial
        self._invariant = invariant
        self._bound_ints = bound_ints
        self._shape = self._shape_of(initial)
        self._most_depth = depth(self._shape) + _MOST_EXTRA_DEPTH

    def _shape_of(self, state: S) -> Shape:
        return shape_of(state, bound_ints=self._bound_ints, sentinels=self.sentinels)

    def with_chunk(self, kind: TextType) -> "Domain[tuple[S, Sequence[A]], A]":
        """The pairs of one of these states and any `str` or `bytes`, as `kind` says."""
        pairs = Domain[tuple[S, Sequence[A]], A](
            (self._initial, ()),
            partial(_of_first, self._invariant),
            self.items,
            bound_ints=self._bound_ints,
            allows_text=self.allows_text,
            sentinels=self.sentinels,
        )
        pairs._shape = RecordShape(tuple, ("0", "1"), (self._shape, TextShape(kind)))
        return pairs

    def has_invariant(self, state: S) -> bool:
        return bool(accepting_symbols(self._invariant)(state))

    def covered(self, state: S) -> S:
        """`state`, which must have the inferred shape.

        `records.equal` takes 1 for `True`, and a record for a sentinel with the same fields. Code
        is known not to tell those apart only where the shape admits both.
        """
        if join(self._shape, self._shape_of(state)) != self._shape:
            raise unsupported("a state of another shape than those that the single steps give")
        return state

    def has_state(self, state: S) -> bool:
        """Whether `state` has the invariant. Raises `Widened` if it needs a wider shape."""
        shape = join(self._shape, self._shape_of(state))
        if shape != self._shape:
            if depth(shape) > self._most_depth:
                raise unsupported("a state that nests more deeply at each step: use a flat tuple")
            self._shape = shape
            raise Widened
        return self.has_invariant(state)

    def case(self, law: Law[S, A], make: Callable[[Shape, str], object]) -> LawCase[S, A]:
        """A state and an item to try a law on. `make` gives a value of a shape, under a name."""
        state = self._initial if law.takes is Takes.INITIAL else make(self._shape, "state")
        # mypy takes our word: the state and the item have the shapes of `S` and `A`, and a symbolic
        # value behaves like a real value of its type.
        return cast("LawCase[S, A]", LawCase(state, make(self.items.shape, "item")))
