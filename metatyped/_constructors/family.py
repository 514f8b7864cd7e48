"""Evidence for a catalog entry, from a check of its model: the same class, with small arguments.

Trusted: a check must not grow with an entry's arguments, or call the user's own functions. The
catalog's classes treat all arguments alike, and the tests check them on many. The `repr` says what
was done. Users have no such shortcut.
"""

from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import replace

from metatyped._core.evidence.label import Label
from metatyped._core.evidence.seal import Witness, label_of, metamorphism_of, seal
from metatyped._core.evidence.witness import Processor, Sealed, Streaming
from metatyped._core.laws.finding import Tested
from metatyped._core.specs.converters import (
    Converter,
    ItemProcessor,
    Metamorphism,
    SomeMetamorphism,
)
from metatyped._core.specs.queued import as_metamorphism
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._support.chunks import kind_of
from metatyped._support.variables import A, B, C, S, T
from metatyped._testing.runs.transducer_tester import TransducerTester


def _label_from(model: Sealed[object], is_the_model: bool) -> Label:
    label = label_of(model)
    if is_the_model:
        return label
    return label.but("on a small model")


def evidence_like(
    model: Sealed[T], subject: T, *, is_the_model: bool = False
) -> Witness[T, object, object, Tested]:
    """Evidence about `subject`, on the strength of the evidence about its model."""
    return seal(subject, _label_from(model, is_the_model))


def streaming_like(
    model: Streaming[A, B],
    subject: Metamorphism[S, A, B],
) -> Streaming[A, B]:
    """`evidence_like` for a metamorphism, which takes the same type of chunk as `model`."""
    label = _label_from(model, is_the_model=False)
    witness: Witness[Metamorphism[S, A, B], object, object, Tested]
    witness = seal(replace(subject, kind=metamorphism_of(model).kind), label)
    return witness


def processor_like(
    model: Sealed[object], function: Callable[[AsyncIterator[A]], AsyncIterator[B]]
) -> Processor[A, B]:
    """`evidence_like`, for a processor of items. Its model may be of other types."""
    witness: Witness[Converter[A, B], object, object, Tested]
    witness = seal(ItemProcessor(function), _label_from(model, is_the_model=False))
    return witness


def check_model(
    name: str, model: CapturedTransducer[A, C, S, B], example: Sequence[A], effort: float
) -> Label[Tested]:
    """Test a transducer of the catalog, as `check_transducer` does a user's."""
    finding = TransducerTester(name, model, effort, seed=0).check([example])
    return Label("transducer", name, finding, kind_of(example))


def transducer_like(
    label: Label[Tested], subject: CapturedTransducer[A, C, S, B]
) -> Streaming[A, B]:
    """Evidence about a transducer, with a label from `check_model`."""
    witness: Witness[SomeMetamorphism[A, B], object, object, Tested]
    witness = seal(as_metamorphism(subject), label)
    return witness


def opaque_transducer_like(
    label: Label[Tested], subject: CapturedTransducer[A, C, S, B]
) -> Processor[A, B]:
    """Like `transducer_like`, for a transducer that mutates its states.

    The result is only a `Processor`, so that nothing but the drivers may run it.
    """
    witness: Witness[Converter[A, B], object, object, Tested] = seal(subject, label)
    return witness
