"""`prove_streaming`, which proves a specification: evidence of grade `Proved`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, cast, overload

from metatyped._constructors.capture import (
    capture_metamorphism,
    name_of,
    private_copy,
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
from metatyped._core.laws.finding import Proved
from metatyped._core.laws.invariant import always
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import A, B, F, G, S

if TYPE_CHECKING:
    from metatyped._prover.items import ItemDomain


def require_z3() -> None:
    """Raise an error that says how to install z3, if importing the prover would fail without it."""
    if find_spec("z3") is None:
        raise ModuleNotFoundError(
            "proving needs z3, from metatyped's extra `prove`: pip install z3-solver", name="z3"
        )


@overload
def prove_streaming(
    algebra: TaggedConverter[F, S, int, B],
    *,
    items: range,
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[int, B, F, F, Proved]: ...
@overload
def prove_streaming(
    algebra: TaggedLeft[F, S, int],
    coalgebra: TaggedCoalgebra[G, S, B],
    *,
    items: range,
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[int, B, F, G, Proved]: ...
@overload
def prove_streaming(
    algebra: TaggedConverter[F, S, str, B],
    *,
    items: str | type[str],
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[str, B, F, F, Proved]: ...
@overload
def prove_streaming(
    algebra: TaggedLeft[F, S, str],
    coalgebra: TaggedCoalgebra[G, S, B],
    *,
    items: str | type[str],
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[str, B, F, G, Proved]: ...
@overload
def prove_streaming(
    algebra: AlgebraAndCoalgebra[S, int, B],
    *,
    items: range,
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[int, B, object, object, Proved]: ...
@overload
def prove_streaming(
    algebra: LeftAlgebra[S, int],
    coalgebra: Coalgebra[S, B],
    *,
    items: range,
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[int, B, object, object, Proved]: ...
@overload
def prove_streaming(
    algebra: AlgebraAndCoalgebra[S, str, B],
    *,
    items: str | type[str],
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[str, B, object, object, Proved]: ...
@overload
def prove_streaming(
    algebra: LeftAlgebra[S, str],
    coalgebra: Coalgebra[S, B],
    *,
    items: str | type[str],
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[str, B, object, object, Proved]: ...
def prove_streaming(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B] | None = None,
    *,
    items: range | str | type[str],
    invariant: Callable[[S], bool] = always,
    may_refuse: bool = False,
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[A, B, F, G, Proved]:
    """Prove the streaming condition for every state with the invariant, and every item.

    >>> from metatyped import stream
    >>> class Fields:
    ...     initial = ""
    ...     def consume(self, text, letter): return text + letter
    ...     def produce(self, text):
    ...         field, comma, rest = text.partition(",")
    ...         return (field, rest) if comma else None
    >>> law = prove_streaming(Fields(), items=str)
    >>> list(stream(law, "a,bc,d"))
    ['a', 'bc']

    It also proves that `initial` has the invariant, and that each step keeps it and cannot raise.
    It needs z3, from the extra `prove`.

    If it can also prove that `consume` only appends its item to a `str` or `bytes` in the state,
    the chunked drivers append whole chunks, which is far faster. Block members are proved if
    possible, and otherwise tested. The evidence's `repr` says which.

    Args:
        algebra: Has `initial` and `consume`. Its items are ints or characters.
        coalgebra: Has `produce`. By default, it is `algebra` itself.
        items: All the items that may be consumed: a `range` of ints, a string of the allowed
            characters, or `str` itself for any character. A run refuses any other item, with
            `InvalidItemError`.
        invariant: Whether a state is one that the proof is to cover. By default, all are. It must
            be true of every state that any items lead to, whether or not outputs are taken in
            between.
        may_refuse: Whether a step may refuse the input, by raising `ValueError` or `LimitError`.
            The proof then shows that a refusal does not depend on the cuts, which is the rule that
            `check_streaming` tests.
        flush: A second coalgebra, as a function, for when the input has ended and `produce` gives
            `None`. Without one, what is left at the end is dropped. A method named `flush` or
            `finish` is not found by itself: there is a warning unless you pass this, or `None`.
        flush_block: The block form of `flush`.
        timeout: The most seconds to take, in the solver, in your code and in the tests of block
            members together. A quarter of what the streaming condition leaves may go to the proofs
            of appending and of block members.

    Returns:
        Evidence of grade `Proved`, which any driver takes.

    Raises:
        LawViolationError: With a state on which the real code breaks a law. If the invariant is too
            weak, no input may lead to that state.
        InconclusiveError: If the code is outside the prover's subset of Python, no state with the
            invariant gives an output, or the time runs out.
        TypeError: If `items` is not a `range`, a string or `str`, or a member is missing.
        ValueError: If `items` is empty, or `timeout` is not positive and finite.
        ModuleNotFoundError: If z3 is not installed.
    """
    flush = stated_flush(flush, coalgebra, algebra)
    spec = capture_metamorphism(algebra, coalgebra, flush=flush, flush_block=flush_block)
    name = name_of(algebra, coalgebra)
    require_z3()
    from metatyped._prover.items import item_domain
    from metatyped._prover.proof import Proof

    # mypy takes our word: the overloads make `A` int if `items` is a range, and str otherwise.
    domain = cast("ItemDomain[A]", item_domain(items))
    with ShortTraceback():
        proof = Proof(name, spec.initial, private_copy(invariant), domain, timeout)
        confined, finding = proof.converter(spec, may_refuse=may_refuse)
    return seal(confined, Label("streaming", name, finding, domain.kind))
