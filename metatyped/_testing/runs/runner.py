"""The way to run a converter, and to tell whether a run breaks a law. `Trials` is given one."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple

from metatyped._core.laws.report import Rows
from metatyped._support.errors import LawViolationError
from metatyped._support.variables import A
from metatyped._testing.runs.contrast import run_violation
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.results import Result


class Fault(NamedTuple):
    """A run that breaks a law."""

    kind: object
    """What shrinking must not change, or it could arrive at invalid input or at another fault."""
    error: Callable[[Rows], LawViolationError]
    """Makes the error, with some more rows in its report."""


class Runner(Generic[A]):
    """Compares each run with a run of the uncut input. A subclass may have other laws."""

    def __init__(self, name: str, run: Callable[[Cutting[A]], Result]) -> None:
        self.name = name
        self.run = run
        self.notes: Sequence[str] = ()
        """Advice for the end of a report on cuts."""
        self._latest: tuple[Sequence[A], Result] | None = None

    def at_once(self, whole: Sequence[A]) -> Result:
        """The result of the uncut input. It is remembered until another input is asked for."""
        if self._latest is None or self._latest[0] is not whole:
            self._latest = whole, self.run(Cutting(whole))
        return self._latest[1]

    def fault_at_once(self, whole: Sequence[A]) -> Fault | None:
        """A fault that this input shows without any cut."""
        return None

    def fault(self, cutting: Cutting[A]) -> Fault | None:
        """A fault that these cuts show."""
        at_once, as_cut = self.at_once(cutting.whole), self.run(cutting)
        if self._agree(at_once, as_cut):
            return None
        law = "the independence of cuts"
        results = {"as cut": as_cut, "at once": at_once}
        return Fault(
            (type(at_once.error), type(as_cut.error)),
            lambda more: run_violation(self.name, law, cutting, results, self.notes, more=more),
        )

    def _agree(self, at_once: Result, as_cut: Result) -> bool:
        return at_once.agrees(as_cut)

    def check_repeatable(self, whole: Sequence[A], first: Result) -> None:
        """Raise unless the uncut input gives its `first` result again."""
        again = self.run(Cutting(whole))
        if not first.agrees(again):
            law = "the independence of runs"
            note = (
                "It keeps something from one run to the next, or its outputs have no useful `==`."
            )
            results = {"first run": first, "a later run": again}
            raise run_violation(self.name, law, Cutting(whole), results, [note])


class LenientRunner(Runner[A]):
    """Takes any two errors for the same result.

    It is for malformed input, which may have several defects. Which of them is met first can depend
    on the cuts.
    """

    def _agree(self, at_once: Result, as_cut: Result) -> bool:
        return (at_once.error is not None and as_cut.error is not None) or at_once.agrees(as_cut)
