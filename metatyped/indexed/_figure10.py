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
    """Place one column."""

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
    """Figure 10. Run it with `run_jigsaw`."""

    def nil(index: Eq[N, Empty[F]]) -> CoalgList[B, G, N]:
        end: CoalgList[B, G, Empty[F]] = done(law.nothing_from_e)
        return end.along(index)

    def cons(
        a: Named[X, A], rest: AlgList[A, F, M], index: Eq[N, Right[F, X, M]]
    ) -> CoalgList[B, G, N]:
        bs = jigsaw(law, rest)
        return fill(law, a, bs).along(index)

    return CoalgList(lambda: items.match(nil, cons))
