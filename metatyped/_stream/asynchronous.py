"""The streaming algorithm over async iterables. It awaits nothing but its source."""

from collections import deque
from collections.abc import AsyncGenerator, AsyncIterable, AsyncIterator, Callable, Sequence
from typing import Generic, TypeVar

from metatyped._evidence.witness import Streaming, converter_of
from metatyped._stream.core import Run
from metatyped._variables import A, B, T

_Read = TypeVar("_Read")


class _Driver(AsyncIterator[T], Generic[_Read, A, B, T]):
    """A class, since a generator would be ended by a cancellation, and lose what it holds."""

    def __init__(
        self,
        run: Run[object, A, B],
        source: AsyncIterable[_Read],
        as_chunk: Callable[[_Read], Sequence[A]],
        pull: Callable[[], Sequence[T]],
    ) -> None:
        self._run, self._source, self._as_chunk, self._pull = run, aiter(source), as_chunk, pull
        self._ready: deque[T] = deque()
        self._stopped = False

    async def __anext__(self) -> T:
        while not self._stopped:
            if not self._ready:
                self._ready.extend(self._pull())
            if self._ready:
                return self._ready.popleft()
            if self._run.finished:
                break
            await self._read()
        raise StopAsyncIteration

    async def _read(self) -> None:
        try:
            read = await anext(self._source)
        except StopAsyncIteration:
            self._run.end()
        except BaseException:
            # An interrupted generator is over, and would claim next time that the input is whole.
            self._stopped = isinstance(self._source, AsyncGenerator)
            raise
        else:
            self._run.push(self._as_chunk(read))

    async def aclose(self) -> None:
        """Stop without flushing, as a generator would. The source is the caller's to close."""
        self._stopped = True


def astream(
    law: Streaming[A, B], items: AsyncIterable[A], *, patience: int | None = None
) -> AsyncIterator[B]:
    """`stream` over an async iterable, under any event loop.

    After a cancelled read, iteration goes on with nothing lost if the source survives. An async
    generator does not, and then this ends too, without flushing.
    """
    spec = converter_of(law)
    run = Run(spec, spec.initial, patience)
    return _Driver(run, items, lambda item: (item,), lambda: run.pull(most=1))


def astream_chunks(
    law: Streaming[A, B], chunks: AsyncIterable[Sequence[A]], *, patience: int | None = None
) -> AsyncIterator[Sequence[B]]:
    """`stream_chunks` over an async iterable, under any event loop. See `astream`."""
    spec = converter_of(law)
    run = Run(spec, spec.initial, patience)

    def pull() -> list[Sequence[B]]:
        return [batch] if (batch := run.pull()) else []

    return _Driver(run, chunks, lambda chunk: chunk, pull)
