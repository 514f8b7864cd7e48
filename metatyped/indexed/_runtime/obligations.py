"""Decide whether to skip a hypothesis, try its first steps, or run it to its end.

A hypothesis is the function passed to `erased`: usually the recursive call in a proof by induction.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from itertools import count
from typing import final

from metatyped._core.laws.outcome import REFUSALS
from metatyped._support.errors import InconclusiveError
from metatyped.indexed._runtime.nesting import Nesting, Obligation
from metatyped.indexed._totality.escape import why_a_name_may_escape
from metatyped.indexed._totality.verdicts import Site, closure_of, site_of
from metatyped.indexed._totality.walk import Totality

# A hypothesis that is total (always returns) may still be ill-typed. So each run tries the first
# `_TRIAL_STEPS` steps of the first `_TRIAL_USES` uses of a total, recursive hypothesis. An
# induction takes much the same steps on every list, so this finds most type errors that mypy never
# saw, in constant time.
_TRIAL_USES = 4
_TRIAL_STEPS = 16

_CALLER_OF_ERASED = 4  # as a `stacklevel`: `_warn_once`, `discharge`, `erased`, and its caller


@final
class Obligations:
    """Handles the hypotheses of one run."""

    def __init__(self, is_from_another_run: Callable[[object], bool], *, audit: bool) -> None:
        self._is_from_another_run = is_from_another_run
        self._audit = audit
        self.nesting: Nesting = Nesting()
        # Hypotheses that failed the totality check. They are not checked again, since running a
        # hypothesis is always safe.
        self._always_run: set[Site] = set()
        self._trials: Counter[Site] = Counter()
        self._deferred: list[Callable[[], object]] = []
        self._is_in_total_hypothesis = False
        self._unread_callbacks: dict[Site, object] = {}
        self._read_callbacks: set[Site] = set()
        self._escape: str | None = None  # how a fresh name may have escaped in this run

    def gave_fresh_names_to(self, callback: object) -> None:
        """Record a callback of `match` or `unpack`, for `erased` to check if it is ever called."""
        site = site_of(callback)
        if site not in self._read_callbacks:
            self._unread_callbacks[site] = callback

    def discharge(
        self, hypothesis: Callable[[], object], goal: Hashable, prove: Callable[[], object]
    ) -> None:
        """Return if `erased` may hand out its equation, and otherwise raise.

        `goal` identifies that equation. `prove` calls `hypothesis`, and checks what it returns.
        """
        if self._is_in_total_hypothesis:
            # `hypothesis` is nested in a total hypothesis, so it is total too, and can run later.
            self._deferred.append(prove)
            return
        site = site_of(hypothesis)
        if site in self._always_run:
            self.nesting.run(Obligation((site, goal), prove))
            return
        totality = _totality_or_reason(site, hypothesis)
        if isinstance(totality, str):
            self._always_run.add(site)
            try:
                _warn_once(site, totality)
            finally:
                # Run the hypothesis even if the warning was raised as an error, since a false
                # lemma's own error is more useful.
                self.nesting.run(Obligation((site, goal), prove))
        elif reason := self._why_names_may_be_confused(hypothesis, totality):
            try:
                _warn_once(site, reason)
            finally:
                # Suppress no error: a later step might be the one that detects the confusion.
                self._run_total(prove, count(), ignored=())
        elif self._audit or not totality.loops:
            self._run_total(prove, count(), ignored=REFUSALS)
        elif self._trials[site] < _TRIAL_USES:
            self._trials[site] += 1
            self._run_total(prove, range(_TRIAL_STEPS), ignored=REFUSALS)

    def _why_names_may_be_confused(self, hypothesis: object, totality: Totality) -> str | None:
        """Why mypy may have treated two different type-level names as the same, or else `None`."""
        while self._escape is None and self._unread_callbacks:
            site, callback = self._unread_callbacks.popitem()
            self._escape = why_a_name_may_escape(callback)
            self._read_callbacks.add(site)
        if self._escape is not None:
            return self._escape
        # `_escape` covers only this run's callbacks. A name from another run, or from `with_vec`,
        # may have escaped without being recorded here.
        if any(map(self._is_from_another_run, closure_of(hypothesis) + totality.kernel_objects)):
            return "it uses a name from another run, or from another call of `with_vec`"
        return None

    def _run_total(
        self,
        prove: Callable[[], object],
        steps: Iterable[int],
        ignored: tuple[type[Exception], ...],
    ) -> None:
        """Run a total hypothesis, and then those nested in it, one per step, in a loop.

        Ignoring `REFUSALS` leaves it to the algorithm to raise for an invalid item, which it does
        after the outputs before that item.
        """
        self._deferred.append(prove)
        self._is_in_total_hypothesis = True
        try:
            for _ in steps:
                if not self._deferred:
                    return
                with suppress(*ignored):
                    self._deferred.pop()()
        finally:
            self._is_in_total_hypothesis = False
            self._deferred.clear()


def _totality_or_reason(site: Site, hypothesis: object) -> Totality | str:
    """The result of the totality check, or the reason why the hypothesis has failed it."""
    try:
        return site.check(hypothesis)
    except InconclusiveError as error:
        return str(error)


def _warn_once(site: Site, reason: str) -> None:
    if not site.has_warned:
        site.has_warned = True
        message = f"`erased` runs this hypothesis at every use, which may be slow, because {reason}"
        warnings.warn(message, stacklevel=_CALLER_OF_ERASED)
