"""Which stage runs which converter, and how two stages are joined."""

from collections.abc import Sequence
from contextlib import closing
from typing import Generic

from metatyped._core.specs.converters import Converter, ItemProcessor, Metamorphism, Pipeline
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._stream.metamorphism_stage import MetamorphismStage
from metatyped._stream.notes import StageNotes, split_indices
from metatyped._stream.processor_stage import ItemStage
from metatyped._stream.proved_stage import ProvedStage
from metatyped._stream.stage import PAUSE, Blocks, Chunks, MakesItsStage, Pace, Stage
from metatyped._stream.transducer_stage import TransducerStage
from metatyped._support.variables import A, B, T

BETWEEN = 256
"""How many outputs a pipeline stage may compute before the next stage takes them.

The number is small, because each output could be large.
"""

_BETWEEN_PAUSES = 1 << 18  # items that pass from one stage to the next, if `Pace.pauses`


def stage_of(converter: Converter[A, B], pace: Pace) -> Stage[A, B]:
    """A new stage, at the start of its input."""
    if isinstance(converter, Metamorphism):
        if converter.transducer is not None:
            return stage_of(converter.transducer, pace)
        if converter.has_proved_blocks:
            return ProvedStage(converter, pace)
        return MetamorphismStage(converter, converter.initial, pace)
    if isinstance(converter, Pipeline):
        names = converter.names
        return PipelineStage(converter, pace, StageNotes(names), range(len(names)), is_whole=True)
    if isinstance(converter, CapturedTransducer):
        return TransducerStage(converter)
    if isinstance(converter, ItemProcessor):
        return ItemStage(converter, pace)
    assert isinstance(converter, MakesItsStage)
    return converter.stage(pace)


class PipelineStage(Generic[A, T, B]):
    """`first | then`: the blocks of the first stage are the chunks of the second.

    `is_whole` is false if this is only a part of a longer pipeline, with which it shares `notes`.
    `indices` are those of its stages in the whole pipeline.
    """

    def __init__(
        self,
        pipeline: Pipeline[A, T, B],
        pace: Pace,
        notes: StageNotes,
        indices: range,
        *,
        is_whole: bool,
    ) -> None:
        self._pauses = pace.pauses
        self._notes = notes
        self._is_whole = is_whole
        self._in_first, self._in_then = split_indices(indices, pipeline.stages_in_first)
        first_pace = Pace(min(pace.most, BETWEEN), pace.pauses)
        self._first = _part_of(pipeline.first, first_pace, notes, self._in_first)
        self._then = _part_of(pipeline.then, pace, notes, self._in_then)

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        with closing(self._first.blocks(chunks)) as between:
            blocks = self._then.blocks(_with_pauses(between) if self._pauses else between)
            self._notes.register(chunks, None)
            self._notes.register(between, self._in_first[0])
            self._notes.register(blocks, self._in_then[0])
            try:
                yield from blocks
            except Exception as error:
                self._notes.add(error)
                raise
            finally:
                if self._is_whole:
                    self._notes.forget()

    def progress(self) -> list[int]:
        return self._first.progress() + self._then.progress()

    def unread(self) -> Sequence[A] | None:
        # If the second stage finished first, the first was closed before its end, and gives `None`.
        return self._first.unread()


def _part_of(
    converter: Converter[A, B], pace: Pace, notes: StageNotes, indices: range
) -> Stage[A, B]:
    """`stage_of`, for one side of a `|`."""
    if isinstance(converter, Pipeline):
        return PipelineStage(converter, pace, notes, indices, is_whole=False)
    return stage_of(converter, pace)


def _with_pauses(blocks: Blocks[T]) -> Chunks[T]:
    """The same items, with a `PAUSE` now and then, since the next stage may drop them all."""
    count = 0
    for block in blocks:
        if block is PAUSE:
            count = 0
            yield PAUSE
        elif (count := count + len(block)) <= _BETWEEN_PAUSES:
            yield block
        else:
            for start in range(0, len(block), _BETWEEN_PAUSES):
                yield block[start : start + _BETWEEN_PAUSES]
                yield PAUSE
            count = 0
