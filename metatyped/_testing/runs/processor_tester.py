"""What `check_processor` tries. A processor hides its state, so all is judged by whole runs."""

from collections.abc import Generator, Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from random import Random
from traceback import walk_tb
from typing import Generic

from metatyped._core.laws.finding import Finding, Tested
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.laws.report import Rows, counted
from metatyped._core.specs.converters import Converter
from metatyped._core.specs.copies import snapshot
from metatyped._core.specs.introspection import fingerprint
from metatyped._stream.stage import PAUSE, Pace
from metatyped._stream.stages import stage_of
from metatyped._support.errors import LimitError, TruncatedError
from metatyped._support.variables import A, B
from metatyped._testing.runs.contrast import run_violation
from metatyped._testing.runs.cuttings import Cutting, cuttings, seeded_cutting, shrink_cutting
from metatyped._testing.runs.grown import grown_inputs
from metatyped._testing.runs.literals import is_own_code
from metatyped._testing.runs.oracle import hold_outputs_to
from metatyped._testing.runs.results import Result, collect
from metatyped._testing.runs.runs import (
    check_repeatable,
    cuts_violation,
    first_to_differ,
    shrink_culprit,
)

# Every pair of cuts is tried in an example of up to this many items. The limit is low, since a
# processor's reads do not reveal where the cuts are.
_PAIRED = 24
_WATCHED = 200  # outputs of one run that are checked for later changes
_TRUNCATED_ITEMS = 20_000_000  # in all the truncations of one example
_FEWEST_TRUNCATIONS = 8  # however long the example is
# A processor may never stop, so a run is ended after this many outputs.
_OUTPUTS_PER_RUN = 200
_OUTPUTS_PER_ITEM = 16
_BLOCK = 64  # outputs that a processor may yield before they are collected


