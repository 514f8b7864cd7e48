"""The one machine behind all five drivers: chunks go in, and `pull` takes outputs out."""

from collections import deque
from collections.abc import AsyncGenerator, Generator, Iterator, Sequence
from itertools import chain
from typing import Generic

from metatyped._specs.converters import Converter, Pipeline, Process, Routine
from metatyped._stream.converting import Converting
from metatyped._stream.patience import Patient
from metatyped._stream.scanning import Scanning
from metatyped._stream.stage import Joined, Pace, Stage
from metatyped._stream.stepping import Stepping
from metatyped._support.chunks import SETTLED, concatenated, settled
from metatyped._support.errors import TruncatedError
from metatyped._support.variables import A, B

_BETWEEN = 256  # outputs, by which a stage may run ahead of the next: each could be large


def stage_of(process: Process[A, B], pace: Pace, patience: int | None = None) -> Stage[A, B]:
    if patience is not None:
        return Patient(stage_of(process, pace), pace, patience)
    if isinstance(process, Pipeline):
        return Joined(
            stage_of(process.first, Pace(min(pace.most, _BETWEEN))), stage_of(process.then, pace)
        )
    if isinstance(process, Routine):
        return Stepping(process, pace)
    assert isinstance(process, Converter)
    if process.scan is not None:
        return Scanning(process.scan, process.kind)
    return Converting(process, process.initial, pace)


def _pushed(waiting: deque[Sequence[A] | None]) -> Iterator[Sequence[A]]:
    while (chunk := waiting.popleft() if waiting else ()) is not None:
        yield chunk


def _read(chunks: Iterator[Sequence[A]], failures: list[BaseException]) -> Iterator[Sequence[A]]:
    """An error goes round the stages, not through them, so that they outlive it."""
    rest = chain(chunks)  # it does not call `__iter__` again, which might start over
    while True:
        try:
            for chunk in rest:
                if type(chunk) not in SETTLED:
                    break
                yield chunk
            else:
                return
        except GeneratorExit:
            raise
        except BaseException as error:
            failures.append(error)
            chunk = ()
        yield settled(chunk)


class Run(Generic[A, B]):
    """It reads its chunks from an iterator. Without one, they are pushed."""

    def __init__(self, stage: Stage[A, B], chunks: Iterator[Sequence[A]] | None = None) -> None:
        self.stage = stage
        self.over = False
        """Whether the last output has gone."""
        self.failures: list[BaseException] = []
        """What the iterator has raised, for the driver to take."""
        self._waiting: deque[Sequence[A] | None] = deque()
        source = _pushed(self._waiting) if chunks is None else _read(chunks, self.failures)
        self._blocks = stage.blocks(source)
        self._error: Exception | None = None

    def push(self, chunk: Sequence[A]) -> None:
        if chunk := settled(chunk):
            self._waiting.append(chunk)

    def end(self) -> None:
        self._waiting.append(None)

    def pull(self) -> Sequence[B]:
        """Some settled outputs; none only if there are none. An error is raised at every call."""
        if self._error is not None:
            raise self._error
        try:
            return next(self._blocks)
        except StopIteration:
            self.over = True
            return ()
        except BaseException as error:
            self.fail(error)
            raise

    def fail(self, error: BaseException) -> None:
        """No run ends quietly after an error: whoever reads it would take that for the end."""
        if not isinstance(error, Exception):
            error = TruncatedError(f"the run was interrupted by {type(error).__name__}")
        self._error = error
        self._blocks.close()

    def source_failed(self, source: object, error: BaseException) -> None:
        """A generator that has raised is over, and would next claim that the input is whole."""
        if isinstance(source, Generator | AsyncGenerator):
            dead = TruncatedError(f"its source is a generator, which {type(error).__name__} ended")
            dead.__cause__ = error
            self.fail(dead)

    def close(self) -> None:
        """Stop without flushing."""
        self.over, self._error = True, None
        self._blocks.close()

    def unread(self) -> Sequence[A]:
        return concatenated([self.stage.unread(), *filter(None, self._waiting)])
