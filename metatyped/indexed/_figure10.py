"""Figure 10: the jigsaw whose output may end, placed a column at a time."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G
from metatyped.indexed._kernel.alg_list import AlgList
from metatyped.indexed._kernel.coalg_list import CoalgList, CoalgListF, Emitted, done, emit
from metatyped.indexed._kernel.equality import Eq
from metatyped.indexed._kernel.laws import Flat, JigsawLaw
from metatyped.indexed._phantoms import Empty, Right
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import M, N, X


def fill(
    law: JigsawLaw[F, G, A, B], a: Named[X, A], bs: CoalgList[B, G, N]
) -> CoalgList[B, G, Right[F, X, N]]:
    """Place one column of a jigsaw whose output may end.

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
            rest = fill(law, south, view.rest)
            return emit(west, proof, rest)
        flat = law.flat(a)
        if isinstance(flat, Flat):
            still_empty = flat(view.eq)
            return done(still_empty)
        edge, item = law.piece(a, law.straight)
        from_straight = law.straight_condition(a, view.eq, flat)
        below = fill(law, item, bs)
        return emit(edge, from_straight, below)

    return bs.decon(decon)


def jigsaw(law: JigsawLaw[F, G, A, B], items: AlgList[A, F, N]) -> CoalgList[B, G, N]:
    """Figure 10: the jigsaw whose output may end, placed a column at a time.

    >>> from metatyped.catalog import fraction_jigsaw
    >>> from metatyped.indexed import run_jigsaw
    >>> list(run_jigsaw(jigsaw, fraction_jigsaw(10, 2), [6, 2, 5]))
    [1, 0, 1]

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
        bs = jigsaw(law, rest)
        return fill(law, a, bs).along(index)

    return CoalgList(lambda: items.match(nil, cons))
