"""The smart constructors that prove: evidence of grade `Proved`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, cast, overload

from metatyped._constructors.capture import (
    capture_infinite_jigsaw,
    capture_jigsaw,
    capture_left_jigsaw,
    capture_metamorphism,
    capture_shortening_jigsaw,
    name_of,
    private_copy,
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
from metatyped._core.laws.finding import Proved
from metatyped._core.laws.invariant import always
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import A, B, F, G, S

if TYPE_CHECKING:
    from metatyped._prover.items import ItemDomain
    from metatyped._prover.proof import Proof


def _require_z3() -> None:
    """Raise an error that says how to install z3, if importing the prover would fail without it."""
    if find_spec("z3") is None:
        raise ModuleNotFoundError(
            "proving needs z3, from metatyped's extra `prove`: pip install z3-solver", name="z3"
        )


def _proof(
    name: str, initial: S, invariant: Callable[[S], bool], items: range, timeout: float
) -> Proof[S, int]:
    """Import the prover, and set up the proof of a jigsaw whose items are in this range."""
    _require_z3()
    from metatyped._prover.items import IntDomain
    from metatyped._prover.proof import Proof

    return Proof(name, initial, private_copy(invariant), IntDomain(items), timeout)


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
    _require_z3()
    from metatyped._prover.items import item_domain
    from metatyped._prover.proof import Proof

    # mypy takes our word: the overloads make `A` int if `items` is a range, and str otherwise.
    domain = cast("ItemDomain[A]", item_domain(items))
    with ShortTraceback():
        proof = Proof(name, spec.initial, private_copy(invariant), domain, timeout)
        confined, finding = proof.converter(spec, may_refuse=may_refuse)
    return seal(confined, Label("streaming", name, finding, domain.kind))


@overload
def prove_jigsaw(
    algebra: TaggedRight[F, S, int],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> JigsawEvidence[int, B, F, G, Proved]: ...
@overload
def prove_jigsaw(
    algebra: RightAlgebra[S, int],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> JigsawEvidence[int, B, object, object, Proved]: ...
def prove_jigsaw(
    algebra: RightAlgebra[S, int],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> JigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_jigsaw` tests, for every state with the invariant, and every item.

    >>> from metatyped import jigsaw
    >>> class DecimalToHex:  # of a natural number, least significant digit first
    ...     initial = straight = 0
    ...     def prepend(self, digit, n): return digit + 10 * n
    ...     def produce(self, n): return (n % 16, n // 16) if n > 0 else None
    ...     def piece(self, digit, edge): return divmod(digit + 10 * edge, 16)[::-1]
    ...     def is_flat(self, digit): return digit == 0
    >>> spec = DecimalToHex()
    >>> law = prove_jigsaw(spec, spec, spec, items=range(10), invariant=lambda n: n >= 0)
    >>> list(jigsaw(law, [4, 5, 2]))
    [14, 15]

    It also proves that `initial` has the invariant, that each step keeps it and cannot raise, and
    that `piece` stays in `items`. `piece_array` is only tested. It needs z3, from the extra
    `prove`.

    Args:
        algebra: Has `initial` and `prepend`. Its items are ints.
        coalgebra: Has `produce`.
        pieces: Has `piece`, `straight` and `is_flat`.
        items: All the items that may be laid on a board. `jigsaw` refuses any other, with
            `InvalidItemError`.
        invariant: Whether a state is one that the proof is to cover.
        timeout: The most seconds to take.

    Returns:
        Evidence of grade `Proved`, for `jigsaw`.

    Raises:
        LawViolationError: With a state on which the real code breaks a law.
        InconclusiveError: If the code is outside the prover's subset of Python, no state with the
            invariant gives an output, or the time runs out.
        TypeError: If `items` is not a `range`, or a member is missing.
        ValueError: If `items` is empty, or `timeout` is not positive and finite.
        ModuleNotFoundError: If z3 is not installed.
    """
    spec = capture_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        proved = _proof(name, spec.initial, invariant, items, timeout).puzzle(spec)
    confined = replace(spec, accepts=proved.accepts, array_passes=proved.array_passes)
    return seal(confined, Label(spec.title, name, proved.finding))


