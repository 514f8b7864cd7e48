"""The specification Protocols again, with a parameter that is inferred as the user's own class.

That parameter, the tag, is invariant. If it were covariant, a checker would infer a base class
wherever the context asks for one, and evidence about a subclass would pass for evidence about it.

A union of specifications has no one class, so it does not match these Protocols. Each smart
constructor therefore repeats its overloads with the plain Protocols, and gives the tag `object`.
"""

from typing import Protocol

from metatyped._core.algebra import (
    Coalgebra,
    InfiniteCoalgebra,
    LeftAlgebra,
    RightAlgebra,
    Transducer,
)
from metatyped._support.variables import A_contra, B_co, C_contra, S, T


class AlgebraAndCoalgebra(
    LeftAlgebra[S, A_contra], Coalgebra[S, B_co], Protocol[S, A_contra, B_co]
):
    """One object that has `initial`, `consume` and `produce`."""


class Tagged(Protocol[T]):
    """Any object of class `T`. The getter infers `T`, and the setter rules out its base classes."""

    # mypy takes our word: `object` declares this property with `Self` where we need a parameter.
    @property  # type: ignore[override]
    def __class__(self) -> type[T]: ...
    @__class__.setter
    def __class__(self, value: type[T], /) -> None: ...


class TaggedLeft(Tagged[T], LeftAlgebra[S, A_contra], Protocol[T, S, A_contra]): ...


class TaggedRight(Tagged[T], RightAlgebra[S, A_contra], Protocol[T, S, A_contra]): ...


class TaggedCoalgebra(Tagged[T], Coalgebra[S, B_co], Protocol[T, S, B_co]): ...


class TaggedInfinite(Tagged[T], InfiniteCoalgebra[S, B_co], Protocol[T, S, B_co]): ...


class TaggedConverter(
    Tagged[T], AlgebraAndCoalgebra[S, A_contra, B_co], Protocol[T, S, A_contra, B_co]
): ...


class TaggedTransducer(
    Tagged[T], Transducer[S, C_contra, B_co], Protocol[T, S, C_contra, B_co]
): ...
