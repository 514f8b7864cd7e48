"""`expected=`: comparing a run with what the user's own function gives for the whole input."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence

from metatyped._core.laws.outcome import REFUSALS
from metatyped._support.show import show, show_error
from metatyped._support.variables import A, T
from metatyped._testing.runs.contrast import run_violation
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.results import Result, joined

# A run may never stop, so it is cut off after the expected number of outputs plus these margins.
_SPARE_OUTPUTS = 1_000
_SPARE_OUTPUTS_PER_ITEM = 16


def consult(expected: Callable[[T], object], example: T) -> Result:
    """Call `expected`. A refusal, such as a `ValueError`, is a result; other errors propagate."""
    try:
        value = expected(example)
        return Result(list(value) if isinstance(value, Iterator) else value)
    except REFUSALS as error:
        return Result([], error)


def hold_to(name: str, whole: Sequence[A], wanted: Result, found: Result) -> None:
    """Raise unless the run gave the expected result. If that is a refusal, any refusal will do."""
    if wanted.error is None:
        as_wanted = wanted.agrees(found)
    else:
        as_wanted = found.error is not None and not found.crashed
    if not as_wanted:
        labelled = {"expected": wanted, "found": found}
        raise run_violation(name, "the expected result", Cutting(whole), labelled)


def hold_outputs_to(
    name: str, whole: Sequence[A], wanted: Result, run: Callable[[int], Result]
) -> None:
    """`hold_to`, where `expected` gives the outputs. If it gives text, any pieces of it will do.

    `run` gives the result for `whole`, up to so many outputs.
    """
    outputs = wanted.value
    if not isinstance(outputs, Iterable):
        raise TypeError(f"expected must give the outputs of an example, not {show(outputs)}")
    listed = list(outputs)
    found = run(len(listed) + _SPARE_OUTPUTS_PER_ITEM * len(whole) + _SPARE_OUTPUTS)
    text = joined(found.value)
    if isinstance(outputs, str | bytes) and type(text) is type(outputs) and found.error is None:
        hold_to(name, whole, wanted, Result(text))
    else:
        hold_to(name, whole, Result(listed, wanted.error), found)


def warn_of_nothing_compared(name: str, error: Exception) -> None:
    """Warn that every example raised. The warning points at the user's call of the check."""
    warnings.warn(
        f"{name} raises on every example, so nothing was compared ({show_error(error)}): give an "
        "example that it accepts, or expected= to say that they should be refused",
        stacklevel=3,
    )
