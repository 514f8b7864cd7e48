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
from metatyped._core.laws.report import counted
from metatyped._core.specs.converters import Converter
from metatyped._core.specs.copies import copier
from metatyped._core.specs.introspection import fingerprint
from metatyped._stream.stage import PAUSE, Pace
from metatyped._stream.stages import stage_of
from metatyped._support.errors import LimitError, TruncatedError
from metatyped._support.variables import A, B
from metatyped._testing.runs.contrast import run_violation
from metatyped._testing.runs.cuttings import Cutting, cuttings
from metatyped._testing.runs.grown import edit_families, share_of
from metatyped._testing.runs.literals import constants_in, is_own_code
from metatyped._testing.runs.oracle import hold_outputs_to
from metatyped._testing.runs.results import Result, Summary, collect, summarize
from metatyped._testing.runs.runner import Fault, Runner
from metatyped._testing.runs.trials import GROWN, Trials

# Every pair of cuts is tried in an example of up to this many items. The limit is low, since a
# processor's reads do not reveal where the cuts are.
_PAIRED = 24
_BUDGET = 40_000  # chunks to feed for each kind of edit, shared between the examples
_WATCHED = 200  # outputs of one run that are checked for later changes
_TRUNCATED_ITEMS = 20_000_000  # roughly the most items to feed, over an example's truncations
_FEWEST_TRUNCATIONS = 8  # however long the example is
# A processor may never stop, so a run is ended after this many outputs.
_OUTPUTS_PER_RUN = 200
_OUTPUTS_PER_ITEM = 16
_BLOCK = 64  # outputs that a processor may yield before they are collected


def try_processor(
    name: str,
    processor: Converter[A, B],
    examples: Sequence[Sequence[A]],
    wanted: Iterable[Result] | None,
    seed: int,
    *,
    grow: bool,
) -> Summary:
    """Test copies of a processor, or raise `LawViolationError`.

    `wanted` has the results that the examples must give, in order.
    """
    random = Random(seed)
    runner = _ProcessorRunner(name, processor)
    firsts = [_result(runner.fresh(), Cutting(whole)) for whole in examples]
    how = "cut and truncated"
    for whole in examples:
        trials = Trials(runner, whole, random)
        trials.uncut(whole)
        trials.cut(cuttings(whole, random, _PAIRED))
        lengths = _truncations(whole, random)
        for length in lengths:
            if runner.at_once(whole[:length]).crashed:
                trials.uncut(whole[:length])
        if len(lengths) < len(whole):
            how = "cut and truncated by sample"
    if grow:
        constants = constants_in([processor])
        budget = share_of(_BUDGET, len(examples))
        count = 0
        for whole in examples:
            families = edit_families(constants, whole, examples, random)
            count += Trials(runner, whole, random).grow(families, budget, f"{GROWN} (grow=True)")
        how += f", and {counted(count, 'grown input')}"
    for whole, first in zip(examples, firsts, strict=True):
        runner.check_repeatable(whole, first)
    if wanted is not None:
        for whole, result in zip(examples, wanted, strict=True):
            hold_outputs_to(name, whole, result, partial(_result, runner.used, Cutting(whole)))
    coverage = f"on {counted(len(examples), 'example')}, {how}, seed {seed}"
    summary = summarize(Finding(Tested, coverage), firsts)
    own_refusals = [error for error in summary.refusals if not _is_from_the_library(error)]
    return summary._replace(refusals=own_refusals)


class _ProcessorRunner(Runner[A], Generic[A, B]):
    """Runs a processor as a driver does. It must not crash, nor change an output afterwards."""

    def __init__(self, name: str, processor: Converter[A, B]) -> None:
        self.fresh = copier(processor)
        self.used = self.fresh()
        """One copy for all runs, so that anything which it keeps between them shows up."""
        super().__init__(name, partial(_result, self.used))

    def fault_at_once(self, whole: Sequence[A]) -> Fault | None:
        result = self.at_once(whole)
        if result.crashed:
            law, shown = "the totality of a processor", {"result": result}
            note = "It crashes on this input. To refuse input on purpose, raise a ValueError."
        elif changed := self._changed_outputs(whole):
            law, shown = "the independence of outputs", {"in the end": Result(changed[0])}
            note = "It changes an output after it has yielded it. Yield a copy, or start a new one."
        else:
            return None
        return Fault(
            (law, type(result.error)),
            lambda more: run_violation(self.name, law, Cutting(whole), shown, [note], more=more),
        )

    def _changed_outputs(self, whole: Sequence[A]) -> list[B]:
        """The outputs that change after their `yield`. A chunked driver would show that."""
        outputs = _outputs_of(self.fresh(), Cutting(whole), Pace(1))
        given: list[tuple[B, list[object]]] = []
        with closing(outputs), suppress(*REFUSALS):
            for output in islice(outputs, _WATCHED):
                given.append((output, fingerprint(output)))
        return [output for output, when_yielded in given if fingerprint(output) != when_yielded]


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
