"""`Reader`, a processor's input. No result of a read depends on where the chunks end.

Each read first ends any `through` that was left early. Then it tries the text that is already in
the buffer, and only if that cannot answer does it wait for more.
"""

from __future__ import annotations

import re
from collections.abc import AsyncIterator, Awaitable, Callable
from operator import index
from typing import TYPE_CHECKING, AnyStr, Generic, Never, Self, cast, final, overload

from metatyped._core.evidence.seal import converter_of
from metatyped._core.evidence.witness import Processor
from metatyped._core.specs.converters import Converter
from metatyped._stream.input_buffer import InputBuffer
from metatyped._stream.match import read_match
from metatyped._stream.run import PushedRun
from metatyped._stream.stage import Pace
from metatyped._stream.stages import BETWEEN, stage_of
from metatyped._stream.through import DelimitedInput, SizedInput, UnboundedInput
from metatyped._support.errors import MisuseError
from metatyped._support.show import show
from metatyped._support.variables import B


@final
class Reader(Generic[AnyStr]):
    """The input of a processor of text or bytes. Each run of the processor is given one.

    >>> from collections.abc import AsyncIterator
    >>> from metatyped import check_processor, stream_chunks
    >>> async def fields(r: Reader[str]) -> AsyncIterator[str]:
    ...     while not await r.at_end():
    ...         yield await r.until(";")
    >>> list(stream_chunks(check_processor(fields, examples=["a;"]), ["x;y", "z;"]))
    [['x'], ['yz']]

    A read that raises has consumed nothing, except for `through`. Reads take linear time in all.

    Args:
        more: Gives the next chunk, which is empty only at the end of the input.
        empty: An empty `str` or `bytes`, like the chunks.
        limit: The most items in one read.
    """

    def __init__(self, more: Callable[[], Awaitable[AnyStr]], empty: AnyStr, limit: int) -> None:
        self._buffer: InputBuffer[AnyStr] = InputBuffer(more, empty, limit)

    @property
    def position(self) -> int:
        """How many items the processor has consumed. It is the same under every cutting.

        >>> from metatyped import check_processor, stream
        >>> async def offsets(r):
        ...     while not await r.at_end():
        ...         yield r.position, await r.until(";")
        >>> list(stream(check_processor(offsets, examples=["a;"]), "xy;z;"))
        [(0, 'xy'), (3, 'z')]

        Raises:
            MisuseError: Inside a `through`, or after one that failed or was left early. The next
                read, such as `at_end`, moves past its stretch.
        """
        if self._buffer.through is not None:
            raise MisuseError(
                "during a `through` the position would depend on cuts: read it before, or after "
                "the loop has run to its end, or after `await reader.at_end()`"
            )
        return self._buffer.position

    async def take(self, n: int, /) -> AnyStr:
        """Read exactly `n` items.

        >>> from metatyped import check_processor, stream
        >>> async def head(r):
        ...     yield await r.take(2)
        >>> list(stream(check_processor(head, examples=["ab"]), "xyz"))
        ['xy']

        Args:
            n: How many.

        Returns:
            Those items.

        Raises:
            TruncatedError: If the input ends first.
            LimitError: If `n` is over the processor's `limit`.
        """
        buffer = self._buffer
        if buffer.through is not None:
            await buffer.end_through()
        if not 0 <= n <= buffer.limit:
            raise buffer.too_long() if n > 0 else ValueError(f"cannot take {show(n)} items")
        start = buffer.at
        if start + n > len(buffer.text):
            if not await buffer.has(n):
                raise buffer.truncated(f"{n:,} items")
            start = buffer.at
        buffer.at = stop = start + n
        return buffer.text[start:stop]

    async def until(self, delimiter: AnyStr, /) -> AnyStr:
        """Read up to a delimiter, and drop that.

        >>> from metatyped import check_processor, stream
        >>> async def name(r):
        ...     yield await r.until(": ")
        >>> list(stream(check_processor(name, examples=["a: b"]), "Host: x"))
        ['Host']

        Args:
            delimiter: What to look for. It must not be empty.

        Returns:
            What comes before it.

        Raises:
            TruncatedError: If the input ends first.
            LimitError: If more than the processor's `limit` comes first.
        """
        buffer = self._buffer
        if buffer.through is not None:
            await buffer.end_through()
        start = buffer.at
        stop = buffer.text.find(delimiter, start)
        if not (0 <= stop - start <= buffer.limit and delimiter):
            stop = await buffer.find(delimiter)
            start = buffer.at
        buffer.at = stop + len(delimiter)
        return buffer.text[start:stop]

    async def skip(self, prefix: AnyStr, /) -> bool:
        """Drop a prefix, if it comes next.

        >>> from metatyped import check_processor, stream
        >>> async def sign(r):
        ...     yield -1 if await r.skip("-") else 1
        >>> list(stream(check_processor(sign, examples=["1"]), "-5"))
        [-1]

        Args:
            prefix: What to look for.

        Returns:
            Whether it came. The answer is given at the first item that differs.
        """
        buffer = self._buffer
        if buffer.through is not None:
            await buffer.end_through()
        while not buffer.text.startswith(prefix, buffer.at):
            known = buffer.text[buffer.at : buffer.at + len(prefix)]
            if not (prefix.startswith(known) and await buffer.has(len(known) + 1)):
                return False
            buffer.join()
        buffer.at += len(prefix)
        return True

    async def match(self, pattern: AnyStr | re.Pattern[AnyStr], /) -> AnyStr | None:
        """Read what a pattern matches here, once no more input can change that.

        >>> from metatyped import check_processor, stream
        >>> async def number(r):
        ...     yield await r.match("[0-9]+")
        >>> list(stream(check_processor(number, examples=["1"]), "42px"))
        ['42']

        Args:
            pattern: A regular expression. A lookbehind in it can see 255 items.

        Returns:
            The text that `pattern.match` finds at this place in the whole input, or `None`.

        Raises:
            LimitError: If it has to look at more than the processor's `limit`.
        """
        buffer = self._buffer
        if buffer.through is not None:
            await buffer.end_through()
        return await read_match(buffer, pattern)

    async def at_end(self) -> bool:
        """Wait until it is known whether another item comes.

        >>> from metatyped import check_processor, stream
        >>> async def is_empty(r):
        ...     yield await r.at_end()
        >>> list(stream(check_processor(is_empty, examples=["a"]), ""))
        [True]

        Returns:
            Whether the input is over.
        """
        buffer = self._buffer
        if buffer.through is not None:
            await buffer.end_through()
        return buffer.at == len(buffer.text) and not await buffer.has(1)

    async def rest(self) -> AnyStr:
        """Read to the end of the input.

        >>> from metatyped import check_processor, stream
        >>> async def whole(r):
        ...     yield await r.rest()
        >>> list(stream(check_processor(whole, examples=["a"]), "xyz"))
        ['xyz']

        Returns:
            All that is left.

        Raises:
            LimitError: If that is more than the processor's `limit`.
        """
        buffer = self._buffer
        if buffer.through is not None:
            await buffer.end_through()
        if await buffer.has(buffer.limit + 1):
            raise buffer.too_long()
        return await self.take(len(buffer.text) - buffer.at)

    @overload
    def through(
        self: Reader[bytes],
        law: Processor[int, B],
        /,
        *,
        size: int | None = None,
        until: bytes | None = None,
    ) -> AsyncIterator[B]: ...
    @overload
    def through(
        self: Reader[str],
        law: Processor[str, B],
        /,
        *,
        size: int | None = None,
        until: str | None = None,
    ) -> AsyncIterator[B]: ...
    def through(
        self,
        law: Processor[Never, B],
        /,
        *,
        size: int | None = None,
        until: str | bytes | None = None,
    ) -> AsyncIterator[B]:
        r"""Run another converter on the input from here on, or on a bounded stretch of it.

        >>> from metatyped import check_processor, stream
        >>> from metatyped.catalog import lines
        >>> async def body(r):
        ...     size = int(await r.until(":"))
        ...     async for line in r.through(lines(), size=size):
        ...         yield line
        ...     yield await r.rest()
        >>> list(stream(check_processor(body, examples=["1:ab"]), "3:a\nbmore"))
        ['a', 'b', 'more']

        The input goes to the converter in blocks and is not buffered, so the processor's `limit`
        does not apply.

        With a stretch, the next read starts after it, even if the converter finishes or fails
        inside it, or the loop is left early. Without one, the next read starts at the first item
        that the converter did not use. That place is unknown after an error, a `break`, or a later
        stage of a pipeline that finished first; every later read then raises `MisuseError`.

        Args:
            law: Evidence for the converter.
            size: The stretch is exactly this many items.
            until: The stretch is what comes before this delimiter, which is dropped.

        Returns:
            The converter's outputs, each as soon as it is settled.

        Raises:
            TruncatedError: From the iterator, if the input ends inside the stretch. The converter
                is not flushed, and does not get what may have been the start of the delimiter.
            MisuseError: From the iterator, if it is resumed after another read.
            ValueError: If `size` is negative, `until` is empty, or both are given.
        """
        if size is not None and until is not None:
            raise ValueError("a stretch has one end: give size= or until=, not both")
        if size is not None and index(size) < 0:
            raise ValueError(f"a stretch cannot have {show(size)} items")
        if until is not None and not until:
            raise ValueError("the delimiter is empty")
        # mypy takes our word: the overloads have matched the converter's items to this reader's.
        converter = cast("Converter[object, B]", converter_of(law))
        run = PushedRun(stage_of(converter, Pace(BETWEEN, pauses=True)))
        if size is not None:
            return SizedInput(self._buffer, run, index(size)).outputs()
        if until is None:
            return UnboundedInput(self._buffer, run).outputs()
        kind = type(self._buffer.empty)
        if not isinstance(until, kind):
            raise TypeError(f"until must be {kind.__name__}, like the input, not {show(until)}")
        return DelimitedInput(self._buffer, run, until).outputs()

    if not TYPE_CHECKING:
        # `check_processor` passes a `Reader` if the examples are `str`. A function that takes an
        # `AsyncIterator[str]` also type-checks with such examples, so a `Reader` must be iterable.
        def __aiter__(self) -> Self:
            return self

        async def __anext__(self) -> object:
            if await self.at_end():
                raise StopAsyncIteration
            buffer = self._buffer
            buffer.join()
            buffer.at += 1
            return buffer.text[buffer.at - 1]


def reader_of(buffer: InputBuffer[AnyStr]) -> Reader[AnyStr]:
    """Make a `Reader` on an existing buffer, which the caller can then inspect."""
    reader = Reader(buffer.more, buffer.empty, buffer.limit)
    reader._buffer = buffer
    return reader
