"""What becomes of each hypothesis that `erased` is given: it is skipped, tried, audited or run."""

import warnings
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import final

from metatyped._laws.law import REFUSALS
from metatyped._support.errors import InconclusiveError
from metatyped.indexed._runtime.nesting import Nesting, Obligation
from metatyped.indexed._totality.verdicts import Site, site_of


@final
class Obligations:
    """The hypotheses of one run."""

    def __init__(self, *, audit: bool) -> None:
        self._audit = audit
        self.nesting: Nesting = Nesting()
        self._not_total: set[Site] = set()  # these are not asked about again: to run is always safe
        self._tried: set[Site] = set()
        self._unaudited: list[Callable[[], object]] = []
        self._is_auditing = False

    def meet(
        self, hypothesis: Callable[[], object], goal: Hashable, prove: Callable[[], object]
    ) -> None:
        """Return only if the goal may be believed. `prove` calls the hypothesis, and checks it."""
        if self._is_auditing:  # it is inside a total one, so it is total too, and can wait its turn
            self._unaudited.append(prove)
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
            self._audit_in_turn(prove)
        elif site not in self._tried:
            # Totality says nothing of types. One step shows most faults in code that mypy never
            # saw.
            self._tried.add(site)
            _try_total(prove)

    def _audit_in_turn(self, prove: Callable[[], object]) -> None:
        """Run a total hypothesis, and then those that it has met, so that nothing recurses."""
        self._unaudited.append(prove)
        self._is_auditing = True
        try:
            while self._unaudited:
                _try_total(self._unaudited.pop())
        finally:
            self._is_auditing = False
            self._unaudited.clear()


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


def _try_total(prove: Callable[[], object]) -> None:
    """A refusal in a total hypothesis is the specification's. The run will meet it in its turn."""
    with suppress(*REFUSALS):
        prove()
