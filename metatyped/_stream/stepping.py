"""A processor as a stage. No event loop is involved: its coroutine is stepped here."""

from __future__ import annotations

import sys
from collections.abc import (
    AsyncGenerator,
    Callable,
    Coroutine,
    Generator,
    Iterator,
    Sequence,
)
from contextlib import suppress
from enum import Enum, auto
from types import coroutine
from typing import Generic

from metatyped._specs.converters import Routine
from metatyped._stream.reader import Items, Reader
from metatyped._stream.stage import Blocks, Pace, Stage
from metatyped._support.chunks import concatenated, not_a_letter, packed, same_items, spelled
from metatyped._support.errors import LimitError, MetatypedError
from metatyped._support.show import show
from metatyped._support.variables import A, B, T

_ONLY_THE_READER = "a processor may await only its reader, and helpers that await only that"
_NO_HOOKS = None, None
_NO_LOOP = "no running event loop", "must be called from async context"  # say asyncio and trio
_EXITS = 100


class _ForeignAwaitError(MetatypedError, TypeError):
    pass


class _Signal(Enum):
    """Why the coroutine has stopped."""

    STARVED = auto()
    FULL = auto()
    RETURNED = auto()


_STARVED, _FULL, _RETURNED = _Signal


class _Inlet(Generic[T]):
    """Where a chunk is left for the coroutine."""

    def __init__(self, empty: T) -> None:
        self.chunk = self.empty = empty
        self.ended, self.exits = False, 0
        """Once the run is dropped, so many reads raise. A bare `except` could go on for ever."""

    @coroutine
    def wait(self, why: _Signal = _STARVED) -> Generator[_Signal, None, T]:
        if not (self.ended and why is _STARVED):
            yield why
        if self.exits:
            self.exits -= 1
            self.ended = self.exits > 0
            raise GeneratorExit  # from the innermost read, so that every `finally` runs in turn
        return self.empty if self.ended else self.chunk


def _step(pump: Coroutine[object, None, None]) -> object:
    # With the hooks of asyncio or trio in place, they would adopt the processor's generators, warn
    # of those that are dropped, and close the rest when their loop ends.
    if (hooks := sys.get_asyncgen_hooks()) != _NO_HOOKS:
        sys.set_asyncgen_hooks(*_NO_HOOKS)
    try:
        return pump.send(None)
    except StopIteration:
        return _RETURNED
    except RecursionError as error:
        raise LimitError("the input is nested more deeply than Python's recursion limit") from error
    except RuntimeError as error:
        if str(error) in _NO_LOOP:
            raise _ForeignAwaitError(f"{_ONLY_THE_READER}: it has no event loop") from error
        raise
    finally:
        if hooks != _NO_HOOKS:
            sys.set_asyncgen_hooks(*hooks)


async def _pump(
    routine: Routine[A, B], source: object, inlet: _Inlet[T], batch: list[B], pace: Pace
) -> None:
    outputs = routine.function(source.each() if isinstance(source, Items) else source)
    try:
        async for output in outputs:
            batch.append(output)
            if len(batch) >= pace.most:
                await inlet.wait(_FULL)
    finally:
        if isinstance(outputs, AsyncGenerator):
            await outputs.aclose()


def _source(
    routine: Routine[A, B], inlet: _Inlet[Sequence[A]]
) -> Reader[str] | Reader[bytes] | Items[A]:
    # No checker can see that the chunks are packed to the kind of the empty one.
    reader: Callable[..., Reader[str] | Reader[bytes]] = Reader
    if routine.kind is list:
        return Items(inlet.wait)
    return reader(inlet.wait, inlet.empty, routine.limit)


class Stepping(Stage[A, B]):
    def __init__(self, routine: Routine[A, B], pace: Pace) -> None:
        self._routine, self._pace = routine, pace
        self._inlet: _Inlet[Sequence[A]] = _Inlet(packed(routine.kind, ()))
        self._source = _source(routine, self._inlet)

    def progress(self) -> list[int]:
        return [self._source._dropped + self._source._at]

    def unread(self) -> Sequence[A]:
        return concatenated([same_items(self._source._text[self._source._at :]), self.left])

    def blocks(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        inlet, batch = self._inlet, list[B]()
        pump = _pump(self._routine, self._source, inlet, batch, self._pace)
        chunks = chunks if self._routine.kind is list else self._texts(chunks)
        signal: object = None
        try:
            while signal is not _RETURNED:
                try:
                    signal = _step(pump)
                    if type(signal) is not _Signal:
                        raise _ForeignAwaitError(f"{_ONLY_THE_READER}: it waits for {show(signal)}")
                except Exception:
                    yield from [batch] * bool(batch)
                    raise
                if batch:
                    yield batch.copy()
                    batch.clear()
                if signal is _STARVED:
                    for inlet.chunk in chunks:
                        if inlet.chunk:
                            break
                        yield ()
                    else:
                        inlet.ended = True
            self.finished = True
        finally:
            inlet.ended, inlet.exits = True, _EXITS
            # How far it had run ahead depends on cuts, so an error from here on must not show.
            with suppress(GeneratorExit, Exception):
                if type(signal) is _Signal:
                    _step(pump)
                pump.close()

    def _texts(self, chunks: Iterator[Sequence[A]]) -> Iterator[Sequence[A]]:
        """Chunks of the reader's own type. What comes before a wrong item is still read."""
        kind = self._routine.kind
        for chunk in chunks:
            if type(chunk) is not kind:
                chunk, self.left = spelled(kind, chunk)
            self.position += len(chunk)
            if chunk or not self.left:
                yield chunk
            if self.left:
                raise not_a_letter(kind, self.left[0], self.position)
