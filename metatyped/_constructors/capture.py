"""Copying a user's specification, and collecting the copy's methods in a record.

The laws are checked on that record, and the same record is run, so later changes to the user's
object cannot invalidate the evidence.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy, deepcopy
from functools import partial
from types import MethodType
from typing import TYPE_CHECKING, Generic, NamedTuple, Protocol, TypeVar, cast

from metatyped._core.algebra import (
    Coalgebra,
    FinitePieces,
    InfinitePieces,
    LeftAlgebra,
    Pieces,
    RightAlgebra,
    Transducer,
)
from metatyped._core.specs.converters import Metamorphism, Producer
from metatyped._core.specs.copies import snapshot
from metatyped._core.specs.members import Member
from metatyped._core.specs.puzzles import (
    Ending,
    FinitePuzzle,
    InfinitePuzzle,
    LeftPuzzle,
    ShorteningPuzzle,
)
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._support.alphabet import Chunking
from metatyped._support.variables import A, B, C, S, T

if TYPE_CHECKING:
    from metatyped._core.specs.puzzles import ArrayForm

_Values = TypeVar("_Values", bound=tuple[object, ...])


def _class_data(spec: object) -> dict[str, object]:
    """The class attributes that are not methods. They need copying too, as they can be mutated."""
    return {
        name: value
        for base in type(spec).__mro__
        for name, value in vars(base).items()
        if not name.startswith(("__", "_abc_"))
        and not hasattr(value, "__get__")
        and getattr(spec, name) is value
    }


def _private_copies(values: _Values) -> _Values:
    """Copy the values, so that later changes to the originals cannot affect them.

    Values that shared an object share its copy, as `spec` and the bound method `spec.flush` do.
    """
    owners = [value.__self__ if isinstance(value, MethodType) else value for value in values]
    try:
        clones: dict[int, object] = {id(owner): copy(owner) for owner in owners}
        for owner in owners:
            clone = clones[id(owner)]
            if clone is not owner and hasattr(clone, "__dict__"):
                vars(clone).update(_class_data(owner))
        deep_clones = snapshot(list(clones.values()))
        return deepcopy(values, memo=dict(zip(clones, deep_clones, strict=True)))
    except TypeError as error:
        raise TypeError(
            f"evidence keeps a copy of its specification, "
            f"but this {type(owners[0]).__name__} cannot be copied: {error}. To share an object "
            "between all runs, refer to it from a closure or a global, which is never copied"
        ) from error


def private_copy(value: T) -> T:
    """A copy that later changes to the original cannot affect.

    A bound method is rebound to a copy of its object.
    """
    (clone,) = _private_copies((value,))
    return clone


def name_of(algebra: object, coalgebra: object) -> str:
    """The name of a specification in evidence and in reports."""
    if coalgebra is None or coalgebra is algebra:
        return type(algebra).__name__
    return f"{type(algebra).__name__} with {type(coalgebra).__name__}"


def _require_instances(*specs: object) -> None:
    for spec in specs:
        if isinstance(spec, type):
            raise TypeError(f"a specification is an instance: write {spec.__name__}()")


def _require_members(spec: object, *names: str) -> None:
    """Raise `TypeError` if a member is missing, for callers who do not use a type checker."""
    for name in names:
        if not hasattr(spec, name):
            raise TypeError(f"{type(spec).__name__} has no member `{name}`, which this law needs")


def _own(spec: object, value: T) -> T:
    """Return `value`, an attribute of a copied `spec`, so that the original does not share it.

    `_private_copies` puts copies of class attributes in the instance's `__dict__`. An object with
    slots has none, so its attribute is copied here.
    """
    return value if hasattr(spec, "__dict__") else snapshot(value)


class _Optional(Protocol[S, A, B]):
    """The types of a specification's optional members, which the public Protocols cannot list."""

    consume_block: Callable[[S, Sequence[A]], S] | None
    produce_block: Callable[[S], tuple[Sequence[B], S]] | None
    finished: Callable[[S], bool] | None
    accepts: Callable[[A], bool] | None
    piece_array: ArrayForm | None


class _OrNone:
    """A proxy for an object, which returns `None` for any attribute that the object lacks."""

    def __init__(self, spec: object) -> None:
        self._spec = spec

    def __getattr__(self, name: str) -> object:
        return getattr(self._spec, name, None)


def capture_metamorphism(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B] | None,
    *,
    flush: Callable[[S], tuple[B, S] | None] | None,
    flush_block: Callable[[S], tuple[Sequence[B], S]] | None = None,
    same: Callable[[S, S], bool] | None = None,
) -> Metamorphism[S, A, B]:
    """Copy a left metamorphism into a record. If `coalgebra` is `None`, `algebra` is both."""
    _require_instances(algebra, coalgebra)
    if flush is None and flush_block is not None:
        raise TypeError("flush_block is the block form of flush: give flush as well")
    if coalgebra is None:
        # mypy takes our word: with no coalgebra, the caller's overload requires `algebra` to have
        # `produce` too. Python has no type for "both an algebra and a coalgebra".
        coalgebra = cast("Coalgebra[S, B]", algebra)
    given = algebra, coalgebra, flush, flush_block, same
    f, g, flush, flush_block, same = _private_copies(given)
    _require_members(f, "initial", "consume")
    _require_members(g, "produce")
    # mypy takes our word: optional methods such as `consume_block` are looked up by name, so
    # nothing checks that their signatures match `_Optional`. Their laws are still tested.
    of_f, of_g = cast("list[_Optional[S, A, B]]", [_OrNone(f), _OrNone(g)])
    return Metamorphism(
        initial=_own(f, f.initial),
        consume=f.consume,
        consume_block=of_f.consume_block,
        produce=Producer(Member.PRODUCE, g.produce, of_g.produce_block),
        flush=None if flush is None else Producer(Member.FLUSH, flush, flush_block),
        finished=of_g.finished or of_f.finished,
        same=same,
    )


