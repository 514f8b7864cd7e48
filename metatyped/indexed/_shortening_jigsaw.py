"""The jigsaw whose columns shorten, which appendix A leaves open. It is derived as figure 10 is."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G
from metatyped.indexed._kernel.alg_list import AlgList
from metatyped.indexed._kernel.coalg_list import CoalgList, CoalgListF, Done, Emitted, done, emit
from metatyped.indexed._kernel.equality import Eq
from metatyped.indexed._kernel.shortening import Droppable, ShorteningJigsawLaw
from metatyped.indexed._phantoms import App, Empty, Right, Trimmed
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import M, N, X, Y


def _emit_or_drop(
    law: ShorteningJigsawLaw[F, G, A, B],
    b: Named[Y, B],
    eq: Eq[App[G, N], Trimmed[G, Y, M]],
    rest: CoalgList[B, G, M],
) -> CoalgList[B, G, N]:
    """Emit the edge `b` before `rest`, unless `b` is straight and `rest` turns out to be empty."""
    edge = law.trim(b, eq)
    if not isinstance(edge, Droppable):
        return emit(b, edge, rest)

    def decon(view: CoalgListF[B, G, M]) -> CoalgList[B, G, N]:
        if isinstance(view, Emitted):
            kept = edge.kept(view.eq)
            return emit(b, kept, rest)
        dropped = edge.dropped(view.eq)
        return done(dropped)

    return rest.decon(decon)


def fill_shortening(
    law: ShorteningJigsawLaw[F, G, A, B], a: Named[X, A], bs: CoalgList[B, G, N]
) -> CoalgList[B, G, Right[F, X, N]]:
    """Place one column, and drop the straight edges at its end.

    Args:
        law: The pieces and their conditions.
        a: The item on its top.
        bs: The edges on its right: the colist of a state s.

    Returns:
        The edges on its left: the colist of `a ◁ s`.
    """

    def decon(view: CoalgListF[B, G, N]) -> CoalgList[B, G, Right[F, X, N]]:
        if isinstance(view, Emitted):
            west, south = law.piece(a, view.head)
            proof = law.condition(a, view.eq)
            rest = fill_shortening(law, south, view.rest)
            return _emit_or_drop(law, west, proof, rest)
        added = law.from_empty(a, view.eq)
        if isinstance(added, Done):
            return done(added.eq)
        edge, item = law.piece(a, law.straight)
        below = fill_shortening(law, item, bs)
        return _emit_or_drop(law, edge, added, below)

    return bs.decon(decon)


def jigsaw_shortening(
    law: ShorteningJigsawLaw[F, G, A, B], items: AlgList[A, F, N]
) -> CoalgList[B, G, N]:
    """Figure 10, for a jigsaw whose columns shorten.

    `run_shortening_jigsaw` has a whole example.

    Args:
        law: The pieces and their conditions.
        items: The input, which folds to the state s.

    Returns:
        The colist of s.
    """

    def nil(index: Eq[N, Empty[F]]) -> CoalgList[B, G, N]:
        end: CoalgList[B, G, Empty[F]] = done(law.nothing_from_e)
        return end.along(index)

    def cons(
        a: Named[X, A], rest: AlgList[A, F, M], index: Eq[N, Right[F, X, M]]
    ) -> CoalgList[B, G, N]:
        bs = jigsaw_shortening(law, rest)
        return fill_shortening(law, a, bs).along(index)

    return CoalgList(lambda: items.match(nil, cons))
