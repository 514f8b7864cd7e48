"""The smart constructors that test: evidence of grade `Tested`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, overload

from metatyped._algebra import FinitePieces, InfinitePieces, Pieces
from metatyped._evidence.capture import Specification
from metatyped._evidence.tags import (
    TaggedCoalgebra,
    TaggedConverter,
    TaggedInfinite,
    TaggedLeft,
    TaggedRight,
)
from metatyped._evidence.witness import (
    InfiniteJigsawEvidence,
    JigsawEvidence,
    LeftJigsawEvidence,
    StreamingEvidence,
    Tested,
    seal,
)
from metatyped._search.pool import Items
from metatyped._search.trial import Trial, converter_system, puzzle_system
from metatyped._subjects import Converter, FinitePuzzle, InfinitePuzzle, LeftPuzzle, Puzzle
from metatyped._variables import A, B, F, G, S

if TYPE_CHECKING:
    from metatyped._subjects import ArrayForm


@overload
def check_streaming(
    algebra: TaggedConverter[F, S, A, B],
    *,
    items: Items[A],
    flush: Callable[[S], tuple[B, S] | None] | None = None,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, F, F, Tested]: ...
@overload
def check_streaming(
    algebra: TaggedLeft[F, S, A],
    coalgebra: TaggedCoalgebra[G, S, B],
    *,
    items: Items[A],
    flush: Callable[[S], tuple[B, S] | None] | None = None,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, F, G, Tested]: ...
def check_streaming(
    algebra: object,
    coalgebra: object = None,
    *,
    items: Items[A],
    flush: object = None,
    flush_block: object = None,
    same: object = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, F, G, Tested]:
    """Test the streaming condition (section 5), and return the evidence that `stream` asks for.

    >>> class Pairs:
    ...     initial = ""
    ...     def consume(self, text, letter): return text + letter
    ...     def produce(self, text): return (text[:2], text[2:]) if text[1:] else None
    >>> check_streaming(Pairs(), items="ab")  # doctest: +ELLIPSIS
    <streaming evidence about Pairs: Tested, the streaming condition in ... cases, seed 0>

    `items` is a Hypothesis strategy or a collection of examples. `flush` unfolds what is left when
    the input has ended, and `flush_block` is its block form. `same` replaces `==` on states.
    `effort` scales the search and `seed` varies it.

    Raises `LawViolationError` with a shrunk counterexample, or `InconclusiveError` if no state
    ever produced.
    """
    given = Specification(algebra, coalgebra, flush=flush, flush_block=flush_block, same=same)
    spec: Converter[object, A, B] = given.converter()
    verdict = Trial(given.name, items, effort, seed).verdict(converter_system(spec))
    return seal(spec, f"streaming evidence about {given.name}: {verdict}")


def _test(spec: Puzzle[S, A, B], trial: Trial[A]) -> tuple[Callable[[], ArrayForm | None], str]:
    summary = f"{spec.kind} evidence about {trial.subject}: {trial.verdict(puzzle_system(spec))}"
    array_form, note = trial.array_form(spec)
    return array_form, summary + note


def check_jigsaw(
    algebra: TaggedRight[F, S, A],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> JigsawEvidence[A, B, F, G, Tested]:
    """Test figure 10's conditions: nothing-from-e, both sides of flat?, the jigsaw condition.

    The items that `piece` passes down are tried too. The options are those of `check_streaming`.
    """
    given = Specification(algebra, coalgebra, same=same)
    spec: FinitePuzzle[object, A, B] = given.puzzle(FinitePuzzle, pieces)
    array_form, summary = _test(spec, Trial(given.name, items, effort, seed))
    return seal(replace(spec, array_form=array_form), summary)


def check_infinite_jigsaw(
    algebra: TaggedRight[F, S, A],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: InfinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> InfiniteJigsawEvidence[A, B, F, G, Tested]:
    """Test the conditions of figures 7 and 9: straight-production and the jigsaw condition."""
    given = Specification(algebra, coalgebra, same=same)
    spec: InfinitePuzzle[object, A, B] = given.puzzle(InfinitePuzzle, pieces)
    array_form, summary = _test(spec, Trial(given.name, items, effort, seed))
    return seal(replace(spec, array_form=array_form), summary)


def check_left_jigsaw(
    algebra: TaggedLeft[F, S, A],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: Pieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> LeftJigsawEvidence[A, B, F, G, Tested]:
    """Test the one condition of the left jigsaw (section 7): the jigsaw condition, for ▷."""
    given = Specification(algebra, coalgebra, same=same)
    spec: LeftPuzzle[object, A, B] = given.puzzle(LeftPuzzle, pieces)
    array_form, summary = _test(spec, Trial(given.name, items, effort, seed))
    return seal(replace(spec, array_form=array_form), summary)
