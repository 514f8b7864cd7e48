"""The streaming algorithm (figure 3), pulled: by the item and by the chunk."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import chain
from typing import Generic, Never, Protocol, Self

from metatyped._evidence.witness import Processor, process_of
from metatyped._specs.converters import Converter, Pipeline, Process
from metatyped._stream.converting import Converting
from metatyped._stream.core import Run, stage_of
from metatyped._stream.stage import Pace
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S, T, T_co


class Outputs(Iterator[T_co], Protocol[T_co]):
    """An iterator that can be closed. Unlike a generator, it outlives an error in its source."""

    def close(self) -> None:
        """Stop without flushing. The source is the caller's to close."""


class Batches(Generic[A, B]):
    def __init__(self, run: Run[A, B], source: object) -> None:
        self._run, self._source = run, source
        self.close = run.close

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


class Singly(Generic[B]):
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
    """`chain` costs next to nothing an output, and goes on after one of its parts has raised."""

    owned: tuple[Outputs[object], ...]

    def close(self) -> None:
        for part in self.owned:
            part.close()


def _chained(parts: Iterable[Iterator[T]], *owned: Outputs[object]) -> Outputs[T]:
    outputs: _Chained[T] = _Chained(*parts)
    outputs.owned = owned
    return outputs


def _closing(outputs: Outputs[object]) -> Iterator[Never]:
    outputs.close()
    yield from ()


def _loop(
    stage: Converting[S, A, B], run: Run[A, B], items: Iterator[A]
) -> Generator[B, None, None]:
    """The run would give the same, but this is as fast as a loop written by hand.

    It leaves the state to the run, which flushes it, or goes on after an error in the source.
    """
    spec = stage.spec
    consume, produce, finished = spec.consume, spec.produce.one, spec.finished
    state, position, reading = stage.state, -1, False
    try:
        while (step := produce(state)) is not None:
            output, state = step
            yield output
        if finished is not None and finished(state):
            return
        reading = True
        for position, item in enumerate(items):
            reading = False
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
            reading = True
        stage.ended = True
    except BaseException as error:
        if reading:
            run.source_failed(items, error)
        else:
            run.fail(error)
        raise
    finally:
        stage.state, stage.position = state, position + 1


def run_items(process: Process[A, B], items: Iterator[A], patience: int | None) -> Outputs[B]:
    if patience is None and isinstance(process, Pipeline):
        first = run_items(process.first, items, None)
        then = run_items(process.then, first, None)
        return _chained([then, _closing(first)], then, first)
    # `zip` has no frame for an error to end, so it lives as long as `items` does.
    if patience is None and isinstance(process, Converter):
        stage: Converting[object, A, B] = Converting(process, process.initial, Pace(1))
        run = Run(stage, zip(items))
        parts = _loop(stage, run, items), Singly(Batches(run, items))
        return _chained(parts, *parts)
    return Singly(Batches(Run(stage_of(process, Pace(1), patience), zip(items)), items))


def stream(law: Processor[A, B], items: Iterable[A], *, patience: int | None = None) -> Outputs[B]:
    """Produce whenever possible, and read an item only when nothing can be produced.

    >>> from metatyped.catalog import regroup
    >>> list(stream(regroup(8, 6, pad=True), b"Man"))
    [19, 22, 5, 46]

    `items` may be endless. After `patience` items in a row with no output, raises `StalledError`.

    After an error in `items`, iteration goes on with nothing lost if `items` survives it. A
    generator does not, and then every later read raises `TruncatedError`.
    """
    return run_items(process_of(law), iter(items), patience)


def stream_chunks(
    law: Processor[A, B], chunks: Iterable[Sequence[A]], *, patience: int | None = None
) -> Outputs[Sequence[B]]:
    r"""`stream`, a chunk at a time, by the block members where a specification has them.

    >>> from metatyped.catalog import lines
    >>> list(stream_chunks(lines(), ["a\r", "\nb\nc"]))
    [['a'], ['b'], ['c']]

    No batch is empty. All that a chunk settles comes out before the next chunk is read.
    """
    stage, source = stage_of(process_of(law), Pace(), patience), iter(chunks)
    return Batches(Run(stage, source), source)
