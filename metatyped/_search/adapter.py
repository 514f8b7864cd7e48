"""Running a converter from another library, plain or async, on a list of chunks."""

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
from dataclasses import dataclass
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
    """An async iterator of chunks, which counts the requests for one."""

    def __init__(self, chunks: list[T]) -> None:
        self._chunks = iter(chunks)
        self.requests = 0

    def __aiter__(self) -> AsyncIterator[T]:
        return self

    async def __anext__(self) -> T:
        self.requests += 1
        try:
            return next(self._chunks)
        except StopIteration:
            raise StopAsyncIteration from None


class _Supply(_AsyncSupply[T]):
    """Both kinds of iterator: a lambda does not tell which it wants."""

    def __iter__(self) -> Iterator[T]:
        return self

    def __next__(self) -> T:
        self.requests += 1
        return next(self._chunks)


@dataclass
class Transcript(Generic[B]):
    """What a converter did in one run. It is filled in as the run goes."""

    outputs: list[B]
    requests_before: list[int]
    """For each output, how many times a chunk had been asked for."""
    requests: int = 0
    """How many times in all. A request that meets the end of the input counts too."""
    error: Exception | None = None


class Adapter(ExitStack, Generic[Chunk, B]):
    """Runs a converter again and again. Leaving its `with` block stops its event loop, if any."""

    def __init__(self, convert: Convert[Chunk, B]) -> None:
        super().__init__()
        self._convert = convert
        self._wait_for: Callable[[Coroutine[None, None, None]], None] | None = None

    def run(self, chunks: list[Chunk]) -> Transcript[B]:
        transcript: Transcript[B] = Transcript([], [])
        convert = self._convert
        supply: _AsyncSupply[Chunk]

        def note(output: B) -> None:
            transcript.outputs.append(output)
            transcript.requests_before.append(supply.requests)

        async def note_all(outputs: AsyncIterable[B]) -> None:
            async for output in outputs:
                note(output)

        outputs: Iterable[B] | AsyncIterable[B]
        try:
            if _is_async(convert):  # it may hand the supply to code that takes either kind
                supply = _AsyncSupply(chunks)
                outputs = convert(supply)
            else:
                supply = _Supply(chunks)
                outputs = convert(supply)
            if isinstance(outputs, AsyncIterable):
                self._await(note_all(outputs))
            else:
                for output in outputs:
                    note(output)
        except Exception as error:
            transcript.error = error
        transcript.requests = supply.requests
        return transcript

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
