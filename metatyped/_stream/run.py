"""The one machine behind all five drivers: chunks go in, and `pull` takes outputs out."""

from collections import deque
from collections.abc import Iterator, Sequence
from inspect import GEN_RUNNING, getgeneratorstate
from itertools import chain
from typing import Generic

from metatyped._stream.sources import SourceHealth
from metatyped._stream.stage import PAUSE, Chunks, Stage
from metatyped._support.chunks import IMMUTABLE, concatenated, immutable_copy
from metatyped._support.errors import MisuseError, TruncatedError
from metatyped._support.variables import A, B


def two_readers() -> MisuseError:
    """The error for a read that overlaps another. The run is not harmed."""
    return MisuseError(
        "another read of these outputs has not returned yet: use one reader at a time"
    )


def pulled_from(source: Iterator[Sequence[A]], health: SourceHealth) -> Chunks[A]:
    """The chunks of an iterator. Its errors go to `health`, so that the stages outlive them."""
    rest = chain(source)  # it does not call `__iter__` again, which might start over
    while not health.is_lost:
        is_suspect = health.if_it_ends is not None
        try:
            for chunk in rest:
                if type(chunk) not in IMMUTABLE or is_suspect:
                    break  # it is dealt with below, where an error is not the source's
                if chunk:
                    yield chunk
            else:
                break
        except GeneratorExit:
            raise
        except BaseException as error:
            health.note(error)
            health.failure = error
            yield PAUSE
        else:
            health.if_it_ends = None
            if copy := immutable_copy(chunk):
                yield copy
    if health.if_it_ends is not None:
        raise health.if_it_ends


def _pushed(waiting: deque[Sequence[A] | None]) -> Chunks[A]:
    """The chunks that a driver has left in a queue. `None` there is the end of the input."""
    while True:
        while not waiting:
            yield PAUSE
        chunk = waiting.popleft()
        if chunk is None:
            return
        yield chunk


class Run(Generic[A, B]):
    """One converter at work on one input, with what must be remembered between two pulls.

    If it is not made with its `chunks`, they are given to `push`.
    """

    def __init__(self, stage: Stage[A, B], chunks: Chunks[A] | None = None) -> None:
        self.stage = stage
        self.over = False
        """Whether the last output has gone."""
        self._waiting: deque[Sequence[A] | None] = deque()
        self._blocks = stage.blocks(_pushed(self._waiting) if chunks is None else chunks)
        self._error: Exception | None = None

    def push(self, chunk: Sequence[A]) -> None:
        """Add a chunk to the input."""
        if copy := immutable_copy(chunk):
            self._waiting.append(copy)

    def end(self) -> None:
        """End the input that is pushed."""
        self._waiting.append(None)

    def pull(self) -> Sequence[B]:
        """Some settled outputs; none only if there are none. An error is raised at every call."""
        if self._error is not None:
            raise self._error
        try:
            block = next(self._blocks)
        except StopIteration:
            self.over = True
            return ()
        except BaseException as error:
            if getgeneratorstate(self._blocks) == GEN_RUNNING:
                raise two_readers() from None
            self.fail(error)
            raise
        return () if block is PAUSE else block

    def fail(self, error: BaseException) -> None:
        """Raise this from now on. If the run ended quietly, its taker would think it whole."""
        if not isinstance(error, Exception):
            error = TruncatedError(f"the run was interrupted by {type(error).__name__}")
        self._error = error
        self._blocks.close()

    def close(self) -> None:
        """Stop without flushing."""
        self.over = True
        self._error = None
        self._blocks.close()

    def unread(self) -> Sequence[A] | None:
        """Once it is over: the items that were pushed and not used, if those are known."""
        in_the_stage = self.stage.unread()
        if in_the_stage is None:
            return None
        in_the_queue = [chunk for chunk in self._waiting if chunk is not None]
        return concatenated([in_the_stage, *in_the_queue])
