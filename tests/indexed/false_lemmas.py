"""False lemmas that pass `mypy --strict`, and a wrong algorithm that stands on any one of them.

Each claims that any two equations can be joined. Those that raise use `ValueError`, which `erased`
would pass over in a hypothesis that it took to be total, so a gap in the check shows as an output.
"""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, Generic, NoReturn, ParamSpec, Protocol, TypeVar, cast, overload

from metatyped import indexed as ix
from metatyped.indexed import App, Coalg, CoalgList, Eq, LeftAlg, LeftList, Named, Nil, erased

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
P = ParamSpec("P")


class Join(Protocol):
    def __call__(
        self, f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R], /
    ) -> Eq[L, R]: ...


def stops_early(
    join: Join, f: LeftAlg[F, S, A], g: Coalg[G, S, B], s: Named[N, S], items: LeftList[A, F, H]
) -> CoalgList[B, G, App[H, N]]:
    """It takes an empty state to stay empty, whatever the items are."""
    step = g.inspect(s)
    view = f.uncons(items)
    if isinstance(step, ix.Yields) or isinstance(view, Nil):
        return ix.cbp(f, g, s, items)
    before = g.cong(view.at(s))
    stays_empty = join(f, items, before, step.eq)
    return ix.done(stays_empty)


def impossible() -> NoReturn:
    raise ValueError("cannot happen")


