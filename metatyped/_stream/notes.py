"""Naming the stage of a pipeline that raised an error, in a note on the exception.

An error passes through every later stage. Its traceback shows where it began: at the innermost
frame that belongs to a stage. Looking there costs nothing while all goes well.
"""

from collections.abc import Iterator, Sequence
from traceback import walk_tb
from types import FrameType, GeneratorType
from typing import Generic

from metatyped._stream.stage import Blocks, Chunks, Stage
from metatyped._support.show import printable
from metatyped._support.variables import A, B


class StageNotes:
    """The names and the generator frames of the stages, in one run of a pipeline."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._indices: dict[FrameType, int | None] = {}

    def register(self, generator: Iterator[object], index: int | None) -> None:
        """Record that `generator` runs the stage at `index`. `None` means the source of chunks."""
        if isinstance(generator, GeneratorType) and generator.gi_frame is not None:
            self._indices.setdefault(generator.gi_frame, index)

    def forget(self) -> None:
        """Drop the frames. From Python 3.12 they keep their locals, in a cycle with this object."""
        self._indices = {}

    def add(self, error: BaseException) -> None:
        """Add a note that names the failed stage, if `error` is the first and not the source's."""
        indices, self._indices = self._indices, {}
        passed = [indices[frame] for frame, _ in walk_tb(error.__traceback__) if frame in indices]
        index = passed[-1] if passed else None
        if index is None or not isinstance(error, Exception):
            return
        name = printable(self._names[index])
        note = f"in stage {index + 1} of {len(self._names)} of the pipeline: {name}"
        if note not in vars(error).get("__notes__", ()):  # one exception may be raised in many runs
            error.add_note(note)


class NotedStage(Generic[A, B]):
    """Wraps a `Stage`, and registers its generator so that `StageNotes` can name it in errors."""

    def __init__(self, inner: Stage[A, B], notes: StageNotes, index: int) -> None:
        self._inner = inner
        self._notes = notes
        self._index = index

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        blocks = self._inner.blocks(chunks)
        self._notes.register(chunks, None)  # ignored if `chunks` is the previous stage's generator
        self._notes.register(blocks, self._index)
        return blocks

    def progress(self) -> list[int]:
        return self._inner.progress()

    def unread(self) -> Sequence[A] | None:
        return self._inner.unread()
