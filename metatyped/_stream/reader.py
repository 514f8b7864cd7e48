"""What a processor reads from. No call shows where a chunk ends.

Each read first tries the text that its tape already has, and only then waits for more.
"""

from __future__ import annotations

import re
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, AnyStr, Generic, Self, final

from metatyped._stream.match import read_match
from metatyped._stream.tape import Tape
from metatyped._support.show import show


@final
class Reader(Generic[AnyStr]):
    """The input of a processor of text or bytes. `check_processor` makes one for each run.

    A read that is longer than the processor's `limit` raises `LimitError`. A read that raises has
    consumed nothing.
    """

    def __init__(self, more: Callable[[], Awaitable[AnyStr]], empty: AnyStr, limit: int) -> None:
        self._tape: Tape[AnyStr] = Tape(more, empty, limit)

    async def take(self, n: int, /) -> AnyStr:
        """Exactly `n` items. Raises `TruncatedError` if the input ends first."""
        tape = self._tape
        if n < 0:
            raise ValueError(f"cannot take {show(n)} items")
        if n > tape.limit:
            raise tape.too_long()
        if tape.at + n > len(tape.text) and not await tape.has(n):
            raise tape.truncated(f"{n:,} items")
        start = tape.at
        tape.at = stop = start + n
        return tape.text[start:stop]

    async def until(self, delimiter: AnyStr, /) -> AnyStr:
        """What comes before the delimiter, which is dropped. Raises `TruncatedError` without it."""
        tape = self._tape
        start = tape.at
        stop = tape.text.find(delimiter, start)
        if not (0 <= stop - start <= tape.limit and delimiter):
            stop = await tape.find(delimiter)
            start = tape.at
        tape.at = stop + len(delimiter)
        return tape.text[start:stop]

    async def skip(self, prefix: AnyStr, /) -> bool:
        """Whether this comes next, and if so drop it. It answers at the first item that differs."""
        tape = self._tape
        while not tape.text.startswith(prefix, tape.at):
            known = tape.text[tape.at : tape.at + len(prefix)]
            if not (prefix.startswith(known) and await tape.has(len(known) + 1)):
                return False
            tape.join()
        tape.at += len(prefix)
        return True

    async def match(self, pattern: AnyStr | re.Pattern[AnyStr], /) -> AnyStr | None:
        """The text that `pattern.match` finds here in the whole input, or `None`.

        It answers once no more input can change that. A lookbehind can see 255 items.
        """
        return await read_match(self._tape, pattern)

    async def at_end(self) -> bool:
        """Whether the input is over."""
        tape = self._tape
        return tape.at == len(tape.text) and not await tape.has(1)

    async def rest(self) -> AnyStr:
        """All that is left."""
        tape = self._tape
        if await tape.has(tape.limit + 1):
            raise tape.too_long()
        return await self.take(len(tape.text) - tape.at)

    if not TYPE_CHECKING:
        # A function of an `AsyncIterator[str]` type-checks with `str` examples, so it has to run.
        def __aiter__(self) -> Self:
            return self

        async def __anext__(self) -> object:
            if await self.at_end():
                raise StopAsyncIteration
            tape = self._tape
            tape.join()
            tape.at += 1
            return tape.text[tape.at - 1]


def reader_of(tape: Tape[AnyStr]) -> Reader[AnyStr]:
    """A reader on a tape that its stage can see too."""
    reader = Reader(tape.more, tape.empty, tape.limit)
    reader._tape = tape
    return reader
