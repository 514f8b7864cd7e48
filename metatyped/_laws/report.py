"""A broken law, in a few labelled lines."""

from collections.abc import Sequence
from itertools import groupby

from metatyped._laws.judge import Failure
from metatyped._laws.law import Outcome, Takes
from metatyped._specs.anatomy import alike, fingerprint
from metatyped._support.chunks import Kind, as_chunk
from metatyped._support.errors import Counterexample, LawViolationError
from metatyped._support.show import printable, show, show_error
from metatyped._support.variables import A, S

Rows = Sequence[tuple[str, str]]
"""The lines of a report, each a label and its text."""

_MOST_GROUPS = 10  # of steps with one verb
_MOST_VALUES = 12  # in one group


def violation(
    name: str,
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
    law = failure.law
    broken = law.name
    statement = law.statement
    if failure.error is not None and law.member is not None:
        broken = f"the totality of {law.member}"
        statement = f"{law.member} returns a result"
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
        rows += zip(law.routes, map(_outcome, failure.sides), strict=True)
    if not failure.only_states_differ():
        left, right = (side.values for side in failure.sides)
        notes = [*equality_hints(left, right), *_growth_hints(left, right), *notes]
    elif steps is not None:
        cure = "If the output came too soon, wait in produce, and give flush= for the end."
        notes = [f"Only the states differ. {cure}\nIf they mean the same, give same=.", *notes]
    error = LawViolationError(
        table(f"{name} breaks {broken}", rows, notes),
        Counterexample(broken, steps, state, tuple(failure.items)),
    )
    error.__cause__ = failure.error
    return error


def table(headline: str, rows: Rows, notes: Sequence[str]) -> str:
    """A report: its headline, its rows with their texts aligned, and its notes."""
    width = max(len(label) for label, _ in rows) + 1
    lines = [f"  {label + ':':<{width}} {text}" for label, text in rows]
    return "\n".join([printable(headline), *lines, *notes])


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "item"), counted(2000, "item")
    ('1 item', '2,000 items')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def equality_hints(one: Sequence[object], other: Sequence[object]) -> list[str]:
    """A note, if two lists of outputs first differ only for want of an `==`."""
    for left, right in zip(one, other, strict=False):
        if alike(left, right):
            continue
        if type(left).__eq__ is object.__eq__ and fingerprint(left) == fingerprint(right):
            cure = "If these should be equal, add one, or give plain values in their place."
            return [f"A {type(left).__name__} has no `==` of its own. {cure}"]
        break
    return []


def _growth_hints(one: Sequence[object], other: Sequence[object]) -> list[str]:
    """A note, if one output is text that the other goes on from."""
    match one, other:
        case ([str(short)], [str(long)]) | ([bytes(short)], [bytes(long)]):
            if len(short) < len(long) and long[: len(short)] == short:
                return [
                    "The output grew with more input. Wait until it is whole. If it is only text "
                    "to pass on,\ngive one item at a time, and whole runs from produce_block."
                ]
    return []


def _outcome(outcome: Outcome[S]) -> str:
    """One side of a law, such as "output 1, state (0,)"."""
    if outcome.refusal is not None:
        return printable(f"{outcome.what}: {outcome.refusal}")
    said = outcome.what
    if len(outcome.values) == 1:
        said += f" {show(outcome.values[0])}"
    elif outcome.values:
        said += f" {show(list(outcome.values))}"
    parts = [said] if said else []
    parts += [f"state {show(state)}" for state in outcome.states]
    return ", ".join(parts)


def _steps(steps: Sequence[tuple[str, object]], kind: Kind) -> str:
    """The way to a state, with neighbours that have one verb in a group."""
    if not steps:
        return "none: this is the initial state"
    groups = [
        _group(verb, [value for _, value in group], kind)
        for verb, group in groupby(steps, key=lambda step: step[0])
    ]
    if len(groups) > _MOST_GROUPS:
        groups[_MOST_GROUPS - 3 : -3] = [f"... ({len(steps)} steps in all)"]
    return "; ".join(groups)


def _group(verb: str, values: list[object], kind: Kind) -> str:
    """Steps with one verb, with their values as text if they are letters."""
    text = as_chunk(kind if verb == "consume" else str, values)
    if not isinstance(text, list):
        return f"{verb} {show(text)}"
    shown = [show(value, 30) for value in values[:_MOST_VALUES]]
    if len(values) > _MOST_VALUES:
        shown.append(f"... ({len(values)} in all)")
    return f"{verb} {', '.join(shown)}"
