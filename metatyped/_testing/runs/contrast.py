"""Showing the results of whole runs side by side, from where they differ."""

from collections.abc import Mapping, Sequence
from string import printable as ascii_text

from metatyped._core.laws.report import Rows, equality_hints, table
from metatyped._core.specs.introspection import alike
from metatyped._support.errors import Counterexample, LawViolationError
from metatyped._support.show import printable, show, show_error
from metatyped._support.variables import A
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.results import Result, joined

_MOST_CHUNKS = 8  # the most chunks that a report shows
_LONGEST_SHOWN = 100  # characters in a chunk that is shown whole
_LONGEST_ROW = 300  # characters in the row that shows the input
# A list or text longer than the first number is shown from just before the first difference. The
# second number is how many equal items are shown before that difference.
_SHORT_LIST, _LIST_CONTEXT = 6, 2
_SHORT_TEXT, _TEXT_CONTEXT = 50, 12


def run_violation(
    name: str,
    law: str,
    cutting: Cutting[A],
    labelled: Mapping[str, Result],
    notes: Sequence[str] = (),
    *,
    more: Rows = (),
) -> LawViolationError:
    """The error for a law about whole runs: the input, one or two results, and `more` rows."""
    results = list(labelled.values())
    first, last = results[0], results[-1]
    if isinstance(first.value, list) and isinstance(last.value, list):
        notes = [*equality_hints(first.value, last.value), *notes]
    rows = [*result_rows(cutting, labelled), *more]
    cause = last.error if first.error is None else first.error
    return cutting_violation(name, law, cutting, rows, notes, cause)


def cutting_violation(
    name: str,
    law: str,
    cutting: Cutting[A],
    rows: Rows,
    notes: Sequence[str],
    cause: Exception | None,
) -> LawViolationError:
    """The error whose report has the input with its cuts, and then these rows."""
    steps = tuple(("feed", chunk) for chunk in cutting.chunks())
    error = LawViolationError(
        table(f"{name} breaks {law}", [("input", with_cuts(cutting)), *rows], notes),
        Counterexample(law, steps, None, tuple(cutting.whole)),
    )
    error.__cause__ = cause
    return error


def result_rows(cutting: Cutting[A], labelled: Mapping[str, Result]) -> Rows:
    """A row for each of one or two results of this input."""
    results = list(labelled.values())
    values = _contrast(results[0].value, results[-1].value, isinstance(cutting.whole, bytes))
    rows = []
    for (label, result), value in zip(labelled.items(), values, strict=False):
        if result.error is None:
            rows.append((label, value))
        elif isinstance(result.value, list) and result.value:
            rows.append((label, f"{value}, then raises {show_error(result.error)}"))
        else:
            rows.append((label, f"raises {show_error(result.error)}"))
    return rows


def with_cuts(cutting: Cutting[A]) -> str:
    """The chunks as text, with a bar at each cut. A long chunk is truncated, with its length."""
    chunks = cutting.chunks()
    if not chunks:
        return show(cutting.whole)
    shown = [_chunk(chunk) for chunk in chunks[:_MOST_CHUNKS]]
    if len(chunks) > _MOST_CHUNKS:
        shown.append(f"... ({len(chunks):,} chunks)")
    return printable(" | ".join(shown), _LONGEST_ROW)


def _chunk(chunk: Sequence[object]) -> str:
    if len(chunk) > _LONGEST_SHOWN:
        return f"{show(chunk)} ({len(chunk):,} items)"
    return repr(chunk) if isinstance(chunk, str | bytes) else show(chunk)


def _contrast(one: object, other: object, binary: bool) -> list[str]:
    """Format two results for comparison, starting just before they differ if they are long.

    Lists that are mostly single characters or bytes are joined into text.
    """
    if _is_mostly_letters(one) or _is_mostly_letters(other):
        one_text, other_text = _as_text(one, binary), _as_text(other, binary)
        if type(one_text) is type(other_text) and not alike(one_text, other_text):
            one, other = one_text, other_text
    if not (isinstance(one, str | bytes | list) and isinstance(other, str | bytes | list)):
        return [show(one), show(other)]
    room = _SHORT_LIST if isinstance(one, list) else _SHORT_TEXT
    context = _LIST_CONTEXT if isinstance(one, list) else _TEXT_CONTEXT
    skipped = _count_alike(one, other) - context
    if skipped <= 0 or max(len(one), len(other)) <= room:
        return [show(one), show(other)]
    return [f"({skipped:,} alike) {show(value[skipped:])}" for value in (one, other)]


def _count_alike(one: Sequence[object], other: Sequence[object]) -> int:
    """How many outputs come before the first difference."""
    for count, (left, right) in enumerate(zip(one, other, strict=False)):
        if not alike(left, right):
            return count
    return min(len(one), len(other))


def _is_mostly_letters(outputs: object) -> bool:
    if not isinstance(outputs, list):
        return False
    pieces = [output for output in outputs if isinstance(output, str | bytes) and len(output) != 1]
    return len(outputs) > 2 * len(pieces)


def _as_text(outputs: object, binary: bool) -> object:
    """`joined`, but integers become `bytes` only for binary input, and if all are printable."""
    text = joined(outputs)
    if isinstance(outputs, list) and isinstance(text, bytes) and isinstance(outputs[0], int):
        spells_text = set(text) <= set(ascii_text.encode())
        return text if binary and spells_text else outputs
    return text
