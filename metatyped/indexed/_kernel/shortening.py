"""The conditions of the jigsaw whose columns shorten. They are ours, not the paper's."""

from __future__ import annotations

from typing import Generic, final

from metatyped._support.variables import A, B, F, G
from metatyped.indexed._kernel.coalg_list import Done
from metatyped.indexed._kernel.equality import Eq, emptiness, postulate, production
from metatyped.indexed._kernel.laws import _WithFiniteOutput
from metatyped.indexed._phantoms import App, Just, Nothing, Right, South, Straight, Trimmed, West
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._runtime.terms import KernelObject, Term, World, g_of, just
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import K, M, N, X, Y


@for_lemmas
@final
class Droppable(KernelObject, Generic[G, N, Y, M]):
    """A proof that `g s ≡ trimmed (b, s')`, where b is straight.

    `ShorteningJigsawLaw.trim` makes one.
    """

    __slots__ = ("_left", "_output", "_rest")

    def __init__(self, world: World, left: Term, output: Term, rest: Term) -> None:
        super().__init__(world)
        self._left = left
        self._output = output
        self._rest = rest

    def kept(self, eq: Eq[App[G, M], Just[X, K]], /) -> Eq[App[G, N], Just[Y, M]]:
        """The straight edge stays, since another edge follows it.

        Args:
            eq: That s' gives an output.

        Returns:
            `g s ≡ just (b, s')`.
        """
        production(eq).state.require_same(self._rest)
        return postulate(self._left, just(self._output, self._rest), "the definition of trimmed")

    def dropped(self, eq: Eq[App[G, M], Nothing], /) -> Eq[App[G, N], Nothing]:
        """The straight edge goes, since it is the last of its column.

        Args:
            eq: `g s' ≡ nothing`.

        Returns:
            `g s ≡ nothing`.
        """
        emptiness(eq).require_same(self._rest)
        return postulate(self._left, self._world.nothing, "the definition of trimmed")


@for_lemmas
@final
class ShorteningJigsawLaw(_WithFiniteOutput[F, G, A, B]):
    """The parameters of `jigsaw_shortening`: pieces whose columns drop their last straight edges.

    `run_shortening_jigsaw` makes one from evidence.
    """

    __slots__ = ()

    def condition(
        self, a: Named[X, A], eq: Eq[App[G, N], Just[Y, M]], /
    ) -> Eq[App[G, Right[F, X, N]], Trimmed[G, West[F, X, Y], Right[F, South[F, X, Y], M]]]:
        """The jigsaw condition, for a state that gives an output.

        Args:
            a: An item.
            eq: `g s ≡ just (b, s')`.

        Returns:
            `g (a ◁ s) ≡ trimmed (b', a' ◁ s')`, where `(b', a') = piece (a, b)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        return self._conclusion(a, production(eq), "trimmed")

    def from_empty(
        self, a: Named[X, A], eq: Eq[App[G, N], Nothing], /
    ) -> (
        Done[G, Right[F, X, N]]
        | Eq[
            App[G, Right[F, X, N]],
            Trimmed[G, West[F, X, Straight[F]], Right[F, South[F, X, Straight[F]], N]],
        ]
    ):
        """The jigsaw condition, for an empty state.

        Args:
            a: An item.
            eq: `g s ≡ nothing`.

        Returns:
            For a flat item, a `Done`, since the state stays empty. For any other,
            `g (a ◁ s) ≡ trimmed (b', a' ◁ s)`, where `(b', a') = piece (a, straight)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        state = emptiness(eq)
        if not self._is_flat(a.value):
            return self._conclusion(a, self._straight_step(state), "trimmed")
        left = g_of(self._added(a, state))
        return Done(
            postulate(left, self._world.nothing, "the evidence of flat?, and is_flat is true")
        )

    def trim(
        self, b: Named[Y, B], eq: Eq[App[G, N], Trimmed[G, Y, M]], /
    ) -> Eq[App[G, N], Just[Y, M]] | Droppable[G, N, Y, M]:
        """Ask whether an edge is straight, and so may have to be dropped.

        Args:
            b: The edge.
            eq: `g s ≡ trimmed (b, s')`.

        Returns:
            A `Droppable` if it is straight, and otherwise `g s ≡ just (b, s')`.
        """
        output, rest = eq._right.arguments_of("trimmed")
        output.require_same(b._term)
        if b.value == self._straight.value:
            return Droppable(self._world, eq._left, output, rest)
        return postulate(eq._left, just(output, rest), "the definition of trimmed")
