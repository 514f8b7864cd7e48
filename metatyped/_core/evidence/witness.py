"""The static types of evidence.

Each is a Protocol (so calling it is an error) with a member of a private type (so no other class
satisfies it). `seal.py` has the one class that does, and keeps it honest at run time.

Some list `Protocol, Generic[...]` as bases. That sets the order of their type parameters, which
`Protocol[...]` fails to do at run time if an earlier base names them in another order.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import Generic, Literal, Protocol, final, overload

from metatyped._core.evidence.label import Label
from metatyped._core.laws.finding import Grade_co, Proved, Tested
from metatyped._core.specs.converters import Converter, SomeMetamorphism
from metatyped._core.specs.puzzles import SomePuzzle
from metatyped._support.variables import A, A_contra, B, B_co, F, G, T, T_co


@final
class Phantom(Generic[F, G]):
    """The type of a field that exists only to mention `F` and `G`, which makes them invariant."""


class Sealed(Protocol[T_co]):
    """Any evidence. Its `_subject` is the private copy of the specification that was checked."""

    @property
    @abstractmethod
    def grade(self) -> type[Tested]:
        """`Proved` if the laws were proved, and otherwise `Tested`."""

    @property
    @abstractmethod
    def _labels(self) -> tuple[Label, ...]: ...

    @property
    @abstractmethod
    def _subject(self) -> T_co: ...

    @property
    @abstractmethod
    def _fresh(self) -> Callable[[], T_co]:
        """Makes a copy of the subject. Each run gets its own, so runs cannot affect each other."""


class Graded(Protocol[Grade_co]):
    """Evidence whose type names its grade: each of its stages has at least that grade.

    It narrows two members of `Sealed`, so it comes first among the bases of a type that has both.
    """

    @property
    @abstractmethod
    def grade(self) -> type[Grade_co]:
        """`Proved` if the laws of every stage were proved, and otherwise `Tested`."""

    @property
    @abstractmethod
    def _labels(self) -> tuple[Label[Grade_co], ...]: ...


class About(Graded[Grade_co], Protocol[F, G, Grade_co]):
    """Evidence whose type names the classes of its algebra (`F`) and its coalgebra (`G`)."""

    @property
    @abstractmethod
    def _phantom(self) -> Phantom[F, G]: ...


class Processor(
    Graded[Grade_co], Sealed[Converter[A_contra, B_co]], Protocol, Generic[A_contra, B_co, Grade_co]
):
    """Evidence that some converter with these items and outputs does not depend on cuts.

    >>> from metatyped import catalog, stream
    >>> text: Processor[int, str] = catalog.decode() | catalog.lines()
    >>> list(stream(text, b"a\\nb"))
    ['a', 'b']
    >>> text.grade is Tested
    True

    It comes from a smart constructor, from `|`, or from the catalog, and every driver takes it. The
    third type parameter is its grade, `Tested` (the default) or `Proved`. At run time, that class
    is its attribute `grade`. A pipeline has the grade of its weakest stage.
    """

    @overload
    def __or__(self, then: Processor[B_co, T, Proved], /) -> Processor[A_contra, T, Grade_co]: ...
    @overload
    def __or__(self, then: Processor[B_co, T], /) -> Processor[A_contra, T]: ...
    @abstractmethod
    def __or__(self, then: Processor[B_co, T], /) -> Processor[A_contra, T]:
        """Join two converters into a pipeline, with no new check.

        >>> from metatyped import catalog, stream
        >>> list(stream(catalog.split(",") | catalog.each(int), "1,22"))
        [1, 22]

        It warns if this one is known to give pieces, and the other takes characters.

        Args:
            then: Evidence for the converter whose items are the outputs of this one.

        Returns:
            Evidence for `stream(then, stream(self, items))`, in outputs, errors and laziness. It is
            `Proved` if both stages are.
        """


class Streaming(Processor[A_contra, B_co, Grade_co], Protocol[A_contra, B_co, Grade_co]):
    """Evidence of the streaming condition, for some converter with these items and outputs.

    >>> from metatyped import catalog
    >>> law: Streaming[str, str] = catalog.lines()

    It is a `Processor` whose converter has states, which `draw.trace` and the indexed tier need.
    """

    @property
    @abstractmethod
    def _subject(self) -> SomeMetamorphism[A_contra, B_co]: ...


class Jigsaw(Sealed[SomePuzzle[Literal["finite"], A, B]], Protocol[A, B]):
    """Evidence of figure 10's conditions, for some jigsaw whose output may end.

    >>> from metatyped import catalog
    >>> law: Jigsaw[int, int] = catalog.fraction_jigsaw(10, 2)
    """


class ShorteningJigsaw(Sealed[SomePuzzle[Literal["shortening"], A, B]], Protocol[A, B]):
    """Evidence for some jigsaw whose columns drop the straight edges at their ends."""


class InfiniteJigsaw(Sealed[SomePuzzle[Literal["infinite"], A, B]], Protocol[A, B]):
    """Evidence of the conditions of figures 7 and 9, for some jigsaw with endless output.

    >>> from metatyped import catalog
    >>> law: InfiniteJigsaw[int, int] = catalog.infinite_fraction_jigsaw(10, 2)
    """


class LeftJigsaw(Sealed[SomePuzzle[Literal["left"], A, B]], Protocol[A, B]):
    """Evidence of the jigsaw condition for some left metamorphism with endless output."""


class StreamingEvidence(
    Streaming[A_contra, B_co, Grade_co],
    About[F, G, Grade_co],
    Protocol,
    Generic[A_contra, B_co, F, G, Grade_co],
):
    """`Streaming`, with the class of the algebra, the class of the coalgebra and the grade.

    The two classes, its tags, are the static types of the arguments of the check, or `object` for a
    union. A type checker rejects evidence with other tags. If the grade is `Proved`, it also
    rejects evidence that was only tested.
    """


class JigsawEvidence(About[F, G, Grade_co], Jigsaw[A, B], Protocol, Generic[A, B, F, G, Grade_co]):
    """`Jigsaw`, with the class of the algebra, the class of the coalgebra and the grade."""


class ShorteningJigsawEvidence(
    About[F, G, Grade_co], ShorteningJigsaw[A, B], Protocol, Generic[A, B, F, G, Grade_co]
):
    """`ShorteningJigsaw`, with the classes of the algebra and the coalgebra, and the grade."""


class InfiniteJigsawEvidence(
    About[F, G, Grade_co], InfiniteJigsaw[A, B], Protocol, Generic[A, B, F, G, Grade_co]
):
    """`InfiniteJigsaw`, with the classes of the algebra and the coalgebra, and the grade."""


class LeftJigsawEvidence(
    About[F, G, Grade_co], LeftJigsaw[A, B], Protocol, Generic[A, B, F, G, Grade_co]
):
    """`LeftJigsaw`, with the class of the algebra, the class of the coalgebra and the grade."""


@final
class Padding(Generic[T_co]):
    """A marker for `T_co`, the type of the filler values that a sort gives after its items."""


class Sorting(Sealed[object], Protocol[T_co]):
    """Jigsaw evidence that serves every ordered type: it gives back its items, then padding.

    >>> from metatyped import catalog, jigsaw
    >>> law: Sorting[catalog.Infinity] = catalog.infinite_sorting_jigsaw()
    >>> next(jigsaw(law, "pear"))
    'a'

    Its parameter is the type of the padding: `Never` if there is none.
    """

    @property
    @abstractmethod
    def _padding(self) -> Padding[T_co]: ...
