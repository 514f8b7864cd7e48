"""What Agda knows by computation about the algebra that counts (section 3)."""

from collections.abc import Iterable
from typing import NoReturn, Protocol

from metatyped._support.variables import A, T, T_co
from metatyped.indexed._kernel.alg_list import AlgList, alg_list
from metatyped.indexed._kernel.equality import Eq, postulate
from metatyped.indexed._phantoms import Empty, Length, Right, Succ
from metatyped.indexed._runtime.names import Name
from metatyped.indexed._runtime.terms import Term, World, mixed_up
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import M, N, X


def _counted(length: Term, item: Term, _: object = None) -> Term:
    """The algebra that counts, on terms."""
    return Term(length.world, "add", (length, item))


@for_lemmas
def one_more(a: Name[X], n: Name[N], /) -> Eq[Right[Length, X, N], Succ[N]]:
    """Whatever the item is, it adds 1."""
    successor = Term(n._world, "succ", (n._term,))
    return postulate(_counted(n._term, a._term), successor, "the definition of the algebra")


@for_lemmas
def cong_pred(eq: Eq[Succ[N], Succ[M]], /) -> Eq[N, M]:
    (left,) = eq._left.inside("succ")
    (right,) = eq._right.inside("succ")
    return postulate(left, right, "1 + is injective")


@for_lemmas
def never_zero(_: Eq[Succ[N], Empty[Length]], /) -> NoReturn:
    """Agda's `()`: 1 + n is not 0."""
    raise mixed_up()


class OnVec(Protocol[A, T_co]):
    """A function of a vector of any length."""

    def __call__(self, items: AlgList[A, Length, N], /) -> T_co: ...


def with_vec(items: Iterable[A], use: OnVec[A, T], /) -> T:
    """Call `use` with the items as a `Vec`, whose length gets a name that is new."""
    world = World(initial=0, produce=lambda _: None)
    vec: AlgList[A, Length, object] = alg_list(world, _counted, list(items))
    return use(vec)
