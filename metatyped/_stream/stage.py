"""The interface that every kind of converter has at run time. `__init__.py` has an overview."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from enum import Enum
from typing import Final, Protocol, TypeAlias

from metatyped._core.specs.converters import Converter
from metatyped._support.errors import MisuseError as MisuseError  # old pickles name it here
from metatyped._support.repeating import is_interruption
from metatyped._support.variables import A, B, B_co


class Pause(Enum):
    """A sentinel in place of a chunk, which gives the driver control. A stage passes it on."""

    PAUSE = "pause"


PAUSE: Final = Pause.PAUSE

Chunks: TypeAlias = Iterator[Sequence[A] | Pause]
"""The input of a stage. No chunk is empty, and no one else will change it."""

Blocks: TypeAlias = Generator[Sequence[B] | Pause, None, None]
"""The outputs of a stage. No block is empty, and the caller may keep one that is a list."""


class Stage(Protocol[A, B_co]):
    """One converter, at work on one input."""

    def blocks(self, chunks: Chunks[A], /) -> Blocks[B_co]:
        """Yield all the outputs of each chunk before reading the next. It is called only once."""

    def progress(self) -> list[int]:
        """How many input items this stage has used, followed by the count of each inner stage.

        While it waits for input, no item that is counted here can later turn out to be unread.
        """

    def unread(self) -> Sequence[A] | None:
        """Once `blocks` has returned: the last items that it was given, which it did not use.

        `None` if that is not known, because it would depend on where the input was cut.
        """


@dataclass(slots=True)
class Pace:
    """How far the stages of a run may go before the driver gets control again."""

    most: int = 4096
    """How many outputs they may compute before those are asked for."""
    pauses: bool = False
    """Whether to yield `PAUSE` now and then during long work, so that `Feeder.feed` can return."""


class MakesItsStage(Converter[A, B], ABC):
    """A converter that builds its own stage.

    That stage runs other stages, and so imports `stages.py`, which cannot import it in turn.
    """

    @abstractmethod
    def stage(self, pace: Pace) -> Stage[A, B]: ...


def gathered(blocks: Blocks[B], pace: Pace) -> Blocks[B]:
    """Merge many small blocks into fewer. They are yielded before a pause or an error."""
    outputs: list[B] = []
    with closing(blocks):
        try:
            for block in blocks:
                if block is not PAUSE:
                    outputs += block
                if outputs and (block is PAUSE or len(outputs) >= pace.most):
                    full, outputs = outputs, []
                    yield full
                if block is PAUSE:
                    yield PAUSE
        except Exception as error:
            if outputs and not is_interruption(error):
                yield outputs
            raise
    if outputs:
        yield outputs
