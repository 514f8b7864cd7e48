"""The work behind `Reader.through`: a run of another converter, on a part of a reader's input.

A `ThroughInput` is a small driver. It pushes chunks from the reader's buffer into a run, and yields
the run's outputs. Each subclass decides where those chunks stop: after a size, at a delimiter, or
where the run finishes.

The user may `break` out of the loop over the outputs, and nothing tells us. So the buffer remembers
the active `through`, and the next read first calls its `skip_the_rest`. That moves the read
position to the end of the size or past the delimiter, wherever the chunks ended. Without a size or
a delimiter, the position would depend on how far the run had got, so the next read raises.
"""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from contextlib import closing
from typing import AnyStr, Generic

from metatyped._stream.input_buffer import InputBuffer
from metatyped._stream.run import OVER, PushedRun
from metatyped._support.errors import MisuseError, TruncatedError
from metatyped._support.show import show
from metatyped._support.variables import B

_FIRST_WINDOW = 256  # items in the first chunk from an `UnboundedInput`; later chunks grow
# The processor pauses, so that the caller can take its outputs, after this many blocks from one
# chunk. Each block could be large, and the garbage collector walks all the outputs that wait.
_MOST_BLOCKS = 2
_MOST_THROUGHS = 8  # it also pauses after this many calls of `through`, each of which may expand

_WAS_LEFT = "this `through` was left for another read, so it is over"


class ThroughInput(ABC, Generic[AnyStr, B]):
    """The input of one `through`, and the run that takes it. It satisfies `ActiveThrough`."""

    def __init__(self, buffer: InputBuffer[AnyStr], run: PushedRun[object, B]) -> None:
        self.buffer: InputBuffer[AnyStr] = buffer
        self.run = run
        self.start = 0
        """The reader's position when this `through` began."""
        self._outputs = 0

    def begin(self) -> None:
        """Take over the buffer, at its read position."""
        self.buffer.join()
        self.start = self.buffer.position
        self.buffer.through = self

    def give_back(self) -> None:
        """End this `through`, so that the `Reader` can read from the buffer again."""
        self.buffer.join()
        self.buffer.used_by_through += self.work()
        self.buffer.through = None

    def work(self) -> int:
        """The most items that any stage of the run has used or given."""
        return max(self._outputs, *self.run.progress())

    async def outputs(self) -> AsyncIterator[B]:
        """Feed the converter its input and yield its outputs. `Reader.through` returns this."""
        buffer = self.buffer
        run = self.run
        await buffer.end_through()
        buffer.throughs += 1
        if buffer.throughs % _MOST_THROUGHS == 0:
            await buffer.hand_over()
        self.begin()
        blocks = 0
        with closing(run):
            while run.state is not OVER:
                if block := run.pull():
                    self._outputs += len(block)
                    for output in block:
                        yield output
                        if buffer.through is not self or run.state is OVER:
                            raise MisuseError(_WAS_LEFT)
                    del block, output  # free the outputs while waiting for input
                    blocks += 1
                    if blocks % _MOST_BLOCKS == 0:
                        await buffer.hand_over()
                elif run.is_busy():
                    await buffer.hand_over()
                elif run.state is not OVER:
                    blocks = 0
                    if chunk := await self.next_chunk():
                        run.push(chunk)
                        del chunk
                    else:
                        run.end()
        await self.finish()

    @abstractmethod
    async def next_chunk(self) -> AnyStr:
        """Some more of the run's input, which is empty only at its end."""

    @abstractmethod
    async def finish(self) -> None:
        """Called once the run is over, and all its outputs have been taken."""

    @abstractmethod
    async def skip_the_rest(self) -> bool:
        """Stop, and move the read position to the end of this input. False if that is unknown."""


