"""Decide what to do with each hypothesis that `erased` is given: skip it, sample it or run it."""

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

# Totality says nothing about types, so each run tries the first steps of the first few uses of a
# total hypothesis. An induction takes much the same steps on every list, so this finds most type
# errors that mypy never saw, in constant time.
_TRIAL_USES = 4
_TRIAL_STEPS = 16

_CALLER_OF_ERASED = 4  # as a `stacklevel`: `_warn_once`, `discharge`, `erased`, and its caller


@final
class Obligations:
    """Handles the hypotheses of one run."""

    def __init__(self, *, audit: bool) -> None:
        self._audit = audit
        self.nesting: Nesting = Nesting()
        self._always_run: set[Site] = set()  # not checked again, since running is always safe
        self._trials: Counter[Site] = Counter()
        self._deferred: list[Callable[[], object]] = []
        self._is_in_total_hypothesis = False

    def discharge(
        self, hypothesis: Callable[[], object], goal: Hashable, prove: Callable[[], object]
    ) -> None:
        """Return only if the goal may be assumed. `prove` calls the hypothesis and checks it."""
        if self._is_in_total_hypothesis:
            # This one is part of a total hypothesis, so it is total too, and can be run later.
            self._deferred.append(prove)
            return
        site = site_of(hypothesis)
        if site in self._always_run:
            self.nesting.run(Obligation((site, goal), prove))
            return
        reason = _why_not_total(site, hypothesis)
        if reason is not None:
            self._always_run.add(site)
            try:
                _warn_once(site, reason)
            finally:
                # Run it even if warnings are errors: a false lemma's own error is more useful.
                self.nesting.run(Obligation((site, goal), prove))
        elif self._audit:
            self._run_total(prove, count())
        elif self._trials[site] < _TRIAL_USES:
            self._trials[site] += 1
            self._run_total(prove, range(_TRIAL_STEPS))

    def _run_total(self, prove: Callable[[], object], steps: Iterable[int]) -> None:
        """Run a total hypothesis, and then those nested in it, one per step, in a loop."""
        self._deferred.append(prove)
        self._is_in_total_hypothesis = True
        try:
            for _ in steps:
                if not self._deferred:
                    return
                # If the specification rejects an item, the algorithm must raise only when it gets
                # to that item, after the outputs before it.
                with suppress(*REFUSALS):
                    self._deferred.pop()()
        finally:
            self._is_in_total_hypothesis = False
            self._deferred.clear()


def _why_not_total(site: Site, hypothesis: object) -> str | None:
    """Why a hypothesis is not shown to be total, or `None` if it is."""
    try:
        site.check(hypothesis)
    except InconclusiveError as error:
        return str(error)
    return None


def _warn_once(site: Site, reason: str) -> None:
    if not site.has_warned:
        site.has_warned = True
        message = f"`erased` runs this hypothesis at every use, which may be slow, because {reason}"
        warnings.warn(message, stacklevel=_CALLER_OF_ERASED)
