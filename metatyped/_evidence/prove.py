"""The smart constructors that prove: evidence of grade `Proved`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, overload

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
    Proved,
    ShorteningJigsawEvidence,
    StreamingEvidence,
    seal,
)
from metatyped._paper.algebra import FinitePieces, InfinitePieces, Pieces
from metatyped._paper.definition import stated_flush, unstated
from metatyped._specs.converters import Converter
from metatyped._specs.puzzles import FinitePuzzle, InfinitePuzzle, LeftPuzzle, ShorteningPuzzle
from metatyped._support.variables import B, F, G, S

if TYPE_CHECKING:
    from metatyped._prover.obligations import Proof


def _proof(given: Specification, items: range, timeout: float) -> Proof[object]:
    if find_spec("z3") is None:
        raise ModuleNotFoundError(
            "proving needs z3, from metatyped's extra `prove`: pip install z3-solver", name="z3"
        )
    from metatyped._prover.obligations import Proof

    return Proof(given.name, *given.states(), items, timeout)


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
    algebra: object,
    coalgebra: object = None,
    *,
    items: range,
    invariant: object,
    flush: object = unstated,
    flush_block: object = None,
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
    given = Specification(
        algebra, coalgebra, flush=flush, flush_block=flush_block, invariant=invariant
    )
    spec: Converter[object, int, B] = given.converter()
    return seal(*_proof(given, items, timeout).converter(spec))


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
    given = Specification(algebra, coalgebra, pieces=pieces, invariant=invariant)
    spec: FinitePuzzle[object, int, B] = given.puzzle(FinitePuzzle)
    accepts, array_passes, summary = _proof(given, items, timeout).puzzle(spec)
    return seal(replace(spec, accepts=accepts, array_passes=array_passes), summary)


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
    given = Specification(algebra, coalgebra, pieces=pieces, invariant=invariant)
    spec: ShorteningPuzzle[object, int, B] = given.puzzle(ShorteningPuzzle)
    accepts, _, summary = _proof(given, items, timeout).puzzle(replace(spec, piece_array=None))
    return seal(replace(spec, accepts=accepts), summary)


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
    given = Specification(algebra, coalgebra, pieces=pieces, invariant=invariant)
    spec: InfinitePuzzle[object, int, B] = given.puzzle(InfinitePuzzle)
    accepts, array_passes, summary = _proof(given, items, timeout).puzzle(spec)
    return seal(replace(spec, accepts=accepts, array_passes=array_passes), summary)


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
    given = Specification(algebra, coalgebra, pieces=pieces, invariant=invariant)
    spec: LeftPuzzle[object, int, B] = given.puzzle(LeftPuzzle)
    accepts, array_passes, summary = _proof(given, items, timeout).puzzle(spec)
    return seal(replace(spec, accepts=accepts, array_passes=array_passes), summary)
