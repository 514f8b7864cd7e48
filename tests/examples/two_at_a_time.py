"""A new indexed algorithm: streaming that consumes two items before it tries to produce."""

from typing import TypeVar

from metatyped import indexed as ix
from metatyped.catalog import regroup
from metatyped.indexed import App, CoalgList, LeftList, Named, StreamingLaw

A = TypeVar("A")
B = TypeVar("B")
S = TypeVar("S")
F = TypeVar("F")
G = TypeVar("G")
H = TypeVar("H")
N = TypeVar("N")


def stream_pairs(
    law: StreamingLaw[F, G, S, A, B], s: Named[N, S], items: LeftList[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    def decon() -> CoalgList[B, G, App[H, N]]:
        step = law.g.inspect(s)
        if isinstance(step, ix.Yields):
            proof = ix.streaming_lemma(law, items, step.eq)
            rest = stream_pairs(law, step.state, items)
            return ix.emit(step.output, proof, rest)
        first = law.f.uncons(items)
        if isinstance(first, ix.Nil):
            end: CoalgList[B, G, N] = ix.done(step.eq)
            return end.along(first.at(s))
        t = law.f(s, first.head)
        second = law.f.uncons(first.rest)
        if isinstance(second, ix.Nil):
            return stream_pairs(law, t, first.rest).along(first.at(s))
        u = law.f(t, second.head)
        return stream_pairs(law, u, second.rest).along(second.at(t)).along(first.at(s))

    return CoalgList(decon)


if __name__ == "__main__":
    print(list(ix.run_streaming(stream_pairs, regroup(8, 6, pad=True), b"Man", audit=True)))
