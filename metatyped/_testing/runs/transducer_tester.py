"""What `check_transducer` tries.

On an example, the law is tried from the state after each prefix, on each slice that follows it. By
induction on the slices, that covers every cutting in quadratic time. Inputs that are grown from the
examples get a few cuttings each.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil, inf, sqrt
from random import Random
from typing import Generic

from metatyped._core.laws.finding import Finding, Tested
from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.outcome import Block
from metatyped._core.laws.report import counted, side_rows, table
from metatyped._core.laws.transducer import step_purity, steps, transducer_law, whole_run_law
from metatyped._core.specs.copies import copier
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._stream.stage import PAUSE
from metatyped._stream.transducer_stage import TransducerStage
from metatyped._support.errors import Counterexample, LawViolationError
from metatyped._support.variables import A, B, C, S
from metatyped._testing.runs.contrast import result_rows
from metatyped._testing.runs.cuttings import (
    Cutting,
    cuttings,
    item_by_item,
    seeded_cutting,
    shrink_cutting,
)
from metatyped._testing.runs.grown import grown_inputs
from metatyped._testing.runs.growth import LENGTHS, mutated
from metatyped._testing.runs.results import Result, collect

# The budgets, at an effort of 1.
_LONGEST_COVERED = 200  # every cutting is tested for an example of up to this many items
_LONGEST_SAMPLE = 5_000  # items taken from a longer example
_SAMPLED_CUTTINGS = 300  # cuttings to try on an example that is not tested exhaustively
_GROWN_CHUNKS = 120_000  # in all the cuttings of grown inputs
_COST_OF_A_RUN = 10  # in chunks, so that short inputs use up the budget too
# The longest grown input that is fed one item at a time, since many parsers take quadratic time.
_LONGEST_ITEM_BY_ITEM = 2_000


class TransducerTester(Generic[A, C, S, B]):
    """Tests the laws of a transducer, on copies of it. A failure raises `LawViolationError`."""

    def __init__(
        self, name: str, transducer: CapturedTransducer[A, C, S, B], effort: float, seed: int
    ) -> None:
        if not 0 < effort < inf:
            raise ValueError(f"effort must be a positive number, not {effort}")
        self._name = name
        self._fresh = copier(transducer)
        self._used = self._fresh()
        self._law = transducer_law(self._used)
        self._effort = effort
        self._seed = seed
        self._random = Random(seed)
        self._cases = 0

    def check(self, examples: Sequence[Sequence[A]], code: object = None) -> Finding[Tested]:
        """Cover the short examples, sample the long ones, and try inputs grown from them all.

        The constants in `code`, the user's transducer, go into the grown inputs.
        """
        longest = ceil(_LONGEST_COVERED * sqrt(self._effort))
        covered = 0
        for example in examples:
            if len(example) <= longest and self._used.is_repeatable:
                self._cover(example)
                covered += 1
            else:
                self._sample(example[: max(longest, self._budget(_LONGEST_SAMPLE))])
        if code is not None:
            self._try_grown(grown_inputs([code], examples, self._random))
        # A transducer that is not repeatable, such as a codec, gets no mutated inputs: its outputs
        # on damaged input may depend on the cuts.
        elif self._used.is_repeatable:
            self._try_grown(mutated(examples, self._budget(LENGTHS[-1]), self._random))
        coverage = f"{self._law.name} in {self._cases:,} cases, seed {self._seed}"
        if covered:
            coverage += f"; every cutting of {counted(covered, 'example')}"
        finding = Finding(Tested, coverage)
        if covered < len(examples):
            return finding.but(f"{counted(len(examples) - covered, 'example')} only sampled")
        return finding

    def result(self, cutting: Cutting[A], most: int | None = None) -> Result:
        """What a driver gives for this cutting, up to `most` outputs."""
        blocks = TransducerStage(self._fresh()).blocks(iter(cutting.chunks()))
        return collect((output for block in blocks if block is not PAUSE for output in block), most)

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def _cover(self, whole: Sequence[A]) -> None:
        """Every cutting of this input, and of each of its prefixes."""
        states = self._states_along(whole)
        for start, state in enumerate(states):
            for stop in range(start + 2, len(whole) + 1):
                self._cases += 1
                chunks = [whole[start : stop - 1], whole[stop - 1 : stop]]
                if isinstance(judge(self._law, state, chunks, self._used.same), Failure):
                    singly = list(range(1, start + 1))
                    self._try(Cutting(whole[:stop], singly))
                    self._try(Cutting(whole[:stop], [*singly, stop - 1]))
        for length in range(len(whole) + 1):
            self._try(item_by_item(whole[:length]))

    def _states_along(self, whole: Sequence[A]) -> list[S]:
        """The state after each prefix, until an item is refused. Tests purity on the way."""
        purity = step_purity(self._used)
        states = [self._used.initial]
        for at in range(len(whole)):
            for chunk in whole[at : at + 1], whole[at:]:
                verdict = judge(purity, states[-1], [chunk], self._used.same)
                if isinstance(verdict, Failure):
                    cutting = Cutting(whole[: at + len(chunk)], range(1, at + 1))
                    if verdict.error is not None:
                        self._try(cutting)  # raises for the crash, with a shrunk input
                    raise self._violation(cutting, verdict)
            outcome = steps(self._used, states[-1], [whole[at : at + 1]])
            if not isinstance(outcome, Block):
                break
            states.append(outcome.state)
        return states

    def _sample(self, whole: Sequence[A]) -> None:
        """Some cuttings of this input."""
        if self._used.is_repeatable:
            self._states_along(whole[:_LONGEST_COVERED])
        self._try(item_by_item(whole))
        some = list(cuttings(whole, self._random, paired=0))
        self._random.shuffle(some)
        for cutting in some[: self._budget(_SAMPLED_CUTTINGS)]:
            self._try(cutting)

    def _try_grown(self, inputs: Iterator[Sequence[A]]) -> None:
        """Cut each input into single items, and by chance, until the budget is spent."""
        chunking = self._used.chunking
        budget = self._budget(_GROWN_CHUNKS)
        while budget > 0 and (items := next(inputs, None)) is not None:
            chunk, _ = chunking.valid_prefix(items)
            whole = chunking.items(chunk)
            some = [seeded_cutting(whole, self._random)]
            if len(whole) <= _LONGEST_ITEM_BY_ITEM:
                some.append(item_by_item(whole))
            for cutting in some:
                budget -= len(cutting.cuts) + _COST_OF_A_RUN
                # A mutated input may be nested too deeply for any parser, which is no fault.
                with suppress(RecursionError):
                    self._try(cutting)

    def _try(self, cutting: Cutting[A]) -> None:
        """Raise, with a shrunk input, if this cutting breaks a law."""
        self._cases += 1
        failure = self._failure(self._used, cutting)
        if failure is None:
            return

        def fails_alike(smaller: Cutting[A]) -> bool:
            other = self._failure(self._fresh(), smaller)
            return (
                other is not None
                and type(other.error) is type(failure.error)
                and (failure.only_states_differ() or not other.only_states_differ())
            )

        small = shrink_cutting(cutting, fails_alike)
        raise self._violation(small, self._failure(self._fresh(), small) or failure)

    def _failure(
        self, transducer: CapturedTransducer[A, C, S, B], cutting: Cutting[A]
    ) -> Failure[S, Sequence[A]] | None:
        """How a whole run breaks the law, if it does."""
        law = whole_run_law(transducer)
        verdict = judge(law, transducer.initial, cutting.chunks(), transducer.same)
        return verdict if isinstance(verdict, Failure) else None

    def _violation(
        self, cutting: Cutting[A], failure: Failure[S, Sequence[A]]
    ) -> LawViolationError:
        """The report: the input with its cuts, and both sides."""
        law = failure.law
        name, statement, notes = law.name, law.statement, []
        if failure.error is not None:
            name, statement = "the totality of a transducer", "step and finish return a result"
            notes.append("To refuse input on purpose, raise a ValueError.")
        elif failure.only_states_differ() and law.purity_of is None:
            notes.append("Only the states differ. If they mean the same, give same=.")
        input_row, _ = result_rows(cutting, {"result": Result([])})
        rows = [input_row, *side_rows(law.routes, failure.sides), ("law", statement)]
        fed = tuple(("feed", chunk) for chunk in cutting.chunks())
        error = LawViolationError(
            table(f"{self._name} breaks {name}", rows, notes),
            Counterexample(name, fed, None, tuple(cutting.whole)),
        )
        error.__cause__ = failure.error
        return error
