"""Evidence for a catalog entry, from a check of its model: the same class, with small arguments.

Trusted: a check must not grow with an entry's arguments, or call the user's own functions. The
catalog's classes treat all arguments alike, and the tests check them on many. The `repr` says what
was done. Users have no such shortcut.
"""

from dataclasses import replace

from metatyped._evidence.label import Label
from metatyped._evidence.seal import Witness, label_of, metamorphism_of, seal
from metatyped._evidence.witness import Sealed, Streaming, Tested
from metatyped._specs.converters import Metamorphism
from metatyped._support.variables import A, B, S, T


def _label_from(model: Sealed[object]) -> Label:
    label = label_of(model)
    return replace(label, finding=label.finding.but("on a small model"))


def evidence_like(
    model: Sealed[T], subject: T, *, is_the_model: bool = False
) -> Witness[T, object, object, Tested]:
    """Evidence about `subject`, on the strength of the evidence about its model."""
    return seal(subject, label_of(model) if is_the_model else _label_from(model))


def streaming_like(model: Streaming[A, B], subject: Metamorphism[S, A, B]) -> Streaming[A, B]:
    """`evidence_like`, for a metamorphism. It gets the kind of chunk that its model did."""
    witness: Witness[Metamorphism[S, A, B], object, object, Tested]
    witness = seal(replace(subject, kind=metamorphism_of(model).kind), _label_from(model))
    return witness
