"""The smart constructors that test: evidence of grade `Tested`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import overload

from metatyped._constructors.capture import (
    capture_infinite_jigsaw,
    capture_jigsaw,
    capture_left_jigsaw,
    capture_metamorphism,
    capture_shortening_jigsaw,
    name_of,
)
from metatyped._constructors.tags import (
    AlgebraAndCoalgebra,
    TaggedCoalgebra,
    TaggedConverter,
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
from metatyped._core.definition import stated_flush, unstated
from metatyped._core.evidence.label import Label
from metatyped._core.evidence.seal import seal
from metatyped._core.evidence.witness import (
    InfiniteJigsawEvidence,
    JigsawEvidence,
    LeftJigsawEvidence,
    ShorteningJigsawEvidence,
    StreamingEvidence,
)
from metatyped._core.laws.finding import Tested
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.chunks import kind_of
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import A, B, F, G, S
from metatyped._testing.states.items import Items
from metatyped._testing.states.tester import Tester


# mypy takes our word: the overloads leave the argument of `expected` untyped. It gets each example
# as it was given, perhaps a `str` or `bytes`, where mypy sees only a `Sequence[A]`.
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
@overload
def check_streaming(
    algebra: AlgebraAndCoalgebra[S, A, B],
    *,
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[..., Iterable[object]] | None = None,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, object, object, Tested]: ...
@overload
def check_streaming(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    *,
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[..., Iterable[object]] | None = None,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, object, object, Tested]: ...
def check_streaming(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B] | None = None,
    *,
    items: Items[A] | None = None,
    examples: Iterable[Sequence[A]] = (),
    expected: Callable[[Sequence[A]], Iterable[object]] | None = None,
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

    The laws of the optional members `consume_block`, `produce_block` and `finished` are tested too.
    `consume_block` only ever gets the kind of chunk that it was checked on: a `str` if the items
    were characters, `bytes` if they were given as bytes, and otherwise a `list`.

    Args:
        algebra: Has `initial` and `consume(state, item)`. States are immutable values.
        coalgebra: Has `produce(state)`, which gives an output and a state, or `None`. Without it,
            `algebra` serves as both.
        items: A collection or a Hypothesis strategy, to make inputs from. A sequence is an example
            too. Give `items`, `examples` or both.
        examples: Whole inputs. Every cutting of each is covered, up to 200 items at the default
            effort, and more inputs are grown from them.
        expected: From an example, the outputs that it must have. If it gives text, any pieces of
            that text will do. It raises `ValueError` for an example that must be refused.
        flush: A second coalgebra, as a function, for when the input has ended and `produce` gives
            `None`. It runs until it gives `None`, which may be never. Without it, what is left at
            the end is dropped. A method named `flush` or `finish` is not found by itself: leaving
            one out gives a warning, which `flush=None` silences.
        flush_block: Takes many steps of `flush` at once, and gives their outputs and a state.
        same: Replaces `==` on states that have several forms, as heaps do.
        effort: Scales the search, which at 1 takes about a second.
        seed: Varies the search. With one seed, a check always tries the same cases.

    Returns:
        Evidence of grade `Tested`. `Streaming[A, B]` is its short annotation.

    Raises:
        LawViolationError: A law failed, or an example did not give what was expected. The report
            has a shrunk counterexample.
        InconclusiveError: There was never any output, so nothing was shown. If only `flush` gave
            some, as in a plain fold, there is evidence, and its `repr` says so.
        TypeError: A member is missing, a specification cannot be copied, or there are neither
            `items` nor `examples`.
        ValueError: They hold no item, or `effort` is not positive.
    """
    flush = stated_flush(flush, coalgebra, algebra)
    spec = capture_metamorphism(algebra, coalgebra, flush=flush, flush_block=flush_block, same=same)
    name = name_of(algebra, coalgebra)
    tester = Tester(name, items, effort, seed, examples)
    spec = replace(spec, kind=tester.pool.kind)
    with ShortTraceback():
        finding = tester.converter(spec, expected)
    # Label the evidence as taking text only if an example was `str` or `bytes`. Items in a list may
    # be whole lines that happen to be one character long.
    is_given_text = any(kind_of(example) is spec.kind for example in tester.pool.examples)
    return seal(spec, Label("streaming", name, finding, spec.kind if is_given_text else list))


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
