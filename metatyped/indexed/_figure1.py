"""Figure 1: consuming before producing. It is the definition, so it needs no law."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.coalg_list import CoalgList, Done, done, emit
from metatyped.indexed._kernel.functions import Coalg, Cons, LeftAlg
from metatyped.indexed._phantoms import App
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import H, N


def cbp(
    f: LeftAlg[F, S, A], g: Coalg[G, S, B], s: Named[N, S], items: LeftList[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    """Figure 1: consume all the items, and then produce. It needs no law.

    >>> from metatyped.catalog import RationalConversion
    >>> from metatyped.indexed import run_left
    >>> spec = RationalConversion(10, 2)
    >>> list(run_left(cbp, spec, spec, [6, 2, 5], flush=spec.flush))
    [1, 0, 1]

    Args:
        f: The algebra.
        g: The coalgebra.
        s: The state to start from.
        items: The input, which folds to the state transformation h.

    Returns:
        The colist of `h s`.
    """

    def decon() -> CoalgList[B, G, App[H, N]]:
        view = f.uncons(items)
        if isinstance(view, Cons):
            later = f(s, view.head)
            return cbp(f, g, later, view.rest).along(view.at(s))
        step = g.inspect(s)
        if isinstance(step, Done):
            end: CoalgList[B, G, N] = done(step.eq)
            return end.along(view.at(s))
        t = step.state
        rest = cbp(f, g, t, items).along(view.at(t).sym())
        return emit(step.output, step.eq, rest).along(view.at(s))

    return CoalgList(decon)