class ProcessorTester(Generic[A, B]):
    """A processor with its examples. Only copies of it run."""

    def __init__(
        self, name: str, processor: Converter[A, B], examples: Sequence[Sequence[A]]
    ) -> None:
        self.processor = processor
        self._name = name
        self._examples = examples
        # All later runs share one copy of the processor, so that state kept between runs shows up.
        self._run = partial(_result, snapshot(processor))
        self._firsts = [_result(snapshot(processor), Cutting(whole)) for whole in examples]

    def check(self, seed: int, *, grow: bool) -> Finding[Tested]:
        """Cut and truncate each example, and perhaps grow more. Raises `LawViolationError`."""
        random = Random(seed)
        how = "cut and truncated"
        for whole, first in zip(self._examples, self._firsts, strict=True):
            self._check_total(whole)
            self._check_outputs_stay(whole)
            self._check_cuttings(whole, first, cuttings(whole, random, _PAIRED))
            lengths = _truncations(whole, random)
            for length in lengths:
                self._check_total(whole[:length])
            if len(lengths) < len(whole):
                how = "cut and truncated by sample"
        if grow:
            how += f", and {counted(self._check_grown(random), 'grown input')}"
        for whole, first in zip(self._examples, self._firsts, strict=True):
            check_repeatable(self._name, whole, first, self._run(Cutting(whole)))
        tried = counted(len(self._examples), "example")
        finding = Finding(Tested, f"on {tried}, {how}, seed {seed}")
        if not self._outputs():
            return finding.but("no example gave an output")
        return finding

    def compare_with(self, wanted: Iterable[Result]) -> None:
        """Raise unless the examples, in order, give these results."""
        for whole, result in zip(self._examples, wanted, strict=True):
            hold_outputs_to(self._name, whole, result, partial(self._run, Cutting(whole)))

    def refusal_of_all(self) -> Exception | None:
        """If every example raises before any output, the first error that rejects its data."""
        errors = [first.error for first in self._firsts if first.error is not None]
        if self._outputs() or len(errors) < len(self._firsts):
            return None
        return next((error for error in errors if not _is_from_the_library(error)), None)

    def gives_pieces(self) -> bool:
        """Whether some output was text of more than one letter."""
        return any(isinstance(text, str | bytes) and len(text) > 1 for text in self._outputs())

    def _outputs(self) -> list[object]:
        """The outputs of all the examples."""
        outputs: list[object] = []
        for first in self._firsts:
            assert isinstance(first.value, list)  # `_result` always gives the outputs in a list
            outputs += first.value
        return outputs

    def _check_grown(self, random: Random) -> int:
        """Check inputs grown from the examples, each under one cutting. Returns how many."""
        count = 0
        for whole in grown_inputs([self.processor], self._examples, random):
            at_once = self._check_total(whole, [("found by", "growing an example (grow=True)")])
            self._check_outputs_stay(whole)
            self._check_cuttings(whole, at_once, [seeded_cutting(whole, random)])
            count += 1
        return count

    def _check_total(self, whole: Sequence[A], more: Rows = ()) -> Result:
        """The result for this input. Raises if that is a crash, with `more` rows in the report."""
        result = self._run(Cutting(whole))
        if not result.crashed:
            return result

        def crashes_alike(cutting: Cutting[A]) -> bool:
            return type(self._run(cutting).error) is type(result.error)

        small = shrink_cutting(Cutting(whole), crashes_alike)
        labelled = {"result": self._run(small)}
        note = "It crashes on this input. To refuse input on purpose, raise a ValueError."
        law = "the totality of a processor"
        raise run_violation(self._name, law, small, labelled, [note], more=more)

    def _check_outputs_stay(self, whole: Sequence[A]) -> None:
        """Raise if an output changes after its `yield`: a chunked driver delivers it later."""
        uncut = Cutting(whole)
        given: list[tuple[B, list[object]]] = []
        outputs = _outputs_of(snapshot(self.processor), uncut, Pace(1))
        with closing(outputs), suppress(*REFUSALS):
            for output in islice(outputs, _WATCHED):
                given.append((output, fingerprint(output)))
        for output, when_yielded in given:
            if fingerprint(output) != when_yielded:
                law = "the independence of outputs"
                cure = "Yield a copy, or start a new one."
                note = f"It changes an output after it has yielded it. {cure}"
                raise run_violation(self._name, law, uncut, {"in the end": Result(output)}, [note])

    def _check_cuttings(
        self, whole: Sequence[A], first: Result, tried: Iterable[Cutting[A]]
    ) -> None:
        """Raise unless each cutting gives the result of the first run."""
        culprit = first_to_differ(self._run, tried, first)
        check_repeatable(self._name, whole, first, self._run(Cutting(whole)))
        if culprit is not None:
            raise cuts_violation(self._name, self._run, shrink_culprit(self._run, culprit))


def _outputs_of(
    processor: Converter[A, B], cutting: Cutting[A], pace: Pace
) -> Generator[B, None, None]:
    with closing(stage_of(processor, pace).blocks(iter(cutting.chunks()))) as blocks:
        for block in blocks:
            assert block is not PAUSE  # a stage pauses only to wait for input, and none is missing
            yield from block


def _result(processor: Converter[A, B], cutting: Cutting[A], most: int | None = None) -> Result:
    """One run, up to `most` outputs, since it may never stop."""
    if most is None:
        most = _OUTPUTS_PER_RUN + _OUTPUTS_PER_ITEM * len(cutting.whole)
    with closing(_outputs_of(processor, cutting, Pace(min(most, _BLOCK)))) as outputs:
        return collect(outputs, most)


def _is_from_the_library(error: Exception) -> bool:
    """Whether a read was cut short or too long, or a call of this library got a bad argument.

    Such an error gives no warning, only a remark in the evidence's `repr`.
    """
    if isinstance(error, TruncatedError | LimitError):
        return True
    frames = [frame for frame, _ in walk_tb(error.__traceback__)]
    return type(error) is ValueError and is_own_code(frames[-1].f_code)


def _truncations(whole: Sequence[A], random: Random) -> list[int]:
    """The lengths at which to truncate `whole`: all of them, or a sample if it is very long."""
    count = min(len(whole), _FEWEST_TRUNCATIONS + _TRUNCATED_ITEMS // (len(whole) + 1))
    return sorted(random.sample(range(len(whole)), count))
