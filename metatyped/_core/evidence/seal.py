"""The one class behind every type of evidence, and the seal that keeps it honest.

`seal` and `|` register each witness that they make. An algorithm takes only one that is registered
and unchanged, so a copy, a subclass or a look-alike is refused.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from types import FunctionType
from typing import Generic, NamedTuple, NoReturn, Self, TypeVar, cast, final, overload
from weakref import WeakKeyDictionary

from metatyped._core.evidence.label import Label, describe, warn_of_pieces
from metatyped._core.evidence.witness import (
    LeftJigsaw,
    Phantom,
    Processor,
    Sealed,
    ShorteningJigsaw,
    Streaming,
)
from metatyped._core.laws.finding import Grade, Grade_co, Proved, Tested
from metatyped._core.specs.converters import Converter, Metamorphism, Pipeline, SomeMetamorphism
from metatyped._core.specs.copies import copier
from metatyped._core.specs.puzzles import LeftPuzzle, Puzzle, ShorteningPuzzle
from metatyped._support.variables import A, B, F, G, T, T_co

_Other = TypeVar("_Other", bound=Tested)

_CONVERTER_CHECKS = "check_processor or check_streaming"


@final
@dataclass(frozen=True, eq=False, repr=False)
class Witness(Generic[T_co, F, G, Grade_co]):
    """A value of any evidence type. The Protocols in `witness.py` explain its fields."""

    _subject: T_co
    _fresh: Callable[[], T_co]
    _phantom: Phantom[F, G]
    _labels: tuple[Label[Grade_co], ...]

    def __repr__(self) -> str:
        return f"<{describe(self._labels)}>"

    @property
    def grade(self) -> type[Grade_co]:
        """The grade of the weakest stage."""
        grades = [label.finding.grade for label in self._labels]
        return min(grades, key=lambda grade: grade is Proved)

    @overload
    def __or__(
        self: Witness[Converter[A, B], F, G, Grade], then: Processor[B, T, Proved], /
    ) -> Processor[A, T, Grade]: ...
    @overload
    def __or__(
        self: Witness[Converter[A, B], F, G, Grade], then: Processor[B, T], /
    ) -> Processor[A, T]: ...
    def __or__(
        self: Witness[Converter[A, B], F, G, Grade], then: Processor[B, T, _Other], /
    ) -> Processor[A, T, Grade | _Other]:
        """Join two converters into a pipeline.

        No new check is needed, since neither stage can tell how the other's outputs are cut.
        """
        _require_converter(self)
        _require_converter(then)
        warn_of_pieces(self._labels[-1], then._labels[0])
        labels: tuple[Label[Grade | _Other], ...] = (*self._labels, *then._labels)
        pipeline: Witness[Converter[A, T], object, object, Grade | _Other] = _issue(
            Pipeline(self._subject, then._subject),
            lambda: Pipeline(converter_of(self), converter_of(then), [one.name for one in labels]),
            labels,
        )
        return pipeline

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("evidence cannot be pickled: check the law again in the other process")


class _Registration(NamedTuple):
    """The fields of a witness when it was made, to notice if they are replaced."""

    subject: object
    fresh: object


_issued: WeakKeyDictionary[object, _Registration] = WeakKeyDictionary()
"""Every live witness that the library has made."""


def _issue(
    subject: T, fresh: Callable[[], T], labels: tuple[Label[Grade], ...]
) -> Witness[T, F, G, Grade]:
    witness: Witness[T, F, G, Grade] = Witness(subject, fresh, Phantom(), labels)
    _issued[witness] = _Registration(subject, fresh)
    return witness


def seal(subject: T, label: Label[Grade]) -> Witness[T, F, G, Grade]:
    """Make evidence, of the grade of its label. The caller answers for the check."""
    # mypy takes our word: `F` and `G` occur only in the result. The caller's signature ties them to
    # the classes of its arguments.
    return _issue(subject, copier(subject), (label,))


def as_one_stage(name: str, law: Processor[A, B]) -> Processor[A, B]:
    """The same pipeline, which errors and the `repr` count as a single stage with this name."""
    pipeline = converter_of(law)
    assert isinstance(pipeline, Pipeline)
    label = replace(law._labels[-1], name=name, takes=law._labels[0].takes)
    assert label.finding.grade is law.grade  # the last stage's label must not claim too much
    return seal(replace(pipeline, names=(name,)), label)


def _require_sealed(law: Sealed[object], maker: str) -> None:
    """Raise `TypeError` unless `law` was registered. The error advises a call of `maker`."""
    given: type[object] = type(law)
    entry = _issued.get(law) if given is Witness else None
    if entry is not None and entry.subject is law._subject and entry.fresh is law._fresh:
        return
    cure = f"pass it to {maker} and use the result"
    if given is FunctionType:
        cure = f"call it if it is from the catalog, or else {cure}"
    raise TypeError(f"expected evidence, but got an unchecked {given.__name__}: {cure}")


def _require_converter(law: Sealed[object]) -> None:
    _require_sealed(law, _CONVERTER_CHECKS)
    if not isinstance(law._subject, Converter):
        raise TypeError(f"expected evidence from {_CONVERTER_CHECKS}, but got {law!r}")


def _copy_of(law: Sealed[T], shape: type[object], maker: str) -> T:
    """A copy of the checked record. Raises `TypeError` unless that is an instance of `shape`."""
    _require_sealed(law, maker)
    if shape not in type(law._subject).__mro__:
        raise TypeError(f"expected evidence from {maker}, but got {law!r}")
    return law._fresh()


def converter_of(law: Sealed[Converter[A, B]]) -> Converter[A, B]:
    """A copy of the converter that was checked, for one run."""
    _require_converter(law)
    return law._fresh()


def metamorphism_of(law: Streaming[A, B]) -> Metamorphism[object, A, B]:
    """A copy of the metamorphism that was checked."""
    _require_sealed(law, "check_streaming")
    subject = law._fresh()
    if not isinstance(subject, SomeMetamorphism):
        raise TypeError(f"expected evidence from check_streaming, but got {law!r}")
    return subject.opened()


def shortening_puzzle_of(law: ShorteningJigsaw[A, B]) -> Puzzle[object, A, B]:
    """A copy of the puzzle that `check_shortening_jigsaw` checked."""
    subject = _copy_of(law, ShorteningPuzzle, "check_shortening_jigsaw")
    # mypy takes our word: the state type is unknown here, and Python cannot say "some type", so it
    # is cast to `object`. That is safe because the puzzle is only given states that it made.
    return cast("Puzzle[object, A, B]", subject)


def left_puzzle_of(law: LeftJigsaw[A, B]) -> Puzzle[object, A, B]:
    """A copy of the puzzle that `check_left_jigsaw` checked."""
    subject = _copy_of(law, LeftPuzzle, "check_left_jigsaw")
    # mypy takes our word: the unknown state type is cast to `object`, as above.
    return cast("Puzzle[object, A, B]", subject)


def puzzle_of(law: Sealed[object]) -> Puzzle[object, object, object]:
    """A copy of the puzzle in any jigsaw evidence. The caller's overloads restore its types."""
    _require_sealed(law, "check_jigsaw")
    subject = law._fresh()
    if not isinstance(subject, Puzzle):
        raise TypeError(f"expected evidence from check_jigsaw or its variants, but got {law!r}")
    return subject


def label_of(law: Sealed[object]) -> Label:
    """The label of the evidence, or for a pipeline that of its first stage."""
    return law._labels[0]
