"""What a whole run gives, and what the runs of all the examples show."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from metatyped._core.laws.finding import Finding, Tested
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.specs.introspection import alike
from metatyped._support.chunks import as_chunk


class Result(NamedTuple):
    """The outputs of a run, and the error that ended it, if one did."""

    value: object
    """The outputs in a list, or what they were combined into."""
    error: Exception | None = None

    def agrees(self, other: Result) -> bool:
        """Whether the values are alike, and the errors of one type."""
        return type(self.error) is type(other.error) and alike(self.value, other.value)

    @property
    def crashed(self) -> bool:
        """Whether it ended in an exception other than those that refuse input."""
        return self.error is not None and not isinstance(self.error, REFUSALS)


class Summary(NamedTuple):
    """What a constructor learns from a check that has passed."""

    finding: Finding[Tested]
    gives_pieces: bool
    """Whether some output was text of more than one letter."""
    refusals: list[Exception]
    """The examples' errors, if each of them raised before any output. Otherwise it is empty."""


def summarize(finding: Finding[Tested], results: Sequence[Result]) -> Summary:
    """The summary for these results of the examples, each with its outputs in a list."""
    outputs: list[object] = []
    for result in results:
        assert isinstance(result.value, list)
        outputs += result.value
    if outputs:
        has_pieces = any(isinstance(text, str | bytes) and len(text) > 1 for text in outputs)
        return Summary(finding, has_pieces, [])
    errors = [result.error for result in results if result.error is not None]
    refusals = errors if len(errors) == len(results) else []
    return Summary(finding.but("no example gave an output"), False, refusals)


def collect(outputs: Iterable[object], most: int | None) -> Result:
    """Up to `most` outputs, or those that come before an error."""
    found: list[object] = []
    try:
        found.extend(islice(outputs, most))
    except Exception as error:
        return Result(found, error)
    return Result(found)


def joined(outputs: object) -> object:
    """The outputs joined, if they are all text or all bytes; otherwise unchanged."""
    if not isinstance(outputs, list):
        return outputs
    if all(isinstance(output, str) for output in outputs):
        return "".join(outputs)
    if all(isinstance(output, bytes | bytearray) for output in outputs):
        return b"".join(outputs)
    return as_chunk(bytes, outputs)
