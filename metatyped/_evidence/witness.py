"""The types of evidence, and the seal that keeps it honest.

Statically, each type is a Protocol (so calling it is an error) with a member of a private, final
type (so no other class satisfies it). At run time, only an object that `seal` made is accepted.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from types import FunctionType
from typing import Generic, NoReturn, Protocol, Self, TypeVar, final
from weakref import WeakKeyDictionary

from metatyped._specs.converters import Converter, Pipeline, Process
from metatyped._specs.copies import copier
from metatyped._specs.puzzles import (
    FinitePuzzle,
    InfinitePuzzle,
    LeftPuzzle,
    Puzzle,
    ShorteningPuzzle,
)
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
    @property
    @abstractmethod
    def _subject(self) -> T_co: ...

    @property
    @abstractmethod
    def _fresh(self) -> Callable[[], T_co]:
        """The subject never runs. Each run gets a copy, and so learns nothing from another."""


class About(Protocol[F, G, Grade_co]):
    @property
    @abstractmethod
    def _phantom(self) -> Phantom[F, G, Grade_co]: ...


class Processor(Sealed[Process[A_contra, B_co]], Protocol[A_contra, B_co]):
    """Evidence that some converter with these items and outputs does not depend on cuts."""

    @abstractmethod
    def __or__(self, then: Processor[B_co, T], /) -> Processor[A_contra, T]:
        """`stream(then, stream(self, items))`, in outputs, errors and laziness."""


class Streaming(Processor[A_contra, B_co], Protocol[A_contra, B_co]):
    """Evidence of the streaming condition, for some converter with these items and outputs."""

    @property
    @abstractmethod
    def _subject(self) -> Converter[object, A_contra, B_co]: ...


class Jigsaw(Sealed[FinitePuzzle[object, A, B]], Protocol[A, B]):
    """Evidence of figure 10's conditions, for some jigsaw whose output may end."""


class ShorteningJigsaw(Sealed[ShorteningPuzzle[object, A, B]], Protocol[A, B]):
    """Evidence for some jigsaw whose columns drop the straight edges at their ends."""


class InfiniteJigsaw(Sealed[InfinitePuzzle[object, A, B]], Protocol[A, B]):
    """Evidence of the conditions of figures 7 and 9, for some jigsaw with endless output."""


class LeftJigsaw(Sealed[LeftPuzzle[object, A, B]], Protocol[A, B]):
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


@final
@dataclass(frozen=True, eq=False, repr=False)
class Witness(Generic[T_co, F, G, Grade_co]):
    """The one class behind every type of evidence."""

    _subject: T_co
    _fresh: Callable[[], T_co]
    _phantom: Phantom[F, G, Grade_co]
    _summary: str

    def __repr__(self) -> str:
        return f"<{self._summary}>"

    def __or__(self: Sealed[Process[A, B]], then: Processor[B, T], /) -> Processor[A, T]:
        # No check is needed: neither stage can tell how the other's outputs are cut.
        pipeline = Pipeline(process_of(self), process_of(then))
        return sealed_process(pipeline, f"{_PIPELINE}{_stages(self)} | {_stages(then)}")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("evidence cannot be pickled: check the law again in the other process")


def _stages(law: object) -> str:
    """The name and the grade of each stage."""
    summary = repr(law)[1:-1]
    if summary.startswith(_PIPELINE):
        return summary.removeprefix(_PIPELINE)
    name, _, verdict = summary.partition(" about ")[2].partition(": ")
    return f"{name} ({verdict.partition(',')[0]})"


_PIPELINE = "pipeline of "
_issued: WeakKeyDictionary[object, tuple[object, object]] = WeakKeyDictionary()


def seal(subject: T, summary: str) -> Witness[T, F, G, Grade_co]:
    """Make evidence. Only a smart constructor calls this, once its laws have held."""
    witness: Witness[T, F, G, Grade_co] = Witness(subject, copier(subject), Phantom(), summary)
    _issued[witness] = subject, witness._fresh
    return witness


def sealed_process(process: Process[A, B], summary: str) -> Processor[A, B]:
    witness: Witness[Process[A, B], object, object, Tested] = seal(process, summary)
    return witness


def _unseal(law: Sealed[T], maker: str) -> T:
    """A copy of what was checked, if this is real evidence."""
    kind: type[object] = type(law)
    issued = _issued.get(law) if kind is Witness else None
    if issued is None or issued[0] is not law._subject or issued[1] is not law._fresh:
        cure = "call it if it is from the catalog, or else " * (kind is FunctionType)
        raise TypeError(
            f"expected evidence, but got an unchecked {kind.__name__}: "
            f"{cure}pass it to {maker} and use the result"
        )
    return law._fresh()


def subject_of(law: Sealed[T], kind: type[object], maker: str) -> T:
    """What was checked, if this is real evidence of the right kind."""
    subject = _unseal(law, maker)
    if kind not in type(subject).__mro__:
        raise TypeError(f"expected evidence from {maker}, but got {law!r}")
    return subject


def process_of(law: Sealed[Process[A, B]]) -> Process[A, B]:
    return subject_of(law, Process, "check_processor or check_streaming")


def converter_of(law: Streaming[A, B]) -> Converter[object, A, B]:
    converter = subject_of(law, Converter, "check_streaming")
    assert isinstance(converter, Converter)
    return converter


def puzzle_of(law: Sealed[object]) -> Puzzle[object, object, object]:
    """The subject of any kind of jigsaw evidence, for a function whose overloads give its types."""
    subject = _unseal(law, "check_jigsaw")
    if not isinstance(subject, Puzzle):
        raise TypeError(f"expected evidence from check_jigsaw or its twins, but got {law!r}")
    return subject
