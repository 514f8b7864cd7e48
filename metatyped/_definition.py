"""Metamorphisms by their definition: consume everything, then produce (sections 2 and 4)."""

from collections.abc import Callable, Iterable

from metatyped._algebra import Coalgebra, LeftAlgebra, RightAlgebra
from metatyped._colist import CoList, unfoldr
from metatyped._folds import foldl, foldr
from metatyped._variables import A, B, S


def left_metamorphism(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    items: Iterable[A],
    *,
    flush: Callable[[S], tuple[B, S] | None] | None = None,
) -> CoList[B]:
    """`unfoldr g ∘ foldl ▷ e`; when `produce` gives `None`, `flush` unfolds what is left.

    This is what every streaming driver computes. The fold happens at the call.
    """

    def after(state: S) -> tuple[B, CoList[B]] | None:
        if (step := coalgebra.produce(state)) is not None:
            output, rest = step
            return output, CoList(lambda: after(rest))
        return None if flush is None else unfoldr(flush, state).decon()

    folded = foldl(algebra.consume, algebra.initial, items)
    return CoList(lambda: after(folded))


def right_metamorphism(
    algebra: RightAlgebra[S, A], coalgebra: Coalgebra[S, B], items: Iterable[A]
) -> CoList[B]:
    """`unfoldr g ∘ foldr ◁ e`.

    This is what every placement of a jigsaw computes. The fold happens at the call.
    """
    return unfoldr(coalgebra.produce, foldr(algebra.prepend, algebra.initial, items))
