"""Lists whose type says what they fold to (section 3)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeAlias, final

from typing_extensions import TypeAliasType

from metatyped._support.variables import A, F, T, T_co
from metatyped.indexed._kernel.equality import Eq, postulate
from metatyped.indexed._phantoms import Empty, FromLeft, Right
from metatyped.indexed._runtime.names import Name, Named
from metatyped.indexed._runtime.terms import KernelObject, Term, World
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import H, K, M, N, X

Add: TypeAlias = Callable[[Term, Term, A], Term]
"""Takes the `Term`s of a state and an item, and the item itself. Gives the next state's `Term`."""


def adder(world: World, add: Callable[[object, A], object]) -> Add[A]:
    """Wrap a specification's `prepend` or `consume`, so that it works on `Term`s."""

    def added(state: Term, item: Term, value: A) -> Term:
        return world.state("add", (state, item), lambda: add(state.value(), value))

    return added


class OnCons(Protocol[A, F, N, T_co]):
    """The case of `AlgList.match` for `a :: rest`.

    Different lists may fold to the same state, so the head and the rest get fresh names: the
    callback must be generic in `X` and `M`.
    """

    def __call__(
        self, a: Named[X, A], rest: AlgList[A, F, M], eq: Eq[N, Right[F, X, M]], /
    ) -> T_co: ...


@dataclass(slots=True)
class _ListCell(Generic[A, F]):
    """A linked-list node, `head :: rest`. The type-level names of both are widened to `object`."""

    head: Named[object, A]
    rest: AlgList[A, F, object]


@for_lemmas
@final
class AlgList(KernelObject, Generic[A, F, N]):
    """`AlgList A (◁) e s`: a list that the algebra `F` folds to the state `N`.

    >>> from metatyped.indexed import with_vec
    >>> with_vec("ab", lambda items: list(items))
    ['a', 'b']

    Only the kernel makes one. An algorithm is given one as its input.
    """

    __slots__ = ("_add", "_cell", "_index")

    def __init__(
        self,
        world: World,
        add: Add[A],
        index: Term,
        cell: _ListCell[A, F] | None,
    ) -> None:
        super().__init__(world)
        self._add = add
        self._index = index
        self._cell = cell  # `None` for []

    @property
    def index(self) -> Name[N]:
        """The name of the state that it folds to."""
        return Name(self._world, self._index)

    def prepend(self, a: Named[X, A], /) -> AlgList[A, F, Right[F, X, N]]:
        """`a :: as`.

        Args:
            a: The new first item.

        Returns:
            The longer list, which folds to `a ◁ s`.
        """
        head: Named[object, A] = Named(self._world, a._term, a.value, a._position)
        index = self._add(self._index, a._term, a.value)
        cell: _ListCell[A, F] = _ListCell(head, self._at_index(self._index))
        return AlgList(self._world, self._add, index, cell)

    def match(self, nil: Callable[[Eq[N, Empty[F]]], T], cons: OnCons[A, F, N, T], /) -> T:
        """Pattern matching. Each case learns, as an equation, what the index must be.

        >>> from metatyped.indexed import with_vec
        >>> with_vec("ab", lambda items: items.match(lambda _: "", lambda a, rest, _: a.value))
        'a'

        Args:
            nil: The case for `[]`. It is given `s ≡ e`.
            cons: The case for `a :: rest`. It is given `a`, `rest` and `s ≡ a ◁ t`, where `rest`
                folds to t. It must work for any names of a and t. If it lets them escape,
                `erased` runs every hypothesis for the rest of the run.

        Returns:
            What the case returns.
        """
        if self._cell is None:
            return nil(postulate(self._index, self._world.initial, "only [] has no cell"))
        a = self._cell.head
        rest = self._cell.rest
        built = self._add(rest._index, a._term, a.value)
        eq: Eq[N, Right[F, object, object]] = postulate(self._index, built, "the type of ::")
        self._world.obligations.gave_fresh_names_to(cons)
        return cons(a, rest, eq)

    def along(self, eq: Eq[K, N], /) -> AlgList[A, F, K]:
        """The same list, at an equal index.

        Args:
            eq: The new index on the left, and the present one on the right.

        Returns:
            The list at the new index.
        """
        eq._right.require_same(self._index)
        return self._at_index(eq._left)

    def _at_index(self, index: Term) -> AlgList[A, F, K]:
        """Trusted: the same items at another index. The caller chooses `K`, unchecked."""
        return AlgList(self._world, self._add, index, self._cell)

    def __iter__(self) -> Iterator[A]:
        """The plain items, from the first.

        >>> from metatyped.indexed import with_vec
        >>> with_vec([1, 2], lambda items: sum(items))
        3

        Returns:
            An iterator, which uses no stack.
        """
        cell = self._cell
        while cell is not None:
            yield cell.head.value
            cell = cell.rest._cell


LeftList = TypeAliasType("LeftList", AlgList[A, FromLeft[F], H], type_params=(A, F, H))
"""`AlgList A (from-left-alg ▷) id h`: a list that takes any state s to `h s`, under ▷."""


def left_list(world: World, items: Sequence[A], start: int = 0) -> LeftList[A, F, H]:
    """Trusted: build the input list for a left algebra. The caller chooses `H`, unchecked."""

    def composed(rest: Term, item: Term, _: A) -> Term:
        return Term(world, "from-left-alg", (rest, item))

    return alg_list(world, composed, items, start)


def alg_list(world: World, add: Add[A], items: Sequence[A], start: int = 0) -> AlgList[A, F, N]:
    """Trusted: build a list, with a fresh name for each item. The caller chooses `N`, unchecked.

    `start` is the position of the first item in the whole input.
    """
    built: AlgList[A, F, object] = AlgList(world, add, world.initial, None)
    for position in reversed(range(len(items))):
        item = items[position]
        head: Named[object, A] = Named(world, world.fresh(item), item, start + position)
        index = add(built._index, head._term, item)
        built = AlgList(world, add, index, _ListCell(head, built))
    return built._at_index(built._index)
