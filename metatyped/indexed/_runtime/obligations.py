"""Running the parts of proofs that `erased` puts off."""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from itertools import count
from typing import final

from metatyped._laws.law import REFUSALS

_FIRST_USES = 4  # of each hypothesis, that are unfolded with no audit
_FIRST_STEPS = 16  # of each of those
_DEEPEST = 10_000  # hypotheses, one inside another,
_DEEPER = 16  # and so many more for each item


def _site(hypothesis: object) -> object:
    """Its code, which all uses of one hypothesis share. A `partial` has that in its `func`."""
    function: object = getattr(hypothesis, "func", hypothesis)
    kind: object = type(function)
    code: object = getattr(function, "__code__", kind)
    return code


@final
class Obligations:
    """An audit runs them all. Otherwise a few are enough to show most faults, since a proof by
    induction takes the same steps on every list.
    """

    def __init__(self, *, audit: bool) -> None:
        self.items = 0
        self._audit = audit
        self._uses: Counter[object] = Counter()
        self._waiting: list[tuple[int, Hashable, Callable[[], object]]] = []
        self._open: dict[Hashable, None] = {}  # the goals that are being proved, from the outside

    def add(
        self, hypothesis: Callable[[], object], goal: Hashable, check: Callable[[], object]
    ) -> None:
        """A check that is met inside another waits its turn, so that nothing recurses."""
        site = _site(hypothesis)
        if (site, goal) in self._open:
            raise TypeError(
                "a proof is circular: an erased hypothesis needs the goal that it proves"
            )
        if not self._open:
            self._uses[site] += 1
            if self._uses[site] > _FIRST_USES and not self._audit:
                return
        self._waiting.append((len(self._open), (site, goal), check))
        if not self._open:
            try:
                self._unfold()
            finally:
                self._waiting.clear()
                self._open.clear()

    def _unfold(self) -> None:
        for _ in count() if self._audit else range(_FIRST_STEPS):
            if not self._waiting:
                return
            depth, goal, check = self._waiting.pop()
            if depth > _DEEPEST + _DEEPER * self.items:
                raise TypeError(f"a proof does not end: its hypotheses nest over {depth:,} deep")
            while len(self._open) > depth:
                self._open.popitem()
            self._open[goal] = None
            with suppress(*REFUSALS):  # an invalid item, which the run will find in due course
                check()
