"""Rules about the length of a list, which Agda gets by computation (section 3)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn, Protocol

from metatyped._support.variables import A, T, T_co
from metatyped.indexed._kernel.alg_list import AlgList, alg_list
from metatyped.indexed._kernel.equality import Eq, postulate
from metatyped.indexed._phantoms import Empty, Length, Right, Succ
from metatyped.indexed._runtime.names import Name
from metatyped.indexed._runtime.terms import Term, World, name_mismatch
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import M, N, X


def _counted(length: Term, item: Term, _: object = None) -> Term:
    """The `Term` for a list's length once `item` has been put in front of it."""
    return Term(length.world, "add", (length, item))


@for_lemmas
def one_more(a: Name[X], n: Name[N], /) -> Eq[Right[Length, X, N], Succ[N]]:
    """Whatever an item is, it adds 1 to a length.

    Args:
        a: The name of an item.
        n: The name of a length.

    Returns:
        `a ◁ n ≡ 1 + n`.
    """
    successor = Term(n._world, "succ", (n._term,))
    return postulate(_counted(n._term, a._term), successor, "the definition of the algebra")


@for_lemmas
def cong_pred(eq: Eq[Succ[N], Succ[M]], /) -> Eq[N, M]:
    """`cong pred`: 1 + is injective.

    Args:
        eq: `1 + n ≡ 1 + m`.

    Returns:
        `n ≡ m`.
    """
    (left,) = eq._left.arguments_of("succ")
    (right,) = eq._right.arguments_of("succ")
    return postulate(left, right, "1 + is injective")


@for_lemmas
def never_zero(_: Eq[Succ[N], Empty[Length]], /) -> NoReturn:
    """Agda's `()`: dismiss the case in which 1 + n is 0.

    Args:
        _: The equation that cannot hold.

    Raises:
        TypeError: Always, but no well-typed program gets here.
    """
    raise name_mismatch()


class OnVec(Protocol[A, T_co]):
    """A function of a vector of any length."""

    def __call__(self, items: AlgList[A, Length, N], /) -> T_co: ...


def with_vec(items: Iterable[A], use: OnVec[A, T], /) -> T:
    """Call a function with some items as a `Vec`, whose length gets a fresh name.

    >>> with_vec([1, 2, 3], lambda items: sum(items))
    6

    Args:
        items: The items. They are read at the call.
        use: A function that works for a vector of any length.

    Returns:
        What `use` returns.
    """
    world = World(initial=0, produce=lambda _: None)
    vec: AlgList[A, Length, object] = alg_list(world, _counted, list(items))
    return use(vec)
