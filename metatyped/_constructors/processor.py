"""The smart constructor of processors."""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from inspect import iscoroutinefunction
from typing import Any, overload

from metatyped._constructors.capture import private_copy
from metatyped._core.evidence.label import Label, PieceKind
from metatyped._core.evidence.seal import seal
from metatyped._core.evidence.witness import Processor
from metatyped._core.specs.converters import Converter, ItemProcessor
from metatyped._stream.reader import Reader
from metatyped._stream.reader_stage import ReaderProcessor
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.chunks import as_chunk, immutable_copy, kind_of
from metatyped._support.limits import LIMIT, check_limit
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import A, B, C
from metatyped._testing.runs.inputs import function_name, whole_inputs
from metatyped._testing.runs.oracle import consult, warn_of_nothing_compared
from metatyped._testing.runs.processors import try_processor


@overload
def check_processor(
    function: Callable[[Reader[str]], AsyncIterator[B]],
    *,
    examples: Iterable[str],
    expected: Callable[[str], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
    grow: bool = False,
) -> Processor[str, B]: ...
@overload
def check_processor(
    function: Callable[[Reader[bytes]], AsyncIterator[B]],
    *,
    examples: Iterable[bytes],
    expected: Callable[[bytes], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
    grow: bool = False,
) -> Processor[int, B]: ...
@overload
def check_processor(
    function: Callable[[AsyncIterator[A]], AsyncIterator[B]],
    *,
    examples: Iterable[Sequence[A]],
    expected: Callable[[Sequence[A]], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
    grow: bool = False,
) -> Processor[A, B]: ...
def check_processor(
    function: Callable[[Reader[str]], AsyncIterator[B]]
    | Callable[[Reader[bytes]], AsyncIterator[B]]
    | Callable[[AsyncIterator[A]], AsyncIterator[B]],
    *,
    examples: Iterable[C],
    expected: Callable[[C], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
    grow: bool = False,
) -> Processor[str, B] | Processor[int, B] | Processor[A, B]:
    r"""Test a stream processor, and return evidence that the drivers and `|` take.

    >>> from metatyped import stream_chunks
    >>> async def chunks(r):
    ...     while size := int(await r.until(b"\r\n"), 16):
    ...         yield await r.take(size)
    ...         await r.take(2)
    >>> body = check_processor(chunks, examples=[b"2\r\nhi\r\n0\r\n"])
    >>> list(stream_chunks(body, [b"3\r", b"\nab", b"c\r\n0\r\n"]))
    [[b'abc']]

    No read shows a cut, so the check is for what is left: hidden state, a crash on truncated input,
    a foreign `await`, and an output that changes after it was yielded. It warns if every example is
    refused before any output and there is no `expected`, since nothing was then compared. If the
    errors are all the reader's own, such as `TruncatedError`, only the evidence's `repr` says so.

    A bound method runs on a copy of its object, made by this call, and each run gets a fresh copy
    of that. So a later change to the object reaches no run, and a run changes nothing in the
    object. Pass settings with `functools.partial`, and check again for other settings:

    >>> from functools import partial
    >>> async def frames(r, width):
    ...     while not await r.at_end():
    ...         yield await r.take(width)
    >>> pairs = check_processor(partial(frames, width=2), examples=[b"abcd"])
    >>> list(stream_chunks(pairs, [b"wxyz"]))
    [[b'wx', b'yz']]

    Args:
        function: An async generator function. With `str` or `bytes` examples it gets a `Reader`;
            with other sequences, an async iterator of the items.
        examples: Whole inputs, all of one kind. A `bytearray` or a `memoryview` counts as `bytes`.
        expected: From an example, the outputs that it must have. If it gives text, any pieces of
            that text will do. It raises `ValueError` for an example that must be refused.
        limit: How many items one read of the `Reader` may buffer. `1e6` and `math.inf` work too.
        seed: Varies the cuttings and the grown inputs that are chosen at random.
        grow: Also try inputs grown from the examples, with common tokens and the literals and
            patterns of `function`'s own code put in. It takes a few seconds, so use it in a test.
            `expected` is not asked about them. Many are malformed, which can crash a parser that
            is written in C.

    Returns:
        Evidence of grade `Tested`, about a private copy of `function`.

    Raises:
        LawViolationError: The check found a fault. The report has a shrunk input.
        TypeError: `examples` is not a list of sequences, or `function` never yields or cannot be
            copied.
        ValueError: There are no examples, their kinds differ, or `limit` is negative.
    """
    name = function_name(function)
    inputs = whole_inputs(examples)
    wholes = [as_chunk(kind_of(example), immutable_copy(example)) for example in inputs]
    kinds = {kind_of(whole) for whole in wholes}
    if len(kinds) != 1:
        raise ValueError("give some examples: all str, all bytes, or all other sequences")
    limit = check_limit(limit)
    if iscoroutinefunction(function):
        raise TypeError(f"{name} never yields: a processor is an async generator function")
    (kind,) = kinds
    # mypy takes our word: the overloads tie the argument of `function` to the type of the examples,
    # and the code below branches on that type.
    own: Callable[[Any], AsyncIterator[B]] = private_copy(function)
    processor: Converter[Any, B]  # mypy takes our word: as for `own`.
    if kind is str:
        processor = ReaderProcessor(own, TEXT, limit)
    elif kind is bytes:
        processor = ReaderProcessor(own, BINARY, limit)
    else:
        processor = ItemProcessor(own)
    wanted = None if expected is None else (consult(expected, example) for example in inputs)
    with ShortTraceback():
        summary = try_processor(name, processor, wholes, wanted, seed, grow=grow)
    if expected is None and summary.refusals:
        warn_of_nothing_compared(name, summary.refusals[0])
    pieces = PieceKind.PLAIN if summary.gives_pieces else None
    return seal(processor, Label("processor", name, summary.finding, takes=kind, pieces=pieces))
