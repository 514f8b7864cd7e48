"""The theorem about cuts: streaming a chunk at a time gives the colist of the whole input."""

from __future__ import annotations

from metatyped._support.variables import A, B, F, G, S
from metatyped.indexed._figure3 import streaming_lemma
from metatyped.indexed._kernel.alg_list import LeftList
from metatyped.indexed._kernel.chunks import Chunks
from metatyped.indexed._kernel.coalg_list import CoalgList, done, emit
from metatyped.indexed._kernel.equality import Eq, erased
from metatyped.indexed._kernel.functions import LeftAlg, Nil, Yields
from metatyped.indexed._kernel.laws import StreamingLaw
from metatyped.indexed._phantoms import App, Append, Head, Left, Rest
from metatyped.indexed._runtime.names import Name, Named
from metatyped.indexed._variables import H, K, N


def append_lemma(
    f: LeftAlg[F, S, A], s: Name[N], first: LeftList[A, F, H], second: LeftList[A, F, K]
) -> Eq[App[Append[H, K], N], App[K, App[H, N]]]:
    """Consuming two lists joined together is consuming one and then the other.

    `append-lemma : (s : S) {h k} (as : ⟨h⟩) (bs : ⟨k⟩) → fold (as ++ bs) s ≡ k (h s)`

    It is total, so its induction is erased, and it takes constant time.

    Args:
        f: The algebra.
        s: The name of the state to start from.
        first: A list that folds to the state transformation h.
        second: A list that folds to k.

    Returns:
        `fold (first ++ second) s ≡ k (h s)`.
    """
    view = f.uncons(first)
    if isinstance(view, Nil):
        unchanged = f.cong_fold(view.at(s).sym(), second)
        return view.append_at(second, s).then(unchanged)

    def hypothesis() -> Eq[
        App[Append[Rest[H], K], Left[F, N, Head[H]]], App[K, App[Rest[H], Left[F, N, Head[H]]]]
    ]:
        later = f.name(s, view.head)
        return append_lemma(f, later, view.rest, second)

    before = view.append_at(second, s)
    after = f.cong_fold(view.at(s).sym(), second)
    return erased(before, hypothesis, after)


def stream_chunks(
    law: StreamingLaw[F, G, S, A, B], s: Named[N, S], chunks: Chunks[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    """Produce all that the state can, then consume a whole chunk, and repeat.

    `stream-chunks : (s : S) {h} → Chunks A h → CoalgList B g (h s)`

    Here h is what the concatenation of the chunks folds to. The result has the same type as that of
    `stream` on the concatenation, so no cut can change an output.

    >>> from metatyped.catalog import regroup
    >>> from metatyped.indexed import run_chunks
    >>> list(run_chunks(stream_chunks, regroup(8, 6, pad=True), [b"M", b"", b"an"]))
    [19, 22, 5, 46]

    Args:
        law: The algebra, the coalgebra and the streaming condition.
        s: The state to start from.
        chunks: The input, in any number of chunks. A chunk may be empty.

    Returns:
        The colist of `h s`.
    """

    def decon() -> CoalgList[B, G, App[H, N]]:
        step = law.g.inspect(s)
        if isinstance(step, Yields):
            proof = streaming_lemma(law, chunks.joined, step.eq)
            rest = stream_chunks(law, step.state, chunks)
            return emit(step.output, proof, rest)
        view = chunks.split(law.f)
        if isinstance(view, Nil):
            end: CoalgList[B, G, N] = done(step.eq)
            return end.along(view.at(s))
        later = law.f.fold(s, view.head)
        in_turn = append_lemma(law.f, s, view.head, view.rest.joined)
        return stream_chunks(law, later, view.rest).along(in_turn).along(view.at(s))

    return CoalgList(decon)
