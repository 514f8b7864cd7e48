"""The indexed tier: its ways in and out, and proofs that are wrong."""

from collections.abc import Iterator
from typing import NoReturn, TypeVar, assert_type

from specs import Buffer, Cautious, Endless, Sextets

from metatyped import catalog, check_left_jigsaw
from metatyped import indexed as ix
from metatyped.indexed import AlgList, App, CoalgList, Eq, Just, LeftList, Named, Nothing, Pair

A = TypeVar("A")
B = TypeVar("B")
S = TypeVar("S")
E = TypeVar("E")
F = TypeVar("F")
G = TypeVar("G")
H = TypeVar("H")
M = TypeVar("M")
N = TypeVar("N")
X = TypeVar("X")
Y = TypeVar("Y")


def runs(words: list[str]) -> None:
    finite, infinite = catalog.fraction_jigsaw(10, 2), catalog.infinite_fraction_jigsaw(10, 2)
    left = check_left_jigsaw(Endless(), Endless(), Endless(), items=range(10))
    assert_type(ix.run_left(ix.cbp, Buffer(), Cautious(), "ab"), Iterator[bytes])
    assert_type(ix.run_streaming(ix.stream, catalog.lines(), "a", audit=True), Iterator[str])
    assert_type(ix.run_jigsaw(ix.jigsaw, finite, [5]), Iterator[int])
    assert_type(ix.run_jigsaw(ix.jigsaw, catalog.sorting_jigsaw(), words), Iterator[str])
    assert_type(ix.run_infinite_jigsaw(ix.jigsaw_ih, infinite, [5]), Iterator[int])
    assert_type(ix.run_infinite_jigsaw(ix.jigsaw_iv, infinite, [5]), Iterator[int])
    assert_type(ix.run_left_jigsaw(ix.jigsaw_left, left, [5]), Iterator[int])
    assert_type(ix.run_chunks(ix.stream_chunks, catalog.lines(), words), Iterator[str])
    assert_type(ix.run_flushing(ix.stream_flushing, catalog.lines(), "a"), Iterator[str])
    ix.run_chunks(ix.stream_chunks, catalog.lines(), [[1]])  # rejected: misc
    ix.run_streaming(ix.stream, Sextets(), b"a")  # rejected: arg-type
    ix.run_streaming(ix.cbp, catalog.lines(), "a")  # rejected: arg-type
    ix.run_jigsaw(ix.jigsaw_ih, finite, [5])  # rejected: call-overload
    ix.run_infinite_jigsaw(ix.jigsaw_iv, finite, [5])  # rejected: call-overload
    ix.run_left_jigsaw(ix.jigsaw_left, infinite, [5])  # rejected: arg-type


def equations(b: Named[Y, B], one: Eq[N, M], other: Eq[M, X], g: ix.Coalg[G, S, B]) -> None:
    assert_type(one.sym(), Eq[M, N])
    assert_type(one.then(other), Eq[N, X])
    assert_type(ix.erased(one, lambda: other, other.sym()), Eq[N, M])
    assert_type(g.cong(one), Eq[App[G, N], App[G, M]])
    assert_type(ix.in_just(b, one), Eq[Just[Y, N], Just[Y, M]])
    other.then(one)  # rejected: arg-type
    Eq[N, M]()  # rejected: call-arg
    Named[N, int](5)  # rejected: call-arg, arg-type


@ix.check_total
def flipped(eq: Eq[N, M]) -> Eq[M, N]:
    return eq.sym()


def a_checked_lemma_keeps_its_type(one: Eq[X, Y]) -> None:
    assert_type(flipped(one), Eq[Y, X])
    flipped(5)  # rejected: arg-type


def colists(
    b: Named[Y, B], eq: Eq[App[G, N], Just[Y, M]], rest: CoalgList[B, G, M], bs: CoalgList[B, G, N]
) -> None:
    assert_type(ix.emit(b, eq, rest), CoalgList[B, G, N])
    assert_type(ix.implicit(eq), tuple[ix.Name[N], ix.Name[Y], ix.Name[M]])
    ix.emit(b, eq, bs)  # rejected: misc
    ix.done(eq)  # rejected: arg-type


