"""Streaming with a flush, which section 5 leaves to Gibbons."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._figure3 import streaming_lemma
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.coalg_list import CoalgList, emit
from metatyped.indexed._kernel.functions import Coalg, Nil, Yields
from metatyped.indexed._kernel.laws import StreamingLaw
from metatyped.indexed._phantoms import App, Flushed
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._unfoldr import unfoldr
from metatyped.indexed._variables import E, H, N


def stream_flushing(
    law: StreamingLaw[F, G, S, A, B],
    flush: Coalg[E, S, B],
    s: Named[N, S],
    items: LeftList[A, F, H],
) -> CoalgList[B, Flushed[G, E], App[H, N]]:
    """Figure 3, and then unfold what is left with a second coalgebra.

    `stream-flushing : (s : S) {h} → ⟨h⟩ → CoalgList B (g then flush) (h s)`

    Only g needs the streaming condition, since the flush runs after the last item.

    >>> from metatyped.catalog import regroup
    >>> from metatyped.indexed import run_flushing
    >>> list(run_flushing(stream_flushing, regroup(8, 6, pad=True), b"ab"))  # 8 is from the flush
    [24, 22, 8]

    Args:
        law: The algebra, the coalgebra g and the streaming condition.
        flush: The coalgebra for the state in which g stops.
        s: The state to start from.
        items: The input, which folds to the state transformation h.

    Returns:
        The colist that g unfolds from `h s`, followed by the one that the flush unfolds from the
        state in which g stopped.
    """

    def decon() -> CoalgList[B, Flushed[G, E], App[H, N]]:
        step = law.g.inspect(s)
        if isinstance(step, Yields):
            settled = streaming_lemma(law, items, step.eq)
            proof = flush.waits(settled)
            rest = stream_flushing(law, flush, step.state, items)
            return emit(step.output, proof, rest)
        view = law.f.uncons(items)
        if isinstance(view, Nil):
            left_over = unfoldr(flush, s)
            return left_over.after(step.eq).along(view.at(s))
        later = law.f(s, view.head)
        return stream_flushing(law, flush, later, view.rest).along(view.at(s))

    return CoalgList(decon)
