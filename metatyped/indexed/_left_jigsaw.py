"""Section 7: the jigsaw for a left metamorphism, which starts from any state."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.coalg_list import CoalgList, CoalgListF, Done, emit
from metatyped.indexed._kernel.equality import absurd, cong_from_just, cong_just
from metatyped.indexed._kernel.functions import Nil
from metatyped.indexed._kernel.laws import LeftJigsawLaw
from metatyped.indexed._phantoms import App, Endless, Left
from metatyped.indexed._runtime.names import Name, Named
from metatyped.indexed._variables import H, N, X


def fill_left(
    law: LeftJigsawLaw[F, G, A, B], a: Named[X, A], bs: CoalgList[B, Endless[G], N]
) -> CoalgList[B, Endless[G], Left[F, N, X]]:
    """Place one column: `fill_iv`, with ▷ for ◁."""

    def decon(view: CoalgListF[B, Endless[G], N]) -> CoalgList[B, Endless[G], Left[F, N, X]]:
        if isinstance(view, Done):
            absurd(view.eq)
        west, south = law.piece(a, view.head)
        premise = cong_from_just(view.eq)
        conclusion = law.condition(a, premise)
        proof = cong_just(conclusion)
        rest = fill_left(law, south, view.rest)
        return emit(west, proof, rest)

    return bs.decon(decon)


def jigsaw_left(
    law: LeftJigsawLaw[F, G, A, B],
    s: Name[N],
    bs: CoalgList[B, Endless[G], N],
    items: LeftList[A, F, H],
) -> CoalgList[B, Endless[G], App[H, N]]:
    """Turn the colist of `s` into that of `h s`. Run it with `run_left_jigsaw`."""

    def decon() -> CoalgList[B, Endless[G], App[H, N]]:
        view = law.f.uncons(items)
        if isinstance(view, Nil):
            return bs.along(view.at(s))
        later = law.f.name(s, view.head)
        column = fill_left(law, view.head, bs)
        return jigsaw_left(law, later, column, view.rest).along(view.at(s))

    return CoalgList(decon)
