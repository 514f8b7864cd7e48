"""`Run`, the core of `stream`, `Feeder` and the like: chunks go in, and `pull` gives outputs.

An exception can come at any line, from a signal handler or for lack of memory. A block that was in
a local variable is then gone. So each driver wraps its own loop in a `try` that fails the run,
and a run that may have lost something raises at every later read.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from inspect import GEN_RUNNING, getgeneratorstate
from itertools import repeat
from traceback import walk_tb
from types import TracebackType
from typing import Generic, Never

from metatyped._stream.joining import Joined, join_block
from metatyped._stream.notes import StageNotes
from metatyped._stream.sources import SourceHealth
from metatyped._stream.stage import PAUSE, Blocks, Chunks, Pause, Stage
from metatyped._support.chunks import IMMUTABLE, concatenated, immutable_copy
from metatyped._support.errors import MisuseError, TruncatedError
from metatyped._support.variables import A, B


def two_readers() -> MisuseError:
    """The error for a read that overlaps another. The run is not harmed."""
    return MisuseError(
        "another read of these outputs has not returned yet: use one reader at a time"
    )


def pulled_from(source: Iterator[Sequence[A]], health: SourceHealth) -> Chunks[A]:
    """The chunks of an iterator. Its errors go to `health`, so that the stages survive them."""
    # Looping over `source` itself would call its `__iter__` again, which might start over.
    rest = map(next, repeat(source))
    chunk: Sequence[A] | Pause = PAUSE  # a sentinel, while no chunk is being handled
    while not health.is_lost:
        try:
            for chunk in rest:
                health.if_it_ends = None
                if type(chunk) not in IMMUTABLE:
                    chunk = immutable_copy(chunk)
                if chunk:
                    yield chunk
                chunk = PAUSE
            break
        except BaseException as error:
            if chunk is not PAUSE:  # so the error is not the source's
                raise
            health.note(error)
            health.failure = error
        yield PAUSE
    if health.if_it_ends is not None:
        raise health.if_it_ends


def _pushed(waiting: deque[Sequence[A] | None]) -> Chunks[A]:
    """The chunks that a driver has left in a queue. `None` there is the end of the input."""
    while True:
        chunk = waiting.popleft() if waiting else PAUSE
        if chunk is None:
            return
        yield chunk


class Run(Generic[A, B]):
    """One converter at work on one input, with what must be remembered between two pulls.

    The input comes from `chunks`, or if that is `None`, from calls of `push`. Pass `notes` if this
    run is a single stage of a pipeline, so that its errors name the stage.
    """

    def __init__(
        self, stage: Stage[A, B], chunks: Chunks[A] | None = None, notes: StageNotes | None = None
    ) -> None:
        self.stage: Stage[A, B] = stage
        self.over = False
        """Whether the run has given its last output, or has been closed."""
        self._waiting: deque[Sequence[A] | None] = deque()
        self._blocks = stage.blocks(_pushed(self._waiting) if chunks is None else chunks)
        self._notes = notes
        self._peeked: Sequence[B] = ()
        self._error: Exception | None = None
        self._traceback: TracebackType | None = None

    def push(self, chunk: Sequence[A]) -> None:
        """Add a chunk to the input. A run that has failed drops it."""
        if self._error is None and (copy := immutable_copy(chunk)):
            self._waiting.append(copy)

    def end(self) -> None:
        """Mark the end of the input, after the last `push`."""
        self._waiting.append(None)

    def pull(self) -> Sequence[B]:
        """The next block of outputs. It is empty if more input is needed, or the run is over.

        Once the run has failed, every call raises its error.
        """
        if self._error is not None:
            # Reset the traceback, which would otherwise grow each time that the error is raised.
            raise self._error.with_traceback(self._traceback)
        try:
            if self._peeked:
                block, self._peeked = self._peeked, ()
                return block
            found = next(self._blocks)
            return () if found is PAUSE else found
        except StopIteration:
            self.over = True
            return ()
        except BaseException as error:
            if getgeneratorstate(self._blocks) == GEN_RUNNING:
                raise two_readers() from None
            self.fail(error)
            if isinstance(error, StopAsyncIteration):
                return self.pull()  # raises the `RuntimeError` that `fail` stored in its place
            raise

    def peek(self) -> bool:
        """Whether `pull` would give outputs. Raises if it would."""
        self._peeked = self.pull()
        return bool(self._peeked)

    def pull_text(self, into: type[Joined]) -> Joined:
        """`pull`, with the outputs joined. An output of another type fails the run."""
        while block := self.pull():
            if type(block) is into:
                return block
            text, mismatch = join_block(block, into)
            if mismatch is not None:
                self.fail(mismatch)
            if text:
                assert isinstance(text, into)
                return text
        return into()

    def fail(self, error: BaseException) -> None:
        """Raise this at every later pull, so that truncated output never looks complete."""
        if self._error is not None:
            return
        if self._notes is not None:
            self._notes.add(error)
        self._error = _to_raise_again(error)
        self._traceback = self._error.__traceback__
        self._blocks.close()
        # A failed run can live long, so it lets go of all the input that it has buffered.
        self.stage = _NoStage()
        self._peeked = ()
        self._waiting.clear()
        _clear_our_frames(self._traceback)

    def has_failed_with(self, error: Exception) -> bool:
        """Whether `pull` will raise this very error again."""
        return error is self._error

    def fail_unless_misused(self, error: BaseException) -> None:
        """Call `fail`, unless `error` is a `MisuseError`, which leaves the run usable."""
        if not isinstance(error, MisuseError):
            self.fail(error)
            # If `pull` has already called `fail`, the traceback has gained frames since then.
            _clear_our_frames(error.__traceback__)

    def close(self) -> None:
        """Stop without flushing."""
        self.over = True
        self._peeked = ()
        self._error = self._traceback = None
        self._blocks.close()

    def unread(self) -> Sequence[A] | None:
        """Once the run is over: the items that were pushed and not used, or `None` if unknown."""
        in_the_stage = self.stage.unread()
        if in_the_stage is None:
            return None
        in_the_queue = [chunk for chunk in self._waiting if chunk is not None]
        return concatenated([in_the_stage, *in_the_queue])


class _NoStage(Generic[A]):
    """Replaces the stage of a run that has failed."""

    def blocks(self, chunks: Chunks[A]) -> Blocks[Never]:
        yield from ()

    def progress(self) -> list[int]:
        return [0]

    def unread(self) -> None:
        return None


def _to_raise_again(error: BaseException) -> Exception:
    """The exception for later reads to raise: usually `error` itself.

    `StopIteration` and its async form are replaced, since they would look like a normal end. So are
    `KeyboardInterrupt` and the like, which would look like a new interrupt.
    """
    name = type(error).__name__
    if isinstance(error, StopIteration | StopAsyncIteration):
        replacement = RuntimeError(f"a converter raised {name}")
        replacement.__cause__ = error
        return replacement
    if isinstance(error, Exception):
        return error
    return TruncatedError(f"the run was interrupted by {name}")


def _clear_our_frames(traceback: TracebackType | None) -> None:
    """Drop the locals of this library's frames. The user's frames stay, for a debugger."""
    package, _, _ = __name__.partition(".")
    for frame, _ in walk_tb(traceback):
        if str(frame.f_globals.get("__name__")).startswith(f"{package}."):
            with suppress(RuntimeError):  # the frame is still running
                frame.clear()
