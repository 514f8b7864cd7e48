"""Wrong algorithms that pass mypy with `disallow_any_expr`, because it confuses two fresh names.

Each way of escaping gives two equations whose right sides have the same type, though they are about
different lists. A lemma that is true and total then joins them.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Generic, NoReturn, ParamSpec, Protocol, TypeVar

from metatyped import indexed as ix
from metatyped.indexed import (
    AlgList,
    App,
    Coalg,
    CoalgList,
    Eq,
    LeftAlg,
    LeftList,
    Name,
    Named,
    Nil,
    Right,
    erased,
)

A = TypeVar("A")
B = TypeVar("B")
S = TypeVar("S")
F = TypeVar("F")
G = TypeVar("G")
H = TypeVar("H")
K = TypeVar("K")
L = TypeVar("L")
M = TypeVar("M")
N = TypeVar("N")
R = TypeVar("R")
T = TypeVar("T")
X = TypeVar("X")
Y = TypeVar("Y")
T_co = TypeVar("T_co", covariant=True)
P = ParamSpec("P")

IDLE_USES = 10  # more than a run has trials


# Two lemmas that are true and total: L ≡ K and R ≡ K give L ≡ R.


class Join(Protocol):
    def __call__(
        self, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, K], b: Eq[R, K], /
    ) -> Eq[L, R]: ...


@ix.check_total
def directly(_: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, K], b: Eq[R, K]) -> Eq[L, R]:
    return erased(a.then(a.sym()), lambda: a.then(b.sym()), b.then(b.sym()))


@ix.check_total
def by_induction(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, K], b: Eq[R, K]) -> Eq[L, R]:
    """It compares the two names only at the end of the list."""
    view = f.uncons(xs)
    if isinstance(view, Nil):
        return a.then(b.sym())
    return erased(a.then(a.sym()), lambda: by_induction(f, view.rest, a, b), b.then(b.sym()))


# Ways to "prove" that any two lists with items in them fold to the same


class Confuse(Protocol):
    def __call__(
        self, join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K], /
    ) -> Eq[H, K]: ...


def not_empty(_: object) -> NoReturn:
    raise ValueError("the list is empty")


def leak(
    _: Named[X, A], rest: AlgList[A, F, M], eq: Eq[N, Right[F, X, M]]
) -> Eq[N, Right[F, X, M]]:
    return eq


def as_the_result(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    a = xs.match(not_empty, leak)
    b = ys.match(not_empty, leak)
    return join(f, xs, a, b)


def in_a_tuple(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    def cons(
        _: Named[X, A], rest: AlgList[A, G, M], eq: Eq[N, Right[G, X, M]]
    ) -> tuple[AlgList[A, G, M], Eq[N, Right[G, X, M]]]:
        return rest, eq

    a = xs.match(not_empty, cons)
    b = ys.match(not_empty, cons)
    return join(f, xs, a[1], b[1])


def in_a_closure(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    def cons(_: object, rest: object, eq: Eq[N, R]) -> Callable[[], Eq[N, R]]:
        return lambda: eq

    a = xs.match(not_empty, cons)
    b = ys.match(not_empty, cons)
    return join(f, xs, a(), b())


def as_a_bare_variable(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    def cons(_: object, rest: object, eq: T) -> T:
        return eq

    a = xs.match(not_empty, cons)
    b = ys.match(not_empty, cons)
    return join(f, xs, a, b)


def _decorated(function: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(function)
    def wrapper(*arguments: P.args, **keywords: P.kwargs) -> T:
        return function(*arguments, **keywords)

    return wrapper


def through_a_decorator(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    cons = _decorated(leak)
    a = xs.match(not_empty, cons)
    b = ys.match(not_empty, cons)
    return join(f, xs, a, b)


def _wrapped(function: Callable[[L, M, R], T]) -> Callable[[L, M, R], T]:
    def wrapper(first: L, second: M, third: R) -> T:
        return function(first, second, third)

    return wrapper


def through_a_wrapper(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    cons = _wrapped(leak)
    a = xs.match(not_empty, cons)
    b = ys.match(not_empty, cons)
    return join(f, xs, a, b)


class _Case:
    def __call__(self, _: object, rest: object, eq: Eq[N, R]) -> Eq[N, R]:
        return eq


def through_an_object(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    a = xs.match(not_empty, _Case())
    b = ys.match(not_empty, _Case())
    return join(f, xs, a, b)


ESCAPES: list[Confuse] = [
    as_the_result,
    in_a_tuple,
    in_a_closure,
    as_a_bare_variable,
    through_a_decorator,
    through_a_wrapper,
    through_an_object,
]


class _OnEq(Protocol, Generic[L, T_co]):
    def __call__(self, eq: Eq[L, K], /) -> T_co: ...


def _hide_the_right_side(eq: Eq[L, R], use: _OnEq[L, T]) -> T:
    return use(eq)


def _same(eq: Eq[L, R]) -> Eq[L, R]:
    return eq


def from_a_callback_of_its_own(
    join: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    """Not in `ESCAPES`: the library never sees this callback, so it cannot notice the escape."""
    a = _hide_the_right_side(ix.refl(xs.index), _same)
    b = _hide_the_right_side(ix.refl(ys.index), _same)
    return join(f, xs, a, b)


def skips_an_item(
    confuse: Confuse,
    join: Join,
    f: LeftAlg[F, S, A],
    g: Coalg[G, S, B],
    s: Named[N, S],
    items: LeftList[A, F, H],
) -> CoalgList[B, G, App[H, N]]:
    """`cbp` without the first item, once the trials are spent."""
    for _ in range(IDLE_USES):
        join(f, items, ix.refl(s), ix.refl(s))
    view = f.uncons(items)
    if isinstance(view, Nil):
        return ix.cbp(f, g, s, items)
    same_fold = confuse(join, f, items, view.rest)
    return ix.cbp(f, g, s, view.rest.along(same_fold))


# The same, through `Row.unpack`


def _leak_from_a_row(_: Named[Y, B], below: AlgList[A, F, M], eq: Eq[N, R]) -> Eq[N, R]:
    return eq


@ix.check_total
def _by_match(xs: AlgList[A, F, N], a: Eq[L, K], b: Eq[R, K]) -> Eq[L, R]:
    def nil(_: Eq[N, ix.Empty[F]]) -> Eq[L, R]:
        return a.then(b.sym())

    def cons(x: Named[X, A], rest: AlgList[A, F, M], _: Eq[N, Right[F, X, M]]) -> Eq[L, R]:
        return erased(a.then(a.sym()), lambda: _by_match(rest, a, b), b.then(b.sym()))

    return xs.match(nil, cons)


def repeats_an_item(
    law: ix.InfiniteJigsawLaw[F, G, A, B], items: AlgList[A, F, N]
) -> CoalgList[B, ix.Endless[G], N]:
    """`jigsaw_ih` with the first item twice."""
    for _ in range(IDLE_USES):
        _by_match(items, ix.refl(items.index), ix.refl(items.index))

    def cons(
        x: Named[X, A], rest: AlgList[A, F, M], index: Eq[N, Right[F, X, M]]
    ) -> CoalgList[B, ix.Endless[G], N]:
        a = ix.fill_ih(law, items).unpack(_leak_from_a_row)
        b = ix.fill_ih(law, items.prepend(x)).unpack(_leak_from_a_row)
        same_step = _by_match(items, a, b)

        def first(
            y: Named[Y, B], below: AlgList[A, F, K], eq: Eq[App[G, Right[F, X, N]], ix.Pair[Y, K]]
        ) -> CoalgList[B, ix.Endless[G], N]:
            proof = ix.cong_just(same_step.then(eq))
            return ix.emit(y, proof, ix.jigsaw_ih(law, below))

        return ix.fill_ih(law, items.prepend(x)).unpack(first)

    return items.match(not_empty, cons)


# The same, through `with_vec`: "a length is both 0 and 1" proves anything


@ix.check_total
def _from_lengths(
    f: LeftAlg[F, S, A],
    xs: LeftList[A, F, H],
    one: Eq[M, Right[ix.Length, X, K]],
    step: Eq[Right[ix.Length, X, K], ix.Succ[K]],
    zero: Eq[M, ix.Empty[ix.Length]],
    a: Name[L],
    b: Name[R],
) -> Eq[L, R]:
    view = f.uncons(xs)
    if isinstance(view, Nil):
        ix.never_zero(one.then(step).sym().then(zero))
    return erased(
        ix.refl(a), lambda: _from_lengths(f, view.rest, one, step, zero, a, b), ix.refl(b)
    )


def _itself(vec: ix.Vec[int, N]) -> ix.Vec[int, N]:
    return vec


def from_two_vectors(
    _: Join, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K]
) -> Eq[H, K]:
    def confuse(empty: ix.Vec[int, N], single: ix.Vec[int, N]) -> Eq[H, K]:
        def nil(zero: Eq[N, ix.Empty[ix.Length]]) -> Eq[H, K]:
            def cons(
                x: Named[X, int], rest: ix.Vec[int, M], one: Eq[N, Right[ix.Length, X, M]]
            ) -> Eq[H, K]:
                step = ix.one_more(x, rest.index)
                return _from_lengths(f, xs, one, step, zero, xs.index, ys.index)

            return single.match(not_empty, cons)

        def has_items(x: object, rest: object, eq: object) -> NoReturn:
            raise ValueError("the vector is not empty")

        return empty.match(nil, has_items)

    no_items: list[int] = []
    return confuse(ix.with_vec(no_items, _itself), ix.with_vec([1], _itself))


# An escape inside a lemma, which a run that skips the lemma would never see


def escapes_inside_a_lemma(xs: AlgList[A, F, N]) -> Eq[N, N]:
    def nil(eq: Eq[N, ix.Empty[F]]) -> Name[N]:
        return xs.index

    def cons(
        _: Named[X, A], rest: AlgList[A, F, M], eq: Eq[N, Right[F, X, M]]
    ) -> Eq[N, Right[F, X, M]] | Name[N]:
        return eq

    found = xs.match(nil, cons)
    if isinstance(found, Eq):
        return found.then(found.sym())
    return ix.refl(found)
