"""Metamorphisms by their definition: consume everything, then produce (sections 2 and 4)."""

import warnings
from collections.abc import Callable, Iterable

from metatyped._paper.algebra import Coalgebra, LeftAlgebra, RightAlgebra
from metatyped._paper.colist import CoList, unfoldr
from metatyped._paper.folds import foldl, foldr
from metatyped._support.variables import A, B, S, T


def unstated(_: object, /) -> None:
    """The default of `flush=`: like `None`, it gives nothing, but no one has asked for that."""


def stated_flush(flush: T, *specs: object) -> T | None:
    """`flush=` as given. If it was left out, a member of that name was probably forgotten."""
    if flush is not unstated:
        return flush
    if owners := [spec for spec in specs if callable(getattr(spec, "flush", None))]:
        warnings.warn(
            f"{type(owners[0]).__name__} has a `flush` that was not passed, so what is left at the "
            "end of the input is dropped: pass flush=spec.flush, or flush=None to drop it",
            stacklevel=3,
        )
    return None


def left_metamorphism(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    items: Iterable[A],
    *,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
) -> CoList[B]:
    """`unfoldr g ∘ foldl ▷ e`; when `produce` gives `None`, `flush` unfolds what is left.

    This is what every streaming driver computes. The fold happens at the call.
    """
    flush = stated_flush(flush, coalgebra, algebra)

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
