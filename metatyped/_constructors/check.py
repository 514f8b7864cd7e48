"""`check_streaming`, which tests a specification: evidence of grade `Tested`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import overload

from metatyped._constructors.capture import (
    capture_metamorphism,
    name_of,
)
from metatyped._constructors.tags import (
    AlgebraAndCoalgebra,
    TaggedCoalgebra,
    TaggedConverter,
    TaggedLeft,
)
from metatyped._core.algebra import (
    Coalgebra,
    LeftAlgebra,
)
from metatyped._core.definition import stated_flush, unstated
from metatyped._core.evidence.label import Label
from metatyped._core.evidence.seal import seal
from metatyped._core.evidence.witness import (
    StreamingEvidence,
)
from metatyped._core.laws.finding import Tested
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
