"""The base class of the catalog's transducers, and their evidence, from checking a small model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import AnyStr, ClassVar, Generic

from metatyped import Processor, Streaming
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._constructors.transducer import check_captured
from metatyped._core.evidence.label import PieceKind
from metatyped._core.specs.queued import as_metamorphism
from metatyped._core.specs.transducer import CapturedTransducer, End, Stepped
from metatyped._support.alphabet import Alphabet
from metatyped._support.constant import Constant
from metatyped._support.variables import A, B, S
from metatyped.catalog._evidence import QUICK


@dataclass(unsafe_hash=True, repr=False)
class TextTransducer(Constant, ABC, Generic[A, AnyStr, S, B]):
    """A `Transducer` over chunks of `str` or `bytes`, which may also return `End` and `More`.

    A subclass is a dataclass of its arguments, which never change. So it can be hashed, and the law
    check is cached for equal instances.
    """

    alphabet: Alphabet[A, AnyStr]

    can_end_early: ClassVar[bool] = False
    """Whether `step` may return an `End` that has no error."""
    mutates_its_state: ClassVar[bool] = False
    """Whether a state contains a codec that cannot be copied, and so can be used only once."""

    @property
    @abstractmethod
    def initial(self) -> S:
        """The state before any input."""

    @abstractmethod
    def step(self, state: S, text: AnyStr, /) -> Stepped[B, S, A, AnyStr]:
        """The outputs that a chunk settles, and the next state."""

    @abstractmethod
    def finish(self, state: S, /) -> Sequence[B] | End[A, B]:
        """The outputs that the end of the input settles."""

    def undecided(self, state: S, /) -> int:
        """How many of the items that led to this state may still turn out to be unread."""
        return 0

    def is_repeatable(self) -> bool:
        """Whether a driver may call a step again after it has raised."""
        return not self.mutates_its_state

    def captured(self) -> CapturedTransducer[A, AnyStr, S, B]:
        """This transducer's methods and settings, as the record that is checked and run."""
        return CapturedTransducer(
            self.alphabet,
            self.initial,
            self.step,
            self.finish,
            same=_not_compared if self.mutates_its_state else None,
            can_end_early=self.can_end_early,
            undecided=self.undecided,
            is_repeatable=self.is_repeatable(),
        )


def _not_compared(one: object, other: object) -> bool:
    """Treat any two states as equal. A codec's state is hidden, so only outputs are compared."""
    return True


def checked(
    transducer: TextTransducer[A, AnyStr, S, B], example: str, effort: float = QUICK
) -> Processor[A, B]:
    """Check the laws on `transducer` itself. For bytes, `example` is encoded as Latin-1."""
    alphabet = transducer.alphabet
    items = alphabet.items(alphabet.encode(example))
    return check_captured(type(transducer).__name__, transducer.captured(), items, effort)


_checked_once = cache(checked)


def modelled(
    transducer: TextTransducer[A, AnyStr, S, B],
    *,
    model: TextTransducer[A, AnyStr, S, B],
    example: str,
    pieces: PieceKind | None = None,
) -> Streaming[A, B]:
    """Evidence for a transducer, from a check of the same class with small arguments.

    If the outputs are strings, `pieces` says what sort, such as lines without their ends. `|` uses
    that to warn of a likely mistake in a pipeline.
    """
    assert type(model) is type(transducer)
    law = _checked_once(model, example)
    subject = as_metamorphism(transducer.captured())
    return assume_lawful_like(law, subject, is_the_model=transducer == model, pieces=pieces)


def modelled_codec(
    transducer: TextTransducer[A, AnyStr, S, B],
    *,
    model: TextTransducer[A, AnyStr, S, B],
    example: str,
    caveats: Sequence[str] = (),
) -> Processor[A, B]:
    """Evidence for a transducer that mutates its state, from a check with small arguments.

    The result is only a `Processor`, since a function that takes a `Streaming` may reuse a state.
    """
    assert type(model) is type(transducer)
    law = _checked_once(model, example)
    subject = transducer.captured()
    return assume_lawful_like(law, subject, is_the_model=transducer == model, caveats=caveats)
