"""A broken law, in a few labelled lines."""

from collections.abc import Sequence
from itertools import groupby

from metatyped._laws.judge import Failure
from metatyped._laws.law import Outcome, Takes
from metatyped._support.chunks import Kind, as_chunk
from metatyped._support.errors import Counterexample, LawViolationError
from metatyped._support.show import printable, show, show_error
from metatyped._support.variables import A, S

Rows = Sequence[tuple[str, str]]

_MOST_GROUPS = 10


def table(headline: str, rows: Rows, notes: Sequence[str]) -> str:
    width = max(len(label) for label, _ in rows) + 1
    lines = [f"  {label + ':':<{width}} {text}" for label, text in rows]
    return "\n".join([printable(headline), *lines, *notes])


def hints(one: Sequence[object], other: Sequence[object]) -> list[str]:
    """Why two lists of outputs may differ though their author meant them to be equal."""
    for left, right in zip(one, other, strict=False):
        if left is not right and type(left) is type(right) and type(left).__eq__ is object.__eq__:
            cure = "If these should be equal, add one, or for check_cuts give combine=."
            return [f"A {type(left).__name__} has no `==` of its own. {cure}"]
    return []


def _grown(one: Sequence[object], other: Sequence[object]) -> list[str]:
    match one, other:
        case ([str(short)], [str(long)]) | ([bytes(short)], [bytes(long)]):
            if len(short) < len(long) and long[: len(short)] == short:
                return [
                    "The output grew with more input. Wait until it is whole. If it is only text "
                    "to pass on,\ngive one item at a time, and whole runs from produce_block."
                ]
    return []


def _outcome(outcome: Outcome[S]) -> str:
    if outcome.refusal is not None:
        return printable(f"{outcome.kind}: {outcome.refusal}")
    values = [show(outcome.values[0] if len(outcome.values) == 1 else list(outcome.values))]
    said = " ".join([outcome.kind, *values] if outcome.values else [outcome.kind])
    return ", ".join(filter(None, [said, *(f"state {show(state)}" for state in outcome.states)]))


def _group(verb: str, values: list[object], kind: Kind) -> str:
    text = as_chunk(kind if verb == "consume" else str, values)
    if not isinstance(text, list):
        return f"{verb} {show(text)}"
    more = f", ... ({len(values)} in all)" * (len(values) > 12)
    return f"{verb} {', '.join(show(value, 30) for value in values[:12])}{more}"


def _steps(steps: Sequence[tuple[str, object]], kind: Kind) -> str:
    groups = [
        _group(verb, [value for _, value in group], kind)
        for verb, group in groupby(steps, key=lambda step: step[0])
    ]
    if len(groups) > _MOST_GROUPS:
        groups[_MOST_GROUPS - 3 : -3] = [f"... ({len(steps)} steps in all)"]
    return "; ".join(groups) or "none: this is the initial state"


def violation(
    subject: str,
    failure: Failure[S, A],
    state: S,
    steps: tuple[tuple[str, object], ...] | None,
    notes: Sequence[str] = (),
    *,
    kind: Kind = list,
    run: Rows = (),
) -> LawViolationError:
    """The error for a failure at a state, reached by `steps` if they are known.

    `run` tells of a whole input that shows it, and items are printed as in a chunk of this `kind`.
    """
    law, (left, right) = failure.law, failure.sides
    name, statement = law.name, law.statement
    if failure.error is not None and law.member is not None:
        name, statement = f"the totality of {law.member}", f"{law.member} returns a result"
    rows = [*run, ("law", statement)]
    if steps is not None:
        rows.append(("steps", _steps(steps, kind)))
    rows.append(("state", show(state)))
    if law.takes is Takes.ITEM:
        item = as_chunk(kind, failure.items)
        rows.append(("next item", show(item[0] if isinstance(item, list) else item)))
    elif law.takes is Takes.BLOCK:
        rows.append(("next block", show(failure.items)))
    if failure.error is not None:
        rows.append(("raised", show_error(failure.error)))
    else:
        rows += zip(law.routes, map(_outcome, (left, right)), strict=True)
    if not left.looks_like(right):
        notes = [*hints(left.values, right.values), *_grown(left.values, right.values), *notes]
    elif steps is not None:
        cure = "If the output came too soon, wait in produce, and give flush= for the end."
        notes = [f"Only the states differ. {cure}\nIf they mean the same, give same=.", *notes]
    error = LawViolationError(
        table(f"{subject} breaks {name}", rows, notes),
        Counterexample(name, steps, state, tuple(failure.items)),
    )
    error.__cause__ = failure.error
    return error
