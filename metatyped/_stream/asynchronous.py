"""The streaming algorithm over async iterables. It awaits nothing but its source."""

from collections import deque
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Sequence
from typing import Generic, Protocol, TypeVar

from metatyped._evidence.seal import converter_of
from metatyped._evidence.witness import Processor
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import Run
from metatyped._stream.stage import Pace
from metatyped._support.variables import A, B, T, T_co

_Read = TypeVar("_Read")


class AsyncOutputs(Protocol[T_co]):
    """An async iterator that can be closed. Unlike a generator, it outlives a cancellation."""

    def __aiter__(self) -> AsyncIterator[T_co]: ...

    async def __anext__(self) -> T_co: ...

    async def aclose(self) -> None:
        """Stop without flushing. The source is the caller's to close."""


class _Driver(AsyncIterator[T], Generic[_Read, A, B, T]):
    def __init__(
        self,
        run: Run[A, B],
        source: AsyncIterable[_Read],
        as_chunk: Callable[[_Read], Sequence[A]],
        as_results: Callable[[Sequence[B]], Iterable[T]],
    ) -> None:
        self._run, self._source = run, aiter(source)
        self._as_chunk, self._as_results = as_chunk, as_results
        self._ready: deque[T] = deque()

    async def __anext__(self) -> T:
        run = self._run
        while not self._ready:
            if block := run.pull():
                self._ready += self._as_results(block)
            elif run.over:
                raise StopAsyncIteration
            else:
                try:
                    read = await anext(self._source)
                except StopAsyncIteration:
                    run.end()
                except BaseException as error:
                    run.source_failed(self._source, error)
                    raise
                else:
                    run.push(self._as_chunk(read))
        return self._ready.popleft()

    async def aclose(self) -> None:
        self._ready.clear()
        self._run.close()


def astream(
    law: Processor[A, B], items: AsyncIterable[A], *, patience: int | None = None
) -> AsyncOutputs[B]:
    """`stream` over an async iterable, under any event loop.

    After a cancelled read, iteration goes on with nothing lost if the source survives. An async
    generator does not, and then every later read raises `TruncatedError`.
    """
    run = Run(patient_stage_of(converter_of(law), Pace(1), patience))
    return _Driver(run, items, lambda item: (item,), lambda block: block)


def astream_chunks(
    law: Processor[A, B], chunks: AsyncIterable[Sequence[A]], *, patience: int | None = None
) -> AsyncOutputs[Sequence[B]]:
    """`stream_chunks` over an async iterable, under any event loop. See `astream`."""

    def batch(block: Sequence[B]) -> tuple[Sequence[B]]:
        return (list(block),)

    run = Run(patient_stage_of(converter_of(law), Pace(), patience))
    return _Driver(run, chunks, lambda chunk: chunk, batch)
