"""The smart constructors that test a jigsaw: evidence of grade `Tested`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import overload

from metatyped._constructors.capture import (
    capture_infinite_jigsaw,
    capture_jigsaw,
    capture_left_jigsaw,
    capture_shortening_jigsaw,
    name_of,
)
from metatyped._constructors.tags import (
    TaggedCoalgebra,
    TaggedInfinite,
    TaggedLeft,
    TaggedRight,
)
from metatyped._core.algebra import (
    Coalgebra,
    FinitePieces,
    InfiniteCoalgebra,
    InfinitePieces,
    LeftAlgebra,
    Pieces,
    RightAlgebra,
)
from metatyped._core.evidence.label import Label
from metatyped._core.evidence.seal import seal
from metatyped._core.evidence.witness import (
    InfiniteJigsawEvidence,
    JigsawEvidence,
    LeftJigsawEvidence,
    ShorteningJigsawEvidence,
)
from metatyped._core.laws.finding import Tested
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import A, B, F, G, S
from metatyped._testing.states.items import Items
from metatyped._testing.states.tester import Tester


def _test(spec: Puzzle[S, A, B], tester: Tester[A]) -> tuple[Callable[[], bool], Label[Tested]]:
    """Test all the laws of a jigsaw.

    Returns a function that tells whether `piece_array` may be used, and the evidence's label.
    """
    finding = tester.puzzle(spec)
    array_test = tester.array_form(spec)
    return array_test.passes, Label(spec.title, tester.name, finding.but(*array_test.caveats))


@overload
def check_jigsaw(
    algebra: TaggedRight[F, S, A],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> JigsawEvidence[A, B, F, G, Tested]: ...
@overload
def check_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> JigsawEvidence[A, B, object, object, Tested]: ...
def check_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> JigsawEvidence[A, B, F, G, Tested]:
    """Test figure 10's conditions, and return the evidence that `jigsaw` asks for.

    >>> class Reverse:
    ...     initial, straight = (), None
    ...     def prepend(self, item, state): return state if item is None else (*state, item)
    ...     def produce(self, state): return (state[0], state[1:]) if state else None
    ...     def piece(self, item, edge): return (item, None) if edge is None else (edge, item)
    ...     def is_flat(self, item): return item is None
    >>> spec = Reverse()
    >>> check_jigsaw(spec, spec, spec, items="ab", effort=0.1)  # doctest: +ELLIPSIS
    <... evidence about ...: Tested, the jigsaw condition in ... cases, seed 0>

    The conditions are nothing-from-e, both sides of flat?, and the jigsaw condition.

    Args:
        algebra: Has `initial` and `prepend(item, state)`.
        coalgebra: Has `produce(state)`, which gives an output and a state, or `None`.
        pieces: Has `piece(item, edge)`, `straight` and `is_flat(item)`. The laws of the optional
            `piece_array` and `accepts` are tested too. One object may serve as all three.
        items: A collection or a Hypothesis strategy, to make inputs from. The items that `piece`
            passes down are tried too.
        same: Replaces `==` on states that have several forms, as heaps do.
        effort: Scales the search, which at 1 takes about a second.
        seed: Varies the search. With one seed, a check always tries the same cases.

    Returns:
        Evidence of grade `Tested`. `Jigsaw[A, B]` is its short annotation.

    Raises:
        LawViolationError: A law failed. The report has a shrunk counterexample.
        InconclusiveError: No state ever produced, so nothing was shown.
        TypeError: A member is missing, or a specification cannot be copied.
        ValueError: `items` is empty, or `effort` is not positive.
    """
    spec = capture_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        array_passes, label = _test(spec, Tester(name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), label)


@overload
def check_shortening_jigsaw(
    algebra: TaggedRight[F, S, A],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> ShorteningJigsawEvidence[A, B, F, G, Tested]: ...
@overload
def check_shortening_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> ShorteningJigsawEvidence[A, B, object, object, Tested]: ...
def check_shortening_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> ShorteningJigsawEvidence[A, B, F, G, Tested]:
    """Test a jigsaw whose columns drop the straight edges at their ends.

    >>> class Bits:  # of a sum, the lowest first
    ...     initial, straight = 0, 0
    ...     def prepend(self, item, total): return total + item
    ...     def produce(self, total): return (total % 2, total // 2) if total else None
    ...     def piece(self, item, bit): return (item + bit) % 2, (item + bit) // 2
    ...     def is_flat(self, item): return item == 0
    >>> spec = Bits()
    >>> check_shortening_jigsaw(spec, spec, spec, items=range(4), effort=0.1)  # doctest: +ELLIPSIS
    <... evidence about ...: Tested, the jigsaw condition in ... cases, seed 0>

    The conditions are those of `check_jigsaw`, but an item that is not flat may empty a state,
    unless that is empty already.

    Args:
        algebra: Has `initial` and `prepend(item, state)`.
        coalgebra: Has `produce(state)`, which gives an output and a state, or `None`.
        pieces: Has `piece(item, edge)`, `straight` and `is_flat(item)`.
            One object may serve as all three.
        items: A collection or a Hypothesis strategy, to make inputs from. The items that `piece`
            passes down are tried too.
        same: Replaces `==` on states that have several forms, as heaps do.
        effort: Scales the search, which at 1 takes about a second.
        seed: Varies the search. With one seed, a check always tries the same cases.

    Returns:
        Evidence of grade `Tested`. `ShorteningJigsaw[A, B]` is its short annotation.

    Raises:
        LawViolationError: A law failed. The report has a shrunk counterexample.
        InconclusiveError: No state ever produced, so nothing was shown.
        TypeError: A member is missing, or a specification cannot be copied.
        ValueError: `items` is empty, or `effort` is not positive.
    """
    spec = capture_shortening_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        finding = Tester(name, items, effort, seed).puzzle(spec)
    return seal(spec, Label(spec.title, name, finding))


@overload
def check_infinite_jigsaw(
    algebra: TaggedRight[F, S, A],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: InfinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> InfiniteJigsawEvidence[A, B, F, G, Tested]: ...
@overload
def check_infinite_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: InfinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> InfiniteJigsawEvidence[A, B, object, object, Tested]: ...
def check_infinite_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: InfinitePieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> InfiniteJigsawEvidence[A, B, F, G, Tested]:
    """Test the conditions of figures 7 and 9: straight-production and the jigsaw condition.

    >>> class Bits:  # of a sum, the lowest first
    ...     initial, straight = 0, 0
    ...     def prepend(self, item, total): return total + item
    ...     def produce(self, total): return total % 2, total // 2
    ...     def piece(self, item, bit): return (item + bit) % 2, (item + bit) // 2
    >>> spec = Bits()
    >>> check_infinite_jigsaw(spec, spec, spec, items=range(4), effort=0.1)  # doctest: +ELLIPSIS
    <... evidence about ...: Tested, the jigsaw condition in ... cases, seed 0>

    Args:
        algebra: Has `initial` and `prepend(item, state)`.
        coalgebra: Has `produce(state)`, which always gives an output and a state.
        pieces: Has `piece(item, edge)` and `straight`. The laws of the optional `piece_array` and
            `accepts` are tested too. One object may serve as all three.
        items: A collection or a Hypothesis strategy, to make inputs from. The items that `piece`
            passes down are tried too.
        same: Replaces `==` on states that have several forms, as heaps do.
        effort: Scales the search, which at 1 takes about a second.
        seed: Varies the search. With one seed, a check always tries the same cases.

    Returns:
        Evidence of grade `Tested`. `InfiniteJigsaw[A, B]` is its short annotation.

    Raises:
        LawViolationError: A law failed. The report has a shrunk counterexample.
        InconclusiveError: No state ever produced, so nothing was shown.
        TypeError: A member is missing, or a specification cannot be copied.
        ValueError: `items` is empty, or `effort` is not positive.
    """
    spec = capture_infinite_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        array_passes, label = _test(spec, Tester(name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), label)


@overload
def check_left_jigsaw(
    algebra: TaggedLeft[F, S, A],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: Pieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> LeftJigsawEvidence[A, B, F, G, Tested]: ...
@overload
def check_left_jigsaw(
    algebra: LeftAlgebra[S, A],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: Pieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> LeftJigsawEvidence[A, B, object, object, Tested]: ...
def check_left_jigsaw(
    algebra: LeftAlgebra[S, A],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: Pieces[A, B],
    *,
    items: Items[A],
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> LeftJigsawEvidence[A, B, F, G, Tested]:
    """Test the one condition of the left jigsaw (section 7): the jigsaw condition, for `consume`.

    >>> class Bits:  # of a sum, the lowest first
    ...     initial = 0
    ...     def consume(self, total, item): return total + item
    ...     def produce(self, total): return total % 2, total // 2
    ...     def piece(self, item, bit): return (item + bit) % 2, (item + bit) // 2
    >>> spec = Bits()
    >>> check_left_jigsaw(spec, spec, spec, items=range(4), effort=0.1)  # doctest: +ELLIPSIS
    <... evidence about ...: Tested, the jigsaw condition in ... cases, seed 0>

    Args:
        algebra: Has `initial` and `consume(state, item)`.
        coalgebra: Has `produce(state)`, which always gives an output and a state.
        pieces: Has `piece(item, edge)`. The laws of the optional `piece_array` and `accepts` are
            tested too. One object may serve as all three.
        items: A collection or a Hypothesis strategy, to make inputs from. The items that `piece`
            passes down are tried too.
        same: Replaces `==` on states that have several forms, as heaps do.
        effort: Scales the search, which at 1 takes about a second.
        seed: Varies the search. With one seed, a check always tries the same cases.

    Returns:
        Evidence of grade `Tested`. `LeftJigsaw[A, B]` is its short annotation.

    Raises:
        LawViolationError: A law failed. The report has a shrunk counterexample.
        InconclusiveError: No state ever produced, so nothing was shown.
        TypeError: A member is missing, or a specification cannot be copied.
        ValueError: `items` is empty, or `effort` is not positive.
    """
    spec = capture_left_jigsaw(algebra, coalgebra, pieces, same)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        array_passes, label = _test(spec, Tester(name, items, effort, seed))
    return seal(replace(spec, array_passes=array_passes), label)
