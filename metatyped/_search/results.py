"""What a whole run gives, and how two runs are shown side by side."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from string import printable as ascii_text
from typing import NamedTuple

from metatyped._laws.law import REFUSALS
from metatyped._laws.report import Rows, hints, table
from metatyped._search.cuttings import Cutting
from metatyped._specs.anatomy import alike
from metatyped._support.chunks import as_chunk
from metatyped._support.errors import Counterexample, LawViolationError
from metatyped._support.show import printable, show, show_error
from metatyped._support.variables import A

_MOST_CHUNKS = 8


class Result(NamedTuple):
    value: object
    """The outputs in a list, or what they were combined into."""
    error: Exception | None = None

    def agrees(self, other: Result) -> bool:
        return type(self.error) is type(other.error) and alike(self.value, other.value)

    @property
    def crashed(self) -> bool:
        return self.error is not None and not isinstance(self.error, REFUSALS)


def collect(outputs: Iterable[object], most: int | None) -> Result:
    found: list[object] = []
    try:
        found.extend(islice(outputs, most))
    except Exception as error:
        return Result(found, error)
    return Result(found)


def consult(expected: Callable[[A], object], example: A) -> Result:
    """What an oracle says. It refuses input with a `ValueError`, and any other error is its own."""
    try:
        value = expected(example)
        return Result(list(value) if isinstance(value, Iterator) else value)
    except REFUSALS as error:
        return Result([], error)


def joined(outputs: object) -> object:
    """Outputs that are all text, or all bytes, as one; others as they are."""
    if not isinstance(outputs, list):
        return outputs
    if len(texts := [text for text in outputs if isinstance(text, str)]) == len(outputs):
        return "".join(texts)
    data = [part for part in outputs if isinstance(part, bytes)]
    return b"".join(data) if len(data) == len(outputs) else as_chunk(bytes, outputs)


def _as_text(outputs: object, binary: bool) -> object:
    """`joined`, but numbers are bytes only if the input is, and they spell some text."""
    text = joined(outputs)
    if isinstance(outputs, list) and isinstance(text, bytes) and isinstance(outputs[0], int):
        return text if binary and not text.translate(None, ascii_text.encode()) else outputs
    return text


def _is_letters(outputs: object) -> bool:
    return isinstance(outputs, list) and len(outputs) > 2 * sum(
        isinstance(output, str | bytes) and len(output) != 1 for output in outputs
    )


def _contrast(one: object, other: object, binary: bool) -> list[str]:
    """Two values, as text if they are mostly letters, and from just before they differ."""
    texts = _as_text(one, binary), _as_text(other, binary)
    if (_is_letters(one) or _is_letters(other)) and type(texts[0]) is type(texts[1]):
        one, other = (one, other) if alike(*texts) else texts
    if not (isinstance(one, str | bytes | list) and isinstance(other, str | bytes | list)):
        return [show(one), show(other)]
    common = next((n for n, same in enumerate(map(alike, one, other)) if not same), None)
    common = min(len(one), len(other)) if common is None else common
    fits, context = (6, 2) if isinstance(one, list) else (50, 12)
    skip = max(0, common - context) if max(len(one), len(other)) > fits else 0
    return [f"({skip:,} alike) " * bool(skip) + show(value[skip:]) for value in (one, other)]


def rows(cutting: Cutting[A], labelled: dict[str, Result]) -> Rows:
    """The input with its cuts, and one or two results."""
    chunks = cutting.chunks() or [cutting.whole]
    shown = " | ".join(map(show, chunks[:_MOST_CHUNKS]))
    shown += f" | ... ({len(chunks):,} chunks)" * (len(chunks) > _MOST_CHUNKS)
    results = list(labelled.values())
    values = _contrast(results[0].value, results[-1].value, isinstance(cutting.whole, bytes))
    found = [("input", printable(shown, 300))]
    for (label, result), value in zip(labelled.items(), values, strict=False):
        if result.error is not None:
            before = f"{value}, then " if isinstance(result.value, list) and result.value else ""
            value = f"{before}raises {show_error(result.error)}"
        found.append((label, value))
    return found


def run_violation(
    subject: str, law: str, cutting: Cutting[A], labelled: dict[str, Result], *notes: str
) -> LawViolationError:
    """The error for a law about whole runs."""
    first, *_, last = [*labelled.values()] * 2
    if isinstance(first.value, list) and isinstance(last.value, list) and first is not last:
        notes = (*hints(first.value, last.value), *notes)
    steps = tuple(("feed", chunk) for chunk in cutting.chunks())
    error = LawViolationError(
        table(f"{subject} breaks {law}", rows(cutting, labelled), notes),
        Counterexample(law, steps, None, tuple(cutting.whole)),
    )
    error.__cause__ = first.error or last.error
    return error


def hold_to(subject: str, whole: Sequence[A], wanted: Result, found: Result) -> None:
    """Raise unless a run gave what the oracle did. Where that refuses, any refusal will do."""
    refused = found.error is not None and not found.crashed
    if not (wanted.agrees(found) if wanted.error is None else refused):
        labelled = {"expected": wanted, "found": found}
        raise run_violation(subject, "the expected result", Cutting(whole), labelled)


def hold_outputs_to(
    subject: str, whole: Sequence[A], wanted: Result, run: Callable[[int], Result]
) -> None:
    """`hold_to`, for an oracle that gives outputs. If it gives text, any pieces of that will do."""
    if not isinstance(outputs := wanted.value, Iterable):
        raise TypeError(f"expected must give the outputs of an example, not {show(outputs)}")
    listed = list(outputs)
    found = run(len(listed) + 16 * len(whole) + 1_000)
    text = joined(found.value)
    if isinstance(outputs, str | bytes) and type(text) is type(outputs) and found.error is None:
        hold_to(subject, whole, wanted, Result(text))
    else:
        hold_to(subject, whole, Result(listed, wanted.error), found)
