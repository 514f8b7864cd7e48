"""What `stream` runs: the streaming algorithm (figure 3) as a plain loop over single items."""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from typing import Final, Never

from metatyped._core.specs.converters import Converter, Metamorphism, Pipeline
from metatyped._stream.metamorphism_stage import MetamorphismStage
from metatyped._stream.notes import NotedStage, StageNotes
from metatyped._stream.outputs import Outputs, Singly, chained
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import Run, pulled_from
from metatyped._stream.sources import SourceHealth
from metatyped._stream.stage import Pace, Stage
from metatyped._stream.stages import stage_of
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S


class _Doing(Enum):
    """Sentinels that tell the handler of an exception where in the loop it was raised."""

    READING = auto()
    PRODUCING = auto()


# Aliases for the hot loop: in Python 3.11, a global is far faster to look up than an enum member.
_READING: Final = _Doing.READING
_PRODUCING: Final = _Doing.PRODUCING


def _figure_3(
    spec: Metamorphism[S, A, B],
    items: Iterator[A],
    stage: MetamorphismStage[S, A, B],
    run: Run[A, B],
    health: SourceHealth,
) -> Generator[B, None, None]:
    """The streaming algorithm as one loop. It gives what `stage` would, as fast as custom code.

    When the loop stops, it passes its state to `stage`, which flushes that state, or goes on after
    an error in the source. For speed, the loop keeps everything in locals, and repeats some code.
    """
    consume, produce, finished = spec.consume, spec.produce.one, spec.finished
    state = spec.initial
    position = -1
    item: A | _Doing = _PRODUCING  # an input item during `consume`, and otherwise a sentinel
    try:
        while (step := produce(state)) is not None:
            output, state = step
            yield output
        if finished is None or not finished(state):
            item = _READING
            for position, item in enumerate(items):  # noqa: B007 (`position` is used below)
                state = consume(state, item)
                item = _PRODUCING
                while (step := produce(state)) is not None:
                    output, state = step
                    yield output
                if finished is not None and finished(state):
                    break
                item = _READING
            item = _PRODUCING
        stage.resume_from(state, position + 1, input_has_ended=True)
    except BaseException as error:
        if item is _READING:
            health.note(error)
            stage.resume_from(state, position + 1, input_has_ended=False)
            raise
        if item is not _PRODUCING and isinstance(error, InvalidItemError):
            error.position = position
        run.fail(error)
        raise


def item_by_item(
    converter: Converter[A, B], items: Iterator[A], patience: int | None
) -> Outputs[B]:
    """Build the iterator that `stream` returns. It has faster paths if `patience` is `None`."""
    if patience is not None:
        health = SourceHealth(items)
        stage = patient_stage_of(converter, Pace(1), patience)
        return Singly(Run(stage, pulled_from(zip(items), health)), health)
    notes = StageNotes(converter.names) if isinstance(converter, Pipeline) else None
    return _outputs(converter, items, notes, 0)


def _outputs(
    converter: Converter[A, B], items: Iterator[A], notes: StageNotes | None, index: int
) -> Outputs[B]:
    """The outputs of `converter`, with a separate `Run` for each stage of a pipeline.

    `index` is the number of stages that come before `converter` in the whole pipeline.
    """
    if isinstance(converter, Pipeline):
        first = _outputs(converter.first, items, notes, index)
        then = _outputs(converter.then, first, notes, index + converter.stages_in_first)
        return chained([then, _closing(first)], to_close=[then, first])
    health = SourceHealth(items)

    def run_of(stage: Stage[A, B]) -> Run[A, B]:
        # Chunks of one item. `zip` survives an error if `items` does, unlike a generator.
        chunks = pulled_from(zip(items), health)
        return Run(stage if notes is None else NotedStage(stage, notes, index), chunks, notes)

    if not isinstance(converter, Metamorphism):
        return Singly(run_of(stage_of(converter, Pace(1))), health)
    stage: MetamorphismStage[object, A, B]
    stage = MetamorphismStage(converter, converter.initial, Pace(1))
    stage.is_waiting_for_a_state = True
    run = run_of(stage)
    loop = _figure_3(converter, items, stage, run, health)
    if notes is not None:
        notes.register(loop, index)
    parts: list[Outputs[B]] = [loop, Singly(run, health)]
    return chained(parts, to_close=parts)


def _closing(outputs: Outputs[object]) -> Iterator[Never]:
    """An empty iterator that closes another when it is reached."""
    outputs.close()
    yield from ()
