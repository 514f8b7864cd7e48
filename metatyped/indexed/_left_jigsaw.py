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
    """Place one column of a left jigsaw: `fill_iv`, with ▷ for ◁.

    Args:
        law: The pieces and their conditions.
        a: The item on its top.
        bs: The edges on its right: the colist of a state s.

    Returns:
        The edges on its left: the colist of `s ▷ a`.
    """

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
    """Section 7's left jigsaw: turn the colist of a state into that of a later one.

    `run_left_jigsaw` has a whole example.

    Args:
        law: The pieces and their conditions.
        s: The name of the state to start from.
        bs: The colist of s.
        items: The input, which folds to the state transformation h.

    Returns:
        The endless colist of `h s`.
    """

    def decon() -> CoalgList[B, Endless[G], App[H, N]]:
        view = law.f.uncons(items)
        if isinstance(view, Nil):
            return bs.along(view.at(s))
        later = law.f.name(s, view.head)
        column = fill_left(law, view.head, bs)
        return jigsaw_left(law, later, column, view.rest).along(view.at(s))

    return CoalgList(decon)
