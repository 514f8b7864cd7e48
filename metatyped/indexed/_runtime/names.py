"""Values with a name in their type."""

from typing import Generic, final

from metatyped._support.variables import T
from metatyped.indexed._runtime.terms import KernelObject, Term, World
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import N


@for_lemmas
class Name(KernelObject, Generic[N]):
    """A name without its value: what Agda would pass as an implicit argument, and erase.

    Only the kernel makes one.
    """

    __slots__ = ("_term",)

    def __init__(self, world: World, term: Term) -> None:
        super().__init__(world)
        self._term = term


@for_lemmas
@final
class Named(Name[N], Generic[N, T]):
    """The value, of type `T`, whose name is `N`.

    Only the kernel makes one. So two with the same name have the same value.
    """

    __slots__ = ("_position", "_value")

    def __init__(self, world: World, term: Term, value: T, position: int | None = None) -> None:
        super().__init__(world, term)
        self._value = value
        self._position = position  # an item's position in the input, for error messages

    @property
    def value(self) -> T:
        """The plain value."""
        return self._value


def named(world: World, tag: str, parts: tuple[Term, ...], value: T) -> Named[N, T]:
    """A value that the kernel has computed, named after the expression that it came from."""
    return Named(world, Term(world, tag, parts, value), value)
