"""The streaming algorithm over async iterables. It awaits nothing but its source."""

from collections import deque
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Sequence
from typing import Generic, Protocol, TypeVar

from metatyped._evidence.seal import converter_of
from metatyped._evidence.witness import Processor
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import Run, two_readers
from metatyped._stream.sources import Driver, SourceHealth
from metatyped._stream.stage import Pace
from metatyped._support.variables import A, B, T, T_co

_Read = TypeVar("_Read")  # what the source gives: an item, or a chunk


class AsyncOutputs(Protocol[T_co]):
    """What `astream` and `astream_chunks` return: an async iterator that can be closed.

    >>> import asyncio
    >>> from metatyped.catalog import lines
    >>> async def source():
    ...     yield "a\\nb"
    >>> async def first(outputs: AsyncOutputs[object]) -> object:
    ...     try:
    ...         return await anext(outputs)
    ...     finally:
    ...         await outputs.aclose()
    >>> asyncio.run(first(astream_chunks(lines(), source())))
    ['a']

    Unlike a generator, it outlives a cancellation, and an error in its source.
    """

    def __aiter__(self) -> AsyncIterator[T_co]: ...

    async def __anext__(self) -> T_co: ...

    async def aclose(self) -> None:
        """Stop without flushing. The source is the caller's to close."""


class _AsyncDriver(Driver, AsyncIterator[T], Generic[_Read, A, B, T]):
    """Pulls from a run, and when that has nothing, awaits the source and pushes what it gives."""

    def __init__(
        self,
        run: Run[A, B],
        source: AsyncIterable[_Read],
        as_chunk: Callable[[_Read], Sequence[A]],
        as_results: Callable[[Sequence[B]], Iterable[T]],
    ) -> None:
        self._run = run
        self._source = aiter(source)
        self._health = SourceHealth(self._source)
        self._as_chunk = as_chunk
        self._as_results = as_results
        self._ready: deque[T] = deque()
        self._is_waiting = False

    async def __anext__(self) -> T:
        if self._is_waiting:
            raise two_readers()
        run = self._run
        while not self._ready:
            if block := run.pull():
                self._ready += self._as_results(block)
                break
            if run.over:
                raise StopAsyncIteration
            self._is_waiting = True
            try:
                read = await anext(self._source)
            except StopAsyncIteration:
                self._end()
            except BaseException as error:
                self._health.note(error)
                raise
            else:
                self._health.if_it_ends = None
                run.push(self._as_chunk(read))
            finally:
                self._is_waiting = False
        return self._ready.popleft()

    def _end(self) -> None:
        if self._health.if_it_ends is None:
            self._run.end()
        else:
            self._run.fail(self._health.if_it_ends)

    async def aclose(self) -> None:
        self._ready.clear()
        self._run.close()


def astream(
    law: Processor[A, B], items: AsyncIterable[A], *, patience: int | None = None
) -> AsyncOutputs[B]:
    r"""`stream` over an async iterable, under any event loop.

    >>> import asyncio
    >>> from metatyped.catalog import lines
    >>> async def letters():
    ...     for letter in "a\nb":
    ...         yield letter
    >>> async def main():
    ...     return [line async for line in astream(lines(), letters())]
    >>> asyncio.run(main())
    ['a', 'b']

    After a cancelled read, iteration goes on with nothing lost if the source survives. An async
    generator does not, and then every later read raises `TruncatedError`.

    Args:
        law: Evidence for the converter.
        items: The input. It is never read ahead.
        patience: As in `stream`.

    Returns:
        The outputs, each as soon as it is settled.

    Raises:
        MisuseError: From a read that starts while another is waiting. The first goes on.
        StalledError: From a read, once `patience` has run out.
    """
    run = Run(patient_stage_of(converter_of(law), Pace(1), patience))
    return _AsyncDriver(run, items, lambda item: (item,), lambda block: block)


def astream_chunks(
    law: Processor[A, B], chunks: AsyncIterable[Sequence[A]], *, patience: int | None = None
) -> AsyncOutputs[Sequence[B]]:
    r"""`stream_chunks` over an async iterable, under any event loop.

    >>> import asyncio
    >>> from metatyped.catalog import lines
    >>> async def received():
    ...     yield "a\r"
    ...     yield "\nb"
    >>> async def main():
    ...     return [batch async for batch in astream_chunks(lines(), received())]
    >>> asyncio.run(main())
    [['a'], ['b']]

    A cancelled read is as in `astream`.

    Args:
        law: Evidence for the converter.
        chunks: The input, cut in any way. It is never read ahead.
        patience: As in `stream`.

    Returns:
        The outputs, in lists that are never empty.

    Raises:
        MisuseError: From a read that starts while another is waiting. The first goes on.
        StalledError: From a read, once `patience` has run out.
    """

    def one_batch(block: Sequence[B]) -> list[Sequence[B]]:
        return [list(block)]

    run = Run(patient_stage_of(converter_of(law), Pace(), patience))
    return _AsyncDriver(run, chunks, lambda chunk: chunk, one_batch)
