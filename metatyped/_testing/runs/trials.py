"""Running a converter under many cuttings, and reporting the first that breaks a law.

`check_cuts`, `check_processor` and `check_transducer` all do that here. They differ in their
`Runner`, and in which trials they ask for.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from random import Random
from typing import Generic

from metatyped._core.laws.report import Rows
from metatyped._support.errors import LawViolationError
from metatyped._support.variables import A
from metatyped._testing.runs.contrast import with_cuts
from metatyped._testing.runs.cuttings import (
    LONGEST_ITEM_BY_ITEM,
    Cutting,
    cut_once,
    cuttings,
    seeded_cutting,
    shrink_cutting,
    small_chunks,
    with_empty_chunks,
)
from metatyped._testing.runs.edits import Edit, has_items_of
from metatyped._testing.runs.limits import LimitSearch
from metatyped._testing.runs.runner import Fault, Runner
from metatyped._testing.runs.sizes import has_new_large_size

# What a report calls two of the trials.
GROWN = "cutting an input grown from an example"
NEAR_A_LIMIT = "cutting a token as long as a constant in the code"

_REJECTED_SHARE = 4  # inputs that the converter rejects get a separate budget, divided by this


class Trials(Generic[A]):
    """The trials on one example. Each raises `LawViolationError` with a shrunk input.

    `found_by` names a trial in its report. A budget is in the unit of `Cutting.cost`.
    """

    def __init__(self, runner: Runner[A], example: Sequence[A], random: Random) -> None:
        self._runner = runner
        self._example = example
        self._random = random

    def uncut(self, whole: Sequence[A], found_by: str | None = None) -> None:
        """Try the laws that need no cut."""
        if (fault := self._runner.fault_at_once(whole)) is not None:
            raise self._violation(Cutting(whole), fault, found_by)

    def cut(self, tried: Iterable[Cutting[A]], found_by: str | None = None) -> None:
        """Try these cuttings."""
        for cutting in tried:
            if (fault := self._runner.fault(cutting)) is not None:
                raise self._violation(cutting, fault, found_by)

    def grow(
        self,
        families: Iterable[Iterable[Edit]],
        budget: int,
        found_by: str,
        *,
        near: Sequence[int] = (),
        empty: bool = False,
    ) -> int:
        """Cut the inputs that the edits make, and count them. Each family has this budget.

        An input gets small chunks, random cuts, a single cut at each offset in `near` from either
        end of the edit, and with `empty`, empty chunks.

        Inputs that the converter rejects come last, since a fault on accepted input makes a more
        useful report. They have a budget of their own, or they would crowd out the few inputs that
        a strict parser accepts.
        """
        example = self._example
        count = 0
        all_rejected: list[list[tuple[Edit, Sequence[A]]]] = []
        for edits in families:
            left = budget
            all_rejected.append([])
            for edit in edits:
                if left <= 0:
                    break
                whole = edit.applied_to(example)
                left -= Cutting(whole).cost()
                if has_new_large_size(whole, example) or not has_items_of(whole, example):
                    continue
                count += 1
                # An input may be nested too deeply for any parser, which is no fault.
                with suppress(RecursionError):
                    self.uncut(whole, found_by)
                    if self._runner.at_once(whole).error is None:
                        left -= self._cut_accepted(edit, whole, found_by, near, empty)
                    else:
                        all_rejected[-1].append((edit, whole))
        for rejected in all_rejected:
            self._cut_rejected(rejected, budget // _REJECTED_SHARE, found_by)
        return count

    def _cut_accepted(
        self, edit: Edit, whole: Sequence[A], found_by: str, near: Sequence[int], empty: bool
    ) -> int:
        """Cut an edited input that was accepted whole, and return the cost.

        Cuttings with empty chunks are not charged, so that `empty` leaves out no input.
        """
        tried = [small_chunks(whole)]
        if len(whole) <= LONGEST_ITEM_BY_ITEM:
            tried.append(seeded_cutting(whole, self._random))
        tried += cut_once(whole, [end + offset for end in edit.ends() for offset in near])
        self.cut(tried, found_by)
        if empty:
            padded = with_empty_chunks(whole, [small_chunks(whole)])
            self.cut(padded, f"{found_by}, with empty chunks (empty=True)")
        return sum(cutting.cost() for cutting in tried)

    def _cut_rejected(
        self, rejected: Iterable[tuple[Edit, Sequence[A]]], budget: int, found_by: str
    ) -> None:
        """Cut each edited input into small chunks, and once at each end of its edit."""
        for edit, whole in rejected:
            if budget <= 0:
                break
            tried = [small_chunks(whole), *cut_once(whole, edit.ends())]
            budget -= sum(cutting.cost() for cutting in [Cutting(whole), *tried])
            with suppress(RecursionError):
                self.cut(tried, found_by)

    def near_limits(self, search: LimitSearch, found_by: str) -> None:
        """Cut inputs that have a token about as long as one of the converter's large constants."""
        with suppress(RecursionError):
            culprit = search.culprit(self._runner, self._example)
            if culprit is not None and (fault := self._runner.fault(culprit)) is not None:
                # Such an input cannot get shorter than the limit, and each attempt would be slow.
                _, fault = self._shrunk(culprit, fault, keep_items=True)
                raise fault.error([("found by", found_by)])

    def failing_cut(self, shown: Sequence[A], suspects: Iterable[Cutting[A]] = ()) -> Rows:
        """The row of a report that shows how the example itself fails, if it does.

        There is none if the example is the input that is `shown` already. `suspects` are cuttings
        of the example to try first. A long example gets no others, which could take too long.
        """
        if len(shown) == len(self._example):
            return []
        if len(self._example) <= LONGEST_ITEM_BY_ITEM:
            suspects = chain(suspects, cuttings(self._example, self._random, paired=0))
        for cutting in suspects:
            if (fault := self._any_fault(cutting)) is not None:
                small, _ = self._shrunk(cutting, fault, keep_items=True)
                return [("example", with_cuts(small))]
        return []

    def _violation(
        self, culprit: Cutting[A], fault: Fault, found_by: str | None
    ) -> LawViolationError:
        # If two uncut runs differ, then the cuts cannot be blamed.
        self._runner.check_repeatable(culprit.whole, self._runner.at_once(culprit.whole))
        small, fault = self._shrunk(culprit, fault)
        rows = [*self.failing_cut(small.whole, [culprit] if culprit.whole is self._example else [])]
        if found_by is not None:
            rows.append(("found by", found_by))
        return fault.error(rows)

    def _shrunk(
        self, culprit: Cutting[A], fault: Fault, *, keep_items: bool = False
    ) -> tuple[Cutting[A], Fault]:
        """A small cutting with the same kind of fault, and that fault."""

        def fails(cutting: Cutting[A]) -> bool:
            nonlocal fault
            if cutting.keeps_empty and self._any_fault(Cutting(cutting.whole, cutting.cuts)):
                return False  # a different fault, since it shows without the empty chunks
            found = self._any_fault(cutting)
            if found is None or found.kind != fault.kind:
                return False
            fault = found
            return True

        small = shrink_cutting(culprit, fails, keep_items=keep_items)
        return small, fault

    def _any_fault(self, cutting: Cutting[A]) -> Fault | None:
        return self._runner.fault_at_once(cutting.whole) or self._runner.fault(cutting)
