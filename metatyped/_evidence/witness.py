"""The static types of evidence.

Each is a Protocol (so calling it is an error) with a member of a private type (so no other class
satisfies it). `seal.py` has the one class that does, and keeps it honest at run time.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import Generic, Literal, Protocol, TypeVar, final

from metatyped._evidence.label import Label
from metatyped._specs.converters import Converter, SomeMetamorphism
from metatyped._specs.puzzles import SomePuzzle
from metatyped._support.variables import A, A_contra, B, B_co, F, G, T, T_co


class Tested:
    """The grade of a law that held in every case that was tried."""

    __test__: bool = False  # or pytest would collect it wherever it is imported


@final
class Proved(Tested):
    """The grade of a law that holds in all cases. It serves wherever `Tested` is asked for."""


Grade_co = TypeVar("Grade_co", bound=Tested, covariant=True)


@final
class Phantom(Generic[F, G, Grade_co]):
    """Gives the phantom parameters a place, and so a variance, in a Protocol."""


class Sealed(Protocol[T_co]):
    """Any evidence. Its subject is the record that was checked."""

    @property
    @abstractmethod
    def _labels(self) -> tuple[Label, ...]: ...

    @property
    @abstractmethod
    def _subject(self) -> T_co: ...

    @property
    @abstractmethod
    def _fresh(self) -> Callable[[], T_co]:
        """The subject never runs. Each run gets a copy, and so learns nothing from another."""


class About(Protocol[F, G, Grade_co]):
    """Evidence whose type names the algebra, the coalgebra and the grade."""

    @property
    @abstractmethod
    def _phantom(self) -> Phantom[F, G, Grade_co]: ...


class Processor(Sealed[Converter[A_contra, B_co]], Protocol[A_contra, B_co]):
    """Evidence that some converter with these items and outputs does not depend on cuts."""

    @abstractmethod
    def __or__(self, then: Processor[B_co, T], /) -> Processor[A_contra, T]:
        """`stream(then, stream(self, items))`, in outputs, errors and laziness."""


class Streaming(Processor[A_contra, B_co], Protocol[A_contra, B_co]):
    """Evidence of the streaming condition, for some converter with these items and outputs."""

    @property
    @abstractmethod
    def _subject(self) -> SomeMetamorphism[A_contra, B_co]: ...


class Jigsaw(Sealed[SomePuzzle[Literal["finite"], A, B]], Protocol[A, B]):
    """Evidence of figure 10's conditions, for some jigsaw whose output may end."""


class ShorteningJigsaw(Sealed[SomePuzzle[Literal["shortening"], A, B]], Protocol[A, B]):
    """Evidence for some jigsaw whose columns drop the straight edges at their ends."""


class InfiniteJigsaw(Sealed[SomePuzzle[Literal["infinite"], A, B]], Protocol[A, B]):
    """Evidence of the conditions of figures 7 and 9, for some jigsaw with endless output."""


class LeftJigsaw(Sealed[SomePuzzle[Literal["left"], A, B]], Protocol[A, B]):
    """Evidence of the jigsaw condition for some left metamorphism with endless output."""


class StreamingEvidence(
    Streaming[A_contra, B_co], About[F, G, Grade_co], Protocol[A_contra, B_co, F, G, Grade_co]
):
    """`Streaming`, with the class of the algebra, the class of the coalgebra and the grade."""


class JigsawEvidence(Jigsaw[A, B], About[F, G, Grade_co], Protocol[A, B, F, G, Grade_co]):
    """`Jigsaw`, with the class of the algebra, the class of the coalgebra and the grade."""


class ShorteningJigsawEvidence(
    ShorteningJigsaw[A, B], About[F, G, Grade_co], Protocol[A, B, F, G, Grade_co]
):
    """`ShorteningJigsaw`, with the classes of the algebra and the coalgebra, and the grade."""


class InfiniteJigsawEvidence(
    InfiniteJigsaw[A, B], About[F, G, Grade_co], Protocol[A, B, F, G, Grade_co]
):
    """`InfiniteJigsaw`, with the classes of the algebra and the coalgebra, and the grade."""


class LeftJigsawEvidence(LeftJigsaw[A, B], About[F, G, Grade_co], Protocol[A, B, F, G, Grade_co]):
    """`LeftJigsaw`, with the class of the algebra, the class of the coalgebra and the grade."""


@final
class Padding(Generic[T_co]):
    """What a sort gives after its items."""


class Sorting(Sealed[object], Protocol[T_co]):
    """Jigsaw evidence that serves every ordered type: it gives back its items, then padding."""

    @property
    @abstractmethod
    def _padding(self) -> Padding[T_co]: ...
