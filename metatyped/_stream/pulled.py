"""The streaming algorithm (figure 3), pulled: by the item and by the chunk."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import chain
from typing import Generic, Never, Protocol, Self

from metatyped._evidence.seal import converter_of
from metatyped._evidence.witness import Processor
from metatyped._specs.converters import Converter, Metamorphism, Pipeline
from metatyped._stream.metamorphism_stage import MetamorphismStage
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import Run
from metatyped._stream.stage import Pace
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S, T, T_co


class Outputs(Iterator[T_co], Protocol[T_co]):
    """An iterator that can be closed. Unlike a generator, it outlives an error in its source."""

    def close(self) -> None:
        """Stop without flushing. The source is the caller's to close."""


class Batches(Generic[A, B]):
    """The `Outputs` of a run, in lists. It raises what the run's source has raised."""

    def __init__(self, run: Run[A, B], source: object) -> None:
        self._run = run
        self._source = source

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Sequence[B]:
        run = self._run
        while not (block := run.pull()):
            if run.over:
                raise StopIteration
            if run.failures:
                run.source_failed(self._source, run.failures[0])
                raise run.failures.pop()
        return block if type(block) is list else list(block)

    def close(self) -> None:
        self._run.close()


class Singly(Generic[B]):
    """The `Outputs` of some batches, one at a time."""

    def __init__(self, batches: Outputs[Sequence[B]]) -> None:
        self._batches = batches
        self._ready: Iterator[B] = iter(())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> B:
        for output in self._ready:
            return output
        self._ready = iter(next(self._batches))
        return next(self._ready)

    def close(self) -> None:
        self._ready = iter(())
        self._batches.close()


class _Chained(chain[T]):
    """The `Outputs` of one iterator after another.

    `chain` costs next to nothing an output, and goes on after one of its parts has raised.
    """

    to_close: Sequence[Outputs[object]]

    def close(self) -> None:
        for part in self.to_close:
            part.close()


def _chained(parts: Iterable[Iterator[T]], to_close: Sequence[Outputs[object]]) -> Outputs[T]:
    outputs: _Chained[T] = _Chained(*parts)
    outputs.to_close = to_close
    return outputs


def _closing(outputs: Outputs[object]) -> Iterator[Never]:
    """An empty iterator that closes another when it is reached."""
    outputs.close()
    yield from ()


def _figure_3(
    spec: Metamorphism[S, A, B],
    items: Iterator[A],
    stage: MetamorphismStage[S, A, B],
    run: Run[A, B],
) -> Generator[B, None, None]:
    """The streaming algorithm itself. The run would give the same, but this is as fast as by hand.

    When it stops, it leaves its state to the run's stage, which flushes it, or goes on after an
    error in the source. It is a hot loop, so it keeps everything in locals, and repeats itself.
    """
    consume, produce, finished = spec.consume, spec.produce.one, spec.finished
    state = spec.initial
    position = -1
    is_reading = False  # whether an error would be the source's
    input_has_ended = False
    try:
        while (step := produce(state)) is not None:
            output, state = step
            yield output
        if finished is not None and finished(state):
            return
        is_reading = True
        for position, item in enumerate(items):
            is_reading = False
            try:
                state = consume(state, item)
            except InvalidItemError as error:
                error.position = position
                raise
            while (step := produce(state)) is not None:
                output, state = step
                yield output
            if finished is not None and finished(state):
                return
            is_reading = True
        input_has_ended = True
    except BaseException as error:
        if is_reading:
            run.source_failed(items, error)
        else:
            run.fail(error)
        raise
    finally:
        stage.resume_from(state, position + 1, input_has_ended=input_has_ended)


def item_by_item(
    converter: Converter[A, B], items: Iterator[A], patience: int | None
) -> Outputs[B]:
    """What `stream` gives. Without `patience`, pipelines and metamorphisms have faster ways."""
    if patience is None and isinstance(converter, Pipeline):
        first = item_by_item(converter.first, items, None)
        then = item_by_item(converter.then, first, None)
        return _chained([then, _closing(first)], to_close=[then, first])
    # Chunks of one item. `zip` has no frame for an error to end, so it lives as long as `items`.
    chunks = zip(items)
    if patience is None and isinstance(converter, Metamorphism):
        stage: MetamorphismStage[object, A, B]
        stage = MetamorphismStage(converter, converter.initial, Pace(1))
        run = Run(stage, chunks)
        parts: list[Outputs[B]] = [
            _figure_3(converter, items, stage, run),
            Singly(Batches(run, items)),
        ]
        return _chained(parts, to_close=parts)
    run = Run(patient_stage_of(converter, Pace(1), patience), chunks)
    return Singly(Batches(run, items))


def stream(law: Processor[A, B], items: Iterable[A], *, patience: int | None = None) -> Outputs[B]:
    """Produce whenever possible, and read an item only when nothing can be produced.

    >>> from metatyped.catalog import regroup
    >>> list(stream(regroup(8, 6, pad=True), b"Man"))
    [19, 22, 5, 46]

    `items` may be endless. After `patience` items in a row with no output, raises `StalledError`.

    After an error in `items`, iteration goes on with nothing lost if `items` survives it. A
    generator does not, and then every later read raises `TruncatedError`.
    """
    return item_by_item(converter_of(law), iter(items), patience)


def stream_chunks(
    law: Processor[A, B], chunks: Iterable[Sequence[A]], *, patience: int | None = None
) -> Outputs[Sequence[B]]:
    r"""`stream`, a chunk at a time, by the block members where a specification has them.

    >>> from metatyped.catalog import lines
    >>> list(stream_chunks(lines(), ["a\r", "\nb\nc"]))
    [['a'], ['b'], ['c']]

    No batch is empty. All that a chunk settles comes out before the next chunk is read.
    """
    stage = patient_stage_of(converter_of(law), Pace(), patience)
    source = iter(chunks)
    return Batches(Run(stage, source), source)
