"""The back door: evidence for a catalog entry, from a check of a smaller model of it.

The model is the same code with small arguments, such as `lines(limit=3)` for any `limit`. A check
of the entry itself would take longer as its arguments grow, and would call the user's callbacks.
"""

from collections.abc import Sequence
from dataclasses import replace

from metatyped._core.evidence.label import PieceKind
from metatyped._core.evidence.seal import Witness, label_of, seal
from metatyped._core.evidence.witness import Sealed
from metatyped._core.laws.finding import Tested
from metatyped._support.variables import T


def assume_lawful_like(
    model: Sealed[object],
    subject: T,
    *,
    is_the_model: bool = False,
    pieces: PieceKind | None = None,
    caveats: Sequence[str] = (),
) -> Witness[T, object, object, Tested]:
    """Make evidence about `subject`, on the assumption that it keeps the laws because `model` does.

    Nothing here checks `subject`, so each call is a place of trust. It rests on the catalog's
    classes treating all arguments alike, and on the tests, which check them with many.

    Args:
        model: Evidence about the same code with small arguments.
        subject: The record that the drivers will run.
        is_the_model: Whether both have the same arguments. If not, the `repr` says "on a small
            model".
        pieces: What sort of strings `subject` gives, if any, so that `|` can warn of a mistake.
        caveats: More limits for the `repr` to state.
    """
    label = replace(label_of(model), pieces=pieces)
    assert label.finding.grade is Tested  # a proof about the model is no proof about `subject`
    if not is_the_model:
        label = label.but("on a small model")
    return seal(subject, label.but(*caveats))
