"""The work behind `Reader.through`: a run of another converter, on a part of a reader's input.

`outputs_of` is a small driver. It pushes chunks from the reader's tape into a run, and yields what
the run gives. Where those chunks stop is the business of a `Passage`, of which there are three
kinds.

The loop over the outputs may be left at any time, and nothing tells us. So the tape keeps the
passage as its `loan`, and the next read first has it `repay`: move the place to where the passage
ends. That place depends only on the input, however far the run had got, and so no cut shows. Where
it would depend on how far the run had got, the passage refuses.
"""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from contextlib import closing
from typing import AnyStr, Generic

from metatyped._stream.run import Run
from metatyped._stream.tape import Tape
from metatyped._support.errors import MisuseError, TruncatedError
from metatyped._support.show import show
from metatyped._support.variables import B

_FIRST_WINDOW = 256  # items
_MOST_WAITING = 8  # blocks of outputs: each could be large, as a chunk may expand without bound


class Passage(ABC, Generic[AnyStr, B]):
    """The input of one `through`, and the run that takes it. It is the tape's `Loan`."""

    def __init__(self, tape: Tape[AnyStr], run: Run[object, B]) -> None:
        self.tape: Tape[AnyStr] = tape
        self.run = run
        self.start = 0
        """The position at which it begins."""

    def begin(self) -> None:
        """Take over the tape, at its place."""
        self.tape.join()
        self.start = self.tape.position
        self.tape.loan = self

    def give_back(self) -> None:
        """Let the reader have the tape again."""
        self.tape.join()
        self.tape.used_by_loans += max(self.progress())
        self.tape.loan = None

    def progress(self) -> list[int]:
        """See `Loan`."""
        return self.run.stage.progress()

    @abstractmethod
    async def next_chunk(self) -> AnyStr:
        """Some more of the run's input, which is empty only at its end."""

    @abstractmethod
    async def finish(self) -> None:
        """The run is over, and all its outputs have been taken."""

    @abstractmethod
    async def repay(self) -> bool:
        """See `Loan`."""


class _Stretch(Passage[AnyStr, B]):
    """A passage that ends where the input says. The place moves as its chunks are taken."""

    @abstractmethod
    def _take(self) -> AnyStr | None:
        """All that has arrived and is sure to be inside, which is empty if it must wait for more.

        Gives `None` once the end is passed.
        """

    @abstractmethod
    def _wanted(self) -> str:
        """What ends it, for an error."""

    async def next_chunk(self) -> AnyStr:
        tape = self.tape
        while (chunk := self._take()) is not None:
            if chunk:
                return chunk
            if not await tape.fetch():
                tape.at = len(tape.text)
                self.give_back()
                reason = f"the stretch at position {self.start} was waiting for {self._wanted()}"
                raise TruncatedError(reason, tape.position)
        return tape.empty

    async def finish(self) -> None:
        await self.repay()

    async def repay(self) -> bool:
        self.run.close()
        while await self.next_chunk():
            pass
        self.give_back()
        return True


class SizedStretch(_Stretch[AnyStr, B]):
    """Exactly so many items."""

    def __init__(self, tape: Tape[AnyStr], run: Run[object, B], size: int) -> None:
        Passage.__init__(self, tape, run)  # through `super()`, mypy loses `AnyStr`
        self._size = size
        self._left = size

    def _take(self) -> AnyStr | None:
        if self._left == 0:
            return None
        tape = self.tape
        chunk = tape.text[tape.at : tape.at + self._left]
        tape.at += len(chunk)
        self._left -= len(chunk)
        return chunk

    def _wanted(self) -> str:
        return f"{show(self._size)} items"


class DelimitedStretch(_Stretch[AnyStr, B]):
    """What comes before a delimiter. Only what may be the start of one is held back."""

    def __init__(self, tape: Tape[AnyStr], run: Run[object, B], delimiter: AnyStr) -> None:
        Passage.__init__(self, tape, run)
        self._delimiter: AnyStr = delimiter
        self._is_passed = False

    def _take(self) -> AnyStr | None:
        if self._is_passed:
            return None
        tape = self.tape
        start = tape.at
        stop = tape.text.find(self._delimiter, start)
        if stop < 0:
            tape.at = self._open_delimiter()
            return tape.text[start : tape.at]
        tape.at = stop + len(self._delimiter)
        self._is_passed = True
        return tape.text[start:stop] if start < stop else None

    def _open_delimiter(self) -> int:
        """Where a delimiter may have begun that the text cuts off; or else the end of the text."""
        text = self.tape.text
        first = self._delimiter[:1]
        at = text.find(first, max(self.tape.at, len(text) - len(self._delimiter) + 1))
        while at >= 0:
            if self._delimiter.startswith(text[at:]):
                return at
            at = text.find(first, at + 1)
        return len(text)

    def _wanted(self) -> str:
        return show(self._delimiter)


class OpenPassage(Passage[AnyStr, B]):
    """A passage that ends where the run finishes.

    The run may be given more than it uses, so the place follows what it has used, and the tape
    keeps the rest. What has arrived already is given in windows that grow, or else each of many
    short passages in one huge chunk would copy all of it.
    """

    def __init__(self, tape: Tape[AnyStr], run: Run[object, B]) -> None:
        Passage.__init__(self, tape, run)
        self._given = 0  # how many items the run has been given

    async def next_chunk(self) -> AnyStr:
        tape = self.tape
        given_past_the_place = self.start + self._given - tape.position
        first = tape.at + given_past_the_place  # the index in the text of the next item to give
        if first < len(tape.text):
            chunk = tape.text[first : first + max(_FIRST_WINDOW, 3 * self._given)]
        else:
            self._let_go()
            chunk = await tape.more()
            tape.receive(chunk)
        self._given += len(chunk)
        return chunk

    def _let_go(self) -> None:
        """Move the place past what the run has used, if that is worth copying what it has not."""
        used = self.run.stage.progress()[0]
        to_drop = self.start + used - self.tape.position
        to_keep = self._given - used
        if to_drop >= to_keep:
            self.tape.move_to(self.start + used)

    async def finish(self) -> None:
        unread = self.run.unread()
        if unread is not None:
            self.tape.move_to(self.start + self._given - len(unread))
            self.give_back()

    async def repay(self) -> bool:
        self.run.close()
        return False


async def outputs_of(passage: Passage[AnyStr, B]) -> AsyncIterator[B]:
    """What `through` returns."""
    tape = passage.tape
    run = passage.run
    if tape.loan is not None:
        await tape.recall()
    passage.begin()
    with closing(run):
        while not run.over:
            while block := run.pull():
                for output in block:
                    yield output
                    if tape.loan is not passage or run.over:
                        raise MisuseError("this `through` was left for another read, so it is over")
                del block, output  # an idle run must not keep them alive
                tape.blocks_lent += 1
                if tape.blocks_lent % _MOST_WAITING == 0:
                    await tape.hand_over()
            if not run.over:
                if chunk := await passage.next_chunk():
                    run.push(chunk)
                    del chunk
                else:
                    run.end()
    await passage.finish()
