"""Which stage runs which converter, and how two stages are joined."""

from collections.abc import Sequence
from contextlib import closing
from typing import Generic

from metatyped._core.specs.converters import Converter, ItemProcessor, Metamorphism, Pipeline
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._stream.metamorphism_stage import MetamorphismStage
from metatyped._stream.notes import NotedStage, StageNotes
from metatyped._stream.processor_stage import ItemStage
from metatyped._stream.stage import Blocks, Chunks, MakesItsStage, Pace, Stage
from metatyped._stream.transducer_stage import TransducerStage
from metatyped._support.variables import A, B, T

BETWEEN = 256
"""How many outputs a pipeline stage may compute before the next stage takes them.

The number is small, because each output could be large.
"""


def stage_of(converter: Converter[A, B], pace: Pace) -> Stage[A, B]:
    """A new stage, at the start of its input."""
    if isinstance(converter, Metamorphism):
        if converter.transducer is not None:
            return stage_of(converter.transducer, pace)
        return MetamorphismStage(converter, converter.initial, pace)
    if isinstance(converter, Pipeline):
        return _pipeline_stage_of(converter, pace, StageNotes(converter.names), 0, is_whole=True)
    if isinstance(converter, CapturedTransducer):
        return TransducerStage(converter)
    if isinstance(converter, ItemProcessor):
        return ItemStage(converter, pace)
    assert isinstance(converter, MakesItsStage)
    return converter.stage(pace)


def _noted_stage_of(
    converter: Converter[A, B], pace: Pace, notes: StageNotes, index: int
) -> Stage[A, B]:
    """The stage for a part of a pipeline. `index` stages come before that part."""
    if not isinstance(converter, Pipeline):
        return NotedStage(stage_of(converter, pace), notes, index)
    return _pipeline_stage_of(converter, pace, notes, index, is_whole=False)


def _pipeline_stage_of(
    converter: Pipeline[A, T, B], pace: Pace, notes: StageNotes, index: int, *, is_whole: bool
) -> Stage[A, B]:
    first = _noted_stage_of(converter.first, Pace(min(pace.most, BETWEEN)), notes, index)
    then = _noted_stage_of(converter.then, pace, notes, index + converter.stages_in_first)
    return PipelineStage(first, then, notes, is_whole=is_whole)


class PipelineStage(Generic[A, T, B]):
    """`first | then`: the blocks of the first stage are the chunks of the second.

    `is_whole` is false if this is only a part of a longer pipeline, with which it shares `notes`.
    """

    def __init__(
        self, first: Stage[A, T], then: Stage[T, B], notes: StageNotes, *, is_whole: bool
    ) -> None:
        self._first = first
        self._then = then
        self._notes = notes
        self._is_whole = is_whole

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        with closing(self._first.blocks(chunks)) as between:
            try:
                yield from self._then.blocks(between)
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
