"""What evidence says of itself."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from metatyped._laws.finding import Finding, Grade_co
from metatyped._support.chunks import Kind


@dataclass(frozen=True)
class Label(Generic[Grade_co]):
    """The record of one check. Evidence has one for each of its stages."""

    title: str
    """Which evidence it is, such as "streaming" or "left jigsaw"."""
    name: str
    """The name of the user's class or function."""
    finding: Finding[Grade_co]
    takes: Kind = list
    """The kind of text that it was checked on, or `list` if it was given no text."""
    gives_pieces: bool = False
    """Whether its outputs are known to be pieces of text, not single letters."""


def warn_of_pieces(first: Label, then: Label) -> None:
    """Warn at the user's `|`. No checker can: Python has one type for strings and characters."""
    if first.gives_pieces and then.takes is not list:
        letters = "characters" if then.takes is str else "bytes"
        warnings.warn(
            f"{first.name} gives whole pieces, but {then.name} takes single {letters}: "
            f"put catalog.flatten({then.takes.__name__}) between them",
            stacklevel=3,
        )


def describe(labels: Sequence[Label]) -> str:
    """All of a single label; of a pipeline's, the name, the grade and the caveats."""
    if len(labels) > 1:
        return "pipeline of " + " | ".join(map(_in_brief, labels))
    (label,) = labels
    finding = label.finding
    details = "; ".join([finding.coverage, *finding.caveats])
    return f"{label.title} evidence about {label.name}: {finding.grade.__name__}, {details}"


def _in_brief(label: Label) -> str:
    verdict = ", ".join([label.finding.grade.__name__, *label.finding.caveats])
    return f"{label.name} ({verdict})"
