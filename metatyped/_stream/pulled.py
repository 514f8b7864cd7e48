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
from metatyped._stream.run import Run, pulled_from
from metatyped._stream.sources import Driver, SourceHealth
from metatyped._stream.stage import Pace
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S, T, T_co


class Outputs(Iterator[T_co], Protocol[T_co]):
    r"""What `stream` and `stream_chunks` return: an iterator that can be closed.

    >>> from contextlib import closing
    >>> from metatyped.catalog import lines
    >>> with closing(stream(lines(), "a\nb")) as outputs:
    ...     next(outputs)
    'a'
    >>> list(outputs)
    []

    Unlike a generator, it outlives an error in its source.
    """

    def close(self) -> None:
        """Stop without flushing. The source is the caller's to close."""


class Batches(Driver, Generic[A, B]):
    """The `Outputs` of a run, in lists. It raises what the run's source has raised."""

    def __init__(self, run: Run[A, B], health: SourceHealth) -> None:
        self._run = run
        self._health = health

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Sequence[B]:
        run = self._run
        while not (block := run.pull()):
            if run.over:
                raise StopIteration
            failure = self._health.failure
            if failure is not None:
                self._health.failure = None
                raise failure
        return block if type(block) is list else list(block)

    def close(self) -> None:
        self._run.close()


class Singly(Driver, Generic[B]):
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


class _Chained(chain[T], Driver):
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
    health: SourceHealth,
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
            health.note(error)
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
    health = SourceHealth(items)
    # Chunks of one item. `zip` has no frame for an error to end, so it lives as long as `items`.
    chunks = pulled_from(zip(items), health)
    if patience is None and isinstance(converter, Metamorphism):
        stage: MetamorphismStage[object, A, B]
        stage = MetamorphismStage(converter, converter.initial, Pace(1))
        run = Run(stage, chunks)
        parts: list[Outputs[B]] = [
            _figure_3(converter, items, stage, run, health),
            Singly(Batches(run, health)),
        ]
        return _chained(parts, to_close=parts)
    run = Run(patient_stage_of(converter, Pace(1), patience), chunks)
    return Singly(Batches(run, health))


def stream(law: Processor[A, B], items: Iterable[A], *, patience: int | None = None) -> Outputs[B]:
    """Produce whenever possible, and read an item only when nothing can be produced.

    >>> from metatyped.catalog import regroup
    >>> list(stream(regroup(8, 6, pad=True), b"Man"))
    [19, 22, 5, 46]

    This is the paper's streaming algorithm (figure 3). An error of the converter comes after the
    outputs that were settled before it, and is raised again at every later read.

    After an error in `items`, iteration goes on with nothing lost if `items` survives it. A
    generator does not, nor does an `islice`, and then every later read raises `TruncatedError`.

    Args:
        law: Evidence for the converter.
        items: The input. It may be endless, and is never read ahead.
        patience: How many items in a row may give no output. By default there is no bound.

    Returns:
        The outputs, each as soon as it is settled.

    Raises:
        TypeError: If `law` is not evidence.
        StalledError: From a read, once `patience` has run out.
    """
    return item_by_item(converter_of(law), iter(items), patience)


def stream_chunks(
    law: Processor[A, B], chunks: Iterable[Sequence[A]], *, patience: int | None = None
) -> Outputs[Sequence[B]]:
    r"""`stream`, a chunk at a time, by the block members where a specification has them.

    >>> from metatyped.catalog import lines
    >>> list(stream_chunks(lines(), ["a\r", "\nb\nc"]))
    [['a'], ['b'], ['c']]

    The outputs, and any error, are those of `stream`, however the input is cut. All that a chunk
    settles comes out before the next chunk is read.

    Args:
        law: Evidence for the converter.
        chunks: The input, as sequences of items. A buffer may be used again once the next is asked
            for.
        patience: As in `stream`. It has to count single items, so it turns `consume_block` off.

    Returns:
        The outputs, in lists that are never empty. Text comes out as items, so read a batch of it
        with `"".join(batch)` or `bytes(batch)`.

    Raises:
        TypeError: If `law` is not evidence.
        StalledError: From a read, once `patience` has run out.
    """
    stage = patient_stage_of(converter_of(law), Pace(), patience)
    source = iter(chunks)
    health = SourceHealth(source)
    return Batches(Run(stage, pulled_from(source, health)), health)