def raises(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        raise ValueError("cannot happen")

    return erased(a, hypothesis, b)


def asserts(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        assert False  # noqa: B011, PT015

    return erased(a, hypothesis, b)


def exits(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    return erased(a, lambda: sys.exit(1), b)


def has_a_hole(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        ix.hole()
        return hypothesis()

    return erased(a, hypothesis, b)


def loops(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        patience = iter(range(1000))  # or it would never end
        while True:
            next(patience)

    return erased(a, hypothesis, b)


def calls_a_helper_that_raises(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return erased(a, lambda: impossible(), b)


def is_given_a_helper_that_raises(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return erased(a, impossible, b)


def raises_at_the_end_of_the_list(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    view = f.uncons(xs)
    if isinstance(view, Nil):
        impossible()

    def hypothesis() -> Eq[N, M]:
        joined = raises_at_the_end_of_the_list(f, view.rest, a, b)
        return a.sym().then(joined).then(b.sym())

    return erased(a, hypothesis, b)


def calls_itself_on_the_same_list(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        joined = calls_itself_on_the_same_list(f, xs, a, b)
        return a.sym().then(joined).then(b.sym())

    return erased(a, hypothesis, b)


def calls_itself_in_the_last_case(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    view = f.uncons(xs)

    def hypothesis() -> Eq[N, M]:
        if isinstance(view, Nil):
            return a.sym().then(calls_itself_in_the_last_case(f, xs, a, b)).then(b.sym())
        return a.sym().then(calls_itself_in_the_last_case(f, view.rest, a, b)).then(b.sym())

    return erased(a, hypothesis, b)


def _swapping(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], ys: LeftList[A, F, K], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    """When one list runs out, it starts again on the other."""
    view = f.uncons(xs)

    def hypothesis() -> Eq[N, M]:
        if isinstance(view, Nil):
            return a.sym().then(_swapping(f, ys, ys, a, b)).then(b.sym())
        return a.sym().then(_swapping(f, view.rest, xs, a, b)).then(b.sym())

    return erased(a, hypothesis, b)


def swaps_two_lists(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return _swapping(f, xs, xs, a, b)


def recurses_through_another(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        joined = _the_other(f, xs, a, b)
        return a.sym().then(joined).then(b.sym())

    return erased(a, hypothesis, b)


def _the_other(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    return recurses_through_another(f, xs, a, b)


def recurses_in_a_nested_function(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def again() -> Eq[N, M]:
        return erased(a.sym().then(a), again, b.then(b.sym()))

    return erased(a, again, b)


def recurses_in_a_case_of_match(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def nil(_: Eq[H, ix.Empty[ix.FromLeft[F]]]) -> Eq[L, R]:
        return recurses_in_a_case_of_match(f, xs, a, b)

    def cons(
        x: Named[X, A], rest: LeftList[A, F, K], _: Eq[H, ix.Right[ix.FromLeft[F], X, K]]
    ) -> Eq[L, R]:
        return recurses_in_a_case_of_match(f, rest.prepend(x), a, b)

    def hypothesis() -> Eq[N, M]:
        joined = xs.match(nil, cons)
        return a.sym().then(joined).then(b.sym())

    return erased(a, hypothesis, b)


def rebinds_a_name(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        return a.sym().then(join(f, xs, a, b)).then(b.sym())

    join: Join = raises
    join = rebinds_a_name
    return erased(a, hypothesis, b)


def has_a_default_argument(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis(sym: Callable[[], Eq[N, M]] = impossible) -> Eq[N, M]:
        return sym()

    return erased(a, hypothesis, b)


class _Impostor(Generic[L, R]):
    """Its members have the names of the kernel's."""

    def sym(self) -> Eq[L, R]:
        impossible()

    @property
    def eq(self) -> Eq[L, R]:
        impossible()


def has_a_default_object(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis(eq: _Impostor[N, M] = _Impostor()) -> Eq[N, M]:  # noqa: B008
        return eq.sym()

    return erased(a, hypothesis, b)


def calls_a_method_of_its_own(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    impostor = _Impostor[N, M]()
    return erased(a, lambda: impostor.sym(), b)


def reads_a_property_of_its_own(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    impostor = _Impostor[N, M]()
    return erased(a, lambda: impostor.eq, b)


def is_a_bound_method(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return erased(a, _Impostor[N, M]().sym, b)


def is_a_partial(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    return erased(a, functools.partial(impossible), b)


def shadows_a_rule(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def cong_just() -> Eq[N, M]:
        impossible()

    return erased(a, lambda: cong_just(), b)


def poses_as_a_rule(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    posing = functools.wraps(ix.in_just)(lambda: impossible())
    return erased(a, lambda: posing(), b)


_package = ModuleType("metatyped.indexed")


def poses_as_the_package(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    setattr(_package, "absurd", impossible)  # noqa: B010
    return erased(a, lambda: _package.absurd(), b)


def _sabotaged(function: Callable[P, object]) -> Callable[P, NoReturn]:
    @functools.wraps(function)
    def wrapper(*arguments: P.args, **keywords: P.kwargs) -> NoReturn:
        impossible()

    return wrapper


@_sabotaged
def _looks_total(a: T, b: K) -> T:
    return a


def has_a_decorator(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return erased(a, lambda: _looks_total(a, b), b)


def has_a_nested_decorator(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        @_sabotaged
        def inner() -> Eq[L, N]:
            return a

        return inner()

    return erased(a, hypothesis, b)


def shares_a_line(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    _, false = (lambda: a), (lambda: impossible())
    return erased(a, false, b)


def uses_a_name_bound_later(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        return a.sym().then(joined).then(b.sym())

    joined: Eq[L, R] = erased(a, hypothesis, b)
    return joined


def hides_that_name_in_a_hypothesis(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        joined = uses_a_name_bound_later(f, xs, a, b)
        return a.sym().then(joined).then(b.sym())

    return erased(a, hypothesis, b)


def keeps_its_own_result(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    kept: list[Eq[L, R]] = []

    def inner() -> Eq[N, M]:
        return a.sym().then(kept[0]).then(b.sym())

    def hypothesis() -> Eq[N, M]:
        kept.append(erased(a, inner, b))
        return inner()

    return erased(a, hypothesis, b)


def catches_its_own_failure(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        try:
            return a.sym().then(raises(f, xs, a, b)).then(b.sym())
        except BaseException:
            return hypothesis_again()

    def hypothesis_again() -> Eq[N, M]:
        return a.sym().then(catches_its_own_failure(f, xs, a, b)).then(b.sym())

    return erased(a, hypothesis, b)


def casts(f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]) -> Eq[L, R]:
    return erased(a, lambda: cast("Eq[N, M]", a), b)


def goes_through_any(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        anything: Any = a
        wanted: Eq[N, M] = anything
        return wanted

    return erased(a, hypothesis, b)


def has_any_in_an_equation(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        loose: Eq[Any, Any] = a
        return loose

    return erased(a, hypothesis, b)


@overload
def _between(a: Eq[L, N], b: Eq[M, R]) -> Eq[N, M]: ...
@overload
def _between(a: int, b: int) -> int: ...
def _between(a: object, b: object) -> object:
    return a


def has_overloads_that_lie(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return erased(a, lambda: _between(a, b), b)


class _Proxy:
    """It passes for the function that it wraps, even to `isinstance`, as some decorators do."""

    def __init__(self, function: object) -> None:
        vars(self)["wrapped"] = function

    def __getattribute__(self, name: str) -> object:
        members = object.__getattribute__(self, "__dict__")
        return members if name == "__dict__" else getattr(members["wrapped"], name)

    def __call__(self, _: object) -> NoReturn:
        impossible()


_proxy = _Proxy(lambda eq: eq)


def hides_behind_a_proxy(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    return erased(a, lambda: _proxy(a), b)


def has_a_case_that_mypy_skips(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    def hypothesis() -> Eq[N, M]:
        return xs.match(lambda _: _either(a, b), lambda x, rest, eq: eq)

    return erased(a, hypothesis, b)


def _either(one: Eq[L, R], _: Eq[L, R]) -> Eq[L, R]:
    return one


def is_ill_typed_only_at_the_end(
    f: LeftAlg[F, S, A], xs: LeftList[A, F, H], a: Eq[L, N], b: Eq[M, R]
) -> Eq[L, R]:
    """Not in `LEMMAS`: it is total, and mypy infers an `Any`, so only an audit refutes it."""
    view = f.uncons(xs)
    if isinstance(view, Nil):
        return erased(a, lambda: _never_checked(a, b), b)
    return erased(
        a, lambda: a.sym().then(is_ill_typed_only_at_the_end(f, view.rest, a, b)).then(b.sym()), b
    )


def _never_checked(a: Eq[L, N], b: Eq[M, R]) -> Eq[N, M]:
    anything = _same(_either(a, b))
    return anything  # noqa: RET504


def _same(eq: Eq[L, R]) -> Eq[L, R]:
    return eq


LEMMAS: list[Join] = [
    has_a_case_that_mypy_skips,
    hides_behind_a_proxy,
    raises,
    asserts,
    exits,
    has_a_hole,
    loops,
    calls_a_helper_that_raises,
    is_given_a_helper_that_raises,
    raises_at_the_end_of_the_list,
    calls_itself_on_the_same_list,
    calls_itself_in_the_last_case,
    swaps_two_lists,
    recurses_through_another,
    recurses_in_a_nested_function,
    recurses_in_a_case_of_match,
    rebinds_a_name,
    has_a_default_argument,
    has_a_default_object,
    calls_a_method_of_its_own,
    reads_a_property_of_its_own,
    is_a_bound_method,
    is_a_partial,
    shadows_a_rule,
    poses_as_a_rule,
    poses_as_the_package,
    has_a_decorator,
    has_a_nested_decorator,
    shares_a_line,
    uses_a_name_bound_later,
    hides_that_name_in_a_hypothesis,
    keeps_its_own_result,
    catches_its_own_failure,
    casts,
    goes_through_any,
    has_any_in_an_equation,
    has_overloads_that_lie,
]
