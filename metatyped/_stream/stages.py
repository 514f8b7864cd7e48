"""Which stage runs which converter, and how two stages are joined."""

from collections.abc import Sequence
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
        return PipelineStage(converter, pace)
    if isinstance(converter, CapturedTransducer):
        return TransducerStage(converter)
    if isinstance(converter, ItemProcessor):
        return ItemStage(converter, pace)
    assert isinstance(converter, MakesItsStage)
    return converter.stage(pace)


class PipelineStage(Generic[A, T, B]):
    """`first | then`: the blocks of the first stage are the chunks of the second."""

    def __init__(self, pipeline: Pipeline[A, T, B], pace: Pace) -> None:
        self.pipeline = pipeline
        self.pace = pace
        self.first = stage_of(pipeline.first, Pace(min(pace.most, BETWEEN), pace.pauses))
        self.then = stage_of(pipeline.then, pace)

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        notes = StageNotes(self.pipeline.names)
        notes.register(chunks, None)
        started: list[Blocks[object]] = []
        try:
            yield from _connect(self, chunks, notes.indices, notes, started)
        except Exception as error:
            notes.add(error)
            raise
        finally:
            notes.forget()
            for blocks in reversed(started):
                blocks.close()

    def progress(self) -> list[int]:
        return self.first.progress() + self.then.progress()

    def unread(self) -> Sequence[A] | None:
        # If the second stage finished first, the first was closed before its end, and gives `None`.
        return self.first.unread()


def _connect(
    stage: Stage[A, B],
    chunks: Chunks[A],
    indices: range,
    notes: StageNotes,
    started: list[Blocks[object]],
) -> Blocks[B]:
    """The blocks of a part of a pipeline, whose stages have these indices in the whole.

    The generators of its stages read straight from one another, and are added to `started`.
    """
    if isinstance(stage, PipelineStage):
        in_first, in_then = split_indices(indices, stage.pipeline.stages_in_first)
        between = _connect(stage.first, chunks, in_first, notes, started)
        paced = _with_pauses(between) if stage.pace.pauses else between
        return _connect(stage.then, paced, in_then, notes, started)
    blocks = stage.blocks(chunks)
    notes.register(blocks, indices[0])
    started.append(blocks)
    return blocks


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
