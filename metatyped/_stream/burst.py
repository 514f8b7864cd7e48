"""Limits on the outputs of one `Feeder.feed` call, since a converter may expand without bound."""

from itertools import pairwise
from typing import NamedTuple

# `feed` returns once any stage has given this many outputs. Both limits grow by `_PER_ITEM` for
# each item in the chunk that is fed.
_FROM_ONE_BLOCK = 1 << 16  # since the stage last used input, as it may give outputs for ever
_IN_ALL = 1 << 18  # in the whole call: many small blocks may each expand a thousandfold
_PER_ITEM = 16


class _Mark(NamedTuple):
    """How many outputs a stage had given when it was first seen to have used this many items."""

    used: int
    given: int


class Burst:
    """Watches the outputs of each stage during one `feed` of a chunk of this size."""

    def __init__(self, size: int) -> None:
        self._allowance = _PER_ITEM * size
        self._first: dict[int, _Mark] = {}
        self._latest: dict[int, _Mark] = {}

    def is_over(self, progress: list[int], outputs: int) -> bool:
        """Whether some stage has given so many outputs that `feed` should return.

        `progress` is `Stage.progress()`, and `outputs` counts the outputs of this `feed` so far.
        """
        # The items that one stage has used are the outputs of the stage before it.
        for stage, (used, given) in enumerate(pairwise([*progress, outputs])):
            mark = _Mark(used, given)
            first = self._first.setdefault(stage, mark)
            latest = self._latest.setdefault(stage, mark)
            if latest.used != used:
                latest = self._latest[stage] = mark
            if given - latest.given >= _FROM_ONE_BLOCK + self._allowance:
                return True
            if given - first.given >= _IN_ALL + self._allowance:
                return True
        return False
