"""Figure 9: the infinite jigsaw, placed a column at a time."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G
from metatyped.indexed._kernel.alg_list import AlgList
from metatyped.indexed._kernel.coalg_list import CoalgList, CoalgListF, Done, emit
from metatyped.indexed._kernel.equality import Eq, absurd, cong_from_just, cong_just
from metatyped.indexed._kernel.laws import InfiniteJigsawLaw
from metatyped.indexed._phantoms import Empty, Endless, Right
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import M, N, X


def fill_iv(
    law: InfiniteJigsawLaw[F, G, A, B], a: Named[X, A], bs: CoalgList[B, Endless[G], N]
) -> CoalgList[B, Endless[G], Right[F, X, N]]:
    """Place one column of an infinite jigsaw.

    Args:
        law: The pieces and their conditions.
        a: The item on its top.
        bs: The edges on its right: the colist of a state s.

    Returns:
        The edges on its left: the colist of `a ◁ s`.
    """

    def decon(view: CoalgListF[B, Endless[G], N]) -> CoalgList[B, Endless[G], Right[F, X, N]]:
        if isinstance(view, Done):
            absurd(view.eq)
        west, south = law.piece(a, view.head)
        premise = cong_from_just(view.eq)
        conclusion = law.condition(a, premise)
        proof = cong_just(conclusion)
        rest = fill_iv(law, south, view.rest)
        return emit(west, proof, rest)

    return bs.decon(decon)


def jigsaw_iv(
    law: InfiniteJigsawLaw[F, G, A, B], items: AlgList[A, F, N]
) -> CoalgList[B, Endless[G], N]:
    """Figure 9: the infinite jigsaw, placed a column at a time.

    >>> from metatyped.catalog import infinite_fraction_jigsaw
    >>> from metatyped.indexed import run_infinite_jigsaw
    >>> bits = run_infinite_jigsaw(jigsaw_iv, infinite_fraction_jigsaw(10, 2), [6, 2, 5])
    >>> [next(bits) for _ in range(5)]
    [1, 0, 1, 0, 0]

    Args:
        law: The pieces and their conditions.
        items: The input, which folds to the state s.

    Returns:
        The endless colist of s.
    """

    def nil(index: Eq[N, Empty[F]]) -> CoalgList[B, Endless[G], N]:
        nothing = items.along(index.sym())
        proof = cong_just(law.straight_production)
        rest = jigsaw_iv(law, nothing)
        return emit(law.straight, proof, rest).along(index)

    def cons(
        a: Named[X, A], rest: AlgList[A, F, M], index: Eq[N, Right[F, X, M]]
    ) -> CoalgList[B, Endless[G], N]:
        bs = jigsaw_iv(law, rest)
        return fill_iv(law, a, bs).along(index)

    return CoalgList(lambda: items.match(nil, cons))
