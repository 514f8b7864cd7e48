"""`Run`, the core of `stream`, `Feeder` and the like: chunks go in, and `pull` gives outputs.

An exception can come at any line, from a signal handler or for lack of memory, and a block in a
local variable is then gone. So each driver has one `except` round all its work, which fails the
run. A run that has failed raises at every later read.
"""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from inspect import GEN_RUNNING, getgeneratorstate
from traceback import walk_tb
from types import FrameType, TracebackType
from typing import Final, Generic

from metatyped._stream.joining import Joined, join_block
from metatyped._stream.notes import StageNotes
from metatyped._stream.stage import PAUSE, Blocks, Chunks, Stage
from metatyped._support.chunks import IMMUTABLE, concatenated, immutable_copy
from metatyped._support.errors import MisuseError, TruncatedError
from metatyped._support.repeating import is_interruption
from metatyped._support.variables import A, B, B_co


class _Phase(Enum):
    """The states of a run that carry no data."""

    RUNNING = auto()
    OVER = auto()
    """It has given its last output, or has been closed."""


# Aliases for the hot loops: a global is far faster to look up than a member of an enum.
RUNNING: Final = _Phase.RUNNING
OVER: Final = _Phase.OVER


@dataclass(frozen=True)
class Peeked(Generic[B_co]):
    """The state of a run whose next block has been computed, and not yet taken."""

    block: Sequence[B_co]


@dataclass(frozen=True)
class Failed:
    """The state of a run that raises `error` at every read."""

    error: Exception
    traceback: TracebackType | None


def two_readers() -> MisuseError:
    """The error for a read that overlaps another. The run is not harmed."""
    return MisuseError(
        "another read of these outputs has not returned yet: use one reader at a time"
    )


class Run(Generic[B_co]):
    """The blocks of a stage, and whether they are over or have ended in an error.

    Pass `notes` if this run is a single stage of a pipeline, so that its errors name the stage.
    """

    def __init__(self, blocks: Blocks[B_co], notes: StageNotes | None = None) -> None:
        self.state: _Phase | Peeked[B_co] | Failed = RUNNING
        """Drivers read this, and only the run changes it."""
        self._blocks = blocks
        self._notes = notes

    def pull(self) -> Sequence[B_co]:
        """The next block of outputs. It is empty if the stage has paused, or the run is over."""
        try:
            if self.state is RUNNING:
                found = next(self._blocks)
                return () if found is PAUSE else found
        except StopIteration:
            self.state = OVER
        except BaseException as error:
            self._require_idle()
            self.fail(error)
            if not isinstance(error, StopAsyncIteration):  # which `fail` has replaced
                raise
        state = self.state
        if state is OVER:
            return ()
        if isinstance(state, Failed):
            # Reset the traceback, which would otherwise grow each time that the error is raised.
            raise state.error.with_traceback(state.traceback)
        assert isinstance(state, Peeked)
        self.state = RUNNING
        return state.block

    def peek(self) -> bool:
        """Whether `pull` would give outputs. Raises if it would."""
        if block := self.pull():
            self.state = Peeked(block)
        return bool(block)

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
        """Raise at every later pull, so that truncated output never looks complete."""
        if not isinstance(self.state, Failed):
            again = _to_raise_again(error)
            self.state = Failed(again, again.__traceback__)
            if self._notes is not None:
                self._notes.add(error)
            self._release()
        _clear_our_frames(error.__traceback__)

    def fail_unless_misused(self, error: BaseException) -> None:
        """Call `fail`, unless `error` is a `MisuseError`, which leaves the run usable."""
        if not isinstance(error, MisuseError):
            self.fail(error)

    def has_failed_with(self, error: BaseException) -> bool:
        """Whether `pull` will raise this very error again. It never repeats an interruption."""
        return isinstance(self.state, Failed) and error is self.state.error

    def close(self) -> None:
        """Stop without flushing."""
        self._require_idle()
        self.state = OVER
        self._blocks.close()

    def _require_idle(self) -> None:
        if getgeneratorstate(self._blocks) == GEN_RUNNING:
            raise two_readers() from None

    def _release(self) -> None:
        """Free all buffered input, since a run that has failed can live long."""
        self._blocks.close()


class _Inbox:
    """The input of a `PushedRun`, as its stage reads it from a queue."""

    def __init__(self) -> None:
        self.is_starved = False
        """Whether the stage's latest read found the queue empty."""

    def chunks(self, queue: deque[Sequence[A] | None]) -> Chunks[A]:
        while True:
            self.is_starved = not queue
            chunk = queue.popleft() if queue else PAUSE
            if chunk is None:
                return
            yield chunk


class PushedRun(Run[B], Generic[A, B]):
    """A run whose driver passes in each chunk."""

    def __init__(self, stage: Stage[A, B]) -> None:
        self._stage: Stage[A, B] | None = stage  # `None` once the run has failed
        self._queue: deque[Sequence[A] | None] = deque()  # `None` is the end of the input
        self._inbox = _Inbox()
        Run.__init__(self, stage.blocks(self._inbox.chunks(self._queue)))

    def push(self, chunk: Sequence[A]) -> None:
        """Add a chunk to the input. A run that has failed drops it."""
        if self._stage is not None:
            copy = chunk if type(chunk) in IMMUTABLE else immutable_copy(chunk)  # saves a call
            if copy:
                self._queue.append(copy)

    def end(self) -> None:
        """Mark the end of the input, after the last `push`."""
        self._queue.append(None)

    def is_busy(self) -> bool:
        """After an empty `pull`: whether the stage paused with work left, as `Pace` may ask."""
        return not self._inbox.is_starved and self.state is RUNNING

    def progress(self) -> list[int]:
        """`Stage.progress` of the run's stage."""
        return [0] if self._stage is None else self._stage.progress()

    def unread(self) -> Sequence[A] | None:
        """Once the run is over: the items that were pushed and not used, or `None` if unknown."""
        in_the_stage = None if self._stage is None else self._stage.unread()
        if in_the_stage is None:
            return None
        return concatenated([in_the_stage, *filter(None, self._queue)])

    def _release(self) -> None:
        self._stage = None
        self._queue.clear()
        super()._release()


def _to_raise_again(error: BaseException) -> Exception:
    """The exception for later reads to raise: usually `error` itself.

    `StopIteration` and its async form are replaced, since they would look like a normal end. So are
    `KeyboardInterrupt` and the like, which would look like a new interruption.
    """
    name = type(error).__name__
    if isinstance(error, StopIteration | StopAsyncIteration):
        replacement = RuntimeError(f"a converter raised {name}")
        replacement.__cause__ = error
        return replacement
    if isinstance(error, Exception) and not is_interruption(error):
        return error
    return TruncatedError(f"the run was interrupted by {name}")


def is_our_frame(frame: FrameType) -> bool:
    """Whether this frame runs code of this library, and not the user's."""
    package, _, _ = __name__.partition(".")
    return str(frame.f_globals.get("__name__")).startswith(f"{package}.")


def _clear_our_frames(traceback: TracebackType | None) -> None:
    """Drop the locals of this library's frames. The user's frames stay, for a debugger."""
    for frame, _ in walk_tb(traceback):
        if is_our_frame(frame):
            with suppress(RuntimeError):  # the frame is still running
                frame.clear()
