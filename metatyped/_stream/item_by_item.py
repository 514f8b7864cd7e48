"""What `stream` runs: `_core/figure3.py`, with flushing, error handling and pipelines added."""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from typing import Final, Generic, Never

from metatyped._core.specs.converters import Converter, Metamorphism, Pipeline
from metatyped._stream.first_item import CheckItem, checking_the_first
from metatyped._stream.metamorphism_stage import MetamorphismStage
from metatyped._stream.notes import StageNotes, split_indices
from metatyped._stream.outputs import Outputs, Singly, chained
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import Run
from metatyped._stream.sources import Source
from metatyped._stream.stage import Blocks, Chunks, Pace
from metatyped._stream.stages import stage_of
from metatyped._support.errors import InvalidItemError, TruncatedError
from metatyped._support.variables import A, B, S


class _Doing(Enum):
    """Sentinels that tell the handler of an exception where in the loop it was raised."""

    READING = auto()
    PRODUCING = auto()


# Aliases for the hot loop: in Python 3.11, a global is far faster to look up than an enum member.
_READING: Final = _Doing.READING
_PRODUCING: Final = _Doing.PRODUCING


class _FastLoop(Generic[S, A, B]):
    """A metamorphism's run in two parts: `outputs` is as fast as custom code, and `rest` follows.

    A generator cannot go on after it has raised. So when `outputs` stops, it starts a stage from
    its state. That stage flushes the state, or reads on from `chunks` after an error in the source.
    """

    def __init__(self, spec: Metamorphism[S, A, B], source: Source, chunks: Chunks[A]) -> None:
        self._spec = spec
        self._source = source
        self._chunks = chunks
        self._rest: Blocks[B] | None = None

    def outputs(
        self, items: Iterator[A], run: Run[B], check: CheckItem | None
    ) -> Generator[B, None, None]:
        """Figure 3. For speed, it keeps everything in locals, and repeats some code."""
        spec = self._spec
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
                    if check is not None:
                        check(item)
                        check = None
                    state = consume(state, item)
                    item = _PRODUCING
                    while (step := produce(state)) is not None:
                        output, state = step
                        yield output
                    if finished is not None and finished(state):
                        break
                    item = _READING
                item = _PRODUCING
            self._rest = MetamorphismStage(spec, state, Pace(1), position + 1).blocks(iter(()))
        except BaseException as error:
            if item is _READING and self._source.survives(error):
                stage = MetamorphismStage(spec, state, Pace(1), position + 1)
                self._rest = stage.blocks(self._chunks)
                raise
            if item is not _PRODUCING and isinstance(error, InvalidItemError):
                error.position = position
            run.fail(error)
            raise

    def rest(self) -> Blocks[B]:
        """The blocks that follow `outputs`."""
        rest, self._rest = self._rest, None
        if rest is None:  # `outputs` was interrupted outside its `try`
            raise TruncatedError("the run was interrupted")
        yield from rest


def item_by_item(
    converter: Converter[A, B],
    items: Iterator[A],
    patience: int | None,
    check: CheckItem | None = None,
) -> Outputs[B]:
    """Build the iterator that `stream` returns. It has faster paths if `patience` is `None`.

    `check` is called on the first item.
    """
    if patience is not None:
        source = Source(items)
        stage = patient_stage_of(converter, Pace(1), patience)
        return Singly(Run(stage.blocks(_chunks_of(items, source, check))), source)
    if not isinstance(converter, Pipeline):
        return _outputs(converter, items, check, None, range(1))
    notes = StageNotes(converter.names)
    return _outputs(converter, items, check, notes, notes.indices)


def _chunks_of(items: Iterator[A], source: Source, check: CheckItem | None) -> Chunks[A]:
    """Each item as a chunk."""
    chunks = source.chunks(zip(items))  # unlike a generator, `zip` survives an error in `items`
    return chunks if check is None else checking_the_first(chunks, check)


def _outputs(
    converter: Converter[A, B],
    items: Iterator[A],
    check: CheckItem | None,
    notes: StageNotes | None,
    indices: range,
) -> Outputs[B]:
    """The outputs of `converter`, with a separate `Run` for each stage of a pipeline.

    `indices` are those of the stages of `converter`, in the whole pipeline.
    """
    if isinstance(converter, Pipeline):
        in_first, in_then = split_indices(indices, converter.stages_in_first)
        first = _outputs(converter.first, items, check, notes, in_first)
        then = _outputs(converter.then, first, None, notes, in_then)
        return chained([then, _closing(first)], to_close=[then, first])
    source = Source(items)
    chunks = _chunks_of(items, source, check)

    def run_of(blocks: Blocks[B]) -> Run[B]:
        if notes is not None:
            notes.register(chunks, None)
            notes.register(blocks, indices[0])
        return Run(blocks, notes)

    if not isinstance(converter, Metamorphism):
        return Singly(run_of(stage_of(converter, Pace(1)).blocks(chunks)), source)
    loop: _FastLoop[object, A, B] = _FastLoop(converter, source, chunks)
    run = run_of(loop.rest())
    outputs = loop.outputs(items, run, check)
    if notes is not None:
        notes.register(outputs, indices[0])
    parts: list[Outputs[B]] = [outputs, Singly(run, source)]
    return chained(parts, to_close=parts)


def _closing(outputs: Outputs[object]) -> Iterator[Never]:
    """An empty iterator that closes another when it is reached."""
    outputs.close()
    yield from ()