@overload
def prove_shortening_jigsaw(
    algebra: TaggedRight[F, S, int],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> ShorteningJigsawEvidence[int, B, F, G, Proved]: ...
@overload
def prove_shortening_jigsaw(
    algebra: RightAlgebra[S, int],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> ShorteningJigsawEvidence[int, B, object, object, Proved]: ...
def prove_shortening_jigsaw(
    algebra: RightAlgebra[S, int],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> ShorteningJigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_shortening_jigsaw` tests, for every state with the invariant.

    >>> from metatyped import jigsaw
    >>> class DecimalToHex:  # of a natural number, least significant digit first
    ...     initial = straight = 0
    ...     def prepend(self, digit, n): return digit + 10 * n
    ...     def produce(self, n): return (n % 16, n // 16) if n > 0 else None
    ...     def piece(self, digit, edge): return divmod(digit + 10 * edge, 16)[::-1]
    ...     def is_flat(self, digit): return digit == 0
    >>> spec = DecimalToHex()
    >>> law = prove_shortening_jigsaw(
    ...     spec, spec, spec, items=range(10), invariant=lambda n: n >= 0
    ... )
    >>> list(jigsaw(law, [4, 5, 2, 0]))
    [14, 15]

    The invariant and `items` are dealt with as in `prove_jigsaw`. `piece_array` is not used.

    Args:
        algebra: Has `initial` and `prepend`. Its items are ints.
        coalgebra: Has `produce`.
        pieces: Has `piece`, `straight` and `is_flat`.
        items: All the items that may be laid on a board. `jigsaw` refuses any other, with
            `InvalidItemError`.
        invariant: Whether a state is one that the proof is to cover.
        timeout: The most seconds to take.

    Returns:
        Evidence of grade `Proved`, for `jigsaw`.

    Raises:
        LawViolationError: With a state on which the real code breaks a law.
        InconclusiveError: If the code is outside the prover's subset of Python, no state with the
            invariant gives an output, or the time runs out.
        TypeError: If `items` is not a `range`, or a member is missing.
        ValueError: If `items` is empty, or `timeout` is not positive and finite.
        ModuleNotFoundError: If z3 is not installed.
    """
    spec = capture_shortening_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        proof = _proof(name, spec.initial, invariant, items, timeout)
        proved = proof.puzzle(replace(spec, piece_array=None))
    return seal(replace(spec, accepts=proved.accepts), Label(spec.title, name, proved.finding))


@overload
def prove_infinite_jigsaw(
    algebra: TaggedRight[F, S, int],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: InfinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> InfiniteJigsawEvidence[int, B, F, G, Proved]: ...
@overload
def prove_infinite_jigsaw(
    algebra: RightAlgebra[S, int],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: InfinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> InfiniteJigsawEvidence[int, B, object, object, Proved]: ...
def prove_infinite_jigsaw(
    algebra: RightAlgebra[S, int],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: InfinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> InfiniteJigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_infinite_jigsaw` tests, for every state with the invariant.

    >>> from itertools import islice
    >>> from metatyped import jigsaw
    >>> class DecimalToHex:  # of a natural number, least significant digit first
    ...     initial = straight = 0
    ...     def prepend(self, digit, n): return digit + 10 * n
    ...     def produce(self, n): return n % 16, n // 16
    ...     def piece(self, digit, edge): return divmod(digit + 10 * edge, 16)[::-1]
    >>> spec = DecimalToHex()
    >>> law = prove_infinite_jigsaw(
    ...     spec, spec, spec, items=range(10), invariant=lambda n: n >= 0
    ... )
    >>> list(islice(jigsaw(law, [4, 5, 2]), 4))
    [14, 15, 0, 0]

    The invariant, `items` and `piece_array` are dealt with as in `prove_jigsaw`.

    Args:
        algebra: Has `initial` and `prepend`. Its items are ints.
        coalgebra: Has a `produce` that always gives an output.
        pieces: Has `piece` and `straight`.
        items: All the items that may be laid on a board. `jigsaw` refuses any other, with
            `InvalidItemError`.
        invariant: Whether a state is one that the proof is to cover.
        timeout: The most seconds to take.

    Returns:
        Evidence of grade `Proved`, for `jigsaw`.

    Raises:
        LawViolationError: With a state on which the real code breaks a law.
        InconclusiveError: If the code is outside the prover's subset of Python, no state with the
            invariant gives an output, or the time runs out.
        TypeError: If `items` is not a `range`, or a member is missing.
        ValueError: If `items` is empty, or `timeout` is not positive and finite.
        ModuleNotFoundError: If z3 is not installed.
    """
    spec = capture_infinite_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        proved = _proof(name, spec.initial, invariant, items, timeout).puzzle(spec)
    confined = replace(spec, accepts=proved.accepts, array_passes=proved.array_passes)
    return seal(confined, Label(spec.title, name, proved.finding))


@overload
def prove_left_jigsaw(
    algebra: TaggedLeft[F, S, int],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: Pieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> LeftJigsawEvidence[int, B, F, G, Proved]: ...
@overload
def prove_left_jigsaw(
    algebra: LeftAlgebra[S, int],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: Pieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> LeftJigsawEvidence[int, B, object, object, Proved]: ...
def prove_left_jigsaw(
    algebra: LeftAlgebra[S, int],
    coalgebra: InfiniteCoalgebra[S, B],
    pieces: Pieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> LeftJigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_left_jigsaw` tests, for every state with the invariant.

    >>> from itertools import islice
    >>> from metatyped import jigsaw
    >>> class DecimalToHex:  # in with the most significant digit first, out with the least
    ...     initial = 0
    ...     def consume(self, n, digit): return 10 * n + digit
    ...     def produce(self, n): return n % 16, n // 16
    ...     def piece(self, digit, edge): return divmod(digit + 10 * edge, 16)[::-1]
    >>> spec = DecimalToHex()
    >>> law = prove_left_jigsaw(spec, spec, spec, items=range(10), invariant=lambda n: n >= 0)
    >>> list(islice(jigsaw(law, [2, 5, 4]), 4))
    [14, 15, 0, 0]

    The invariant, `items` and `piece_array` are dealt with as in `prove_jigsaw`.

    Args:
        algebra: Has `initial` and `consume`. Its items are ints.
        coalgebra: Has a `produce` that always gives an output.
        pieces: Has `piece`.
        items: All the items that may be laid on a board. `jigsaw` refuses any other, with
            `InvalidItemError`.
        invariant: Whether a state is one that the proof is to cover.
        timeout: The most seconds to take.

    Returns:
        Evidence of grade `Proved`, for `jigsaw`.

    Raises:
        LawViolationError: With a state on which the real code breaks a law.
        InconclusiveError: If the code is outside the prover's subset of Python, no state with the
            invariant gives an output, or the time runs out.
        TypeError: If `items` is not a `range`, or a member is missing.
        ValueError: If `items` is empty, or `timeout` is not positive and finite.
        ModuleNotFoundError: If z3 is not installed.
    """
    spec = capture_left_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    with ShortTraceback():
        proved = _proof(name, spec.initial, invariant, items, timeout).puzzle(spec)
    confined = replace(spec, accepts=proved.accepts, array_passes=proved.array_passes)
    return seal(confined, Label(spec.title, name, proved.finding))
