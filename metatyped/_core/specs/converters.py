"""What streaming evidence is about: a converter, captured as plain functions.

The laws are stated over these records, and `_stream/stages.py` makes a stage of each.
"""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass
from typing import Generic, cast, final

from metatyped._core.specs.members import Member
from metatyped._support.chunks import Kind
from metatyped._support.variables import A_contra, B_co, S, T


class Converter(Generic[A_contra, B_co]):
    """What the streaming drivers run: a metamorphism, a transducer, a processor or a pipeline."""


class SomeMetamorphism(Converter[A_contra, B_co]):
    """A metamorphism with the type of its states hidden: what evidence says it is about."""

    def opened(self) -> Metamorphism[object, A_contra, B_co]:
        """This metamorphism, with its states typed as `object`. Pass it only its own states."""
        # mypy takes our word: `Metamorphism` is the only subclass. Python cannot say "some state
        # type", so the cast uses `object`.
        return cast("Metamorphism[object, A_contra, B_co]", self)


@final
@dataclass(frozen=True)
class Producer(Generic[S, B_co]):
    """A coalgebra and its block form: `produce` or `flush`."""

    member: Member
    one: Callable[[S], tuple[B_co, S] | None]
    block: Callable[[S], tuple[Sequence[B_co], S]] | None


@final
@dataclass(frozen=True)
class Metamorphism(SomeMetamorphism[A_contra, B_co], Generic[S, A_contra, B_co]):
    """The members of a specification that folds from the left, the optional ones too."""

    initial: S
    consume: Callable[[S, A_contra], S]
    consume_block: Callable[[S, Sequence[A_contra]], S] | None
    produce: Producer[S, B_co]
    flush: Producer[S, B_co] | None
    finished: Callable[[S], bool] | None
    same: Callable[[S, S], bool] | None
    kind: Kind = list
    """The type of chunk that `consume_block` was checked on. It never gets any other."""
    transducer: Converter[A_contra, B_co] | None = None
    """The transducer behind this metamorphism, if any. The chunked drivers run that instead."""
    has_proved_blocks: bool = False
    """Whether `consume_block` is proved, and so is the block form of `produce` if there is one."""

    def producers(self) -> list[Producer[S, B_co]]:
        """`produce`, and `flush` if there is one."""
        if self.flush is None:
            return [self.produce]
        return [self.produce, self.flush]


@final
@dataclass(frozen=True)
class ItemProcessor(Converter[A_contra, B_co]):
    """A processor of items other than characters or bytes. It gets them from an async iterator."""

    function: Callable[[AsyncIterator[A_contra]], AsyncIterator[B_co]]


@final
@dataclass(frozen=True)
class Pipeline(Converter[A_contra, B_co], Generic[A_contra, T, B_co]):
    """`first | then`."""

    first: Converter[A_contra, T]
    then: Converter[T, B_co]
    names: Sequence[str] = ()
    """The names of its stages as the user wrote them, for the note on an error.

    It is set only for a run. A catalog entry that is a pipeline inside has just its own name.
    """

    @property
    def stages_in_first(self) -> int:
        return len(self.first.names) if isinstance(self.first, Pipeline) else 1
