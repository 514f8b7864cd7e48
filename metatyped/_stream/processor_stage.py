"""A processor as a stage. No event loop is involved: its coroutine is stepped here.

The processor's function runs inside one coroutine, `_pump`, which collects its outputs. That
suspends, with a `Signal`, when a read needs a chunk or when enough outputs are waiting. The stage
then yields those outputs, leaves the next chunk in a `Mailbox`, and resumes it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import AsyncGenerator, AsyncIterator, Coroutine, Generator, Iterator, Sequence
from enum import Enum, auto
from operator import length_hint
from types import AsyncGeneratorType, coroutine
from typing import Final, Generic

from metatyped._core.specs.converters import ItemProcessor
from metatyped._stream.isolation import OwnContext, foreign_await
from metatyped._stream.stage import PAUSE, Blocks, Chunks, Pace, Pause
from metatyped._support.repeating import is_interruption
from metatyped._support.show import show
from metatyped._support.variables import A, B, T

# How many reads raise `GeneratorExit` after `Mailbox.drop`. There is a bound, because a processor
# that reads in a loop with a bare `except` would otherwise never stop.
_EXITS = 100


class Signal(Enum):
    """Why the processor's coroutine has suspended or ended."""

    STARVED = auto()
    FULL = auto()
    RETURNED = auto()


# Aliases for the hot loops: a global is far faster to look up than a member of an enum.
_STARVED: Final = Signal.STARVED
_FULL: Final = Signal.FULL
_RETURNED: Final = Signal.RETURNED


class Mailbox(Generic[T]):
    """Passes one chunk at a time from the stage to the processor's coroutine."""

    def __init__(self, empty: T) -> None:
        self.chunk = empty
        self._empty = empty
        self._has_ended = False
        self._exits_left = 0

    def end(self) -> None:
        """End the input: from now on, a read gets an empty chunk at once."""
        self._has_ended = True

    def drop(self) -> None:
        """Make reads raise `GeneratorExit`, so that every `finally` runs, the innermost first."""
        self._has_ended = True
        self._exits_left = _EXITS

    @coroutine
    def wait(self, why: Signal = _STARVED) -> Generator[Signal, None, T]:
        """Suspend until the stage resumes the coroutine. With `STARVED`, return the next chunk."""
        if not (self._has_ended and why is _STARVED):
            yield why
        if self._exits_left:
            self._exits_left -= 1
            self._has_ended = self._exits_left > 0
            raise GeneratorExit
        chunk, self.chunk = self.chunk, self._empty
        return self._empty if self._has_ended else chunk

    async def hand_over(self) -> None:
        """Suspend until the outputs that were collected so far have been taken."""
        await self.wait(_FULL)


class ProcessorStage(ABC, Generic[A, T, B]):
    """A `Stage` that runs a processor's coroutine. `T` is the type of chunk that it reads."""

    def __init__(self, empty: T, pace: Pace) -> None:
        self._mailbox = Mailbox(empty)
        self._pace = pace
        self._context = OwnContext()
        self._has_returned = False

    @abstractmethod
    def _start(self) -> AsyncIterator[B]:
        """Call the processor's function."""

    @abstractmethod
    def _served(self, chunks: Chunks[A]) -> Iterator[T | Pause]:
        """The input chunks in the form that the processor reads.

        They are unchanged, or converted to `str` or `bytes` for a `Reader`.
        """

    async def _finish(self) -> None:
        """A hook that is called after the processor's function has returned."""

    def _release_used_input(self) -> None:
        """A hook to free input that has been read. It is called before waiting for more input."""

    async def _pump(self, waiting: list[B]) -> None:
        outputs = self._start()
        pace = self._pace
        try:
            async for output in outputs:
                waiting.append(output)
                del output  # free the output while waiting for input
                if len(waiting) >= pace.most:
                    await self._mailbox.wait(_FULL)
        finally:
            # `outputs` is still running only if the garbage collector has closed this coroutine
            # while the processor was waiting in a read.
            is_running = isinstance(outputs, AsyncGeneratorType) and outputs.ag_running
            if isinstance(outputs, AsyncGenerator) and not is_running:
                await outputs.aclose()
        await self._finish()

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        mailbox = self._mailbox
        served = self._served(chunks)
        waiting: list[B] = []
        pump = self._pump(waiting)
        signal: object = None
        try:
            while signal is not _RETURNED:
                try:
                    signal = self._context.resume(pump, _RETURNED)
                    if type(signal) is not Signal:
                        raise foreign_await(_awaited(signal))
                except Exception as error:
                    if waiting and not is_interruption(error):
                        yield waiting
                    raise
                if waiting:
                    yield waiting.copy()
                    waiting.clear()
                elif signal is _FULL and self._pace.pauses:
                    yield PAUSE  # the processor is dropping the outputs of a `through`
                if signal is _STARVED:
                    while (chunk := next(served, None)) is PAUSE:
                        self._release_used_input()
                        yield PAUSE
                    if chunk is None:
                        mailbox.end()
                    else:
                        mailbox.chunk = chunk
            self._has_returned = True
        finally:
            self._drop(pump, signal)

    def _drop(self, pump: Coroutine[object, None, None], last_signal: object) -> None:
        """Stop the coroutine, if it has not returned, and let its `finally` clauses run."""
        self._mailbox.drop()
        if last_signal is _RETURNED:
            self._context.release(pump)
            return
        try:
            if last_signal is _STARVED or last_signal is _FULL:
                self._context.resume(pump, _RETURNED)
            self._context.close(pump)
        except (GeneratorExit, Exception) as error:
            # How far the processor had got depends on where the chunks ended, so its own errors
            # are ignored while it is being stopped.
            if is_interruption(error):
                raise
        finally:
            self._context.release(pump)


def _awaited(signal: object) -> str:
    """What a processor was doing when it stopped with something other than a `Signal`."""
    if signal is None:
        return "it yields to the event loop, as `asyncio.sleep(0)` does"
    return f"it waits for {show(signal)}"


class _ItemSource(Generic[A]):
    """The items of the chunks in a mailbox, one at a time."""

    def __init__(self, mailbox: Mailbox[Sequence[A]]) -> None:
        self._mailbox = mailbox
        self._received = 0
        self._chunk: Sequence[A] = []
        self._rest: Iterator[A] = iter(())

    async def items(self) -> AsyncIterator[A]:
        while chunk := await self._mailbox.wait():
            self._received += len(chunk)
            self._chunk = chunk
            self._rest = iter(chunk)
            for item in self._rest:
                yield item
            self._chunk = chunk[:0]
            del chunk, item  # free the input while waiting for more

    def used(self) -> int:
        return self._received - length_hint(self._rest)

    def unread(self) -> Sequence[A]:
        return self._chunk[len(self._chunk) - length_hint(self._rest) :]


class ItemStage(ProcessorStage[A, Sequence[A], B]):
    """The stage of a processor that gets its items from an async iterator."""

    def __init__(self, processor: ItemProcessor[A, B], pace: Pace) -> None:
        super().__init__((), pace)
        self._function = processor.function
        self._source = _ItemSource(self._mailbox)

    def _start(self) -> AsyncIterator[B]:
        return self._function(self._source.items())

    def _served(self, chunks: Chunks[A]) -> Chunks[A]:
        return chunks

    def progress(self) -> list[int]:
        return [self._source.used()]

    def unread(self) -> Sequence[A] | None:
        return self._source.unread() if self._has_returned else None
