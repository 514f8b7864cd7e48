"""The laws that the paper's modules take as parameters. Each is an axiom backed by evidence."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, NoReturn, final

from metatyped._core.laws import jigsaw
from metatyped._core.laws.law import Law, Takes
from metatyped._core.specs.puzzles import Ending, Puzzle
from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._kernel.alg_list import adder
from metatyped.indexed._kernel.equality import Eq, Production, emptiness, postulate, production
from metatyped.indexed._kernel.functions import Coalg, LeftAlg
from metatyped.indexed._phantoms import (
    App,
    Empty,
    Just,
    Left,
    Nothing,
    Pair,
    Right,
    South,
    Straight,
    West,
)
from metatyped.indexed._runtime.names import Named, named
from metatyped.indexed._runtime.terms import KernelObject, Term, World, g_of, just, name_mismatch
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import L, M, N, R, X, Y


@for_lemmas
@final
class StreamingLaw(KernelObject, Generic[F, G, S, A, B]):
    """The parameters of figure 3: ▷, g and the streaming condition.

    `run_streaming` makes one from evidence.
    """

    __slots__ = ("_f", "_g", "_law")

    def __init__(
        self, world: World, f: LeftAlg[F, S, A], g: Coalg[G, S, B], law: Law[object, A]
    ) -> None:
        super().__init__(world)
        self._f = f
        self._g = g
        self._law = law

    @property
    def f(self) -> LeftAlg[F, S, A]:
        """The algebra ▷."""
        return self._f

    @property
    def g(self) -> Coalg[G, S, B]:
        """The coalgebra g."""
        return self._g

    def condition(
        self, a: Named[X, A], eq: Eq[App[G, N], Just[Y, M]], /
    ) -> Eq[App[G, Left[F, N, X]], Just[Y, Left[F, M, X]]]:
        """streaming-condition: an item does not change what a state already gives.

        Args:
            a: An item.
            eq: `g s ≡ just (b, s')`.

        Returns:
            `g (s ▷ a) ≡ just (b, s' ▷ a)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        step = production(eq)
        self._world.audit_laws([self._law], step.state, [a.value])
        left = g_of(self._f._added(step.state, a))
        right = just(step.output, self._f._added(step.after, a))
        return postulate(left, right, "the evidence of the streaming condition")


class _Pieces(KernelObject, Generic[F, A, B]):
    """Base class for the laws of all jigsaws: `piece`, and the jigsaw condition on terms."""

    __slots__ = ("_add", "_laws", "_spec")

    def __init__(self, world: World, spec: Puzzle[object, A, B]) -> None:
        super().__init__(world)
        self._spec = spec
        self._add = adder(world, spec.add)
        laws = [*jigsaw.side_conditions(spec), jigsaw.jigsaw_condition(spec)]
        world.audit_laws([law for law in laws if law.takes is Takes.INITIAL], world.initial, ())
        self._laws = [law for law in laws if law.takes is not Takes.INITIAL]

    def piece(
        self, a: Named[X, A], b: Named[Y, B], /
    ) -> tuple[Named[West[F, X, Y], B], Named[South[F, X, Y], A]]:
        """Place one piece.

        Args:
            a: The item on its top.
            b: The edge on its right.

        Returns:
            The edge b' on its left, and the item a' below it.
        """
        world = self._world
        edges = (a._term, b._term)
        west, south = self._spec.piece(a.value, b.value)
        return named(world, "west", edges, west), named(world, "south", edges, south)

    def _conclusion(self, a: Named[X, A], step: Production, tag: str = "just") -> Eq[L, R]:
        """Postulate the conclusion of the jigsaw condition: `g (a ◁ s) ≡ just (b', a' ◁ s')`.

        `step` is its premise, `g s ≡ just (b, s')`, and `(b', a') = piece (a, b)`. A jigsaw whose
        columns shorten passes the `tag` "trimmed", which takes the place of `just`.
        """
        spec = self._spec
        world = self._world
        world.audit_laws(self._laws, step.state, [a.value])

        def value_after() -> object:
            placed = jigsaw.placed(spec, step.state.value(), a.value)
            if placed is None:
                return None
            _, passed_down = placed
            return spec.add(step.after.value(), passed_down)

        edges = (a._term, step.output)
        west = Term(world, "west", edges)
        south = Term(world, "south", edges)
        left = g_of(self._add(step.state, a._term, a.value))
        right = Term(world, tag, (west, world.state("add", (step.after, south), value_after)))
        return postulate(left, right, "the evidence of the jigsaw condition")


class _WithStraightEdge(_Pieces[F, A, B]):
    """Base class for the laws of jigsaws that have a straight edge."""

    __slots__ = ("_straight",)

    def __init__(self, world: World, spec: Puzzle[object, A, B], straight: B) -> None:
        super().__init__(world, spec)
        self._straight: Named[Straight[F], B] = named(world, "straight", (), straight)

    @property
    def straight(self) -> Named[Straight[F], B]:
        """The straight edge."""
        return self._straight


@for_lemmas
@final
class InfiniteJigsawLaw(_WithStraightEdge[F, A, B], Generic[F, G, A, B]):
    """The parameters of figures 7 and 9: the pieces of a jigsaw whose output never ends.

    `run_infinite_jigsaw` makes one from evidence.
    """

    __slots__ = ()

    @property
    def straight_production(self) -> Eq[App[G, Empty[F]], Pair[Straight[F], Empty[F]]]:
        """The paper's straight-production, `g∞ e ≡ (straight, e)`."""
        e = self._world.initial
        return postulate(g_of(e), just(self._straight._term, e), "the evidence of it")

    def condition(
        self, a: Named[X, A], eq: Eq[App[G, N], Pair[Y, M]], /
    ) -> Eq[App[G, Right[F, X, N]], Pair[West[F, X, Y], Right[F, South[F, X, Y], M]]]:
        """jigsaw-condition_I: a piece says what a state gives once it has another item.

        Args:
            a: An item.
            eq: `g∞ s ≡ (b, s')`.

        Returns:
            `g∞ (a ◁ s) ≡ (b', a' ◁ s')`, where `(b', a') = piece (a, b)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        return self._conclusion(a, production(eq))


@for_lemmas
@final
class LeftJigsawLaw(_Pieces[F, A, B], Generic[F, G, A, B]):
    """The parameters of the left jigsaw of section 7.

    `run_left_jigsaw` makes one from evidence.
    """

    __slots__ = ()

    @property
    def f(self) -> LeftAlg[F, object, A]:
        """The algebra ▷."""
        return LeftAlg(self._world, self._spec.add)

    def condition(
        self, a: Named[X, A], eq: Eq[App[G, N], Pair[Y, M]], /
    ) -> Eq[App[G, Left[F, N, X]], Pair[West[F, X, Y], Left[F, M, South[F, X, Y]]]]:
        """The jigsaw condition, for ▷.

        Args:
            a: An item.
            eq: `g∞ s ≡ (b, s')`.

        Returns:
            `g∞ (s ▷ a) ≡ (b', s' ▷ a')`, where `(b', a') = piece (a, b)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        return self._conclusion(a, production(eq))


@for_lemmas
@final
class Flat(KernelObject, Generic[F, G, X]):
    """A proof that the item `X` keeps an empty state empty.

    `JigsawLaw.flat` makes one.
    """

    __slots__ = ("_added",)

    def __init__(self, world: World, added: Callable[[Term], Term]) -> None:
        super().__init__(world)
        self._added = added

    def __call__(self, eq: Eq[App[G, N], Nothing], /) -> Eq[App[G, Right[F, X, N]], Nothing]:
        """Apply the proof to a state.

        Args:
            eq: `g s ≡ nothing`.

        Returns:
            `g (a ◁ s) ≡ nothing`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        left = g_of(self._added(emptiness(eq)))
        return postulate(left, self._world.nothing, "the evidence of flat?, and is_flat is true")


@for_lemmas
@final
class NotFlat(KernelObject, Generic[F, G, X]):
    """A proof that no state is empty once it has the item `X`.

    `JigsawLaw.flat` makes one.
    """

    __slots__ = ("_item",)

    def __init__(self, world: World, item: Term) -> None:
        super().__init__(world)
        self._item = item

    def __call__(self, _: Eq[App[G, Right[F, X, N]], Nothing], /) -> NoReturn:
        """Dismiss the case in which such a state is empty.

        Args:
            _: The equation that cannot hold.

        Raises:
            TypeError: Always, but no well-typed program gets here.
        """
        raise name_mismatch()


class _WithFiniteOutput(_WithStraightEdge[F, A, B], Generic[F, G, A, B]):
    """Base class for the laws of jigsaws whose output may end."""

    __slots__ = ("_is_flat",)

    def __init__(self, world: World, spec: Puzzle[object, A, B], ending: Ending[A, B]) -> None:
        super().__init__(world, spec, ending.straight)
        self._is_flat = ending.is_flat

    @property
    def nothing_from_e(self) -> Eq[App[G, Empty[F]], Nothing]:
        """nothing-from-e: `g e ≡ nothing`."""
        return postulate(g_of(self._world.initial), self._world.nothing, "the evidence of it")

    def _straight_step(self, empty: Term) -> Production:
        """The step assumed for an empty state when an item that is not flat is added.

        The state outputs the straight edge, and stays as it is.
        """
        return Production(state=empty, output=self._straight._term, after=empty)

    def _added(self, a: Named[X, A], state: Term) -> Term:
        """The term `a ◁ s`. An audit also checks the laws on this state and item."""
        self._world.audit_laws(self._laws, state, [a.value])
        return self._add(state, a._term, a.value)


@for_lemmas
@final
class JigsawLaw(_WithFiniteOutput[F, G, A, B]):
    """The parameters of figure 10: the pieces of a jigsaw whose output may end.

    `run_jigsaw` makes one from evidence.
    """

    __slots__ = ()

    def flat(self, a: Named[X, A], /) -> Flat[F, G, X] | NotFlat[F, G, X]:
        """flat?: whether an item keeps an empty state empty.

        Args:
            a: An item.

        Returns:
            A proof either way.
        """
        if self._is_flat(a.value):
            return Flat(self._world, lambda state: self._added(a, state))
        return NotFlat(self._world, a._term)

    def condition(
        self, a: Named[X, A], eq: Eq[App[G, N], Just[Y, M]], /
    ) -> Eq[App[G, Right[F, X, N]], Just[West[F, X, Y], Right[F, South[F, X, Y], M]]]:
        """jigsaw-condition, for a state that gives an output.

        Args:
            a: An item.
            eq: `g s ≡ just (b, s')`.

        Returns:
            `g (a ◁ s) ≡ just (b', a' ◁ s')`, where `(b', a') = piece (a, b)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        return self._conclusion(a, production(eq))

    def straight_condition(
        self, a: Named[X, A], eq: Eq[App[G, N], Nothing], not_flat: NotFlat[F, G, X], /
    ) -> Eq[
        App[G, Right[F, X, N]], Just[West[F, X, Straight[F]], Right[F, South[F, X, Straight[F]], N]]
    ]:
        """jigsaw-condition, for an empty state and an item that is not flat.

        Args:
            a: An item.
            eq: `g s ≡ nothing`.
            not_flat: The proof about `a` that `flat` gave.

        Returns:
            `g (a ◁ s) ≡ just (b', a' ◁ s)`, where `(b', a') = piece (a, straight)`.

        Raises:
            LawViolationError: In an audit, the law fails on the actual values.
        """
        not_flat._item.require_same(a._term)
        return self._conclusion(a, self._straight_step(emptiness(eq)))
