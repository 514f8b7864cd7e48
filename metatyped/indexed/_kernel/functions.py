"""A left algebra and a coalgebra that keep track of names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import Generic, final

from metatyped._core.folds import foldl
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.coalg_list import Done
from metatyped.indexed._kernel.equality import Eq, coalgebra_of, postulate, production
from metatyped.indexed._phantoms import App, Append, Flushed, Head, Just, Left, Next, Out, Rest
from metatyped.indexed._runtime.names import Name, Named, named
from metatyped.indexed._runtime.terms import KernelObject, Term, World, flushed, just, step_of
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import H, K, L, M, N, R, X, Y


@for_lemmas
@final
class LeftAlg(KernelObject, Generic[F, S, A]):
    """▷, under the name `F`: a left algebra from states `S` and items `A`.

    Only the kernel makes one.
    """

    __slots__ = ("_consume",)

    def __init__(self, world: World, consume: Callable[[object, A], S]) -> None:
        super().__init__(world)
        self._consume = consume

    def __call__(self, s: Named[N, S], a: Named[X, A], /) -> Named[Left[F, N, X], S]:
        """Consume an item.

        Args:
            s: A state.
            a: An item.

        Returns:
            `s ▷ a`.

        Raises:
            InvalidItemError: The specification refuses the item. The error has its position.
        """
        return named(self._world, "add", (s._term, a._term), self._consumed(s.value, a))

    def fold(self, s: Named[N, S], items: LeftList[A, F, H], /) -> Named[App[H, N], S]:
        """Consume a whole list, in a loop.

        Args:
            s: A state.
            items: A list that folds to the state transformation h.

        Returns:
            `h s`.

        Raises:
            InvalidItemError: The specification refuses an item. The error has its position.
        """
        state = s.value
        cell = items._cell
        while cell is not None:
            state = self._consumed(state, cell.head)
            cell = cell.rest._cell
        return named(self._world, "h", (items._index, s._term), state)

    def name(self, s: Name[N], a: Named[X, A], /) -> Name[Left[F, N, X]]:
        """Name a state without computing it.

        Args:
            s: The name of a state.
            a: An item.

        Returns:
            The name of `s ▷ a`.
        """
        return Name(self._world, self._added(s._term, a))

    def uncons(self, items: LeftList[A, F, H], /) -> Nil[F, S, A, H] | Cons[F, S, A, H]:
        """Pattern matching on a list that this algebra folds.

        Args:
            items: The list.

        Returns:
            A view of it. Split on that with `isinstance`.
        """
        if items._cell is None:
            return Nil(self._world, self, items)
        return Cons(self._world, self, items, items._cell.head, items._cell.rest)

    def cong(self, eq: Eq[L, R], a: Named[X, A], /) -> Eq[Left[F, L, X], Left[F, R, X]]:
        """`cong (_▷ a)`: equal states stay equal when they consume an item.

        Args:
            eq: `s ≡ t`.
            a: An item.

        Returns:
            `s ▷ a ≡ t ▷ a`.
        """
        return postulate(self._added(eq._left, a), self._added(eq._right, a), "congruence")

    def cong_fold(self, eq: Eq[L, R], items: LeftList[A, F, H], /) -> Eq[App[H, L], App[H, R]]:
        """`cong h`: equal states stay equal when they consume a list.

        Args:
            eq: `s ≡ t`.
            items: A list that folds to the state transformation h.

        Returns:
            `h s ≡ h t`.
        """
        left = self._applied(items, eq._left)
        right = self._applied(items, eq._right)
        return postulate(left, right, "congruence")

    def _consumed(self, state: S, a: Named[X, A]) -> S:
        """Call the specification's `consume`, and add the item's position to its error."""
        try:
            return self._consume(state, a.value)
        except InvalidItemError as error:
            error.position = a._position
            raise

    def _added(self, state: Term, a: Named[X, A]) -> Term:
        """The term `s ▷ a`."""
        return self._world.state(
            "add", (state, a._term), lambda: self._consume(state.value(), a.value)
        )

    def _applied(self, items: LeftList[A, F, H], state: Term) -> Term:
        """The term `h s`, where the items fold to h."""
        parts = items._index, state
        return Term(
            self._world, "h", parts, None, lambda: foldl(self._consume, state.value(), items)
        )

    def _appended(self, first: LeftList[A, F, H], second: LeftList[A, F, K], state: Term) -> Term:
        """The term for what `first ++ second` does to a state."""
        both = Term(self._world, "++", (first._index, second._index))

        def value() -> object:
            return foldl(self._consume, state.value(), chain(first, second))

        return Term(self._world, "h", (both, state), None, value)


@for_lemmas
@final
class Nil(KernelObject, Generic[F, S, A, H]):
    """The view of a list that is `[]`.

    `LeftAlg.uncons` makes one.
    """

    __slots__ = ("_f", "_items")

    def __init__(self, world: World, f: LeftAlg[F, S, A], items: LeftList[A, F, H]) -> None:
        super().__init__(world)
        self._f = f
        self._items = items

    def at(self, s: Name[N], /) -> Eq[App[H, N], N]:
        """What the empty list does to a state: nothing.

        Args:
            s: The name of a state.

        Returns:
            `h s ≡ s`.
        """
        return postulate(self._f._applied(self._items, s._term), s._term, "[] folds to id")

    def append_at(
        self, other: LeftList[A, F, K], s: Name[N], /
    ) -> Eq[App[Append[H, K], N], App[K, N]]:
        """The definition of `[] ++ bs`, which is `bs`, at a state.

        Args:
            other: The list bs, which folds to k.
            s: The name of a state.

        Returns:
            `fold ([] ++ bs) s ≡ k s`.
        """
        appended = self._f._appended(self._items, other, s._term)
        return postulate(appended, self._f._applied(other, s._term), "the definition of ++")


@for_lemmas
@final
class Cons(KernelObject, Generic[F, S, A, H]):
    """The view of a list that is `head :: rest`.

    `LeftAlg.uncons` makes one.
    """

    __slots__ = ("_f", "_head", "_items", "_rest")

    def __init__(
        self,
        world: World,
        f: LeftAlg[F, S, A],
        items: LeftList[A, F, H],
        head: Named[object, A],
        rest: LeftList[A, F, object],
    ) -> None:
        super().__init__(world)
        self._f = f
        self._items = items
        self._head = head
        self._rest = rest

    @property
    def head(self) -> Named[Head[H], A]:
        """The first item."""
        return Named(self._world, self._head._term, self._head.value, self._head._position)

    @property
    def rest(self) -> LeftList[A, F, Rest[H]]:
        """The other items. A lemma may recurse on them, since they are structurally smaller."""
        return self._rest._at_index(self._rest._index)

    def at(self, s: Name[N], /) -> Eq[App[H, N], App[Rest[H], Left[F, N, Head[H]]]]:
        """What the list does to a state: first its head, and then its rest.

        Args:
            s: The name of a state.

        Returns:
            `h s ≡ h' (s ▷ a)`, where a is the head and the rest folds to h'.
        """
        f = self._f
        at_once = f._applied(self._items, s._term)
        head_first = f._applied(self._rest, f._added(s._term, self._head))
        return postulate(at_once, head_first, "the definition of from-left-alg")

    def append_at(
        self, other: LeftList[A, F, K], s: Name[N], /
    ) -> Eq[App[Append[H, K], N], App[Append[Rest[H], K], Left[F, N, Head[H]]]]:
        """The definition of `(a :: as) ++ bs`, which is `a :: (as ++ bs)`, at a state.

        Args:
            other: The list bs.
            s: The name of a state.

        Returns:
            `fold ((a :: as) ++ bs) s ≡ fold (as ++ bs) (s ▷ a)`.
        """
        f = self._f
        at_once = f._appended(self._items, other, s._term)
        head_first = f._appended(self._rest, other, f._added(s._term, self._head))
        return postulate(at_once, head_first, "the definitions of ++ and from-left-alg")


@for_lemmas
@final
@dataclass(frozen=True)
class Yields(Generic[G, S, B, N]):
    """`just (b, s') | [ eq ]`: the case in which a state gives an output.

    Args:
        output: The output b.
        state: The state s' that it leaves.
        eq: `g s ≡ just (b, s')`.
    """

    output: Named[Out[G, N], B]
    state: Named[Next[G, N], S]
    eq: Eq[App[G, N], Just[Out[G, N], Next[G, N]]]


@for_lemmas
@final
class Coalg(KernelObject, Generic[G, S, B]):
    """g, under the name `G`: a coalgebra from states `S` to outputs `B`.

    Only the kernel makes one.
    """

    __slots__ = ("_produce", "_term")

    def __init__(
        self, world: World, term: Term, produce: Callable[[S], tuple[B, S] | None]
    ) -> None:
        super().__init__(world)
        self._term = term
        self._produce = produce

    def inspect(self, s: Named[N, S], /) -> Yields[G, S, B, N] | Done[G, N]:
        """`with g s | inspect g s`: apply g, and remember that this is what it gave.

        Args:
            s: A state.

        Returns:
            The step, with its equation. Split on it with `isinstance`.
        """
        world = self._world
        applied = step_of(self._term, s._term)
        step = self._produce(s.value)
        if step is None:
            return Done(postulate(applied, world.nothing, "g has just said so"))
        output, after = step
        b: Named[Out[G, N], B] = named(world, "out", (self._term, s._term), output)
        t: Named[Next[G, N], S] = named(world, "next", (self._term, s._term), after)
        return Yields(b, t, postulate(applied, just(b._term, t._term), "g has just said so"))

    def cong(self, eq: Eq[L, R], /) -> Eq[App[G, L], App[G, R]]:
        """`cong g`: equal states give the same.

        Args:
            eq: `s ≡ t`.

        Returns:
            `g s ≡ g t`.
        """
        g = self._term
        return postulate(step_of(g, eq._left), step_of(g, eq._right), "congruence")

    def waits(self, eq: Eq[App[K, N], Just[Y, M]], /) -> Eq[App[Flushed[K, G], N], Just[Y, M]]:
        """As the flush of another coalgebra, this one waits for as long as the other has outputs.

        This is one half of the definition of `Flushed`. `CoalgList.after` is the other.

        Args:
            eq: `g s ≡ just (b, s')`, where g is the other coalgebra.

        Returns:
            `(g then flush) s ≡ just (b, s')`.

        Raises:
            LawViolationError: In an audit, the equation is false of the actual state.
        """
        g = coalgebra_of(eq)
        step = production(eq, g)
        self._world.audit_step(g, step.state, step.output.value(), step.after)
        left = step_of(flushed(g, self._term), step.state)
        return postulate(left, eq._right, "the definition of g then flush")
