"""Running a converter from another library, plain or async, on some chunks."""

from __future__ import annotations

from collections.abc import (
    AsyncIterable,
    AsyncIterator,
    Callable,
    Coroutine,
    Iterable,
    Iterator,
    Sequence,
)
from contextlib import ExitStack
from inspect import isasyncgenfunction
from typing import Generic, TypeAlias, TypeGuard, TypeVar

from metatyped._support.variables import B, T

Chunk = TypeVar("Chunk", bound=Sequence[object])
"""A chunk, in the user's own type of sequence."""

Convert: TypeAlias = (
    Callable[[Iterator[Chunk]], Iterable[B]] | Callable[[AsyncIterator[Chunk]], AsyncIterable[B]]
)
"""A function from chunks to outputs."""


def _is_async(
    convert: Convert[Chunk, B],
) -> TypeGuard[Callable[[AsyncIterator[Chunk]], AsyncIterable[B]]]:
    return isasyncgenfunction(convert)


class _AsyncSupply(Generic[T]):
    """An async iterator of chunks."""

    def __init__(self, chunks: Iterator[T]) -> None:
        self._chunks = chunks

    def __aiter__(self) -> AsyncIterator[T]:
        return self

    async def __anext__(self) -> T:
        try:
            return next(self._chunks)
        except StopIteration:
            raise StopAsyncIteration from None


class _Supply(_AsyncSupply[T]):
    """Both kinds of iterator: a lambda does not tell which it wants."""

    def __iter__(self) -> Iterator[T]:
        return self

    def __next__(self) -> T:
        return next(self._chunks)


async def _send_all(outputs: AsyncIterable[B], receive: Callable[[B], None]) -> None:
    async for output in outputs:
        receive(output)


class Adapter(ExitStack, Generic[Chunk, B]):
    """Runs a converter again and again. Leaving its `with` block stops its event loop, if any."""

    def __init__(self, convert: Convert[Chunk, B]) -> None:
        super().__init__()
        self._start: Callable[[Iterator[Chunk]], Iterable[B] | AsyncIterable[B]]
        if _is_async(convert):  # it may hand its chunks on to code that takes either kind
            self._start = lambda chunks: convert(_AsyncSupply(chunks))
        else:
            self._start = lambda chunks: convert(_Supply(chunks))
        self._wait_for: Callable[[Coroutine[None, None, None]], None] | None = None

    def run(self, chunks: Iterator[Chunk], receive: Callable[[B], None]) -> None:
        """Give each output to `receive` as it comes. Raises what the converter does."""
        outputs = self._start(chunks)
        if isinstance(outputs, AsyncIterable):
            self._await(_send_all(outputs, receive))
        else:
            for output in outputs:
                receive(output)

    def _await(self, work: Coroutine[None, None, None]) -> None:
        """Run it under asyncio, in a thread of its own, so that async tests can call us."""
        if self._wait_for is None:
            import asyncio
            from concurrent.futures import ThreadPoolExecutor

            thread = self.enter_context(ThreadPoolExecutor(1))
            runner = asyncio.Runner()
            self.callback(lambda: thread.submit(runner.close).result())
            self._wait_for = lambda coroutine: thread.submit(runner.run, coroutine).result()
        self._wait_for(work)
