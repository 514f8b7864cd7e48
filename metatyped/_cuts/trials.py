"""The trials of `check_cuts` that compare a cutting with its whole input, and their reports."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from random import Random

from metatyped._cuts.cuttings import (
    Cutting,
    cuttings,
    cuttings_with_empty_chunks,
    in_type_of,
    item_by_item,
    seeded_cutting,
)
from metatyped._cuts.edits import Edit, Editor, edit_between, large_sizes
from metatyped._cuts.growth import LENGTHS, mutated
from metatyped._cuts.results import Result, joined
from metatyped._cuts.runs import (
    Runner,
    check_repeatable,
    cuts_violation,
    first_to_differ,
    shrink_culprit,
)
from metatyped._support.errors import LawViolationError

_PAIRED = 128  # items in an example of which each pair of cuts is tried

# Growth has a budget for each family of edits, shared by the examples. Its unit is one chunk.
_GROWING = 120_000
_MOST_SHARES = 4  # with more examples than this, the time grows and each keeps its share
_COST_OF_A_RUN = 12
_ITEMS_FOR_ONE_CHUNK = 50  # so many items cost as much as one more chunk does
_LONGEST_ITEM_BY_ITEM = 2_000  # since many converters take quadratic time
_SMALL_CHUNK = 61  # items, for a longer input; a prime, so that the cuts miss any regular pattern
_NEAR = range(-3, 6)  # the single cuts that are tried, from each end of an edit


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
    ) -> None:
        """`combines` says that the user has given `combine=`, and so needs no hint about it."""
        self._name = name
        self._run = run
        self._random = random
        self._combines = combines
        self.example = example
        self.at_once = run(Cutting(example))

    def cuts(self) -> None:
        """Cut the example in many ways."""
        tried = cuttings(self.example, self._random, _PAIRED)
        culprit = first_to_differ(self._run, tried, self.at_once)
        check_repeatable(self._name, self.example, self.at_once, self._run(Cutting(self.example)))
        if culprit is not None:
            raise self._violation(culprit, tried, "cutting an example")

    def empty_chunks(self) -> None:
        """Put empty chunks into the example."""
        tried = cuttings_with_empty_chunks(self.example, self._random)
        if (culprit := first_to_differ(self._run, tried, self.at_once)) is not None:
            raise self._violation(culprit, tried, "putting in empty chunks (empty=True)")

    def growth(self, examples: Sequence[Sequence[object]]) -> None:
        """Grow inputs from the example, and cut those that the converter accepts.

        The `examples` share a budget, and lend their parts to each other.
        """
        editor = Editor(self.example, self._random)
        kin = [other for other in examples if type(other) is type(self.example)]
        mutations = mutated(kin, LENGTHS[-1], self._random)
        families = [
            editor.removals(),
            editor.long_tokens(),
            editor.insertions(),
            editor.payloads(),
            editor.exact_tokens(),
            editor.huge_tokens(),
            (edit_between(self.example, items) for items in mutations),
        ]
        for edits in families:
            self._try_edits(edits, _GROWING // min(len(examples), _MOST_SHARES))

    def _try_edits(self, edits: Iterator[Edit], budget: int) -> None:
        """Cut the input that each edit makes, until the budget is spent."""

        def run(cutting: Cutting[object]) -> Result:
            nonlocal budget
            budget -= (
                _COST_OF_A_RUN + len(cutting.cuts) + len(cutting.whole) // _ITEMS_FOR_ONE_CHUNK
            )
            return self._run(cutting)

        known_sizes = large_sizes(self.example)
        while budget > 0 and (edit := next(edits, None)) is not None:
            whole = in_type_of(self.example, edit.applied_to(self.example))
            if not large_sizes(whole) <= known_sizes:
                budget -= _COST_OF_A_RUN
                continue
            at_once = run(Cutting(whole))
            if at_once.error is not None:
                continue
            tried = self._cuttings_around(edit, whole)
            if (culprit := first_to_differ(run, tried, at_once)) is not None:
                check_repeatable(self._name, whole, at_once, run(Cutting(whole)))
                trial = "cutting an input grown from an example (grow=True)"
                raise self._violation(culprit, tried, trial)

    def _cuttings_around(self, edit: Edit, whole: Sequence[object]) -> Iterator[Cutting[object]]:
        """Into many small chunks, by chance, and once at each place near an end of the edit."""
        if len(whole) <= _LONGEST_ITEM_BY_ITEM:
            yield item_by_item(whole)
            yield seeded_cutting(whole, self._random)
        else:
            yield Cutting(whole, range(_SMALL_CHUNK, len(whole), _SMALL_CHUNK))
        ends = [edit.start, edit.start + len(edit.new)]
        for cut in sorted({end + offset for end in ends for offset in _NEAR}):
            if 0 < cut < len(whole):
                yield Cutting(whole, [cut])

    def _violation(
        self, culprit: Cutting[object], untried: Iterable[Cutting[object]], trial: str
    ) -> LawViolationError:
        """The report. It suggests `combine=` only if, joined, all the cuttings would agree."""
        notes = []
        shrink_by = self._run
        if not self._combines and self._passes_text_on(culprit):
            at_once = self._run_joined(Cutting(culprit.whole))
            worse = first_to_differ(self._run_joined, chain([culprit], untried), at_once)
            if worse is None:
                notes.append("Joined, the outputs are equal. If only that matters, give combine=.")
            else:
                culprit = worse
                shrink_by = self._run_joined
        small = shrink_culprit(shrink_by, culprit)
        return cuts_violation(self._name, self._run, small, notes, [("found by", trial)])

    def _run_joined(self, cutting: Cutting[object]) -> Result:
        result = self._run(cutting)
        text = joined(result.value)
        return Result(text if text else None, result.error)  # no outputs join to a `str`

    def _passes_text_on(self, culprit: Cutting[object]) -> bool:
        """Whether the outputs are pieces of one text, which follow the chunks.

        Lines and records do not: more chunks give no more of them, unless they are empty. To join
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
