"""What `check_transducer` tries.

On an example, the law is tried from the state after each prefix, on each slice that follows it. By
induction on the slices, that covers every cutting in quadratic time. Inputs that are grown from the
examples get a few cuttings each.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from math import ceil, inf, sqrt
from random import Random
from typing import Generic

from metatyped._core.laws.finding import Finding, Tested
from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.outcome import Answer, Block
from metatyped._core.laws.report import Rows, counted, side_rows
from metatyped._core.laws.transducer import (
    finishing,
    step_purity,
    steps,
    transducer_law,
    whole_run_law,
)
from metatyped._core.specs.copies import snapshot
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._stream.stage import PAUSE
from metatyped._stream.transducer_stage import TransducerStage
from metatyped._support.errors import LawViolationError
from metatyped._support.variables import A, B, C, S
from metatyped._testing.runs.contrast import cutting_violation
from metatyped._testing.runs.cuttings import Cutting, cuttings, item_by_item
from metatyped._testing.runs.edits import Edit
from metatyped._testing.runs.grown import edit_families
from metatyped._testing.runs.growth import LENGTHS, mutated
from metatyped._testing.runs.limits import LimitSearch
from metatyped._testing.runs.literals import constants_in
from metatyped._testing.runs.oracle import hold_outputs_to
from metatyped._testing.runs.results import Result, Summary, collect, summarize
from metatyped._testing.runs.runner import Fault, Runner
from metatyped._testing.runs.trials import GROWN, NEAR_A_LIMIT, Trials

# The budgets, at an effort of 1.
_LONGEST_COVERED = 200  # every cutting is tested for an example of up to this many items
_LONGEST_SAMPLE = 5_000  # items taken from a longer example
_SAMPLED_CUTTINGS = 300  # cuttings to try on an example that is not tested exhaustively
_GROWN_CHUNKS = 120_000  # in all the cuttings of grown inputs


def try_transducer(
    name: str,
    transducer: CapturedTransducer[A, C, S, B],
    examples: Sequence[Sequence[A]],
    wanted: Iterable[Result] | None = None,
    effort: float = 1,
    seed: int = 0,
    *,
    code: object = None,
) -> Summary:
    """Test copies of a transducer, or raise `LawViolationError`.

    `wanted` has the results that the examples must give, in order. `code` is the user's transducer,
    whose constants go into the grown inputs. The catalog gives none, to keep its checks short.
    """
    if not 0 < effort < inf:
        raise ValueError(f"effort must be a positive number, not {effort}")
    random = Random(seed)
    runner = _TransducerRunner(name, snapshot(transducer))
    longest = ceil(_LONGEST_COVERED * sqrt(effort))
    covered = 0
    for example in examples:
        trials = Trials(runner, example, random)
        if len(example) <= longest and transducer.is_repeatable:
            _cover(runner, trials, example)
            covered += 1
        else:
            start = example[: max(longest, ceil(_LONGEST_SAMPLE * effort))]
            _sample(runner, trials, start, effort, random)
    for_limits = _grow(runner, examples, code, effort, random)
    if wanted is not None:
        for example, result in zip(examples, wanted, strict=True):
            hold_outputs_to(name, example, result, partial(_driven, transducer, example))
    coverage = f"the transducer law in {runner.cases:,} cases, seed {seed}"
    if covered:
        coverage += f"; every cutting of {counted(covered, 'example')}"
    if for_limits:
        coverage += f"; limits, on inputs of up to {for_limits:,} items"
    finding = Finding(Tested, coverage)
    if covered < len(examples):
        finding = finding.but(f"{counted(len(examples) - covered, 'example')} only sampled")
    return summarize(finding, [_driven(transducer, example) for example in examples])


class _TransducerRunner(Runner[A], Generic[A, C, S, B]):
    """Runs a transducer step by step. Its law compares the states as well as the outputs."""

    def __init__(self, name: str, transducer: CapturedTransducer[A, C, S, B]) -> None:
        super().__init__(name, self._stepped)
        self.transducer = transducer
        self._law = whole_run_law(transducer)
        self.cases = 0

    def _stepped(self, cutting: Cutting[A]) -> Result:
        """A run that, unlike a driver's, does not repeat a step that raises: that would be slow."""
        try:
            outcome = steps(self.transducer, self.transducer.initial, cutting.chunks())
            if not isinstance(outcome, Block):
                return Result(outcome, None if isinstance(outcome, Answer) else outcome.error)
            end = finishing(self.transducer, outcome.state)
        except Exception as error:
            return Result(None, error)
        if isinstance(end, Answer):
            return Result([*outcome.values, end])
        return Result(None, end.error)

    def fault_at_once(self, whole: Sequence[A]) -> Fault | None:
        return self.fault(Cutting(whole)) if self.at_once(whole).crashed else None

    def fault(self, cutting: Cutting[A]) -> Fault | None:
        self.cases += 1
        verdict = judge(self._law, self.transducer.initial, cutting.chunks(), self.transducer.same)
        if not isinstance(verdict, Failure):
            return None
        kind = type(verdict.error), verdict.only_states_differ()
        return Fault(kind, partial(_violation, self.name, cutting, verdict))


