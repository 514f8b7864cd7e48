"""The iterators that `stream`, `stream_chunks` and `stream_file` return."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Generic, Protocol, Self

from metatyped._stream.joining import Joined
from metatyped._stream.run import Run
from metatyped._stream.sources import Driver, SourceHealth
from metatyped._support.variables import A, B, T, T_co


class Outputs(Iterator[T_co], Protocol[T_co]):
    r"""What `stream`, `stream_chunks` and `stream_file` return: an iterator that can be closed.

    >>> from contextlib import closing
    >>> from metatyped.catalog import lines
    >>> with closing(stream(lines(), "a\nb")) as outputs:
    ...     next(outputs)
    'a'
    >>> list(outputs)
    []

    Unlike a generator, it survives an error in its source.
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
        while True:
            try:
                if block := self._run.pull():
                    return block if type(block) is list else list(block)
            except BaseException as error:
                self._run.fail_unless_misused(error)
                raise
            _raise_why_empty(self._run, self._health)

    def close(self) -> None:
        self._run.close()


class JoinedBatches(Driver, Generic[A, B, Joined]):
    """Like `Batches`, but each batch is joined into a `str` or `bytes`."""

    def __init__(self, run: Run[A, B], health: SourceHealth, into: type[Joined]) -> None:
        self._run = run
        self._health = health
        self._into = into

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Joined:
        while True:
            try:
                if text := self._run.pull_text(self._into):
                    return text
            except BaseException as error:
                self._run.fail_unless_misused(error)
                raise
            _raise_why_empty(self._run, self._health)

    def close(self) -> None:
        self._run.close()


def _raise_why_empty(run: Run[A, B], health: SourceHealth) -> None:
    """After an empty `run.pull()`, raise `StopIteration` if the run is over, or a source error."""
    if run.over:
        raise StopIteration
    failure, health.failure = health.failure, None
    if failure is not None:
        raise failure


class Singly(Driver, Generic[A, B]):
    """The `Outputs` of a run, one at a time."""

    def __init__(self, run: Run[A, B], health: SourceHealth) -> None:
        self._run = run
        self._health = health
        self._ready: Iterator[B] = iter(())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> B:
        while True:
            try:
                for output in self._ready:
                    return output
                if block := self._run.pull():
                    self._ready = iter(block)
                    return next(self._ready)
            except BaseException as error:
                self._ready = iter(())
                self._run.fail_unless_misused(error)
                raise
            _raise_why_empty(self._run, self._health)

    def close(self) -> None:
        self._ready = iter(())
        self._run.close()


class _Chained(chain[T], Driver):
    """The `Outputs` of one iterator after another.

    `chain` costs next to nothing for each output, and goes on after one of its parts has raised.
    """

    to_close: Sequence[Outputs[object]]

    def close(self) -> None:
        for part in self.to_close:
            part.close()


def chained(parts: Iterable[Iterator[T]], to_close: Sequence[Outputs[object]]) -> Outputs[T]:
    """The outputs of each part in turn."""
    # `chain` ends for good if a part's `__iter__` is interrupted, as by Ctrl-C. `Singly.__iter__`
    # is Python code, which can be interrupted, so each `Singly` is wrapped in a built-in `map`.
    built_in = [map(next, repeat(part)) if isinstance(part, Singly) else part for part in parts]
    outputs: _Chained[T] = _Chained(*built_in)
    outputs.to_close = to_close
    return outputs
