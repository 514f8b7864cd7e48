"""The specification Protocols again, with a parameter that is inferred as the user's own class."""

from typing import Protocol

from metatyped._core.algebra import (
    Coalgebra,
    InfiniteCoalgebra,
    LeftAlgebra,
    RightAlgebra,
    Transducer,
)
from metatyped._support.variables import A_contra, B_co, C_contra, S, T_co


class Tagged(Protocol[T_co]):
    # Matching `__class__` makes a type checker infer `T_co` as the object's class.
    # `object.__class__` is writable, but as a read-only property it is covariant, so every object
    # matches.
    @property  # type: ignore[misc]
    def __class__(self) -> type[T_co]: ...  # type: ignore[override]


class TaggedLeft(Tagged[T_co], LeftAlgebra[S, A_contra], Protocol[T_co, S, A_contra]): ...


class TaggedRight(Tagged[T_co], RightAlgebra[S, A_contra], Protocol[T_co, S, A_contra]): ...


class TaggedCoalgebra(Tagged[T_co], Coalgebra[S, B_co], Protocol[T_co, S, B_co]): ...


class TaggedInfinite(Tagged[T_co], InfiniteCoalgebra[S, B_co], Protocol[T_co, S, B_co]): ...


class TaggedConverter(
    TaggedLeft[T_co, S, A_contra], Coalgebra[S, B_co], Protocol[T_co, S, A_contra, B_co]
): ...


class TaggedTransducer(
    Tagged[T_co], Transducer[S, C_contra, B_co], Protocol[T_co, S, C_contra, B_co]
): ...
