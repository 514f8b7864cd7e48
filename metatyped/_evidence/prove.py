"""The smart constructors that prove: evidence of grade `Proved`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, overload

from metatyped._evidence.capture import (
    capture_infinite_jigsaw,
    capture_jigsaw,
    capture_left_jigsaw,
    capture_metamorphism,
    capture_shortening_jigsaw,
    name_of,
    private_copy,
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
    Proved,
    ShorteningJigsawEvidence,
    StreamingEvidence,
)
from metatyped._paper.algebra import Coalgebra, FinitePieces, InfinitePieces, LeftAlgebra, Pieces
from metatyped._paper.definition import stated_flush, unstated
from metatyped._support.variables import B, F, G, S

if TYPE_CHECKING:
    from metatyped._prover.obligations import Proof


def _proof(
    name: str, initial: S, invariant: Callable[[S], bool], items: range, timeout: float
) -> Proof[S]:
    """The prover is imported only here, since it needs z3."""
    if find_spec("z3") is None:
        raise ModuleNotFoundError(
            "proving needs z3, from metatyped's extra `prove`: pip install z3-solver", name="z3"
        )
    from metatyped._prover.obligations import Proof

    return Proof(name, initial, private_copy(invariant), items, timeout)


@overload
def prove_streaming(
    algebra: TaggedConverter[F, S, int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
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
    invariant: Callable[[S], bool],
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[int, B, F, G, Proved]: ...
def prove_streaming(
    algebra: LeftAlgebra[S, int],
    coalgebra: Coalgebra[S, B] | None = None,
    *,
    items: range,
    invariant: Callable[[S], bool],
    flush: Callable[[S], tuple[B, S] | None] | None = unstated,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    timeout: float = 30,
) -> StreamingEvidence[int, B, F, G, Proved]:
    """Prove the streaming condition for every state with the invariant, and every item.

    >>> from metatyped import stream
    >>> from metatyped.catalog import RationalConversion
    >>> spec = RationalConversion(source=10, target=2)
    >>> def weights(state): return state[1] > 0 and state[2] > 0
    >>> law = prove_streaming(spec, items=range(10), invariant=weights, flush=spec.flush)
    >>> list(stream(law, [6, 2, 5]))
    [1, 0, 1]

    It also proves that `initial` has the invariant, and that each step keeps it and cannot raise.
    Block members are only tested. Algorithms refuse an item outside `items`.

    Raises `LawViolationError` with a state on which the real code fails, or `InconclusiveError` if
    the code is outside the prover's subset of Python, or `timeout` seconds were not enough.
    """
    flush = stated_flush(flush, coalgebra, algebra)
    spec = capture_metamorphism(algebra, coalgebra, flush=flush, flush_block=flush_block)
    name = name_of(algebra, coalgebra)
    confined, finding = _proof(name, spec.initial, invariant, items, timeout).converter(spec)
    return seal(confined, Label("streaming", name, finding))


def prove_jigsaw(
    algebra: TaggedRight[F, S, int],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> JigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_jigsaw` tests, and that `piece` stays in `items`. See `prove_streaming`."""
    spec = capture_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    proof = _proof(name, spec.initial, invariant, items, timeout)
    accepts, array_passes, finding = proof.puzzle(spec)
    return seal(
        replace(spec, accepts=accepts, array_passes=array_passes), Label(spec.title, name, finding)
    )


def prove_shortening_jigsaw(
    algebra: TaggedRight[F, S, int],
    coalgebra: TaggedCoalgebra[G, S, B],
    pieces: FinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> ShorteningJigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_shortening_jigsaw` tests. See `prove_jigsaw`."""
    spec = capture_shortening_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    proof = _proof(name, spec.initial, invariant, items, timeout)
    accepts, _, finding = proof.puzzle(replace(spec, piece_array=None))
    return seal(replace(spec, accepts=accepts), Label(spec.title, name, finding))


def prove_infinite_jigsaw(
    algebra: TaggedRight[F, S, int],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: InfinitePieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> InfiniteJigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_infinite_jigsaw` tests. See `prove_jigsaw`."""
    spec = capture_infinite_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    proof = _proof(name, spec.initial, invariant, items, timeout)
    accepts, array_passes, finding = proof.puzzle(spec)
    return seal(
        replace(spec, accepts=accepts, array_passes=array_passes), Label(spec.title, name, finding)
    )


def prove_left_jigsaw(
    algebra: TaggedLeft[F, S, int],
    coalgebra: TaggedInfinite[G, S, B],
    pieces: Pieces[int, B],
    *,
    items: range,
    invariant: Callable[[S], bool],
    timeout: float = 30,
) -> LeftJigsawEvidence[int, B, F, G, Proved]:
    """Prove what `check_left_jigsaw` tests. See `prove_jigsaw`."""
    spec = capture_left_jigsaw(algebra, coalgebra, pieces)
    name = name_of(algebra, coalgebra)
    proof = _proof(name, spec.initial, invariant, items, timeout)
    accepts, array_passes, finding = proof.puzzle(spec)
    return seal(
        replace(spec, accepts=accepts, array_passes=array_passes), Label(spec.title, name, finding)
    )
