"""Trying a token that is just under and just over each large constant in a converter's code.

A parser that limits only its leftover accepts a long frame whole, and refuses it when it is cut.
Only an input as long as the limit shows that, and `stretches.py` makes one.

This search alone looks at a clock. Many right parsers take quadratic time, so one run on a megabyte
could take hours, and no count of chunks or items would tell. So a token doubles in length on its
way to a limit, and a run starts only if the shorter ones show that it will end in time.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from operator import concat, length_hint
from time import process_time
from typing import Generic

from metatyped._support.variables import A
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.results import Result
from metatyped._testing.runs.runner import LenientRunner, Runner
from metatyped._testing.runs.stretches import Stretch, stretches_of

_LARGE = range(1_000, 4 * 2**20 + 1)  # the constants that are tried as limits
_MOST_LIMITS = 12  # the first ones found are kept, since they are nearest to the converter
_MOST_STRETCHES = 12  # ways to lengthen one example, of those that the converter accepts
_FIRST_EXTRA = 300  # items that a token gains at first: too many for a length field of one byte
# A stretch that adds more outputs than this made more tokens, not a longer one, so it is skipped.
_SPARE_OUTPUTS = 10
_CUTS_AFTER_A_TOKEN = 16  # one item apart, to reach the end of the token's frame
_SECONDS = 0.8  # of processor time for the whole search, at an effort of 1


class _OutOfTime(Exception):  # noqa: N818 (it ends a search, and is not an error)
    """The next run might end after the deadline."""


class _Timer(Generic[A]):
    """Runs a converter on inputs of growing length, unless that could pass the deadline."""

    def __init__(self, runner: Runner[A], deadline: float) -> None:
        self._runner = runner
        self._deadline = deadline
        self._runs: list[tuple[int, float]] = []  # the length and the seconds of each

    def run(self, cutting: Cutting[A]) -> Result:
        length = len(cutting.whole)
        # Assume quadratic time. Much shorter runs are left out, since their fixed costs would be
        # magnified.
        estimates = [
            seconds * (length / earlier) ** 2
            for earlier, seconds in self._runs
            if 3 * earlier > length
        ]
        start = process_time()
        if start + max(estimates, default=0) > self._deadline:
            raise _OutOfTime
        result = self._runner.run(cutting)
        self._runs.append((length, process_time() - start))
        return result


class LimitSearch:
    """The search for one converter, whose time starts now and is shared by all its examples."""

    def __init__(self, constants: Iterable[object], effort: float = 1) -> None:
        large = (number for number in constants if isinstance(number, int) and number in _LARGE)
        self._limits = sorted(islice(dict.fromkeys(large), _MOST_LIMITS))
        self._deadline = process_time() + _SECONDS * effort
        self.longest = 0
        """The length of the longest input that was cut."""

    def culprit(self, runner: Runner[A], example: Sequence[A]) -> Cutting[A] | None:
        """A cutting of a lengthened example whose result differs from that of the uncut input."""
        if not self._limits or process_time() > self._deadline:
            return None
        for stretch in self._useful_stretches(runner, example):
            timed = LenientRunner(runner.name, _Timer(runner, self._deadline).run)
            with suppress(_OutOfTime, OverflowError):  # the length may not fit in its field
                for cutting in self._cuttings(timed, stretch):
                    if timed.fault(cutting) is not None:
                        return cutting
                    self.longest = max(self.longest, len(cutting.whole))
        return None

    def _useful_stretches(self, runner: Runner[A], example: Sequence[A]) -> list[Stretch[A]]:
        """Stretches that the converter accepts, and that make one long frame and not many short."""
        # Use the example twice if that is valid: a limit on the whole buffer needs two frames.
        if runner.at_once(twice := concat(example, example)).error is None:
            example = twice
        accepted: list[tuple[Stretch[A], int]] = []
        for stretch in stretches_of(example):
            if len(accepted) == _MOST_STRETCHES or process_time() > self._deadline:
                break
            whole, _ = stretch.by(_FIRST_EXTRA)
            if (result := runner.at_once(whole)).error is None:
                accepted.append((stretch, length_hint(result.value)))
        # A converter that passes its input on gives more outputs under every stretch.
        fewest = min((outputs for _, outputs in accepted), default=0)
        most = max(fewest, length_hint(runner.at_once(example).value)) + _SPARE_OUTPUTS
        return [stretch for stretch, outputs in accepted if outputs <= most]

    def _cuttings(self, runner: Runner[A], stretch: Stretch[A]) -> Iterator[Cutting[A]]:
        """Cuttings of ever longer inputs, until the converter refuses one or no limit is left."""

        def is_refused(extra: int) -> bool:
            whole, _ = stretch.by(extra)
            return runner.at_once(whole).error is not None

        extra = _FIRST_EXTRA
        for limit in self._limits:
            # A limit may count the token alone, or anything up to the whole input.
            under, over = max(0, limit - len(stretch.example)), limit + 1
            while extra < under:
                cutting, _ = _two_cuttings(stretch, extra)
                yield cutting
                if runner.at_once(cutting.whole).error is not None:
                    return
                extra *= 2
            too_long = _two_cuttings(stretch, over)
            yield from too_long
            if runner.at_once(too_long[0].whole).error is not None:
                # Find the very length at which the refusals start, where it may be off by one.
                over = bisect_left(range(over), True, lo=under + 1, key=is_refused)
                under = over - 1
                yield from _two_cuttings(stretch, over)
            yield from _two_cuttings(stretch, under)


def _two_cuttings(stretch: Stretch[A], extra: int) -> tuple[Cutting[A], Cutting[A]]:
    """The lengthened input, cut item by item at the end of the long token, and cut in quarters."""
    whole, end = stretch.by(extra)
    at_the_end = range(end, min(len(whole), end + _CUTS_AFTER_A_TOKEN))
    quarters = [len(whole) * part // 4 for part in (1, 2, 3)]
    return Cutting(whole, at_the_end), Cutting(whole, quarters)
