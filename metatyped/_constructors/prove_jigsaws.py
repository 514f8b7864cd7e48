"""The smart constructors that prove a jigsaw: evidence of grade `Proved`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, overload

from metatyped._constructors.capture import (
    capture_infinite_jigsaw,
    capture_jigsaw,
    capture_left_jigsaw,
    capture_shortening_jigsaw,
    name_of,
    private_copy,
)
from metatyped._constructors.prove import require_z3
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
from metatyped._core.laws.finding import Proved
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import B, F, G, S

if TYPE_CHECKING:
    from metatyped._prover.proof import Proof


def _proof(
    name: str, initial: S, invariant: Callable[[S], bool], items: range, timeout: float
) -> Proof[S, int]:
    """Import the prover, and set up the proof of a jigsaw whose items are in this range."""
    require_z3()
    from metatyped._prover.items import IntDomain
    from metatyped._prover.proof import Proof

    return Proof(name, initial, private_copy(invariant), IntDomain(items), timeout)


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
    that `piece` stays in `items`. `accepts` must not raise, which is proved if possible and
    otherwise tested. `piece_array` is only tested. It needs z3, from the extra `prove`.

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
