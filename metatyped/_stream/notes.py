"""Naming the stage of a pipeline that raised an error, in a note on the exception.

An error passes through every later stage. Its traceback shows where it began: at the innermost
frame that belongs to a stage. Looking there costs nothing while all goes well.
"""

from collections.abc import Iterator, Sequence
from traceback import walk_tb
from types import FrameType, GeneratorType

from metatyped._support.show import printable


def split_indices(indices: range, in_first: int) -> tuple[range, range]:
    """Divide the stage indices of `first | then` between `first` and `then`.

    A catalog entry that is a pipeline inside has one index, which all its parts share.
    """
    if len(indices) == 1:
        return indices, indices
    return indices[:in_first], indices[in_first:]


class StageNotes:
    """The names and the generator frames of the stages, in one run of a pipeline."""

    def __init__(self, names: Sequence[str]) -> None:
        self.indices = range(len(names))
        self._names = names
        self._frames: dict[FrameType, int | None] = {}

    def register(self, generator: Iterator[object], index: int | None) -> None:
        """Record that `generator` runs the stage at `index`. `None` means the source of chunks."""
        if isinstance(generator, GeneratorType) and generator.gi_frame is not None:
            self._frames[generator.gi_frame] = index

    def forget(self) -> None:
        """Drop the frames. From Python 3.12 they keep their locals, in a cycle with this object."""
        self._frames = {}

    def add(self, error: BaseException) -> None:
        """Add a note that names the failed stage, if `error` is the first and not the source's."""
        frames, self._frames = self._frames, {}
        passed = [frames[frame] for frame, _ in walk_tb(error.__traceback__) if frame in frames]
        index = passed[-1] if passed else None
        if index is None or len(self._names) == 1 or not isinstance(error, Exception):
            return
        name = printable(self._names[index])
        note = f"in stage {index + 1} of {len(self._names)} of the pipeline: {name}"
        if note not in vars(error).get("__notes__", ()):  # one exception may be raised in many runs
            error.add_note(note)
