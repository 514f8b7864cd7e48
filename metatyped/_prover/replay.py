"""Running the solver's counterexample on the real code, and wording the error that results."""

import re
from dataclasses import replace

from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.laws.report import violation
from metatyped._prover.decision import Candidate
from metatyped._prover.domain import Domain
from metatyped._prover.unsupported import place_of, unsupported
from metatyped._support.errors import InconclusiveError
from metatyped._support.show import show, show_error
from metatyped._support.variables import A, S

_MAYBE_UNREACHABLE = (
    "A solver found this state. It may be unreachable: if so, exclude it with invariant=."
)
_MAY_REFUSE = "If this is how it refuses bad input, pass may_refuse=True."
_USERS_NAMES = {
    "Symbol": "an unknown number",
    "UnknownFloat": "an unknown float",
    "SymbolicTuple": "an unknown tuple",
    "SymbolicText": "unknown text",
}
"""What to call the prover's classes, when Python names one in a `TypeError`."""


def replay(
    name: str,
    law: Law[S, A],
    domain: Domain[S, A],
    candidate: Candidate[S, A],
    *,
    suggest_may_refuse: bool,
) -> Exception:
    """The error to raise: `LawViolationError` if the real code fails, else `InconclusiveError`."""
    state, item = candidate.case
    items = [item] if law.takes is Takes.ITEM else []
    is_initial = law.takes is Takes.INITIAL
    failure = judge(law if is_initial else _given_the_invariant(domain, law), state, items, None)
    if not isinstance(failure, Failure):
        return _unconfirmed(candidate, suggest_may_refuse)
    if isinstance(failure.error, InconclusiveError):
        return failure.error
    if is_initial:
        return violation(name, failure, state, (), [])
    notes = [_MAYBE_UNREACHABLE]
    if suggest_may_refuse and isinstance(failure.error, REFUSALS):
        notes.append(_MAY_REFUSE)
    return violation(name, failure, state, None, notes)


def _given_the_invariant(domain: Domain[S, A], law: Law[S, A]) -> Law[S, A]:
    """The same law, with the invariant as a further premise."""
    holds = domain.has_invariant
    return replace(
        law, sides=lambda state, items: law.sides(state, items) if holds(state) else None
    )


def _unconfirmed(candidate: Candidate[S, A], suggest_may_refuse: bool) -> InconclusiveError:
    """The error for a case that failed on symbolic values, and that the real code passes."""
    error = candidate.error
    functions = ", ".join(f"`{function}`" for function in candidate.unknown_functions)
    if error is None:
        if candidate.fails_for_real:
            reason = "the two sides may be `==` without being the same"
        elif functions:
            reason = (
                f"the law may depend on the value of {functions}, which the prover does not know"
            )
        else:
            reason = "the law may depend on items of a sequence that the code does not read"
        state, item = candidate.case
        return InconclusiveError(
            f"the real code does not confirm the solver's counterexample, {show(state)} "
            f"with item {show(item)}: {reason}"
        )
    if isinstance(error, TypeError):
        return unsupported(f"an operation that gave {_in_users_terms(error)}{place_of(error)}")
    # The error's message is left out, since it may quote a symbolic value.
    cause = f"it could not rule out {type(error).__name__}"
    if functions:
        cause += f", since it does not know the value of {functions}"
    if suggest_may_refuse and isinstance(error, REFUSALS):
        cause += " (to allow that, pass may_refuse=True)"
    return InconclusiveError(f"{cause}{place_of(error)}")


def _in_users_terms(error: TypeError) -> str:
    said = show_error(error) if all(type(part) is str for part in error.args) else "TypeError"
    for ours, theirs in _USERS_NAMES.items():
        said = re.sub(rf"['\"]?\b{ours}\b['\"]?", theirs, said)
    if "Rational" in said:
        said += " (for `Fraction(x, y)`, write `x * Fraction(1) / y`)"
    return said
