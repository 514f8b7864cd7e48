"""Running a converter from another library, plain or async, on some chunks."""

from __future__ import annotations

from collections.abc import (
    AsyncIterable,
    AsyncIterator,
    Awaitable,
    Callable,
    Coroutine,
    Iterable,
    Iterator,
    Sequence,
)
from contextlib import ExitStack
from inspect import isasyncgenfunction
from typing import Generic, TypeAlias, TypeGuard, TypeVar

from metatyped._support.threads import Worker
from metatyped._support.variables import B, T

Chunk = TypeVar("Chunk", bound=Sequence[object])
"""A chunk, in the user's own type of sequence."""

Convert: TypeAlias = (
    Callable[[Iterator[Chunk]], Iterable[B]] | Callable[[AsyncIterator[Chunk]], AsyncIterable[B]]
)
"""A function from chunks to outputs."""

TURNS = 10
"""Iterations of the event loop in a pause: enough for a chunk to pass a few queues or futures."""


def _is_async(
    convert: Convert[Chunk, B],
) -> TypeGuard[Callable[[AsyncIterator[Chunk]], AsyncIterable[B]]]:
    return isasyncgenfunction(convert)


class _AsyncSupply(Generic[T]):
    """An async iterator of chunks, which awaits `before_each` before a chunk and before the end."""

    def __init__(self, chunks: Iterator[T], before_each: Callable[[], Awaitable[None]]) -> None:
        self._chunks = chunks
        self._before_each = before_each

    def __aiter__(self) -> AsyncIterator[T]:
        return self

    async def __anext__(self) -> T:
        await self._before_each()
        try:
            return next(self._chunks)
        except StopIteration:
            raise StopAsyncIteration from None


class _Supply(_AsyncSupply[T]):
    """An iterator of chunks that is both sync and async.

    It is for a converter, such as a lambda, that does not show which kind it needs.
    """

    def __iter__(self) -> Iterator[T]:
        return self

    def __next__(self) -> T:
        return next(self._chunks)


async def _send_all(outputs: AsyncIterable[B], receive: Callable[[B], None]) -> None:
    async for output in outputs:
        receive(output)


def _running_loop() -> object:
    """The asyncio event loop that is running in this thread, or `None`."""
    import asyncio

    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Adapter(ExitStack, Generic[Chunk, B]):
    """Runs a converter again and again. Leaving its `with` block stops its event loop, if any."""

    def __init__(self, convert: Convert[Chunk, B]) -> None:
        super().__init__()
        self._convert = convert
        self._wait_for: Callable[[Coroutine[None, None, None]], None] | None = None
        self._callers_loop = _running_loop()
        self.uses_asyncio = False
        """Whether the converter has awaited a chunk under asyncio, so that pauses could matter."""

    def run(self, chunks: Iterator[Chunk], receive: Callable[[B], None], *, pauses: bool) -> None:
        """Give each output to `receive` as it comes. Raises what the converter does.

        With `pauses`, the event loop runs before each chunk, as it does for a slow connection.
        Without, each chunk is ready at once.
        """
        before_each = self._pause if pauses else self._notice_loop
        outputs: Iterable[B] | AsyncIterable[B]
        # Give an async converter an iterator that is only async, since it may pass the iterator to
        # code that accepts either kind.
        if _is_async(self._convert):
            outputs = self._convert(_AsyncSupply(chunks, before_each))
        else:
            outputs = self._convert(_Supply(chunks, before_each))
        if isinstance(outputs, AsyncIterable):
            self._await(_send_all(outputs, receive))
        else:
            for output in outputs:
                receive(output)

    def _has_own_loop(self) -> bool:
        """Whether an event loop other than the caller's is running the converter.

        The caller's loop does not count, since it is blocked until the check returns.
        """
        return _running_loop() not in (None, self._callers_loop)

    async def _notice_loop(self) -> None:
        self.uses_asyncio = self.uses_asyncio or self._has_own_loop()

    async def _pause(self) -> None:
        import asyncio

        if self._has_own_loop():
            for _ in range(TURNS):
                await asyncio.sleep(0)

    def _await(self, work: Coroutine[None, None, None]) -> None:
        """Run `work` under asyncio in a separate thread, so that an async test can call this."""
        if self._wait_for is None:
            import asyncio

            worker = self.enter_context(Worker())
            runner = asyncio.Runner()
            self.callback(worker.call, runner.close)
            self._wait_for = lambda coroutine: worker.call(lambda: runner.run(coroutine))
        self._wait_for(work)
