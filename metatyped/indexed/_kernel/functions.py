"""A left algebra and a coalgebra that keep track of names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, final

from metatyped._paper.folds import foldl
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.coalg_list import Done
from metatyped.indexed._kernel.equality import Eq, postulate
from metatyped.indexed._phantoms import App, Head, Just, Left, Next, Out, Rest
from metatyped.indexed._runtime.names import Name, Named, named
from metatyped.indexed._runtime.terms import KernelObject, Term, World, g_of, just
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import H, L, N, R, X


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
        try:
            state = self._consume(s.value, a.value)
        except InvalidItemError as error:
            error.position = a._position
            raise
        return named(self._world, "add", (s._term, a._term), state)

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

    __slots__ = ("_produce",)

    def __init__(self, world: World, produce: Callable[[S], tuple[B, S] | None]) -> None:
        super().__init__(world)
        self._produce = produce

    def inspect(self, s: Named[N, S], /) -> Yields[G, S, B, N] | Done[G, N]:
        """`with g s | inspect g s`: apply g, and remember that this is what it gave.

        Args:
            s: A state.

        Returns:
            The step, with its equation. Split on it with `isinstance`.
        """
        world = self._world
        applied = g_of(s._term)
        step = self._produce(s.value)
        if step is None:
            return Done(postulate(applied, world.nothing, "g has just said so"))
        output, after = step
        b: Named[Out[G, N], B] = named(world, "out", (s._term,), output)
        t: Named[Next[G, N], S] = named(world, "next", (s._term,), after)
        return Yields(b, t, postulate(applied, just(b._term, t._term), "g has just said so"))

    def cong(self, eq: Eq[L, R], /) -> Eq[App[G, L], App[G, R]]:
        """`cong g`: equal states give the same.

        Args:
            eq: `s ≡ t`.

        Returns:
            `g s ≡ g t`.
        """
        return postulate(g_of(eq._left), g_of(eq._right), "congruence")