def capture_transducer(
    transducer: Transducer[S, C, B], chunking: Chunking[A, C], same: Callable[[S, S], bool] | None
) -> CapturedTransducer[A, C, S, B]:
    """Copy a user's transducer into a record."""
    _require_instances(transducer)
    own, same = _private_copies((transducer, same))
    _require_members(own, "initial", "step", "finish")
    step: Callable[[S, C], tuple[Sequence[B], S]] = own.step
    if issubclass(chunking.kind, list):
        step = partial(_on_a_copy, step)
    return CapturedTransducer(chunking, _own(own, own.initial), step, own.finish, same=same)


def _on_a_copy(step: Callable[[S, C], T], state: S, chunk: C) -> T:
    """Call `step` on a copy of the chunk: it may mutate the list, which a retry needs intact."""
    return step(state, copy(chunk))


class _Members(NamedTuple, Generic[S, A, B]):
    """The fields that all subclasses of `Puzzle` share, in the order of its constructor."""

    initial: S
    add: Callable[[S, A], S]
    produce: Callable[[S], tuple[B, S] | None]
    same: Callable[[S, S], bool] | None
    piece: Callable[[A, B], tuple[B, A]]
    accepts: Callable[[A], bool] | None
    piece_array: ArrayForm | None


def _members(
    initial: S,
    add: Callable[[S, A], S],
    coalgebra: Coalgebra[S, B],
    pieces: Pieces[A, B],
    same: Callable[[S, S], bool] | None,
) -> _Members[S, A, B]:
    _require_members(coalgebra, "produce")
    _require_members(pieces, "piece")
    # mypy takes our word: `accepts` and `piece_array` are looked up by name, so nothing checks that
    # their signatures match `_Optional`. Their laws are still tested.
    optional = cast("_Optional[S, A, B]", _OrNone(pieces))
    return _Members(
        initial=initial,
        add=add,
        produce=coalgebra.produce,
        same=same,
        piece=pieces.piece,
        accepts=optional.accepts,
        piece_array=optional.piece_array,
    )


def _flipped(prepend: Callable[[A, S], S], state: S, item: A) -> S:
    return prepend(item, state)


def _right_members(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: Pieces[A, B],
    same: Callable[[S, S], bool] | None,
) -> _Members[S, A, B]:
    _require_members(algebra, "initial", "prepend")
    # Use `partial`, since `copier` could not find and copy an algebra inside a closure.
    add = partial(_flipped, algebra.prepend)
    return _members(_own(algebra, algebra.initial), add, coalgebra, pieces, same)


def _ending(pieces: FinitePieces[A, B]) -> Ending[A, B]:
    _require_members(pieces, "straight", "is_flat")
    return Ending(_own(pieces, pieces.straight), pieces.is_flat)


def capture_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[A, B],
    same: Callable[[S, S], bool] | None = None,
) -> FinitePuzzle[S, A, B]:
    """Copy a jigsaw whose output may end into a record."""
    _require_instances(algebra, coalgebra, pieces)
    f, g, pieces, same = _private_copies((algebra, coalgebra, pieces, same))
    return FinitePuzzle(*_right_members(f, g, pieces, same), ending=_ending(pieces))


def capture_shortening_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: FinitePieces[A, B],
    same: Callable[[S, S], bool] | None = None,
) -> ShorteningPuzzle[S, A, B]:
    """Copy a jigsaw whose columns shorten into a record."""
    _require_instances(algebra, coalgebra, pieces)
    f, g, pieces, same = _private_copies((algebra, coalgebra, pieces, same))
    return ShorteningPuzzle(*_right_members(f, g, pieces, same), ending=_ending(pieces))


def capture_infinite_jigsaw(
    algebra: RightAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: InfinitePieces[A, B],
    same: Callable[[S, S], bool] | None = None,
) -> InfinitePuzzle[S, A, B]:
    """Copy a jigsaw whose output never ends into a record."""
    _require_instances(algebra, coalgebra, pieces)
    f, g, pieces, same = _private_copies((algebra, coalgebra, pieces, same))
    members = _right_members(f, g, pieces, same)
    _require_members(pieces, "straight")
    return InfinitePuzzle(*members, straight=_own(pieces, pieces.straight))


def capture_left_jigsaw(
    algebra: LeftAlgebra[S, A],
    coalgebra: Coalgebra[S, B],
    pieces: Pieces[A, B],
    same: Callable[[S, S], bool] | None = None,
) -> LeftPuzzle[S, A, B]:
    """Copy a jigsaw that folds from the left into a record."""
    _require_instances(algebra, coalgebra, pieces)
    f, g, pieces, same = _private_copies((algebra, coalgebra, pieces, same))
    _require_members(f, "initial", "consume")
    return LeftPuzzle(*_members(_own(f, f.initial), f.consume, g, pieces, same))