def _cover(runner: _TransducerRunner[A, C, S, B], trials: Trials[A], whole: Sequence[A]) -> None:
    """Test every cutting of this input, and of each of its prefixes."""
    law = transducer_law(runner.transducer)
    for start, state in enumerate(_states_along(runner, trials, whole)):
        for stop in range(start + 2, len(whole) + 1):
            runner.cases += 1
            chunks = [whole[start : stop - 1], whole[stop - 1 : stop]]
            if isinstance(judge(law, state, chunks, runner.transducer.same), Failure):
                # One of the two sides, as a run from the initial state, differs from the uncut run.
                singly = range(1, start + 1)
                trials.cut(Cutting(whole[:stop], cuts) for cuts in (singly, [*singly, stop - 1]))
    trials.cut(item_by_item(whole[:length]) for length in range(len(whole) + 1))


def _sample(
    runner: _TransducerRunner[A, C, S, B],
    trials: Trials[A],
    whole: Sequence[A],
    effort: float,
    random: Random,
) -> None:
    """Test some cuttings of this input."""
    if runner.transducer.is_repeatable:
        _states_along(runner, trials, whole[:_LONGEST_COVERED])
    some = list(cuttings(whole, random, paired=0))
    random.shuffle(some)
    trials.cut([item_by_item(whole), *some[: ceil(_SAMPLED_CUTTINGS * effort)]])


def _grow(
    runner: _TransducerRunner[A, C, S, B],
    examples: Sequence[Sequence[A]],
    code: object,
    effort: float,
    random: Random,
) -> int:
    """Test grown inputs. Returns the length of the longest that was made to reach a limit."""
    budget = ceil(_GROWN_CHUNKS * effort / len(examples))
    constants = constants_in([code])
    for example in examples:
        trials = Trials(runner, example, random)
        if code is not None:
            families = edit_families(constants, example, examples, random)
            trials.grow(families, ceil(budget / len(families)), GROWN)
        # A transducer that is not repeatable, such as a codec, gets no mutated inputs: its outputs
        # on damaged input may depend on the cuts.
        elif runner.transducer.is_repeatable:
            inputs = mutated(examples, ceil(LENGTHS[-1] * effort), random)
            trials.grow([(Edit(0, len(example), items) for items in inputs)], budget, GROWN)
    search = LimitSearch(constants, effort)
    for example in examples:
        Trials(runner, example, random).near_limits(search, NEAR_A_LIMIT)
    return search.longest


def _states_along(
    runner: _TransducerRunner[A, C, S, B], trials: Trials[A], whole: Sequence[A]
) -> list[S]:
    """The state after each prefix, until an item is refused. Tests purity on the way."""
    transducer = runner.transducer
    purity = step_purity(transducer)
    states = [transducer.initial]
    for at in range(len(whole)):
        for chunk in whole[at : at + 1], whole[at:]:
            verdict = judge(purity, states[-1], [chunk], transducer.same)
            if isinstance(verdict, Failure):
                cutting = Cutting(whole[: at + len(chunk)], range(1, at + 1))
                if verdict.error is not None:
                    trials.cut([cutting])  # raises for the crash, with a shrunk input
                raise _violation(runner.name, cutting, verdict, [])
        outcome = steps(transducer, states[-1], [whole[at : at + 1]])
        if not isinstance(outcome, Block):
            break
        states.append(outcome.state)
    return states


def _driven(
    transducer: CapturedTransducer[A, C, S, B], whole: Sequence[A], most: int | None = None
) -> Result:
    """What a driver gives for the uncut input, up to `most` outputs."""
    blocks = TransducerStage(snapshot(transducer)).blocks(iter(Cutting(whole).chunks()))
    return collect((output for block in blocks if block is not PAUSE for output in block), most)


def _violation(
    name: str, cutting: Cutting[A], failure: Failure[S, Sequence[A]], more: Rows
) -> LawViolationError:
    """The report: the input with its cuts, both sides, the law, and `more` rows."""
    law = failure.law
    broken, statement, notes = law.name, law.statement, []
    if failure.error is not None:
        broken, statement = "the totality of a transducer", "step and finish return a result"
        notes.append("To refuse input on purpose, raise a ValueError.")
    elif failure.only_states_differ() and law.purity_of is None:
        notes.append("Only the states differ. If they mean the same, give same=.")
    rows = [*side_rows(law.routes, failure.sides), ("law", statement), *more]
    return cutting_violation(name, broken, cutting, rows, notes, failure.error)
