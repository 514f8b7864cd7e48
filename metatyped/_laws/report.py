"""A broken law, in a few labelled lines."""

from collections.abc import Sequence
from itertools import groupby

from metatyped._errors import Counterexample, LawViolationError
from metatyped._laws.judge import Failure
from metatyped._laws.law import Outcome
from metatyped._show import printable, show, show_error
from metatyped._variables import A, S

_MOST_GROUPS = 10


def _outcome(outcome: Outcome[S]) -> str:
    if outcome.refusal is not None:
        return printable(f"{outcome.kind}: {outcome.refusal}")
    values = [show(outcome.values[0] if len(outcome.values) == 1 else list(outcome.values))]
    said = " ".join([outcome.kind, *values] if outcome.values else [outcome.kind])
    return ", ".join(filter(None, [said, *(f"state {show(state)}" for state in outcome.states)]))


def _steps(steps: Sequence[tuple[str, object]]) -> str:
    groups = []
    for verb, group in groupby(steps, key=lambda step: step[0]):
        values = [show(value, 30) for _, value in group]
        more = f", ... ({len(values)} in all)" * (len(values) > 12)
        groups.append(f"{verb} {', '.join(values[:12])}{more}")
    if len(groups) > _MOST_GROUPS:
        groups[_MOST_GROUPS - 3 : -3] = [f"... ({len(steps)} steps in all)"]
    return "; ".join(groups) or "none: this is the initial state"


def violation(
    subject: str,
    failure: Failure[S, A],
    state: S,
    steps: tuple[tuple[str, object], ...] | None,
    notes: Sequence[str] = (),
) -> LawViolationError:
    """The error for a failure at a state, reached by `steps` if they are known."""
    law, (left, right) = failure.law, failure.sides
    name, statement = law.name, law.statement
    if failure.error is not None and law.member is not None:
        name, statement = f"the totality of {law.member}", f"{law.member} returns a result"
    rows = [("law", statement)]
    if steps is not None:
        rows.append(("steps", _steps(steps)))
    rows.append(("state", show(state)))
    if law.takes == "item":
        rows.append(("next item", show(failure.items[0])))
    elif law.takes == "block":
        rows.append(("next block", show(failure.items)))
    if failure.error is not None:
        rows.append(("raised", show_error(failure.error)))
    else:
        rows += zip(law.routes, map(_outcome, (left, right)), strict=True)
    width = max(len(label) for label, _ in rows) + 1
    lines = [f"{subject} breaks {name}"]
    lines += [f"  {label + ':':<{width}} {text}" for label, text in rows]
    if left.looks_like(right) and steps is not None:
        lines.append("Only the states differ: is input lost or left over? If not, give same=.")
    error = LawViolationError(
        "\n".join([*lines, *notes]), Counterexample(name, steps, state, tuple(failure.items))
    )
    error.__cause__ = failure.error
    return error
