"""Right lemmas, in styles that `check_total` follows and in one that it does not."""

from __future__ import annotations

from typing import TypeVar

from metatyped import indexed as ix
from metatyped.indexed import (
    AlgList,
    App,
    Cons,
    Empty,
    Eq,
    LeftAlg,
    LeftList,
    Name,
    Named,
    Nil,
    Right,
    check_total,
    erased,
)

A = TypeVar("A")
B = TypeVar("B")
S = TypeVar("S")
F = TypeVar("F")
G = TypeVar("G")
H = TypeVar("H")
K = TypeVar("K")
M = TypeVar("M")
N = TypeVar("N")
X = TypeVar("X")
Y = TypeVar("Y")


@check_total
def by_a_lambda(
    f: LeftAlg[F, S, A], items: LeftList[A, F, H], s: Name[N]
) -> Eq[App[H, N], App[H, N]]:
    """h s ≡ h s, the long way."""
    view = f.uncons(items)
    if not isinstance(view, Cons):
        return view.at(s).then(view.at(s).sym())
    step, later = view.at(s), f.name(s, view.head)
    return ix.erased(step, lambda: by_a_lambda(f, s=later, items=view.rest), step.sym())


def even(f: LeftAlg[F, S, A], items: LeftList[A, F, H], s: Named[N, S]) -> Eq[App[H, N], App[H, N]]:
    """The same, by mutual recursion, and on real states."""
    view = f.uncons(items)
    if isinstance(view, Nil):
        return view.at(s).then(view.at(s).sym())
    return erased(view.at(s), lambda: odd(f, view, s), view.at(s).sym())


def odd(
    f: LeftAlg[F, S, A], view: Cons[F, S, A, H], s: Named[N, S]
) -> Eq[App[ix.Rest[H], ix.Left[F, N, ix.Head[H]]], App[ix.Rest[H], ix.Left[F, N, ix.Head[H]]]]:
    later = f(s, view.head)
    return even(f, view.rest, later)


def by_an_inner_function(
    f: LeftAlg[F, S, A], items: LeftList[A, F, H], s: Name[N]
) -> Eq[App[H, N], App[H, N]]:
    def go(left: LeftList[A, F, K], t: Name[M]) -> Eq[App[K, M], App[K, M]]:
        view = f.uncons(left)
        if isinstance(view, Nil):
            return view.at(t).then(view.at(t).sym())
        later = f.name(t, view.head)
        return erased(view.at(t), lambda: go(view.rest, later), view.at(t).sym())

    return go(items, s)


def by_match(items: AlgList[A, F, N]) -> Eq[N, N]:
    def nil(index: Eq[N, Empty[F]]) -> Eq[N, N]:
        return index.then(index.sym())

    def cons(_: Named[X, A], rest: AlgList[A, F, M], index: Eq[N, Right[F, X, M]]) -> Eq[N, N]:
        def hypothesis() -> Eq[Right[F, X, M], Right[F, X, M]]:
            by_match(rest)
            return index.sym().then(index)

        return erased(index, hypothesis, index.sym())

    return items.match(nil, cons)


def by_absurdity(eq: Eq[App[ix.Endless[G], N], ix.Nothing]) -> Eq[M, K]:
    ix.absurd(eq)


ends: list[str] = []


def notes_its_end(
    f: LeftAlg[F, S, A], items: LeftList[A, F, H], s: Name[N]
) -> Eq[App[H, N], App[H, N]]:
    """`by_a_lambda` with a side effect, which the check cannot follow."""
    view = f.uncons(items)
    if isinstance(view, Nil):
        ends.append("reached")
        return view.at(s).then(view.at(s).sym())
    first = view.at(s)
    later = f.name(s, view.head)
    return erased(first, lambda: notes_its_end(f, view.rest, later), first.sym())
