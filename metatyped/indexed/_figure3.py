"""Figure 3: the streaming algorithm."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.coalg_list import CoalgList, done, emit
from metatyped.indexed._kernel.equality import Eq, erased, implicit, in_just
from metatyped.indexed._kernel.functions import Nil, Yields
from metatyped.indexed._kernel.laws import StreamingLaw
from metatyped.indexed._phantoms import App, Head, Just, Left, Rest
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._variables import H, M, N, Y


def streaming_lemma(
    law: StreamingLaw[F, G, S, A, B], items: LeftList[A, F, H], eq: Eq[App[G, N], Just[Y, M]]
) -> Eq[App[G, App[H, N]], Just[Y, App[H, M]]]:
    """What a state produces, it still produces after any number of items.

    It is total, so its induction is erased, and it takes constant time.

    Args:
        law: The streaming condition.
        items: A list that folds to the state transformation h.
        eq: `g s ≡ just (b, s')`.

    Returns:
        `g (h s) ≡ just (b, h s')`.
    """
    s, b, t = implicit(eq)
    view = law.f.uncons(items)
    if isinstance(view, Nil):
        return law.g.cong(view.at(s)).then(eq).then(in_just(b, view.at(t).sym()))

    def hypothesis() -> Eq[
        App[G, App[Rest[H], Left[F, N, Head[H]]]], Just[Y, App[Rest[H], Left[F, M, Head[H]]]]
    ]:
        one_step = law.condition(view.head, eq)
        return streaming_lemma(law, view.rest, one_step)

    before = law.g.cong(view.at(s))
    after = in_just(b, view.at(t).sym())
    return erased(before, hypothesis, after)


def stream(
    law: StreamingLaw[F, G, S, A, B], s: Named[N, S], items: LeftList[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    """Figure 3: produce whenever the state can, and otherwise consume.

    >>> from metatyped.catalog import regroup
    >>> from metatyped.indexed import run_streaming
    >>> list(run_streaming(stream, regroup(8, 6, pad=True), b"ab"))
    [24, 22, 8]

    Args:
        law: The algebra, the coalgebra and the streaming condition.
        s: The state to start from.
        items: The input, which folds to the state transformation h.

    Returns:
        The colist of `h s`.
    """

    def decon() -> CoalgList[B, G, App[H, N]]:
        step = law.g.inspect(s)
        if isinstance(step, Yields):
            proof = streaming_lemma(law, items, step.eq)
            rest = stream(law, step.state, items)
            return emit(step.output, proof, rest)
        view = law.f.uncons(items)
        if isinstance(view, Nil):
            end: CoalgList[B, G, N] = done(step.eq)
            return end.along(view.at(s))
        later = law.f(s, view.head)
        return stream(law, later, view.rest).along(view.at(s))

    return CoalgList(decon)
