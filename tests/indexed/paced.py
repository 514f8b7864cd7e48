"""An algorithm that the paper does not have, written with public names alone.

It gives at most one output between two items, so a burst of outputs never delays the input. What is
still waiting at the end of the input comes out then.
"""

from __future__ import annotations

from typing import TypeVar

from metatyped import indexed as ix
from metatyped.indexed import App, CoalgList, LeftList, Named, StreamingLaw

A = TypeVar("A")
B = TypeVar("B")
S = TypeVar("S")
F = TypeVar("F")
G = TypeVar("G")
H = TypeVar("H")
N = TypeVar("N")


def stream_paced(
    law: StreamingLaw[F, G, S, A, B], s: Named[N, S], items: LeftList[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    def decon() -> CoalgList[B, G, App[H, N]]:
        view = law.f.uncons(items)
        if isinstance(view, ix.Nil):
            return ix.unfoldr(law.g, s).along(view.at(s))
        later = law.f(s, view.head)
        step = law.g.inspect(later)
        if isinstance(step, ix.Done):
            return stream_paced(law, later, view.rest).along(view.at(s))
        proof = ix.streaming_lemma(law, view.rest, step.eq)
        rest = stream_paced(law, step.state, view.rest)
        return ix.emit(step.output, proof, rest).along(view.at(s))

    return CoalgList(decon)
