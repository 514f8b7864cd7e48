"""`check_cuts`: trying a converter that knows nothing of this library under many cuttings."""

from __future__ import annotations

from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from inspect import isasyncgenfunction, iscoroutinefunction
from random import Random
from typing import Generic, TypeVar, overload

from metatyped._search.cuttings import Cutting, like
from metatyped._search.pool import whole_inputs
from metatyped._search.results import Result, consult, hold_to
from metatyped._search.runs import check_cuttings, name_of
from metatyped._support.errors import InconclusiveError
from metatyped._support.show import show_error
from metatyped._support.variables import B, T

Chunk = TypeVar("Chunk", bound=Sequence[object])

_PAIRED = 128  # items in an example of which each pair of cuts is tried
_MISUSES = TypeError, AttributeError, NameError, RuntimeError, ImportError


class _AsyncChunks(Generic[T]):
    def __init__(self, chunks: list[T]) -> None:
        self._chunks = iter(chunks)

    def __aiter__(self) -> AsyncIterator[T]:
        return self

    async def __anext__(self) -> T:
        for chunk in self._chunks:
            return chunk
        raise StopAsyncIteration


class _Chunks(_AsyncChunks[T]):
    """Both kinds of iterator: a lambda does not tell which it wants."""

    def __iter__(self) -> Iterator[T]:
        return self

    def __next__(self) -> T:
        return next(self._chunks)


class _Loop(ExitStack):
    """An asyncio loop, started when first needed. Its own thread lets async tests call us."""

    _gather: Callable[[AsyncIterable[object]], list[object]] | None = None

    def gather(self, outputs: AsyncIterable[object]) -> list[object]:
        if self._gather is None:
            import asyncio
            from concurrent.futures import ThreadPoolExecutor

            async def listed(outputs: AsyncIterable[object]) -> list[object]:
                return [output async for output in outputs]

            thread, runner = self.enter_context(ThreadPoolExecutor(1)), asyncio.Runner()
            self.callback(lambda: thread.submit(runner.close).result())
            self._gather = lambda outputs: thread.submit(runner.run, listed(outputs)).result()
        return self._gather(outputs)


@overload
def check_cuts(
    convert: Callable[[Iterator[Chunk]], Iterable[B]],
    *,
    examples: Iterable[Chunk],
    combine: Callable[[list[B]], object] = list,
    expected: Callable[[Chunk], object] | None = None,
    seed: int = 0,
) -> None: ...
@overload
def check_cuts(
    convert: Callable[[AsyncIterator[Chunk]], AsyncIterable[B]],
    *,
    examples: Iterable[Chunk],
    combine: Callable[[list[B]], object] = list,
    expected: Callable[[Chunk], object] | None = None,
    seed: int = 0,
) -> None: ...
def check_cuts(
    convert: Callable[..., Iterable[object] | AsyncIterable[object]],
    *,
    examples: Iterable[Sequence[object]],
    combine: Callable[..., object] = list,
    expected: Callable[..., object] | None = None,
    seed: int = 0,
) -> None:
    r"""Test that a converter you already have gives one result however its input is cut.

    >>> import codecs
    >>> def text(chunks): return codecs.iterdecode(chunks, "utf-8")
    >>> check_cuts(text, examples=["né\n".encode()], combine="".join, expected=bytes.decode)

    `convert` takes an iterator of chunks, none of them empty, and gives its outputs; or it is an
    async generator function over an async iterator, and runs under asyncio. `combine` turns the
    list of outputs into what is compared, and `expected(example)` is compared with that. Where the
    whole input raises, every cutting must raise the same type.

    Raises `LawViolationError`, with a shrunk input and its cuts. It makes no evidence.
    """
    if not (inputs := whole_inputs(examples)):
        raise ValueError("examples is empty: give some whole inputs")
    if iscoroutinefunction(convert):
        raise TypeError(f"{name_of(convert)} never yields: give an async generator function")
    name, random = name_of(convert), Random(seed)
    source = _AsyncChunks if isasyncgenfunction(convert) else _Chunks
    with _Loop() as loop:

        def run(cutting: Cutting[object]) -> Result:
            try:
                outputs = convert(source(cutting.chunks()))
                found = loop.gather(outputs) if isinstance(outputs, AsyncIterable) else [*outputs]
                return Result(combine(found))
            except Exception as error:
                return Result(None, error)

        wholes = [like(example, example) for example in inputs]
        results = [check_cuttings(name, run, whole, random, _PAIRED) for whole in wholes]
    if all(type(result.error) in _MISUSES for result in results) and (error := results[0].error):
        raise InconclusiveError(
            f"{name} fails on every example, so no outputs were compared: {show_error(error)}"
        ) from error
    if expected is not None:
        for example, whole, found in zip(inputs, wholes, results, strict=True):
            wanted = consult(expected, example)
            if wanted.error is None or found.error is None:  # others refuse in their own ways
                hold_to(name, whole, wanted, found)
