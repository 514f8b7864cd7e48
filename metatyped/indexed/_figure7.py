"""Figure 7: the infinite jigsaw, placed a row at a time."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G
from metatyped.indexed._kernel.alg_list import AlgList
from metatyped.indexed._kernel.coalg_list import CoalgList, emit
from metatyped.indexed._kernel.equality import Eq, cong_just
from metatyped.indexed._kernel.laws import InfiniteJigsawLaw
from metatyped.indexed._kernel.row import Row, row
from metatyped.indexed._phantoms import App, Empty, Endless, Pair, Right
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import K, M, N, X, Y


def fill_ih(law: InfiniteJigsawLaw[F, G, A, B], items: AlgList[A, F, N]) -> Row[A, B, F, G, N]:
    """Place one row of an infinite jigsaw.

    Args:
        law: The pieces and their conditions.
        items: The items along its top.

    Returns:
        Its left edge, which is the next output, and the items below it.
    """

    def nil(index: Eq[N, Empty[F]]) -> Row[A, B, F, G, N]:
        nothing = items.along(index.sym())
        return row(law.straight, nothing, law.straight_production).along(index)

    def cons(
        a: Named[X, A], rest: AlgList[A, F, M], index: Eq[N, Right[F, X, M]]
    ) -> Row[A, B, F, G, N]:
        def place(
            b: Named[Y, B], below: AlgList[A, F, K], eq: Eq[App[G, M], Pair[Y, K]]
        ) -> Row[A, B, F, G, Right[F, X, M]]:
            west, south = law.piece(a, b)
            longer = below.prepend(south)
            proof = law.condition(a, eq)
            return row(west, longer, proof)

        return fill_ih(law, rest).then(place).along(index)

    return Row(lambda: items.match(nil, cons))


def jigsaw_ih(
    law: InfiniteJigsawLaw[F, G, A, B], items: AlgList[A, F, N]
) -> CoalgList[B, Endless[G], N]:
    """Figure 7: the infinite jigsaw, placed a row at a time.

    >>> from metatyped.catalog import infinite_fraction_jigsaw
    >>> from metatyped.indexed import run_infinite_jigsaw
    >>> bits = run_infinite_jigsaw(jigsaw_ih, infinite_fraction_jigsaw(10, 2), [6, 2, 5])
    >>> [next(bits) for _ in range(5)]
    [1, 0, 1, 0, 0]

    Args:
        law: The pieces and their conditions.
        items: The input, which folds to the state s.

    Returns:
        The endless colist of s.
    """

    def decon(
        b: Named[Y, B], below: AlgList[A, F, M], eq: Eq[App[G, N], Pair[Y, M]]
    ) -> CoalgList[B, Endless[G], N]:
        proof = cong_just(eq)
        rest = jigsaw_ih(law, below)
        return emit(b, proof, rest)

    return CoalgList(lambda: fill_ih(law, items).unpack(decon))