def streaming(
    law: ix.StreamingLaw[F, G, S, A, B], s: Named[N, S], items: LeftList[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    step = law.g.inspect(s)
    if isinstance(step, ix.Done):
        end: CoalgList[B, G, N] = ix.done(step.eq)
        return end  # rejected: return-value
    proof = ix.streaming_lemma(law, items, step.eq)
    assert_type(proof, Eq[App[G, App[H, N]], Just[ix.Out[G, N], App[H, ix.Next[G, N]]]])
    if step.output.value:
        return ix.stream(law, step.state, items)  # rejected: arg-type
    return ix.hole()  # rejected: return-value


def congruences(
    f: ix.LeftAlg[F, S, A], s: Named[N, S], a: Named[X, A], items: LeftList[A, F, H], eq: Eq[N, M]
) -> None:
    assert_type(ix.refl(s), Eq[N, N])
    assert_type(f.cong(eq, a), Eq[ix.Left[F, N, X], ix.Left[F, M, X]])
    assert_type(f.cong_fold(eq, items), Eq[App[H, N], App[H, M]])
    assert_type(f.fold(s, items), Named[App[H, N], S])


def cuts(
    law: ix.StreamingLaw[F, G, S, A, B], s: Named[N, S], chunks: ix.Chunks[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    assert_type(ix.stream_chunks(law, s, chunks), CoalgList[B, G, App[H, N]])
    assert_type(ix.stream(law, s, chunks.joined), CoalgList[B, G, App[H, N]])
    view = chunks.split(law.f)
    if isinstance(view, ix.ChunkCons):
        return ix.stream_chunks(law, s, view.rest)  # rejected: arg-type
    return ix.unfoldr(law.g, s).along(view.at(s))


def flushes(
    law: ix.StreamingLaw[F, G, S, A, B],
    flush: ix.Coalg[E, S, B],
    s: Named[N, S],
    items: LeftList[A, F, H],
) -> CoalgList[B, ix.Flushed[G, E], App[H, N]]:
    whole = ix.stream_flushing(law, flush, s, items)
    assert_type(whole, CoalgList[B, ix.Flushed[G, E], App[H, N]])
    return ix.stream(law, s, items)  # rejected: arg-type


def columns(law: ix.JigsawLaw[F, G, A, B], a: Named[X, A], bs: CoalgList[B, G, N]) -> None:
    assert_type(ix.fill(law, a, bs), CoalgList[B, G, ix.Right[F, X, N]])
    assert_type(law.flat(a), ix.Flat[F, G, X] | ix.NotFlat[F, G, X])


def endless_columns(
    right: ix.InfiniteJigsawLaw[F, G, A, B],
    left: ix.LeftJigsawLaw[F, G, A, B],
    a: Named[X, A],
    bs: CoalgList[B, ix.Endless[G], N],
) -> None:
    assert_type(ix.fill_iv(right, a, bs), CoalgList[B, ix.Endless[G], ix.Right[F, X, N]])
    assert_type(ix.fill_left(left, a, bs), CoalgList[B, ix.Endless[G], ix.Left[F, N, X]])
    ix.fill_iv(left, a, bs)  # rejected: arg-type


def rows(
    law: ix.InfiniteJigsawLaw[F, G, A, B],
    b: Named[Y, B],
    items: AlgList[A, F, M],
    eq: Eq[App[G, N], Pair[Y, M]],
) -> None:
    assert_type(ix.fill_ih(law, items), ix.Row[A, B, F, G, M])
    assert_type(ix.row(b, items, eq), ix.Row[A, B, F, G, N])
    assert_type(ix.cong_from_just(ix.cong_just(eq)), Eq[App[G, N], Pair[Y, M]])


def impossible(eq: Eq[App[ix.Endless[G], N], Nothing]) -> NoReturn:
    ix.absurd(eq)


def possible(eq: Eq[App[G, N], Nothing]) -> NoReturn:
    ix.absurd(eq)  # rejected: arg-type


def vectors(a: Named[X, int], items: ix.Vec[int, N], eq: Eq[ix.Succ[N], ix.Succ[M]]) -> None:
    assert_type(ix.vec_uncons(ix.vec_cons(a, items)), tuple[int, ix.Vec[int, N]])
    assert_type(ix.one_more(a, items.index), Eq[ix.Right[ix.Length, X, N], ix.Succ[N]])
    assert_type(ix.cong_pred(eq), Eq[N, M])
    ix.vec_uncons(items)  # rejected: arg-type
    ix.never_zero(eq)  # rejected: arg-type


def total(items: ix.Vec[int, N]) -> int:
    return sum(items)


def assumes_a_length(items: ix.Vec[int, ix.Succ[N]]) -> int:
    return ix.vec_uncons(items)[0]


assert_type(ix.with_vec([1, 2], total), int)
ix.with_vec([1, 2], assumes_a_length)  # rejected: arg-type
