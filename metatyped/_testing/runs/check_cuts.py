"""`check_cuts`: trying a converter that knows nothing of this library under many cuttings."""

from __future__ import annotations

from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Iterator, Sequence
from functools import partial
from inspect import iscoroutinefunction
from random import Random
from typing import cast, overload

from metatyped._support.chunks import immutable_copy
from metatyped._support.errors import InconclusiveError
from metatyped._support.show import show, show_error
from metatyped._support.variables import B
from metatyped._testing.runs.adapter import TURNS, Adapter, Chunk
from metatyped._testing.runs.cuttings import Cutting, in_type_of
from metatyped._testing.runs.grown import edit_families, share_of
from metatyped._testing.runs.inputs import whole_inputs
from metatyped._testing.runs.literals import constants_in
from metatyped._testing.runs.oracle import consult, hold_to
from metatyped._testing.runs.results import Result
from metatyped._testing.runs.runs import function_name, warn_of_nothing_compared
from metatyped._testing.runs.stalls import check_patience
from metatyped._testing.runs.trials import Trials

# Errors that suggest a wrong call. Any other may be the converter's way to refuse its input.
_MISUSES = TypeError, AttributeError, NameError, RuntimeError, ImportError

_BUDGET = 120_000  # chunks to feed for each kind of edit, shared between the examples
_BUDGET_WITH_PAUSES = _BUDGET // (2 * TURNS)  # a turn of the loop costs about as much as two chunks


@overload
def check_cuts(
    convert: Callable[[Iterator[Chunk]], Iterable[B]],
    *,
    examples: Iterable[Chunk],
    combine: Callable[[list[B]], object] = list,
    expected: Callable[[Chunk], object] | None = None,
    seed: int = 0,
    grow: bool = False,
    empty: bool = False,
    patience: int | None = None,
) -> None: ...
@overload
def check_cuts(
    convert: Callable[[AsyncIterator[Chunk]], AsyncIterable[B]],
    *,
    examples: Iterable[Chunk],
    combine: Callable[[list[B]], object] = list,
    expected: Callable[[Chunk], object] | None = None,
    seed: int = 0,
    grow: bool = False,
    empty: bool = False,
    patience: int | None = None,
) -> None: ...
def check_cuts(
    convert: Callable[[Iterator[Chunk]], Iterable[B]]
    | Callable[[AsyncIterator[Chunk]], AsyncIterable[B]],
    *,
    examples: Iterable[Chunk],
    combine: Callable[[list[B]], object] = list,
    expected: Callable[[Chunk], object] | None = None,
    seed: int = 0,
    grow: bool = False,
    empty: bool = False,
    patience: int | None = None,
) -> None:
    r"""Test that a converter you already have gives one result however its input is cut.

    >>> import codecs
    >>> def text(chunks): return codecs.iterdecode(chunks, "utf-8")
    >>> check_cuts(text, examples=["né\n".encode()], combine="".join, expected=bytes.decode)

    Where a whole example raises, every cutting must raise the same type. If every example raises
    and there is no `expected`, it warns that nothing was compared. It makes no evidence.

    Args:
        convert: A function from an iterator of chunks to its outputs; or an async generator
            function over an async iterator of chunks. That runs under asyncio, both with every
            chunk ready at once and with the event loop running between chunks.
        examples: Whole inputs. Chunks of a `str`, `bytes`, `bytearray` or `tuple` have that type.
            Those of a `memoryview` are `bytes`, and those of any other sequence are lists.
        combine: Turns the list of outputs into what is compared, as `"".join` does.
        expected: From an example, what its outputs must combine into. It raises `ValueError` for
            one that must be refused.
        seed: Varies the cuttings and the grown inputs that are chosen at random.
        grow: Also cut inputs grown from the examples, with common tokens and the literals and
            patterns of `convert`'s own code put in. It takes a few seconds, and longer if async.
            An input that raises whole must raise under every cutting, but any error will do.
            `expected` is not asked about them. Many are malformed, which can crash a parser that
            is written in C.
        empty: Also put in empty chunks, in grown inputs too. Otherwise no chunk is empty.
        patience: Also refuse a converter that reads so many items of an example in a row, one at
            a time, and gives no output. An empty piece of text is no output.

    Raises:
        LawViolationError: A trial failed. The report has a shrunk input, and names the trial.
        InconclusiveError: Every example raised an error that suggests a wrong call, such as a
            `TypeError`.
        TypeError: `examples` is not a list of sequences, or `convert` is a coroutine function.
        ValueError: There are no examples, or `patience` is less than 1.
    """
    name = function_name(convert)
    inputs = whole_inputs(examples)
    _check_arguments(convert, inputs, patience)
    random = Random(seed)
    with Adapter(convert) as adapter:
        trials_of = partial(_trials_of, name, adapter, combine, random)
        all_trials = []
        for example in inputs:
            trials = trials_of(example, pauses=False)
            trials.cuts()
            all_trials.append(trials)
        errors = [trials.at_once.error for trials in all_trials if trials.at_once.error is not None]
        if len(errors) == len(inputs):
            _check_not_misused(name, errors)
            if expected is None:
                warn_of_nothing_compared(name, errors[0])
        for example, trials in zip(inputs, all_trials, strict=True):
            if expected is not None:
                _check_expected(name, trials.example, consult(expected, example), trials.at_once)
            if empty:
                trials.empty_chunks()
            if patience is not None:
                feed = partial(_feed, adapter, example, adapter.uses_asyncio)
                check_patience(name, feed, trials.example, patience)
        paused = [trials_of(example, pauses=True) for example in inputs if adapter.uses_asyncio]
        for trials in paused:
            trials.cuts_within(_BUDGET_WITH_PAUSES)
        if grow:
            _grow(convert, all_trials, _BUDGET, random, empty=empty)
            _grow(convert, paused, _BUDGET_WITH_PAUSES, random, empty=empty)


