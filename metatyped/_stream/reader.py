"""What a processor reads from. No call shows where a chunk ends.

A reader has one text and a place in it. A read that the text can answer only moves the place. One
that it cannot answer collects chunks in a list, looks at each just once, and joins them when it has
enough. So no item is scanned or copied more than a few times.
"""

from __future__ import annotations

import re
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from operator import length_hint
from typing import TYPE_CHECKING, AnyStr, Generic, Self, final

from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._support.errors import LimitError, TruncatedError
from metatyped._support.limits import too_long
from metatyped._support.show import show
from metatyped._support.variables import A

_BEHIND = 256  # items already read, at which a pattern can still look back


@final
class Items(Generic[A]):
    """The input of a processor whose items are neither characters nor bytes."""

    def __init__(self, more: Callable[[], Awaitable[Sequence[A]]]) -> None:
        self._more, self._dropped = more, 0
        self._text: Sequence[A] = ()
        self._rest: Iterator[A] = iter(())

    @property
    def _at(self) -> int:
        return len(self._text) - length_hint(self._rest)

    async def each(self) -> AsyncIterator[A]:
        while chunk := await self._more():
            self._dropped += len(self._text)
            self._text, self._rest = chunk, iter(chunk)
            for item in self._rest:
                yield item


@final
class Reader(Generic[AnyStr]):
    """The input of a processor of text or bytes. `check_processor` makes one for each run.

    A read that is longer than the processor's `limit` raises `LimitError`. A read that raises has
    consumed nothing.
    """

    def __init__(self, more: Callable[[], Awaitable[AnyStr]], empty: AnyStr, limit: int) -> None:
        """`more` gives the next chunk, which is empty only at the end of the input."""
        self._more: Callable[[], Awaitable[AnyStr]] = more
        self._text: AnyStr = empty
        self._at = self._dropped = 0
        self._limit = limit

    async def take(self, n: int, /) -> AnyStr:
        """Exactly `n` items. Raises `TruncatedError` if the input ends first."""
        if not 0 <= n <= self._limit:
            raise self._too_long() if n > 0 else ValueError(f"cannot take {show(n)} items")
        if self._at + n > len(self._text) and not await self._has(n):
            raise self._truncated(f"{n:,} items")
        start = self._at
        self._at = stop = start + n
        return self._text[start:stop]

    async def until(self, delimiter: AnyStr, /) -> AnyStr:
        """What comes before the delimiter, which is dropped. Raises `TruncatedError` without it."""
        start = self._at
        stop = self._text.find(delimiter, start)
        if not (0 <= stop - start <= self._limit and delimiter):
            stop = await self._find(delimiter)
            start = self._at
        self._at = stop + len(delimiter)
        return self._text[start:stop]

    async def skip(self, prefix: AnyStr, /) -> bool:
        """Whether this comes next, and if so drop it. It answers at the first item that differs."""
        while not self._text.startswith(prefix, self._at):
            known = self._text[self._at : self._at + len(prefix)]
            if not (prefix.startswith(known) and await self._has(len(known) + 1)):
                return False
        self._at += len(prefix)
        return True

    async def match(self, pattern: AnyStr | re.Pattern[AnyStr], /) -> AnyStr | None:
        """The text that `pattern.match` finds here in the whole input, or `None`.

        It answers once no more input can change that. A lookbehind can see 255 items.
        """
        matcher: Matcher[AnyStr] = matcher_for(re.compile(pattern))
        if matcher.behind > _BEHIND:
            raise ValueError(f"a lookbehind in a reader can see at most {_BEHIND - 1} items")
        if matcher.is_open(self._text, self._at, self._at + self._limit + 1):
            await self._settle(matcher)
        if (found := matcher.pattern.match(self._text, self._at)) is None:
            return None
        if found.end() - self._at > self._limit:
            raise self._too_long()
        self._at = found.end()
        return found[0]

    async def at_end(self) -> bool:
        """Whether the input is over."""
        return self._at == len(self._text) and not await self._has(1)

    async def rest(self) -> AnyStr:
        """All that is left."""
        if await self._has(self._limit + 1):
            raise self._too_long()
        return await self.take(len(self._text) - self._at)

    if not TYPE_CHECKING:
        # A function of an `AsyncIterator[str]` type-checks with `str` examples, so it has to run.
        def __aiter__(self) -> Self:
            return self

        async def __anext__(self) -> object:
            if await self.at_end():
                raise StopAsyncIteration
            self._at += 1
            return self._text[self._at - 1]

    def _extend(self, parts: list[AnyStr]) -> None:
        if parts:
            dropped = self._at - _BEHIND if self._at > _BEHIND else 0
            parts.insert(0, self._text[dropped:])
            self._text = self._text[:0].join(parts)
            self._at -= dropped
            self._dropped += dropped

    async def _has(self, wanted: int) -> bool:
        """Wait for this many items, and tell whether they came."""
        parts: list[AnyStr] = []
        size = len(self._text) - self._at
        while size < wanted and (chunk := await self._more()):
            parts.append(chunk)
            size += len(chunk)
        self._extend(parts)
        return size >= wanted

    async def _find(self, delimiter: AnyStr) -> int:
        if not delimiter:
            raise ValueError("the delimiter is empty")
        parts: list[AnyStr] = []
        window = self._text[self._at :]
        size, overlap = len(window), len(delimiter) - 1
        while size <= self._limit + overlap and (chunk := await self._more()):
            parts.append(chunk)
            size += len(chunk)
            window = window[-overlap:] + chunk if overlap else chunk
            if window.find(delimiter) >= 0:
                break
        self._extend(parts)
        stop = self._text.find(delimiter, self._at)
        if (size if stop < 0 else stop - self._at) > self._limit:
            raise self._too_long()
        if stop < 0:
            raise self._truncated(show(delimiter))
        return stop

    async def _settle(self, matcher: Matcher[AnyStr]) -> None:
        """Wait until the attempt here is settled. The twin is asked only if the watch is unsure."""
        parts: list[AnyStr] = []
        size, watch = len(self._text) - self._at, None
        while size <= self._limit and (chunk := await self._more()):
            parts.append(chunk)
            size += len(chunk)
            watch = watch and matcher.fed(watch, chunk)
            if watch is None or not watch.is_open or size > self._limit:
                self._extend(parts)
                parts.clear()
                if not matcher.is_open(self._text, self._at, self._at + self._limit + 1):
                    return
                watch = watch or matcher.watch(self._text, self._at, len(chunk))
        self._extend(parts)
        if size > self._limit:
            raise self._too_long()

    def _too_long(self) -> LimitError:
        return too_long(f"the read at position {self._dropped + self._at}", self._limit)

    def _truncated(self, wanted: str) -> TruncatedError:
        reason = f"the read at position {self._dropped + self._at} was waiting for {wanted}"
        return TruncatedError(reason, self._dropped + len(self._text))
