"""Comparing whole runs of one input under many cuttings, for code whose states cannot be seen."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias

from metatyped._core.laws.report import Rows
from metatyped._support.errors import LawViolationError
from metatyped._support.show import show_error
from metatyped._support.variables import A
from metatyped._testing.runs.contrast import run_violation
from metatyped._testing.runs.cuttings import Cutting, shrink_cutting
from metatyped._testing.runs.results import Result

Runner: TypeAlias = Callable[[Cutting[A]], Result]
"""Runs a converter afresh on a cutting."""


def function_name(function: object) -> str:
    """What a report calls the user's function."""
    named = function.func if isinstance(function, partial) else function
    return getattr(named, "__name__", type(named).__name__)


def first_to_differ(
    run: Runner[A], cuttings: Iterable[Cutting[A]], at_once: Result
) -> Cutting[A] | None:
    """The first of these cuttings of one input that does not give the result of the whole."""
    return next((cutting for cutting in cuttings if not at_once.agrees(run(cutting))), None)


def shrink_culprit(run: Runner[A], culprit: Cutting[A]) -> Cutting[A]:
    """A small cutting whose result still differs from that of its whole input, in the same way.

    Each of the two runs must still raise the type of error that it did, or none. Otherwise the
    input may shrink to an invalid one, or to one that shows a different fault.
    """
    error_at_once = type(run(Cutting(culprit.whole)).error)
    error_as_cut = type(run(culprit).error)

    def fails(cutting: Cutting[A]) -> bool:
        at_once = run(Cutting(cutting.whole))
        if type(at_once.error) is not error_at_once:
            return False
        if cutting.keeps_empty and not at_once.agrees(run(Cutting(cutting.whole, cutting.cuts))):
            return False  # a different fault, since it shows without the empty chunks
        as_cut = run(cutting)
        return type(as_cut.error) is error_as_cut and not at_once.agrees(as_cut)

    return shrink_cutting(culprit, fails)


def cuts_violation(
    name: str, run: Runner[A], culprit: Cutting[A], notes: Sequence[str] = (), more: Rows = ()
) -> LawViolationError:
    """The error for a cutting whose result differs from that of its whole input."""
    labelled = {"as cut": run(culprit), "at once": run(Cutting(culprit.whole))}
    return run_violation(name, "the independence of cuts", culprit, labelled, notes, more=more)


def check_repeatable(name: str, whole: Sequence[A], first: Result, again: Result) -> None:
    """Raise if two runs of the uncut input differ. Then the cuts cannot be blamed."""
    if not first.agrees(again):
        note = "It keeps something from one run to the next, or its outputs have no useful `==`."
        labelled = {"first run": first, "a later run": again}
        raise run_violation(name, "the independence of runs", Cutting(whole), labelled, [note])


def warn_of_nothing_compared(name: str, error: Exception) -> None:
    """Warn that every example raised. The warning points at the user's call of the check."""
    warnings.warn(
        f"{name} raises on every example, so nothing was compared ({show_error(error)}): give an "
        "example that it accepts, or expected= to say that they should be refused",
        stacklevel=3,
    )
