"""Naming the stage of a pipeline that raised an error, in a note on the exception."""

from collections.abc import Sequence
from traceback import walk_tb
from types import GeneratorType
from typing import Generic

from metatyped._stream.stage import Blocks, Chunks, Stage
from metatyped._support.show import printable
from metatyped._support.variables import A, B


class StageNotes:
    """The names of the stages in one run of a pipeline. Only the first to see an error notes it."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._has_failed = False

    def add(self, error: BaseException, index: int | None) -> None:
        """The stage at this index has raised, or with `None`, the pipeline's source has."""
        if index is not None and not self._has_failed and isinstance(error, Exception):
            name = printable(self._names[index])
            note = f"in stage {index + 1} of {len(self._names)} of the pipeline: {name}"
            if note not in vars(error).get("__notes__", ()):  # one object may be raised many times
                error.add_note(note)
        self._has_failed = True


class NotedStage(Generic[A, B]):
    """A `Stage` that adds the note to the errors of another."""

    def __init__(self, inner: Stage[A, B], notes: StageNotes, index: int) -> None:
        self._inner = inner
        self._notes = notes
        self._index = index

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        source_frame = chunks.gi_frame if isinstance(chunks, GeneratorType) else None
        try:
            yield from self._inner.blocks(chunks)
        except Exception as error:
            is_passing = any(frame is source_frame for frame, _ in walk_tb(error.__traceback__))
            self._notes.add(error, None if is_passing else self._index)
            raise

    def progress(self) -> list[int]:
        return self._inner.progress()

    def unread(self) -> Sequence[A] | None:
        return self._inner.unread()
