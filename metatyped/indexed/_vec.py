"""Section 3's example: vectors are the lists that fold to their length."""

from __future__ import annotations

from typing_extensions import TypeAliasType

from metatyped._support.variables import A
from metatyped.indexed._kernel.alg_list import AlgList
from metatyped.indexed._kernel.equality import Eq
from metatyped.indexed._kernel.length import cong_pred, never_zero, one_more
from metatyped.indexed._phantoms import Empty, Length, Right, Succ
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import M, N, X

Vec = TypeAliasType("Vec", AlgList[A, Length, N], type_params=(A, N))
"""`Vec A n = AlgList A (λ _ n → 1 + n) 0 n`. Get one from `with_vec`."""


def vec_cons(a: Named[X, A], items: Vec[A, N]) -> Vec[A, Succ[N]]:
    """Put an item in front of a vector.

    Args:
        a: The new first item.
        items: A vector.

    Returns:
        A vector that is one longer.
    """
    longer = items.prepend(a)
    eq = one_more(a, items.index)
    return longer.along(eq.sym())


def vec_uncons(items: Vec[A, Succ[N]]) -> tuple[A, Vec[A, N]]:
    """Split a vector that cannot be empty. One that may be is a type error.

    Args:
        items: A vector of length 1 + n.

    Returns:
        Its first item, and the others.
    """

    def nil(index: Eq[Succ[N], Empty[Length]]) -> tuple[A, Vec[A, N]]:
        never_zero(index)

    def cons(
        a: Named[X, A], rest: Vec[A, M], index: Eq[Succ[N], Right[Length, X, M]]
    ) -> tuple[A, Vec[A, N]]:
        step = one_more(a, rest.index)
        same_length = cong_pred(index.then(step))
        return a.value, rest.along(same_length)

    return items.match(nil, cons)
