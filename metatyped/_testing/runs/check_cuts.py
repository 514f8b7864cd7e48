"""`check_cuts`: trying a converter that knows nothing of this library under many cuttings."""

from __future__ import annotations

from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from inspect import iscoroutinefunction
from random import Random
from typing import Generic, cast, overload

from metatyped._support.chunks import immutable_copy
from metatyped._support.errors import InconclusiveError
from metatyped._support.show import show, show_error
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import B
from metatyped._testing.runs.adapter import TURNS, Adapter, Chunk
from metatyped._testing.runs.cuttings import (
    Cutting,
    cut_once,
    cuttings,
    in_type_of,
    small_chunks,
    with_empty_chunks,
)
from metatyped._testing.runs.grown import edit_families, share_of
from metatyped._testing.runs.inputs import function_name, whole_inputs
from metatyped._testing.runs.limits import LimitSearch
from metatyped._testing.runs.literals import CodeConstant, constants_in
from metatyped._testing.runs.oracle import consult, hold_to, warn_of_nothing_compared
from metatyped._testing.runs.results import Result, joined
from metatyped._testing.runs.runner import LenientRunner, Runner
from metatyped._testing.runs.stalls import check_patience
from metatyped._testing.runs.trials import GROWN, NEAR_A_LIMIT, Trials

# Errors that suggest a wrong call. Any other may be the converter's way to refuse its input.
_MISUSES = TypeError, AttributeError, NameError, RuntimeError, ImportError

_PAIRED = 128  # try every pair of cuts in an example of up to this many items
_NEAR = range(-3, 6)  # offsets from each end of an edit at which a single cut is tried
_BUDGET = 120_000  # chunks to feed for each kind of edit, shared between the examples
_BUDGET_WITH_PAUSES = _BUDGET // (2 * TURNS)  # a turn of the loop costs about as much as two chunks
_PAUSING = ", with the event loop running between chunks"
_GROWN = f"{GROWN} (grow=True)"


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
            patterns of `convert`'s own code put in, and with a token as long as each large number
            in that code, up to 4 MiB. It takes a few seconds, and longer if async. An input that
            raises whole must raise under every cutting, but any error will do. `expected` is not
            asked about them. Many are malformed, which can crash a parser that is written in C.
        empty: Also put in empty chunks, in grown inputs too. Otherwise no chunk is empty.
        patience: Also refuse a converter that reads so many items of an example in a row, one at
            a time, and gives no output. An empty piece of text is no output.

    Raises:
        LawViolationError: A trial failed. The report has a shrunk input and the failing cut
            of the example, and names the trial.
        InconclusiveError: Every example raised an error that suggests a wrong call, such as a
            `TypeError`.
        TypeError: `examples` is not a list of sequences, or `convert` is a coroutine function.
        ValueError: There are no examples, or `patience` is less than 1.
    """
    name = function_name(convert)
    inputs = whole_inputs(examples)
    _check_arguments(convert, inputs, patience)
    random = Random(seed)
    with ShortTraceback(), Adapter(convert) as adapter:
        ready = [_Example(name, adapter, example, combine, random) for example in inputs]
        results = [example.cut(cuttings(example.whole, random, _PAIRED)) for example in ready]
        errors = [result.error for result in results if result.error is not None]
        if len(errors) == len(inputs):
            _check_not_misused(name, errors)
            if expected is None:
                warn_of_nothing_compared(name, errors[0])
        for example, result in zip(ready, results, strict=True):
            if expected is not None:
                _check_expected(name, example.whole, consult(expected, example.given), result)
            if empty:
                example.cut(_padded(example.whole, random), "putting in empty chunks (empty=True)")
            if patience is not None:
                fed = replace(example, pauses=adapter.uses_asyncio)
                check_patience(name, fed.feed, example.whole, patience)
        paused = [replace(example, pauses=True) for example in ready if adapter.uses_asyncio]
        for example in paused:
            example.cut(_a_few_cuttings(example.whole, random), "cutting an example" + _PAUSING)
        if grow:
            _grow(constants_in([convert]), ready, paused, empty=empty)


@dataclass(frozen=True)
class _Example(Generic[Chunk, B]):
    """One of the user's examples, and the way to run the converter on inputs of its type."""

    name: str
    adapter: Adapter[Chunk, B]
    given: Chunk
    combine: Callable[[list[B]], object]
    random: Random
    pauses: bool = False
    """Whether the event loop runs before each chunk."""

    @cached_property
    def whole(self) -> Sequence[object]:
        """The example as a `str`, `bytes`, a tuple or a list."""
        if isinstance(self.given, memoryview):
            return immutable_copy(self.given)
        return in_type_of(self.given, self.given)

    def feed(self, chunks: Iterator[Sequence[object]], receive: Callable[[B], None]) -> None:
        """Run the converter on chunks of this example, or of an input that was made from it."""
        if isinstance(self.given, bytearray):
            chunks = (bytearray(chunk) if isinstance(chunk, bytes) else chunk for chunk in chunks)
        # mypy takes our word: the chunks have the type of their example, apart from the exceptions
        # that `check_cuts` documents under `examples`.
        self.adapter.run(cast("Iterator[Chunk]", chunks), receive, pauses=self.pauses)

    def run(self, cutting: Cutting[object]) -> Result:
        """What is compared: the combined outputs of a run, or else only its error."""
        outputs: list[B] = []
        try:
            self.feed(iter(cutting.chunks()), outputs.append)
            return Result(self.combine(outputs))
        except Exception as error:
            return Result(None, error)

    def cut(self, tried: Iterable[Cutting[object]], found_by: str = "cutting an example") -> Result:
        """Try these cuttings of the example, and return its uncut result."""
        runner = Runner(self.name, self.run)
        at_once = runner.at_once(self.whole)
        if self.combine is list and _has_more_pieces(self.run(small_chunks(self.whole)), at_once):
            # The check will fail. Suggest `combine=` only if the joined outputs have no fault.
            tried = list(tried)
            replace(self, combine=lambda outputs: joined(outputs) or []).cut(tried, found_by)
            runner.notes = ["Joined, the outputs are equal. If only that matters, give combine=."]
        Trials(runner, self.whole, self.random).cut(tried, found_by)
        runner.check_repeatable(self.whole, at_once)
        return at_once

    def lenient_trials(self) -> Trials[object]:
        """The trials for grown inputs, for which any two errors count as the same result."""
        return Trials(LenientRunner(self.name, self.run), self.whole, self.random)