class _BoundedInput(ThroughInput[AnyStr, B]):
    """Input that ends at a size or a delimiter. The read position moves as chunks are taken."""

    @abstractmethod
    def _take(self) -> AnyStr | None:
        """Take the buffered items that surely come before the end of this input.

        The result is empty if more must be fetched first, and `None` once the end is passed.
        """

    @abstractmethod
    def _wanted(self) -> str:
        """A description of what ends this input, for the message of a `TruncatedError`."""

    async def next_chunk(self) -> AnyStr:
        buffer = self.buffer
        while (chunk := self._take()) is not None:
            if chunk:
                return chunk
            if not await buffer.fetch():
                buffer.at = len(buffer.text)
                self.give_back()
                reason = f"the stretch at position {self.start} was waiting for {self._wanted()}"
                raise TruncatedError(reason, buffer.position)
        return buffer.empty

    async def finish(self) -> None:
        await self.skip_the_rest()

    async def skip_the_rest(self) -> bool:
        self.run.close()
        while await self.next_chunk():
            pass
        self.give_back()
        return True


class SizedInput(_BoundedInput[AnyStr, B]):
    """The input of `through(size=...)`."""

    def __init__(self, buffer: InputBuffer[AnyStr], run: PushedRun[object, B], size: int) -> None:
        ThroughInput.__init__(self, buffer, run)  # through `super()`, mypy loses `AnyStr`
        self._size = size
        self._left = size

    def _take(self) -> AnyStr | None:
        if self._left == 0:
            return None
        buffer = self.buffer
        chunk = buffer.text[buffer.at : buffer.at + self._left]
        buffer.at += len(chunk)
        self._left -= len(chunk)
        return chunk

    def _wanted(self) -> str:
        return f"{show(self._size)} items"


class DelimitedInput(_BoundedInput[AnyStr, B]):
    """The input of `through(until=...)`. Only a possible start of the delimiter is buffered."""

    def __init__(
        self, buffer: InputBuffer[AnyStr], run: PushedRun[object, B], delimiter: AnyStr
    ) -> None:
        ThroughInput.__init__(self, buffer, run)
        self._delimiter: AnyStr = delimiter
        self._is_passed = False

    def _take(self) -> AnyStr | None:
        if self._is_passed:
            return None
        buffer = self.buffer
        start = buffer.at
        stop = buffer.text.find(self._delimiter, start)
        if stop < 0:
            buffer.at = self._open_delimiter()
            return buffer.text[start : buffer.at]
        buffer.at = stop + len(self._delimiter)
        self._is_passed = True
        return buffer.text[start:stop] if start < stop else None

    def _open_delimiter(self) -> int:
        """The index of a partial delimiter at the end of the text, or else the text's length."""
        text = self.buffer.text
        first = self._delimiter[:1]
        at = text.find(first, max(self.buffer.at, len(text) - len(self._delimiter) + 1))
        while at >= 0:
            if self._delimiter.startswith(text[at:]):
                return at
            at = text.find(first, at + 1)
        return len(text)

    def _wanted(self) -> str:
        return show(self._delimiter)


class UnboundedInput(ThroughInput[AnyStr, B]):
    """Input that ends where the run finishes.

    The run may be given more than it uses, so the buffer keeps whatever the run has not used yet.
    Input that is already buffered is given in windows that grow. Otherwise each of many short
    `through`s in one huge chunk would copy all of that chunk.
    """

    def __init__(self, buffer: InputBuffer[AnyStr], run: PushedRun[object, B]) -> None:
        ThroughInput.__init__(self, buffer, run)
        self._given = 0  # how many items the run has been given

    async def next_chunk(self) -> AnyStr:
        buffer = self.buffer
        given_past_the_place = self.start + self._given - buffer.position
        first = buffer.at + given_past_the_place  # the index in the text of the next item to give
        if first < len(buffer.text):
            chunk = buffer.text[first : first + max(_FIRST_WINDOW, 3 * self._given)]
        else:
            self._let_go()
            chunk = await buffer.more()
            buffer.receive(chunk)
        self._given += len(chunk)
        return chunk

    def _let_go(self) -> None:
        """Drop the items that the run has used, once they are at least half of those buffered."""
        used = self.run.progress()[0]
        to_drop = self.start + used - self.buffer.position
        to_keep = self._given - used
        if to_drop >= to_keep:
            self.buffer.move_to(self.start + used)

    async def finish(self) -> None:
        unread = self.run.unread()
        if unread is not None:
            self.buffer.move_to(self.start + self._given - len(unread))
            self.give_back()

    async def skip_the_rest(self) -> bool:
        self.run.close()
        return False
