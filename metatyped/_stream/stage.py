"""What every kind of converter looks like to the drivers, and how two are joined."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Generic, TypeAlias

from metatyped._support.errors import MetatypedError
from metatyped._support.variables import A, B, T

Blocks: TypeAlias = Generator[Sequence[B], None, None]


class MisuseError(MetatypedError, ValueError):
    """A call at the wrong time: a `ValueError`, as for a closed file."""


@dataclass(slots=True)
class Pace:
    """How many outputs the stages of a run may work out before they are asked for."""

    most: int = 4096


class Stage(ABC, Generic[A, B]):
    """One run of one converter."""

    finished = False
    """Whether it came to its own end. It may also fail, or be dropped."""
    position = 0
    left: Sequence[A] = ()

    @abstractmethod
    def blocks(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        """All that a chunk settles, before the next is read.

        An empty chunk means that no input is there yet. It is passed on as an empty block, and no
        other block is empty. So a stage never waits, and stages nest as any generators do. A
        block that is a list is the reader's to keep.
        """

    def progress(self) -> list[int]:
        """How many items it has used, or each of its stages has."""
        return [self.position]

    def unread(self) -> Sequence[A]:
        """Once it has finished, what is left of the chunks that it has read."""
        return self.left


def gathered(blocks: Blocks[B], pace: Pace) -> Blocks[B]:
    """The outputs of many small steps, in batches. An empty block ends a batch."""
    batch: list[B] = []
    with closing(blocks):
        try:
            for block in blocks:
                batch += block
                if batch and (len(batch) >= pace.most or not block):
                    full, batch = batch, []
                    yield full
                if not block:
                    yield ()
        except Exception:
            yield from [batch] * bool(batch)
            raise
    yield from [batch] * bool(batch)


class Joined(Stage[A, B], Generic[A, T, B]):
    """`first | then`."""

    def __init__(self, first: Stage[A, T], then: Stage[T, B]) -> None:
        self._first, self._then = first, then

    def blocks(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        with closing(self._first.blocks(chunks)) as between:
            yield from self._then.blocks(between)
        self.finished = self._first.finished

    def progress(self) -> list[int]:
        return self._first.progress() + self._then.progress()

    def unread(self) -> Sequence[A]:
        if not self.finished:
            raise MisuseError(
                "a later stage of the pipeline finished first, so it is not known how much of the "
                "input was needed: let the first stage find the end"
            )
        return self._first.unread()
