"""`patience=`: a wrapper that raises `StalledError` when a stage gives no output for too long."""

from collections.abc import Sequence
from contextlib import closing
from typing import Generic

from metatyped._core.specs.converters import Converter
from metatyped._stream.stage import PAUSE, Blocks, Chunks, Pace, Stage, gathered
from metatyped._stream.stages import stage_of
from metatyped._support.errors import StalledError
from metatyped._support.show import show
from metatyped._support.variables import A, B


def patient_stage_of(converter: Converter[A, B], pace: Pace, patience: int | None) -> Stage[A, B]:
    """`stage_of`, for a driver that takes `patience=`."""
    stage = stage_of(converter, pace)
    if patience is None:
        return stage
    if patience < 1:
        raise ValueError(f"patience is a number of items, at least 1, not {show(patience)}")
    return _PatientStage(stage, pace, patience)


class _PatientStage(Generic[A, B]):
    """A `Stage` that raises once `patience` items in a row have given no output.

    A block hides which of its items gave output, so the inner stage gets one at a time.
    """

    def __init__(self, inner: Stage[A, B], pace: Pace, patience: int) -> None:
        self._inner = inner
        self._pace = pace
        self._patience = patience
        self._position = 0
        self._last_output = 0  # the position of the input at the last output

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        return gathered(self._noting_outputs(chunks), self._pace)

    def progress(self) -> list[int]:
        return self._inner.progress()

    def unread(self) -> Sequence[A] | None:
        return None  # the rest of a chunk is not kept: no driver with `patience` asks for it

    def _noting_outputs(self, chunks: Chunks[A]) -> Blocks[B]:
        with closing(self._inner.blocks(self._singly(chunks))) as blocks:
            for block in blocks:
                if block is not PAUSE:
                    self._last_output = self._position
                yield block

    def _singly(self, chunks: Chunks[A]) -> Chunks[A]:
        for chunk in chunks:
            if chunk is not PAUSE:
                for at in range(len(chunk)):
                    self._position += 1
                    yield chunk[at : at + 1]
                    if self._position - self._last_output == self._patience:
                        raise self._stalled()
            yield PAUSE  # makes `gathered` yield this chunk's outputs before the next is read

    def _stalled(self) -> StalledError:
        return StalledError(
            f"no output for {self._patience:,} items in a row ({self._position:,} read in all): "
            "the next output may never settle. Raise patience, or end the input."
        )
