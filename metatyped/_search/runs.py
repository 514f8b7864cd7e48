"""Comparing whole runs of one input under many cuttings, for code whose states cannot be seen."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random

from metatyped._search.cuttings import Cutting, cuttings, shrunk
from metatyped._search.results import Result, joined, run_violation
from metatyped._specs.anatomy import alike
from metatyped._support.variables import A

Run = Callable[[Cutting[A]], Result]


def name_of(function: object) -> str:
    named = function.func if isinstance(function, partial) else function
    return getattr(named, "__name__", type(named).__name__)


def check_repeatable(subject: str, whole: Sequence[A], first: Result, again: Result) -> None:
    if not first.agrees(again):
        note = "It keeps something from one run to the next, or its outputs have no useful `==`."
        labelled = {"first run": first, "a later run": again}
        raise run_violation(subject, "the independence of runs", Cutting(whole), labelled, note)


def check_cuttings(
    subject: str, run: Run[A], whole: Sequence[A], random: Random, paired: int
) -> Result:
    """The result of the whole input, if every cutting that is tried gives it too."""
    at_once = run(Cutting(whole))

    def fails(cutting: Cutting[A]) -> bool:
        uncut = run(Cutting(cutting.whole))
        # A smaller input that is no longer valid would tell less.
        return type(uncut.error) is type(at_once.error) and not uncut.agrees(run(cutting))

    tried = cuttings(whole, random, paired)
    culprit = next((cutting for cutting in tried if not at_once.agrees(run(cutting))), None)
    check_repeatable(subject, whole, at_once, run(Cutting(whole)))
    if culprit is None:
        return at_once
    culprit = shrunk(culprit, fails)
    cut, uncut = run(culprit), run(Cutting(culprit.whole))
    same_text = cut.error is uncut.error and alike(joined(cut.value), joined(uncut.value))
    notes = ["Joined, the outputs are equal. If only that matters, give combine=."] * same_text
    labelled = {"as cut": cut, "at once": uncut}
    raise run_violation(subject, "the independence of cuts", culprit, labelled, *notes)
