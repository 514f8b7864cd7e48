"""Metamorphisms by their definition: consume everything, then produce (sections 2 and 4)."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from inspect import iscode, isfunction

from metatyped._core.algebra import Coalgebra, LeftAlgebra, RightAlgebra
from metatyped._core.colist import CoList, unfoldr
from metatyped._core.folds import foldl, foldr
from metatyped._support.variables import A, B, S, T


class _Unstated:
    """Sentinel for an omitted `flush=`. It is callable only so that it has the type of a flush."""

    def __call__(self, state: object, /) -> None:
        return None

    def __repr__(self) -> str:
        return "unstated"


unstated = _Unstated()


def stated_flush(flush: T, *specs: object) -> T | None:
    """Resolve `flush=`. Warn if it was omitted though a specification has a method for the end."""
    if flush is not unstated:
        return flush
    flushing = [spec for spec in specs if callable(getattr(spec, "flush", None))]
    finishing = [spec for spec in specs if _has_unused_finish(spec)]
    if flushing:
        mistake = f"{type(flushing[0]).__name__} has a `flush` that was not passed"
        cure = "pass flush=spec.flush"
    elif finishing:
        mistake = f"{type(finishing[0]).__name__} has a `finish`, which only a transducer may use"
        cure = "pass as flush= a function that gives (output, state) or None, as `produce` does"
    else:
        return None
    loss = "what is left at the end of the input is dropped"
    warnings.warn(f"{mistake}, so {loss}: {cure}, or flush=None to drop it", stacklevel=3)
    return None


def _has_unused_finish(spec: object) -> bool:
    """Whether `spec` has a `finish`, though it is no transducer and no other method names it."""
    if not callable(getattr(spec, "finish", None)) or callable(getattr(spec, "step", None)):
        return False
    members = [member for base in type(spec).__mro__ for member in vars(base).items()]
    codes = [value.__code__ for name, value in members if isfunction(value) and name != "finish"]
    for code in codes:  # the list grows, by the code of each lambda or comprehension inside
        codes += filter(iscode, code.co_consts)
    return not any("finish" in code.co_names for code in codes)


def left_metamorphism(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    items: Iterable[A],
    *,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
) -> CoList[B]:
    """Fold all the items from the left, and then unfold: `unfoldr g ∘ foldl ▷ e`.

    >>> from metatyped.catalog import RationalConversion
    >>> spec = RationalConversion(source=10, target=2)
    >>> list(left_metamorphism(spec, spec, [6, 2, 5], flush=spec.flush))
    [1, 0, 1]

    This is what `stream`, its variants and `Feeder` all compute.

    Args:
        algebra: What folds.
        coalgebra: What unfolds.
        items: The input. It is folded at the call.
        flush: A second coalgebra, as a function, for what is left once `produce` gives `None`. It
            runs until it gives `None`, which may be never. Without it, what is left is dropped. A
            method named `flush` or `finish` is not found by itself: leaving one out gives a
            warning, which `flush=None` silences.

    Returns:
        The outputs, each worked out when it is first asked for.
    """
    flush = stated_flush(flush, coalgebra, algebra)

    def after(state: S) -> tuple[B, CoList[B]] | None:
        step = coalgebra.produce(state)
        if step is not None:
            output, rest = step
            return output, CoList(lambda: after(rest))
        return None if flush is None else unfoldr(flush, state).decon()

    folded = foldl(algebra.consume, algebra.initial, items)
    return CoList(lambda: after(folded))


def right_metamorphism(
    algebra: RightAlgebra[S, A], coalgebra: Coalgebra[S, B], items: Iterable[A]
) -> CoList[B]:
    """Fold all the items from the right, and then unfold: `unfoldr g ∘ foldr ◁ e`.

    >>> class DecimalToHex:  # the least significant digit first
    ...     initial = 0
    ...     def prepend(self, digit, number): return digit + 10 * number
    ...     def produce(self, number): return (number % 16, number // 16) if number else None
    >>> list(right_metamorphism(DecimalToHex(), DecimalToHex(), [4, 5, 2]))
    [14, 15]

    This is what every placement of a jigsaw computes.

    Args:
        algebra: What folds.
        coalgebra: What unfolds.
        items: The input. It is folded at the call.

    Returns:
        The outputs, each worked out when it is first asked for.
    """
    return unfoldr(coalgebra.produce, foldr(algebra.prepend, algebra.initial, items))
