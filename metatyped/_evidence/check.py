"""The smart constructors that test: evidence of grade `Tested`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import overload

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
    ShorteningJigsawEvidence,
    StreamingEvidence,
    Tested,
    seal,
)
from metatyped._paper.algebra import FinitePieces, InfinitePieces, Pieces
from metatyped._paper.definition import stated_flush, unstated
from metatyped._search.pool import Items
from metatyped._search.trial import Trial
from metatyped._specs.converters import Converter
from metatyped._specs.puzzles import (
    FinitePuzzle,
    InfinitePuzzle,
    LeftPuzzle,
    Puzzle,
    ShorteningPuzzle,
)
from metatyped._support.variables import A, B, F, G, S


@overload
def check_streaming(
    algebra: TaggedConverter[F, S, A, B],
    *,
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[..., Iterable[object]] | None = None,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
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
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[..., Iterable[object]] | None = None,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, F, G, Tested]: ...
def check_streaming(
    algebra: object,
    coalgebra: object = None,
    *,
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[..., Iterable[object]] | None = None,
    flush: object = unstated,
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
    >>> check_streaming(Pairs(), examples=["abcde"])  # doctest: +ELLIPSIS
    <streaming evidence about Pairs: Tested, ... cases, seed 0; every cutting of 1 example>

    `examples` are whole inputs: every cutting of each, up to 200 items, is covered, and more inputs
    are grown from them. `items` is a Hypothesis strategy or a collection to make inputs from; a
    sequence is an example too. `expected(example)` gives the outputs that an example must have, or
    raises `ValueError` if it must be refused.

    `flush` unfolds what is left when the input has ended, and `flush_block` is its block form.
    `same` replaces `==` on states. `effort` scales the search and `seed` varies it.

    Raises `LawViolationError` with a shrunk counterexample, or `InconclusiveError` if no state
    ever produced.
    """
    flush = stated_flush(flush, coalgebra, algebra)
    given = Specification(algebra, coalgebra, flush=flush, flush_block=flush_block, same=same)
    spec: Converter[object, A, B] = given.converter()
    trial = Trial(given.name, items, effort, seed, examples)
    spec = replace(spec, kind=trial.pool.kind)
    return seal(spec, f"streaming evidence about {given.name}: {trial.converter(spec, expected)}")


def _test(spec: Puzzle[S, A, B], trial: Trial[A]) -> tuple[Callable[[], bool], str]:
    summary = f"{spec.kind} evidence about {trial.subject}: {trial.puzzle(spec)}"
    array_passes, note = trial.array_form(spec)
    return array_passes, summary + note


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
    given = Specification(algebra, coalgebra, pieces=pieces, same=same)
    spec: FinitePuzzle[object, A, B] = given.puzzle(FinitePuzzle)
    array_passes, summary = _test(spec, Trial(given.name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), summary)


def check_shortening_jigsaw(
    algebra: TaggedRight[F, S, A],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> ShorteningJigsawEvidence[A, B, F, G, Tested]:
    """`check_jigsaw`, for columns that drop the straight edges at their ends.

    An item that is not flat may then empty a state, unless that is empty already.
    """
    given = Specification(algebra, coalgebra, pieces=pieces, same=same)
    spec: ShorteningPuzzle[object, A, B] = given.puzzle(ShorteningPuzzle)
    trial = Trial(given.name, items, effort, seed)
    return seal(spec, f"{spec.kind} evidence about {given.name}: {trial.puzzle(spec)}")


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
    given = Specification(algebra, coalgebra, pieces=pieces, same=same)
    spec: InfinitePuzzle[object, A, B] = given.puzzle(InfinitePuzzle)
    array_passes, summary = _test(spec, Trial(given.name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), summary)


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
    given = Specification(algebra, coalgebra, pieces=pieces, same=same)
    spec: LeftPuzzle[object, A, B] = given.puzzle(LeftPuzzle)
    array_passes, summary = _test(spec, Trial(given.name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), summary)
