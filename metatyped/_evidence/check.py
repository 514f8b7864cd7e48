"""The smart constructors that test: evidence of grade `Tested`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import overload

from metatyped._evidence.capture import (
    capture_infinite_jigsaw,
    capture_jigsaw,
    capture_left_jigsaw,
    capture_metamorphism,
    capture_shortening_jigsaw,
    name_of,
)
from metatyped._evidence.label import Label
from metatyped._evidence.seal import seal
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
)
from metatyped._paper.algebra import Coalgebra, FinitePieces, InfinitePieces, LeftAlgebra, Pieces
from metatyped._paper.definition import stated_flush, unstated
from metatyped._search.pool import Items
from metatyped._search.tester import Tester
from metatyped._specs.puzzles import (
    Puzzle,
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
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B] | None = None,
    *,
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[..., Iterable[object]] | None = None,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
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
    spec = capture_metamorphism(algebra, coalgebra, flush=flush, flush_block=flush_block, same=same)
    name = name_of(algebra, coalgebra)
    trial = Tester(name, items, effort, seed, examples)
    spec = replace(spec, kind=trial.pool.kind)
    return seal(spec, Label("streaming", name, trial.converter(spec, expected), takes=spec.kind))


def _test(spec: Puzzle[S, A, B], name: str, trial: Tester[A]) -> tuple[Callable[[], bool], Label]:
    """Test all of a puzzle. Gives whether its array form may be used, and its label."""
    finding = trial.puzzle(spec)
    array_passes, caveats = trial.array_form(spec)
    return array_passes, Label(spec.title, name, finding.but(*caveats))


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
    spec = capture_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    array_passes, label = _test(spec, name, Tester(name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), label)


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
    spec = capture_shortening_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    trial = Tester(name, items, effort, seed)
    return seal(spec, Label(spec.title, name, trial.puzzle(spec)))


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
    spec = capture_infinite_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    array_passes, label = _test(spec, name, Tester(name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), label)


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
    spec = capture_left_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    array_passes, label = _test(spec, name, Tester(name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), label)
