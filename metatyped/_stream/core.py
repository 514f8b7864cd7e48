"""The one machine behind all five drivers.

Chunks go in by `push` and outputs come out by `pull`. It does no reading of its own.
"""

from collections import deque
from collections.abc import AsyncGenerator, Generator, Iterator, Sequence
from typing import Generic

from metatyped._chunks import concatenated, settled
from metatyped._errors import StalledError, TruncatedError
from metatyped._show import show
from metatyped._stream.converting import Converting
from metatyped._stream.stage import Joined, Pace, Stage
from metatyped._stream.stepping import Stepping
from metatyped._subjects import Converter, Pipeline, Process, Routine
from metatyped._variables import A, B


def stage_of(process: Process[A, B], pace: Pace) -> Stage[A, B]:
    if isinstance(process, Pipeline):
        return Joined(stage_of(process.first, pace), stage_of(process.then, pace))
    if isinstance(process, Routine):
        return Stepping(process, pace)
    assert isinstance(process, Converter)
    return Converting(process, process.initial, pace)


def _arrivals(waiting: deque[Sequence[A] | None]) -> Iterator[Sequence[A]]:
    while (chunk := waiting.popleft() if waiting else ()) is not None:
        yield chunk


class Run(Generic[A, B]):
    def __init__(self, stage: Stage[A, B]) -> None:
        self.stage = stage
        self.over = False
        """Whether the last output has gone."""
        self._waiting: deque[Sequence[A] | None] = deque()
        self._blocks = stage.blocks(_arrivals(self._waiting))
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

    def close(self) -> None:
        """Stop without flushing."""
        self.over, self._error = True, None
        self._blocks.close()

    def unread(self) -> Sequence[A]:
        return concatenated([self.stage.unread(), *filter(None, self._waiting)])


class PatientRun(Run[A, B]):
    """A block hides which of its items gave output, so this gives the stage one item at a time."""

    def __init__(self, stage: Stage[A, B], pace: Pace, patience: int) -> None:
        if patience < 1:
            raise ValueError(f"patience is a number of items, at least 1, not {show(patience)}")
        super().__init__(stage)
        self._pace, self._patience, self._read, self._last_output = pace, patience, 0, 0
        self._items: Iterator[tuple[A]] = iter(())

    def push(self, chunk: Sequence[A]) -> None:
        """Only once `pull` has given nothing."""
        self._items = zip(settled(chunk))

    def pull(self) -> Sequence[B]:
        batch: list[B] = []
        try:
            while len(batch) < self._pace.most:
                if block := super().pull():
                    batch += block
                    self._last_output = self._read
                elif self.over or not self._feed_one():
                    break
        except Exception:
            if not batch:
                raise
        return batch

    def _feed_one(self) -> bool:
        if self._read - self._last_output == self._patience:
            self.fail(
                StalledError(
                    f"no output for {self._patience:,} items in a row ({self._read:,} read in "
                    "all): the next output may never settle. Raise patience, or end the input."
                )
            )
        elif (item := next(self._items, None)) is not None:
            self._waiting.append(item)
            self._read += 1
        else:
            return False
        return True


def start(process: Process[A, B], pace: Pace, patience: int | None = None) -> Run[A, B]:
    stage = stage_of(process, pace)
    return Run(stage) if patience is None else PatientRun(stage, pace, patience)


def source_failed(run: Run[A, B], source: object, error: BaseException) -> None:
    """A generator that has raised is over, and would claim next time that the input is whole."""
    if isinstance(source, Generator | AsyncGenerator):
        dead = TruncatedError(f"its source is a generator, which {type(error).__name__} has ended")
        dead.__cause__ = error
        run.fail(dead)
