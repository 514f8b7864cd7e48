"""Taking the members from a private copy of a specification: what is checked is what runs."""

from collections.abc import Callable
from copy import copy
from functools import partial
from types import MethodType, SimpleNamespace
from typing import Any

from metatyped._anatomy import snapshot
from metatyped._subjects import Converter, Ending, InfinitePuzzle, LeftPuzzle, Producer
from metatyped._variables import A, B, T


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


def _private_copy(spec: object) -> object:
    if isinstance(spec, type):
        raise TypeError(f"a specification is an instance: write {spec.__name__}()")
    try:
        clone = copy(spec)
        if clone is not spec and hasattr(clone, "__dict__"):
            vars(clone).update(_class_data(spec))
        return snapshot(clone)
    except TypeError as error:
        raise TypeError(
            f"evidence keeps a copy of its specification, "
            f"but this {type(spec).__name__} cannot be copied: {error}"
        ) from error


def _detached(function: object) -> object:
    """A function given by itself. If it is a method, it moves to a copy of its object."""
    if isinstance(function, MethodType) and not isinstance(function.__self__, type):
        return MethodType(function.__func__, _private_copy(function.__self__))
    return snapshot(function)


# Trusted: the smart constructor's signature has matched the members to one another. Here the state
# type is forgotten: a state is only ever handed back to the members that it came from.
def _member(spec: object, name: str, *, required: bool = True) -> Any:
    if required and not hasattr(spec, name):
        raise TypeError(f"{type(spec).__name__} has no member `{name}`, which this law needs")
    value = getattr(spec, name, None)
    # An object with slots has nowhere to keep its own copy of a class attribute.
    return value if callable(value) or hasattr(spec, "__dict__") else snapshot(value)


class Specification:
    """Private copies of an algebra, a coalgebra and the functions that go with them."""

    def __init__(self, algebra: object, coalgebra: object, **functions: object) -> None:
        alone = coalgebra is None or coalgebra is algebra
        self._f = _private_copy(algebra)
        self._g = self._f if alone else _private_copy(coalgebra)
        detached = {name: _detached(function) for name, function in functions.items()}
        absent = dict.fromkeys(["flush", "flush_block", "same"])
        self._functions = SimpleNamespace(**absent | detached)
        self.name = type(algebra).__name__ + ("" if alone else f" with {type(coalgebra).__name__}")

    def states(self) -> tuple[object, Callable[[object], bool]]:
        """The initial state and the invariant."""
        return _member(self._f, "initial"), self._functions.invariant

    def converter(self) -> Converter[object, A, B]:
        f, g, optional = self._f, self._g, partial(_member, required=False)
        flush, flush_block = self._functions.flush, self._functions.flush_block
        if flush is None and flush_block is not None:
            raise TypeError("flush_block is the block form of flush: give flush as well")
        return Converter(
            initial=_member(f, "initial"),
            consume=_member(f, "consume"),
            consume_block=optional(f, "consume_block"),
            produce=Producer("produce", _member(g, "produce"), optional(g, "produce_block")),
            flush=None if flush is None else Producer("flush", flush, flush_block),
            finished=optional(g, "finished") or optional(f, "finished"),
            same=self._functions.same,
        )

    def puzzle(self, kind: type[T], pieces: object) -> T:
        """Any of the three kinds of `Puzzle`."""
        pieces = _private_copy(pieces)
        members = {
            "initial": _member(self._f, "initial"),
            "produce": _member(self._g, "produce"),
            "same": self._functions.same,
            "piece": _member(pieces, "piece"),
            "ending": None,
            "accepts": _member(pieces, "accepts", required=False),
        }
        piece_array = _member(pieces, "piece_array", required=False)
        members["array_form"] = lambda: piece_array
        if kind is LeftPuzzle:
            members["add"] = _member(self._f, "consume")
            return kind(**members)
        prepend, straight = _member(self._f, "prepend"), _member(pieces, "straight")
        members["add"] = lambda state, item: prepend(item, state)
        if kind is InfinitePuzzle:
            members["straight"] = straight
        else:
            members["ending"] = Ending(straight, _member(pieces, "is_flat"))
        return kind(**members)
