"""The label that describes a stage of evidence, for its `repr` and for the warnings of `|`."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Generic, Self, assert_never

from metatyped._core.laws.finding import Finding, Grade_co
from metatyped._support.chunks import Kind


class PieceKind(Enum):
    """How the strings that a converter gives relate to its text. `|` words its warning by this."""

    PLAIN = auto()
    """Joining the strings is harmless."""
    WITHOUT_DELIMITERS = auto()
    """The delimiters between the strings were dropped, so joining them would change the text."""


@dataclass(frozen=True)
class Label(Generic[Grade_co]):
    """What was checked, and with what result. A pipeline has one label for each stage."""

    title: str
    """Which evidence it is, such as "streaming" or "left jigsaw"."""
    name: str
    """The name of the user's class or function."""
    finding: Finding[Grade_co]
    takes: Kind = list
    """`str` or `bytes` if the converter was checked on that type of text, and otherwise `list`."""
    pieces: PieceKind | None = None
    """Set if its outputs are known to be whole strings, and not single characters or bytes."""

    def but(self, *caveats: str) -> Self:
        """A copy of this label, with `caveats` added to its finding."""
        return replace(self, finding=self.finding.but(*caveats))


def warn_of_pieces(first: Label, then: Label) -> None:
    """Warn at the user's `|` if `first` gives whole strings, but `then` takes single items.

    A type checker cannot catch this, since Python has one type for strings and characters.
    """
    if first.pieces is None or then.takes is list:
        return
    items = "characters" if then.takes is str else "bytes"
    flatten = f"catalog.flatten({then.takes.__name__})"
    match first.pieces:
        case PieceKind.PLAIN:
            cure = f"put {flatten} between them"
        case PieceKind.WITHOUT_DELIMITERS:
            cure = (
                f"drop the {first.name} stage, or keep the ends of lines (keep_ends=True) and put "
                f"{flatten} between them. Without their ends, the pieces would run together"
            )
        case _:
            assert_never(first.pieces)
    warnings.warn(
        f"{first.name} gives whole pieces, but {then.name} takes single {items}: {cure}",
        stacklevel=3,
    )


def describe(labels: Sequence[Label]) -> str:
    """The text for the `repr` of evidence.

    A single stage is described in full. For a pipeline, it is each stage's name, grade and caveats.
    """
    if len(labels) > 1:
        return "pipeline of " + " | ".join(map(_in_brief, labels))
    (label,) = labels
    finding = label.finding
    details = "; ".join([finding.coverage, *finding.caveats])
    return f"{label.title} evidence about {label.name}: {finding.grade.__name__}, {details}"


def _in_brief(label: Label) -> str:
    verdict = ", ".join([label.finding.grade.__name__, *label.finding.caveats])
    return f"{label.name} ({verdict})"
