"""Taking the members from a private copy of a specification: what is checked is what runs."""

from collections.abc import Callable
from copy import copy, deepcopy
from functools import partial
from types import MethodType, SimpleNamespace
from typing import Any

from metatyped._specs.converters import Converter, Producer
from metatyped._specs.copies import snapshot
from metatyped._specs.puzzles import Ending, InfinitePuzzle, LeftPuzzle
from metatyped._support.variables import A, B, S, T


def _class_data(spec: object) -> dict[str, object]:
    """The class attributes that are not methods. Users change these through the object, too."""
    return {
        name: value
        for base in type(spec).__mro__
        for name, value in vars(base).items()
        if not name.startswith(("__", "_abc_"))
        and not hasattr(value, "__get__")
        and getattr(spec, name) is value
    }


def private_copy(value: T) -> T:
    """A copy that no change to the original reaches. A method moves to a copy of its object."""
    return _private_copies([value])[0]


def _private_copies(values: list[T]) -> list[T]:
    """Those that were one object, or methods of one, still are."""
    owners = [value.__self__ if isinstance(value, MethodType) else value for value in values]
    try:
        clones: dict[int, object] = {id(owner): copy(owner) for owner in owners}
        for owner in owners:
            if (clone := clones[id(owner)]) is not owner and hasattr(clone, "__dict__"):
                vars(clone).update(_class_data(owner))
        return deepcopy(values, dict(zip(clones, snapshot([*clones.values()]), strict=True)))
    except TypeError as error:
        raise TypeError(
            f"evidence keeps a copy of its specification, "
            f"but this {type(owners[0]).__name__} cannot be copied: {error}"
        ) from error


# Trusted: the smart constructor's signature has matched the members to one another. Here the state
# type is forgotten: a state is only ever handed back to the members that it came from.
def _member(spec: object, name: str, *, required: bool = True) -> Any:
    if required and not hasattr(spec, name):
        raise TypeError(f"{type(spec).__name__} has no member `{name}`, which this law needs")
    value = getattr(spec, name, None)
    # An object with slots has nowhere to keep its own copy of a class attribute.
    return value if callable(value) or hasattr(spec, "__dict__") else snapshot(value)


def _flipped(prepend: Callable[[A, S], S], state: S, item: A) -> S:
    return prepend(item, state)


class Specification:
    """Private copies of an algebra, a coalgebra and what goes with them."""

    def __init__(self, algebra: object, coalgebra: object, **others: object) -> None:
        for spec in algebra, coalgebra, others.get("pieces"):
            if isinstance(spec, type):
                raise TypeError(f"a specification is an instance: write {spec.__name__}()")
        alone = coalgebra is None or coalgebra is algebra
        self.name = type(algebra).__name__ + ("" if alone else f" with {type(coalgebra).__name__}")
        others = dict.fromkeys(["flush", "flush_block", "same"]) | others
        given = [algebra, algebra if alone else coalgebra, *others.values()]
        self._f, self._g, *copies = _private_copies(given)
        self._others = SimpleNamespace(**dict(zip(others, copies, strict=True)))

    def states(self) -> tuple[object, Callable[[object], bool]]:
        """The initial state and the invariant."""
        return _member(self._f, "initial"), self._others.invariant

    def converter(self) -> Converter[object, A, B]:
        f, g, optional = self._f, self._g, partial(_member, required=False)
        flush, flush_block = self._others.flush, self._others.flush_block
        if flush is None and flush_block is not None:
            raise TypeError("flush_block is the block form of flush: give flush as well")
        return Converter(
            initial=_member(f, "initial"),
            consume=_member(f, "consume"),
            consume_block=optional(f, "consume_block"),
            produce=Producer("produce", _member(g, "produce"), optional(g, "produce_block")),
            flush=None if flush is None else Producer("flush", flush, flush_block),
            finished=optional(g, "finished") or optional(f, "finished"),
            same=self._others.same,
        )

    def puzzle(self, kind: type[T]) -> T:
        """Any kind of `Puzzle`."""
        pieces = self._others.pieces
        members = {
            "initial": _member(self._f, "initial"),
            "produce": _member(self._g, "produce"),
            "same": self._others.same,
            "piece": _member(pieces, "piece"),
            "ending": None,
            "accepts": _member(pieces, "accepts", required=False),
            "piece_array": _member(pieces, "piece_array", required=False),
            "array_passes": lambda: False,
            "read": None,
        }
        if kind is LeftPuzzle:
            members["add"] = _member(self._f, "consume")
            return kind(**members)
        members["add"] = partial(_flipped, _member(self._f, "prepend"))
        if kind is InfinitePuzzle:
            members["straight"] = _member(pieces, "straight")
        else:
            members["ending"] = Ending(_member(pieces, "straight"), _member(pieces, "is_flat"))
        return kind(**members)
