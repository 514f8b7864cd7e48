"""The smart constructor of processors. It is here because it has to run them."""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from inspect import iscoroutinefunction
from itertools import islice
from operator import index
from random import Random
from typing import Any, Never, overload

from metatyped._evidence.capture import private_copy
from metatyped._evidence.label import Label
from metatyped._evidence.seal import Witness, seal
from metatyped._evidence.witness import Processor, Tested
from metatyped._laws.finding import Finding
from metatyped._laws.law import REFUSALS
from metatyped._search.cuttings import Cutting, shrunk
from metatyped._search.pool import whole_inputs
from metatyped._search.results import Result, collect, consult, hold_outputs_to, run_violation
from metatyped._search.runs import Run, check_cuttings, check_repeatable, name_of
from metatyped._specs.anatomy import fingerprint
from metatyped._specs.converters import Converter, ItemProcessor
from metatyped._specs.copies import snapshot
from metatyped._stream.reader import Reader
from metatyped._stream.reader_stage import ReaderProcessor
from metatyped._stream.stage import PAUSE, Pace
from metatyped._stream.stages import stage_of
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.chunks import as_chunk, kind_of
from metatyped._support.limits import LIMIT, check_limit
from metatyped._support.variables import A, B

_PAIRED = 24  # items: no read shows a cut, so pairs of them have little to tell
_WATCHED = 200  # outputs
_TRUNCATED_ITEMS = 20_000_000  # in all the truncations of one example


def _outputs(
    processor: Converter[A, B], chunks: list[Sequence[A]], pace: Pace
) -> Generator[B, None, None]:
    with closing(stage_of(processor, pace).blocks(iter(chunks))) as blocks:
        for block in blocks:
            assert block is not PAUSE  # all the input is there
            yield from block


def _run(processor: Converter[A, B], cutting: Cutting[A], most: int | None = None) -> Result:
    most = most or 200 + 16 * len(cutting.whole)  # since it may never stop
    with closing(_outputs(processor, cutting.chunks(), Pace(min(most, 64)))) as outputs:
        return collect(outputs, most)


def _check_total(subject: str, run: Run[A], whole: Sequence[A]) -> None:
    if not (result := run(Cutting(whole))).crashed:
        return
    kind = type(result.error)
    small = shrunk(Cutting(whole), lambda cutting: type(run(cutting).error) is kind)
    note = "It crashes on this input. To refuse input on purpose, raise a ValueError."
    raise run_violation(subject, "the totality of a processor", small, {"result": run(small)}, note)


def _check_outputs_stay(subject: str, processor: Converter[A, B], whole: Sequence[A]) -> None:
    """A chunked driver lets a processor run on before its outputs are seen."""
    given: list[tuple[B, list[object]]] = []
    outputs = _outputs(processor, Cutting(whole).chunks(), Pace(1))
    with closing(outputs), suppress(*REFUSALS):
        given.extend((output, fingerprint(output)) for output in islice(outputs, _WATCHED))
    if changed := [output for output, mark in given if fingerprint(output) != mark]:
        note = "It changes an output after it has yielded it. Yield a copy, or start a new one."
        labelled = {"in the end": Result(changed[0])}
        raise run_violation(subject, "the independence of outputs", Cutting(whole), labelled, note)


def _truncations(whole: Sequence[A], random: Random) -> list[int]:
    """Every length, unless that would take too long."""
    count = min(len(whole), 8 + _TRUNCATED_ITEMS // (len(whole) + 1))
    return sorted(random.sample(range(len(whole)), count))


@overload
def check_processor(
    function: Callable[[Reader[str]], AsyncIterator[B]],
    *,
    examples: Iterable[str],
    expected: Callable[[str], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
) -> Processor[str, B]: ...
@overload
def check_processor(
    function: Callable[[Reader[bytes]], AsyncIterator[B]],
    *,
    examples: Iterable[bytes],
    expected: Callable[[bytes], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
) -> Processor[int, B]: ...
@overload
def check_processor(
    function: Callable[[AsyncIterator[A]], AsyncIterator[B]],
    *,
    examples: Iterable[Sequence[A]],
    expected: Callable[[Sequence[A]], Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
) -> Processor[A, B]: ...
def check_processor(
    # Trusted: the overloads match the function to the kind of the examples, which decides below.
    function: Callable[[Any], AsyncIterator[B]],
    *,
    examples: Iterable[Sequence[object]],
    expected: Callable[..., Iterable[object]] | None = None,
    limit: int = LIMIT,
    seed: int = 0,
) -> Processor[Never, B]:
    r"""Test a stream processor, and return evidence that the drivers and `|` take.

    >>> from metatyped import stream_chunks
    >>> async def chunks(r):
    ...     while size := int(await r.until(b"\r\n"), 16):
    ...         yield await r.take(size)
    ...         await r.take(2)
    >>> body = check_processor(chunks, examples=[b"2\r\nhi\r\n0\r\n"])
    >>> list(stream_chunks(body, [b"3\r", b"\nab", b"c\r\n0\r\n"]))
    [[b'abc']]

    `function` is an async generator function. With `str` or `bytes` examples it gets a `Reader`,
    whose reads are bounded by `limit`; with other sequences, an async iterator of the items. No
    read shows a cut, so the check is for what is left: hidden state, a crash on truncated input, a
    foreign `await`, and outputs other than `expected(example)`.

    Raises `LawViolationError`, with a shrunk input.
    """
    name, inputs, random = name_of(function), whole_inputs(examples), Random(seed)
    if len(kinds := set(map(kind_of, inputs))) != 1:
        raise ValueError("give some examples: all str, all bytes, or all other sequences")
    limit = check_limit(index(limit))
    if iscoroutinefunction(function):
        raise TypeError(f"{name} never yields: a processor is an async generator function")
    kind = kinds.pop()
    processor: Converter[Any, B]
    if kind is str:
        processor = ReaderProcessor(private_copy(function), TEXT, limit)
    elif kind is bytes:
        processor = ReaderProcessor(private_copy(function), BINARY, limit)
    else:
        processor = ItemProcessor(private_copy(function))
    run, sampled = partial(_run, snapshot(processor)), False
    wholes = [as_chunk(kind, example) for example in inputs]
    firsts = [_run(snapshot(processor), Cutting(whole)) for whole in wholes]
    for whole, first in zip(wholes, firsts, strict=True):
        _check_total(name, run, whole)
        _check_outputs_stay(name, snapshot(processor), whole)
        check_repeatable(name, whole, first, check_cuttings(name, run, whole, random, _PAIRED))
        for length in (lengths := _truncations(whole, random)):
            _check_total(name, run, whole[:length])
        sampled |= len(lengths) < len(whole)
    for example, whole, first in zip(inputs, wholes, firsts, strict=True):
        check_repeatable(name, whole, first, run(Cutting(whole)))
        if expected is not None:
            hold_outputs_to(name, whole, consult(expected, example), partial(run, Cutting(whole)))
    tried = f"{len(inputs):,} example{'s' * (len(inputs) > 1)}, cut and truncated"
    finding = Finding("Tested", f"on {tried}{' by sample' * sampled}, seed {seed}")
    if not any(first.value for first in firsts):
        finding = finding.but("no example gave an output")
    witness: Witness[Converter[Never, B], object, object, Tested]
    witness = seal(processor, Label("processor", name, finding, takes=kind))
    return witness
