"""The iterators that `stream`, `stream_chunks` and `stream_file` return."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Generic, Protocol, Self

from metatyped._stream.joining import Into
from metatyped._stream.run import OVER, Failed, Run
from metatyped._stream.sources import Driver, Source
from metatyped._support.variables import B, T, T_co


class Outputs(Iterator[T_co], Protocol[T_co]):
    r"""What `stream`, `stream_chunks` and `stream_file` return: an iterator that can be closed.

    >>> from contextlib import closing
    >>> from metatyped import stream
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


class Batches(Driver):
    """The `Outputs` of a run, in lists, or joined into strings of the type `into`."""

    def __init__(self, run: Run[object], source: Source, into: Into | None) -> None:
        self._run = run
        self._source = source
        self._into = into

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Sequence[object]:
        run = self._run
        into = self._into
        try:
            while (
                not (batch := run.pull() if into is None else run.pull_text(into))
                and run.state is not OVER
            ):
                self._source.raise_its_error()
            if batch:
                return batch if into is not None or type(batch) is list else list(batch)
        except BaseException as error:
            if not self._source.has_raised(error):
                self._run.fail_unless_misused(error)
            raise
        raise StopIteration

    def close(self) -> None:
        self._run.close()


class Singly(Driver, Generic[B]):
    """The `Outputs` of a run, one at a time."""

    def __init__(self, run: Run[B], source: Source) -> None:
        self._run = run
        self._source = source
        self._ready: Iterator[B] = iter(())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> B:
        try:
            for output in self._ready:
                return output
            while not (block := self._run.pull()) and self._run.state is not OVER:
                self._source.raise_its_error()
            self._ready = iter(block)
            for output in self._ready:
                return output
        except BaseException as error:
            if not self._source.has_raised(error):
                self._run.fail_unless_misused(error)
            if isinstance(self._run.state, Failed):
                self._ready = iter(())
            raise
        raise StopIteration

    def close(self) -> None:
        self._run.close()
        self._ready = iter(())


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
    # `chain` ends in silence if a part's `__iter__` is interrupted, as by Ctrl-C. `Singly.__iter__`
    # is Python code, which can be interrupted, so each `Singly` is wrapped in a built-in `map`.
    built_in = [map(next, repeat(part)) if isinstance(part, Singly) else part for part in parts]
    outputs: _Chained[T] = _Chained(*built_in)
    outputs.to_close = to_close
    return outputs