def _grow(
    constants: Sequence[CodeConstant],
    ready: Sequence[_Example[Chunk, B]],
    paused: Sequence[_Example[Chunk, B]],
    *,
    empty: bool,
) -> None:
    """Try every family of edits on each example, and then the large constants as limits."""
    wholes = [example.whole for example in ready]
    for example in [*ready, *paused]:
        families = edit_families(constants, example.whole, wholes, example.random)
        budget = share_of(_BUDGET_WITH_PAUSES if example.pauses else _BUDGET, len(wholes))
        found_by = _GROWN + _PAUSING if example.pauses else _GROWN
        example.lenient_trials().grow(families, budget, found_by, near=_NEAR, empty=empty)
    search = LimitSearch(constants)
    for example in ready:
        example.lenient_trials().near_limits(search, f"{NEAR_A_LIMIT} (grow=True)")


def _padded(whole: Sequence[object], random: Random) -> Iterator[Cutting[object]]:
    """The usual cuttings with empty chunks put in, and one with several between all items."""
    yield from with_empty_chunks(whole, cuttings(whole, random, paired=0))
    yield Cutting(whole, sorted(3 * [*range(len(whole) + 1)]), keeps_empty=True)


def _a_few_cuttings(whole: Sequence[object], random: Random) -> list[Cutting[object]]:
    """Small chunks, and as many single cuts as the budget for runs with pauses covers."""
    inside = range(1, len(whole))
    count = min(len(inside), _BUDGET_WITH_PAUSES // Cutting(whole).cost())
    return [small_chunks(whole), *cut_once(whole, random.sample(inside, count))]


def _has_more_pieces(as_cut: Result, at_once: Result) -> bool:
    """Whether the outputs are pieces of one text, so that more chunks give more pieces.

    Lines and records are not: more chunks give no more of them, except for empty ones. Joining
    those would only hide a fault.
    """
    more, fewer = as_cut.value, at_once.value
    if not (isinstance(more, list) and isinstance(fewer, list)):
        return False
    is_text = all(isinstance(output, str | bytes | bytearray) for output in more + fewer)
    return is_text and sum(map(bool, more)) > sum(map(bool, fewer))


def _check_arguments(convert: object, inputs: Sequence[object], patience: int | None) -> None:
    if not inputs:
        raise ValueError("examples is empty: give some whole inputs")
    if iscoroutinefunction(convert):
        raise TypeError(f"{function_name(convert)} never yields: give an async generator function")
    if patience is not None and patience < 1:
        raise ValueError(f"patience is a number of items, at least 1, not {show(patience)}")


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
