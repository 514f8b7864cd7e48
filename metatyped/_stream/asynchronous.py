"""The streaming algorithm over async iterables. It awaits nothing but its source."""

from __future__ import annotations

from collections import deque
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Sequence
from typing import Generic, Protocol, TypeVar, overload

from metatyped._core.evidence.seal import converter_of, label_of
from metatyped._core.evidence.witness import Processor
from metatyped._stream.first_item import first_item_check
from metatyped._stream.joining import Into, check_into
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import OVER, PushedRun, two_readers
from metatyped._stream.sources import Driver, Source
from metatyped._stream.stage import Pace
from metatyped._support.chunks import is_chunk, not_a_chunk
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

    Unlike a generator, it survives a cancellation, and an error in its source.
    """

    def __aiter__(self) -> AsyncIterator[T_co]: ...

    async def __anext__(self) -> T_co: ...

    async def aclose(self) -> None:
        """Stop without flushing. The source is the caller's to close."""


class _AsyncDriver(Driver, AsyncIterator[T], Generic[_Read, A, B, T]):
    """The async iterator that `astream` and `astream_chunks` return.

    It takes outputs from `run`. When there are none, it awaits `source` for more input.
    """

    def __init__(
        self,
        run: PushedRun[A, B],
        source: AsyncIterable[_Read],
        as_chunk: Callable[[_Read], Sequence[A]],
        pull: Callable[[], Iterable[T]],
    ) -> None:
        """`pull` takes a block of outputs from `run`, and returns what to yield for it, if any."""
        self._run = run
        self._reads = aiter(source)
        self._source = Source(self._reads)
        self._as_chunk = as_chunk
        self._pull = pull
        self._ready: deque[T] = deque()
        self._is_waiting = False

    async def __anext__(self) -> T:  # noqa: C901 (a hot loop, in one `try`: see `run.py`)
        if self._is_waiting:
            raise two_readers()
        run = self._run
        ready = self._ready
        harmless: BaseException | None = None  # an error after which the run can go on
        try:
            while not ready:
                ready += self._pull()
                if ready or run.state is OVER:
                    break
                try:
                    self._is_waiting = True
                    read = await anext(self._reads)
                except StopAsyncIteration:
                    self._source.require_whole()
                    run.end()
                except BaseException as error:
                    harmless = error if self._source.survives(error) else None
                    raise
                else:
                    self._source.recover()
                    chunk = self._as_chunk(read)
                    if not is_chunk(chunk):
                        harmless = not_a_chunk(chunk)
                        raise harmless
                    run.push(chunk)
                    del read, chunk  # free the input while waiting for more
                self._is_waiting = False
            if ready:
                return ready.popleft()
        except BaseException as error:
            self._is_waiting = False
            if error is not harmless:
                ready.clear()
                run.fail_unless_misused(error)
            raise
        raise StopAsyncIteration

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
    converter = converter_of(law)
    check = first_item_check(converter, label_of(law), "astream")

    def as_chunk(item: A) -> tuple[A]:
        nonlocal check
        if check is not None:
            check(item)
            check = None
        return (item,)

    run = PushedRun(patient_stage_of(converter, Pace(1), patience))
    return _AsyncDriver(run, items, as_chunk, run.pull)


@overload
def astream_chunks(
    law: Processor[A, B],
    chunks: AsyncIterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: None = None,
) -> AsyncOutputs[Sequence[B]]: ...
@overload
def astream_chunks(
    law: Processor[A, str],
    chunks: AsyncIterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: type[str],
) -> AsyncOutputs[str]: ...
@overload
def astream_chunks(
    law: Processor[A, int | bytes],
    chunks: AsyncIterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: type[bytes],
) -> AsyncOutputs[bytes]: ...
def astream_chunks(
    law: Processor[A, object],
    chunks: AsyncIterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: Into | None = None,
) -> AsyncOutputs[Sequence[object]]:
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
        into: `str` or `bytes`, to get each batch joined, as in `stream_chunks`.

    Returns:
        The outputs in batches, which are never empty: lists, or strings of the type `into`.

    Raises:
        MisuseError: From a read that starts while another is waiting. The first goes on.
        StalledError: From a read, once `patience` has run out.
    """
    check_into(into)
    run = PushedRun(patient_stage_of(converter_of(law), Pace(), patience))

    def one_batch() -> list[Sequence[object]]:
        batch = list(run.pull()) if into is None else run.pull_text(into)
        return [batch] if batch else []

    return _AsyncDriver(run, chunks, lambda chunk: chunk, one_batch)
