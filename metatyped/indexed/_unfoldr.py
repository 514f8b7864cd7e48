"""The colist of a state, by its definition (section 3)."""

from __future__ import annotations

from metatyped._support.variables import B, G, S
from metatyped.indexed._kernel.coalg_list import CoalgList, Done, done, emit
from metatyped.indexed._kernel.functions import Coalg
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import N


def unfoldr(g: Coalg[G, S, B], s: Named[N, S]) -> CoalgList[B, G, N]:
    """`unfoldr g : (s : S) → CoalgList B g s`: produce until the coalgebra stops.

    With `LeftAlg.fold`, it gives the definition of a metamorphism in one line:

    >>> from metatyped.catalog import RationalConversion
    >>> from metatyped.indexed import run_left
    >>> spec = RationalConversion(10, 2)
    >>> list(run_left(
    ...     lambda f, g, s, items: unfoldr(g, f.fold(s, items)), spec, spec, [6, 3], flush=None
    ... ))
    [1, 0, 1, 0, 0, 0]

    Args:
        g: The coalgebra.
        s: The state to start from.

    Returns:
        The colist of s. Each output is computed when it is asked for.
    """

    def decon() -> CoalgList[B, G, N]:
        step = g.inspect(s)
        if isinstance(step, Done):
            return done(step.eq)
        rest = unfoldr(g, step.state)
        return emit(step.output, step.eq, rest)

    return CoalgList(decon)
