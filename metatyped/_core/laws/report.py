"""A broken law, in a few labelled lines."""

from collections.abc import Sequence
from itertools import groupby
from typing import assert_never

from metatyped._core.laws.judge import Failure
from metatyped._core.laws.law import Takes
from metatyped._core.laws.outcome import (
    Answer,
    AsRequired,
    Block,
    Crashed,
    ItemRefused,
    Mutated,
    NewState,
    NoOutput,
    Outcome,
    Output,
    Sides,
    StateRefused,
    visible,
)
from metatyped._core.specs.introspection import alike, fingerprint
from metatyped._core.specs.members import Member
from metatyped._support.chunks import Kind, as_chunk
from metatyped._support.errors import Counterexample, LawViolationError
from metatyped._support.show import printable, show, show_error
from metatyped._support.variables import A, S

Rows = Sequence[tuple[str, str]]
"""The lines of a report, each a label and its text."""

_MOST_GROUPS = 10  # the most groups that a report lists; a group is consecutive calls of one method
_MOST_VALUES = 12  # the most items or outputs that are shown for one group


def violation(
    name: str,
    failure: Failure[S, A],
    state: S,
    steps: Sequence[tuple[Member, object]] | None,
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
    if failure.error is not None and law.purity_of is not None:
        broken = f"the totality of {law.purity_of}"
        statement = f"{law.purity_of} returns a result"
    sides = side_rows(law.routes, failure.sides)
    # The report leads with what differs: the results of a whole run, or else the two states.
    leads_with_sides = not run and failure.only_states_differ()
    rows = [*(sides if leads_with_sides else run), ("law", statement)]
    if steps is not None:
        rows.append(("steps", _steps(steps, kind)))
    rows.append(("state", show(state)))
    if law.takes is Takes.ITEM:
        item = as_chunk(kind, failure.items)
        rows.append(("next item", show(item[0] if isinstance(item, list) else item)))
    elif law.takes is Takes.BLOCK:
        rows.append(("next block", show(failure.items)))
    if not leads_with_sides:
        rows += sides
    if not failure.only_states_differ():
        left, right = map(visible, failure.sides)
        notes = [*equality_hints(left, right), *_growth_hints(left, right), *notes]
    elif steps is not None and law.purity_of is None:
        cure = "If the output came too soon, wait in produce, and give flush= for the end."
        notes = [f"Only the states differ. {cure}\nIf they mean the same, give same=.", *notes]
    trace = None if steps is None else tuple((member.value, value) for member, value in steps)
    error = LawViolationError(
        table(f"{name} breaks {broken}", rows, notes),
        Counterexample(broken, trace, state, tuple(failure.items)),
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
    """A hint for the report, if the first outputs that differ do so only for lack of `__eq__`."""
    for left, right in zip(one, other, strict=False):
        if alike(left, right):
            continue
        if type(left).__eq__ is object.__eq__ and fingerprint(left) == fingerprint(right):
            cure = "If these should be equal, add one, or give plain values in their place."
            return [f"A {type(left).__name__} has no `==` of its own. {cure}"]
        break
    return []


def _growth_hints(one: Sequence[object], other: Sequence[object]) -> list[str]:
    """A hint for the report, if the output in `one` is a proper prefix of the text in `other`."""
    match one, other:
        case ([str(short)], [str(long)]) | ([bytes(short)], [bytes(long)]):
            if len(short) < len(long) and long[: len(short)] == short:
                return [
                    "The output grew with more input. Wait until it is whole. If it is only text "
                    "to pass on,\ngive one item at a time, and whole runs from produce_block."
                ]
    return []


def side_rows(routes: tuple[str, str], sides: Sides[S]) -> Rows:
    """Both sides of an equation. For a condition or a crash, only what was found."""
    left, right = sides
    if isinstance(left, AsRequired):
        return [("raised" if isinstance(right, Crashed) else "found", _in_words(right))]
    return list(zip(routes, map(_in_words, sides), strict=True))


def _in_words(outcome: Outcome[S]) -> str:
    """One side of a law, such as "output 1, state (0,)"."""
    match outcome:
        case NoOutput():
            return "no output"
        case Output(value, state):
            return f"output {show(value)}, state {show(state)}"
        case Block(values, state):
            return f"outputs {show(list(values))}, state {show(state)}"
        case NewState(state):
            return f"state {show(state)}"
        case Answer(value):
            return show(value)
        case ItemRefused(member, error) | StateRefused(member, error):
            return f"{member} raises {show_error(error)}"
        case Mutated(member, value):
            return f"{member} changed (mutated) the state in place to {show(value)}"
        case Crashed(error):
            return show_error(error)
        case AsRequired():
            return "as the law requires"
        case _:
            assert_never(outcome)


def _steps(steps: Sequence[tuple[Member, object]], kind: Kind) -> str:
    """The steps that led to a state, as text. Consecutive calls of one method are grouped."""
    if not steps:
        return "none: this is the initial state"
    groups = [
        _group(verb, [value for _, value in group], kind)
        for verb, group in groupby(steps, key=lambda step: step[0])
    ]
    if len(groups) > _MOST_GROUPS:
        groups[_MOST_GROUPS - 3 : -3] = [f"... ({len(steps)} steps in all)"]
    return "; ".join(groups)


def _group(verb: Member, values: list[object], kind: Kind) -> str:
    """Consecutive calls of the method `verb`, as text. Characters or bytes are joined."""
    text = as_chunk(kind if verb is Member.CONSUME else str, values)
    if not isinstance(text, list):
        return f"{verb} {show(text)}"
    shown = [show(value, 30) for value in values[:_MOST_VALUES]]
    if len(values) > _MOST_VALUES:
        shown.append(f"... ({len(values)} in all)")
    return f"{verb} {', '.join(shown)}"
