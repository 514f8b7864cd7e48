"""The trials of `check_cuts` that compare a cutting with its whole input, and their reports."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from random import Random

from metatyped._support.errors import LawViolationError
from metatyped._testing.runs.cuttings import (
    Cutting,
    cuttings,
    cuttings_with_empty_chunks,
    item_by_item,
    seeded_cutting,
)
from metatyped._testing.runs.edits import Edit
from metatyped._testing.runs.results import Result, joined
from metatyped._testing.runs.runs import (
    Runner,
    check_repeatable,
    cuts_violation,
    first_to_differ,
    shrink_culprit,
)
from metatyped._testing.runs.sizes import has_new_large_size

_PAIRED = 128  # try every pair of cuts in an example of up to this many items

# Budgets count work. The unit is the cost of feeding one chunk.
_COST_OF_A_RUN = 12
_ITEMS_FOR_ONE_CHUNK = 50  # so many items cost as much as one more chunk does
# The longest input that is fed one item at a time, since many converters take quadratic time.
_LONGEST_ITEM_BY_ITEM = 2_000
# The chunk size for a longer input. It is a prime, so that the cuts miss any regular pattern.
_SMALL_CHUNK = 61
_NEAR = range(-3, 6)  # offsets from each end of an edit at which a single cut is tried
_REJECTED_SHARE = 4  # inputs that the converter rejects get a separate budget, divided by this


class Trials:
    """The trials on one example. Each raises `LawViolationError` with a shrunk input."""

    def __init__(
        self,
        name: str,
        run: Runner[object],
        example: Sequence[object],
        random: Random,
        *,
        combines: bool,
        condition: str = "",
    ) -> None:
        """Run the example whole, for the trials to compare with.

        `combines` says that the user has given `combine=`, and so needs no hint about it.
        `condition` is added to the name of the trial in a report, to say how `run` feeds chunks.
        """
        self._name = name
        self._run = run
        self._random = random
        self._combines = combines
        self._condition = condition
        self.example = example
        self.at_once = run(Cutting(example))

    def cuts(self) -> None:
        """Cut the example in many ways."""
        self._try_cuttings(cuttings(self.example, self._random, _PAIRED))

    def cuts_within(self, budget: int) -> None:
        """Cut the example into small chunks, and then once at each place that the budget covers."""
        inside = range(1, len(self.example))
        count = min(len(inside), budget // _cost(Cutting(self.example)))
        single = (Cutting(self.example, [cut]) for cut in self._random.sample(inside, count))
        self._try_cuttings(chain([_small_chunks(self.example)], single))

    def _try_cuttings(self, tried: Iterator[Cutting[object]]) -> None:
        culprit = first_to_differ(self._run, tried, self.at_once)
        check_repeatable(self._name, self.example, self.at_once, self._run(Cutting(self.example)))
        if culprit is not None:
            raise self._violation(culprit, tried, "cutting an example")

    def empty_chunks(self) -> None:
        """Put empty chunks into the example."""
        tried = cuttings_with_empty_chunks(self.example, self._random)
        if (culprit := first_to_differ(self._run, tried, self.at_once)) is not None:
            raise self._violation(culprit, tried, "putting in empty chunks (empty=True)")

    def growth(self, families: Iterable[Iterable[Edit]], budget: int, *, empty: bool) -> None:
        """Cut the inputs that the edits make. Each family of edits has this budget.

        Inputs that the converter rejects come last, since a fault on accepted input makes a more
        useful report. They have a budget of their own, or they would crowd out the few inputs that
        a strict parser accepts.
        """
        rejected = [self._cut_accepted(edits, budget, empty=empty) for edits in families]
        for edits in rejected:
            self._cut_rejected(edits, budget // _REJECTED_SHARE)

    def _cut_accepted(self, edits: Iterable[Edit], budget: int, *, empty: bool) -> list[Edit]:
        """Cut each edited input that is accepted whole, and return the edits that made the others.

        Cuttings with empty chunks are not charged, so that `empty` leaves out no input.
        """
        rejected = []
        for edit in edits:
            if budget <= 0:
                break
            whole = edit.applied_to(self.example)
            budget -= _cost(Cutting(whole))
            if has_new_large_size(whole, self.example):
                continue
            at_once = self._run(Cutting(whole))
            if at_once.error is not None:
                rejected.append(edit)
                continue
            tried = self._cuttings_around(edit, whole)
            budget -= sum(map(_cost, tried))
            self._compare_grown(tried, at_once, "grow=True")
            if empty:
                self._compare_grown(_with_empty_chunks(whole), at_once, "grow=True, empty=True")
        return rejected

    def _cut_rejected(self, edits: Iterable[Edit], budget: int) -> None:
        """Cut each edited input into small chunks, and once at each end of the edit."""
        for edit in edits:
            if budget <= 0:
                break
            whole = edit.applied_to(self.example)
            tried = [_small_chunks(whole), *_cut_at(whole, _ends_of(edit))]
            budget -= sum(map(_cost, [Cutting(whole), *tried]))
            self._compare_grown(tried, self._run(Cutting(whole)), "grow=True")

    def _compare_grown(self, tried: list[Cutting[object]], at_once: Result, options: str) -> None:
        """Raise if a cutting of a grown input gives another result than the whole of it did.

        Malformed input may have several faults, and which is met first can depend on cuts. So any
        two errors count as the same result here.
        """
        for index, cutting in enumerate(tried):
            as_cut = self._run(cutting)
            both_raise = at_once.error is not None and as_cut.error is not None
            if not (both_raise or at_once.agrees(as_cut)):
                again = self._run(Cutting(cutting.whole))
                check_repeatable(self._name, cutting.whole, at_once, again)
                trial = f"cutting an input grown from an example ({options})"
                raise self._violation(cutting, tried[index + 1 :], trial)

    def _cuttings_around(self, edit: Edit, whole: Sequence[object]) -> list[Cutting[object]]:
        """The cuttings to try on an edited input: small chunks, random cuts, and single cuts.

        The single cuts are near each end of the edit.
        """
        tried = [_small_chunks(whole)]
        if len(whole) <= _LONGEST_ITEM_BY_ITEM:
            tried.append(seeded_cutting(whole, self._random))
        return tried + _cut_at(whole, [end + offset for end in _ends_of(edit) for offset in _NEAR])

    def _violation(
        self, culprit: Cutting[object], untried: Iterable[Cutting[object]], trial: str
    ) -> LawViolationError:
        """The error for `culprit`, a cutting whose result differs from that of the whole input.

        It suggests `combine=` only if all the cuttings agree once their outputs are joined.
        """
        notes = []
        shrink_by = self._run
        if not self._combines and self._outputs_follow_chunks(culprit):
            at_once = self._run_joined(Cutting(culprit.whole))
            worse = first_to_differ(self._run_joined, chain([culprit], untried), at_once)
            if worse is None:
                notes.append("Joined, the outputs are equal. If only that matters, give combine=.")
            else:
                culprit = worse
                shrink_by = self._run_joined
        small = shrink_culprit(shrink_by, culprit)
        found_by = [("found by", trial + self._condition)]
        return cuts_violation(self._name, self._run, small, notes, found_by)

    def _run_joined(self, cutting: Cutting[object]) -> Result:
        result = self._run(cutting)
        text = joined(result.value)
        return Result(text if text else None, result.error)  # `joined([])` is "", even for bytes

    def _outputs_follow_chunks(self, culprit: Cutting[object]) -> bool:
        """Whether the outputs are pieces of one text, so that more chunks give more pieces.

        Lines and records are not: more chunks give no more of them, except for empty ones. Joining
        those would only hide a fault.
        """
        at_once = self._run(Cutting(culprit.whole)).value
        singly = self._run(item_by_item(culprit.whole)).value
        if not (isinstance(at_once, list) and isinstance(singly, list)):
            return False
        if not all(isinstance(output, str | bytes | bytearray) for output in at_once + singly):
            return False
        pieces_at_once = [piece for piece in at_once if piece]
        pieces_singly = [piece for piece in singly if piece]
        return len(pieces_singly) > len(pieces_at_once)


def _cost(cutting: Cutting[object]) -> int:
    return _COST_OF_A_RUN + len(cutting.cuts) + len(cutting.whole) // _ITEMS_FOR_ONE_CHUNK


def _ends_of(edit: Edit) -> list[int]:
    """Where the new items start and stop in the edited input."""
    return [edit.start, edit.start + len(edit.new)]


def _cut_at(whole: Sequence[object], positions: Iterable[int]) -> list[Cutting[object]]:
    """A cutting into two chunks for each of these positions that is inside the input."""
    return [Cutting(whole, [cut]) for cut in sorted(set(positions)) if 0 < cut < len(whole)]


def _small_chunks(whole: Sequence[object]) -> Cutting[object]:
    """Item by item, unless the input is too long for that."""
    if len(whole) <= _LONGEST_ITEM_BY_ITEM:
        return item_by_item(whole)
    return Cutting(whole, range(_SMALL_CHUNK, len(whole), _SMALL_CHUNK))


def _with_empty_chunks(whole: Sequence[object]) -> list[Cutting[object]]:
    """An empty chunk at the start, one at the end, and one after each of many small chunks."""
    doubled = sorted(2 * [*_small_chunks(whole).cuts])
    return [Cutting(whole, cuts, keeps_empty=True) for cuts in ([0], [len(whole)], doubled)]
