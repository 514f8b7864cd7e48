"""What becomes of each hypothesis that `erased` is given: it is skipped, tried, audited or run."""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from itertools import count
from typing import final

from metatyped._laws.outcome import REFUSALS
from metatyped._support.errors import InconclusiveError
from metatyped.indexed._runtime.nesting import Nesting, Obligation
from metatyped.indexed._totality.verdicts import Site, site_of

_TRIALS = 4  # uses of a total hypothesis that are unfolded in a run with no audit
_STEPS_OF_A_TRIAL = 16


@final
class Obligations:
    """The hypotheses of one run."""

    def __init__(self, *, audit: bool) -> None:
        self._audit = audit
        self.nesting: Nesting = Nesting()
        self._not_total: set[Site] = set()  # these are not asked about again: to run is always safe
        self._trials: Counter[Site] = Counter()
        self._waiting: list[Callable[[], object]] = []
        self._is_unfolding = False

    def meet(
        self, hypothesis: Callable[[], object], goal: Hashable, prove: Callable[[], object]
    ) -> None:
        """Return only if the goal may be believed. `prove` calls the hypothesis, and checks it."""
        if (
            self._is_unfolding
        ):  # it is inside a total one, so it is total too, and can wait its turn
            self._waiting.append(prove)
            return
        site = site_of(hypothesis)
        if site in self._not_total:
            self.nesting.run(Obligation((site, goal), prove))
            return
        doubt = _doubt(site, hypothesis)
        if doubt is not None:
            self._not_total.add(site)
            try:
                _warn_once(site, doubt)
            finally:  # even where warnings are errors, since a false lemma's own error says more
                self.nesting.run(Obligation((site, goal), prove))
        elif self._audit:
            self._unfold(prove, count())
        elif self._trials[site] < _TRIALS:
            # Totality says nothing of types. A proof by induction takes the same steps on every
            # list, so a few show most faults that mypy never saw.
            self._trials[site] += 1
            self._unfold(prove, range(_STEPS_OF_A_TRIAL))

    def _unfold(self, prove: Callable[[], object], steps: Iterable[int]) -> None:
        """Run a total hypothesis, and then those that it has met, so that nothing recurses."""
        self._waiting.append(prove)
        self._is_unfolding = True
        try:
            for _ in steps:
                if not self._waiting:
                    return
                # A refusal here is the specification's. The run will meet it in its turn.
                with suppress(*REFUSALS):
                    self._waiting.pop()()
        finally:
            self._is_unfolding = False
            self._waiting.clear()


def _doubt(site: Site, hypothesis: object) -> str | None:
    """Why a hypothesis is not shown to be total, or `None` if it is."""
    try:
        site.check(hypothesis)
    except InconclusiveError as error:
        return str(error)
    return None


def _warn_once(site: Site, doubt: str) -> None:
    if not site.has_warned:
        site.has_warned = True
        message = f"`erased` runs this hypothesis at every use, which may be slow, because {doubt}"
        warnings.warn(message, stacklevel=4)  # the caller of `erased`