def _trials_of(
    name: str,
    adapter: Adapter[Chunk, B],
    combine: Callable[[list[B]], object],
    random: Random,
    example: Chunk,
    *,
    pauses: bool,
) -> Trials:
    """The trials on one example. With `pauses`, the event loop runs before each chunk."""
    run = partial(_run, partial(_feed, adapter, example, pauses), combine)
    condition = ", with the event loop running between chunks" if pauses else ""
    combines = combine is not list
    return Trials(name, run, _whole(example), random, combines=combines, condition=condition)


def _grow(
    convert: object, all_trials: Sequence[Trials], budget: int, random: Random, *, empty: bool
) -> None:
    """Try every family of edits on each example."""
    if not all_trials:
        return
    constants = constants_in([convert])
    examples = [trials.example for trials in all_trials]
    for trials in all_trials:
        families = edit_families(constants, trials.example, examples, random)
        trials.growth(families, share_of(budget, len(examples)), empty=empty)


def _check_arguments(convert: object, inputs: Sequence[object], patience: int | None) -> None:
    if not inputs:
        raise ValueError("examples is empty: give some whole inputs")
    if iscoroutinefunction(convert):
        raise TypeError(f"{function_name(convert)} never yields: give an async generator function")
    if patience is not None and patience < 1:
        raise ValueError(f"patience is a number of items, at least 1, not {show(patience)}")


def _whole(example: Sequence[object]) -> Sequence[object]:
    """The example as a `str`, `bytes`, a tuple or a list."""
    if isinstance(example, memoryview):
        return immutable_copy(example)
    return in_type_of(example, example)


def _feed(
    adapter: Adapter[Chunk, B],
    example: Chunk,
    pauses: bool,
    chunks: Iterator[Sequence[object]],
    receive: Callable[[B], None],
) -> None:
    """Run the converter on chunks of this example, or of an input that was made from it."""
    if isinstance(example, bytearray):
        chunks = (bytearray(chunk) if isinstance(chunk, bytes) else chunk for chunk in chunks)
    # mypy takes our word: the chunks have the type of their example, apart from the exceptions that
    # `check_cuts` documents under `examples`.
    adapter.run(cast("Iterator[Chunk]", chunks), receive, pauses=pauses)


def _run(
    feed: Callable[[Iterator[Sequence[object]], Callable[[B], None]], None],
    combine: Callable[[list[B]], object],
    cutting: Cutting[object],
) -> Result:
    """What is compared: the combined outputs of a run, or else only its error."""
    outputs: list[B] = []
    try:
        feed(iter(cutting.chunks()), outputs.append)
        return Result(combine(outputs))
    except Exception as error:
        return Result(None, error)


def _check_not_misused(name: str, errors: Sequence[Exception]) -> None:
    if all(type(error) in _MISUSES for error in errors):
        raise InconclusiveError(
            f"{name} fails on every example, so no outputs were compared: {show_error(errors[0])}"
        ) from errors[0]


def _check_expected(name: str, whole: Sequence[object], wanted: Result, found: Result) -> None:
    """Raise unless `found` is the `wanted` result.

    If an error is wanted, any error will do, since other libraries reject input in their own ways.
    """
    if wanted.error is None or found.error is None:
        hold_to(name, whole, wanted, found)
