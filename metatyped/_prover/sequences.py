"""A sequence of unknown length: the one representation of tuples, text and bytes.

It is a length and a function from a position to an item. A slice shifts the position, and a
concatenation chooses a side, so the solver needs only integer arithmetic and unknown functions.
The items of text are its code points. `containers.py` gives this the behaviour of Python's types.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count

from metatyped._prover.numbers import SORTS, NumberType, Symbol, term_of
from metatyped._prover.paths import Path
from metatyped._prover.quantifiers import Alignment, Layout, Terms
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import (
    Index,
    between,
    equals,
    first_of,
    less,
    minus,
    plus,
    term,
)
from metatyped._prover.unsupported import unsupported

LONGEST_LOOP = 16
"""How many items code may loop over, if their number is unknown. Each length is another path."""
_LONGEST = 2**60
"""More items than fit in any memory."""


@dataclass(frozen=True, eq=False)
class SymbolicItems:
    """The items of a sequence. They are real or symbolic values of any shape."""

    path: Path
    length: Index
    read: Callable[[Index], object]
    """The item at a position. Out of range it gives an arbitrary item, and does not raise."""
    number_type: NumberType | None
    """`int` or `Fraction` if all items have that type. `read` then never branches the path."""
    layout: Layout

    def at(self, position: Index) -> object:
        """`read`, for a position that the code asks for. Facts about all positions apply to it."""
        self.path.quantifiers.look_at(self.layout, position)
        return self.read(position)

    def term_at(self, position: Index) -> str:
        """The solver's term for an item that is a number."""
        return term_of(self.path, self.read(position))

    def terms(self) -> Terms:
        """The solver's view of items that are numbers."""
        return Terms(self.length, self.term_at, self.layout)

    def has_position(self, position: Index) -> str:
        """The condition that this position is in range."""
        return between(0, position, minus(self.length, 1))

    def any_position(self) -> str:
        """A new unknown position, which is in range unless the sequence is empty."""
        position = self.path.fresh("Int")
        self.path.assume(f"(=> {less(0, self.length)} {self.has_position(position)})")
        return position

    def is_short(self) -> bool:
        """Whether it is proved that a loop over all the items can be followed."""
        return isinstance(self.length, int) or self.path.is_certain(
            less(self.length, LONGEST_LOOP + 1)
        )

    def __iter__(self) -> Iterator[object]:
        """The items, along one path for each length that is possible."""
        for position in count():
            # Longer sequences come first, so that an unbounded loop is reported at once.
            if not self.path.test(less(position, self.length)):
                return
            if position == LONGEST_LOOP and isinstance(self.length, str):
                raise unsupported(
                    f"code that reads all of a sequence that may have over {position} items: "
                    "slice it first, or use `find` or `partition`"
                )
            yield self.at(position)


def unknown_items(
    path: Path,
    meaning: str,
    arguments: Sequence[Index],
    read: Callable[[Index], object],
    number_type: NumberType | None,
) -> SymbolicItems:
    """A sequence of any length, whose items `read` gives."""
    length = path.declare("Int", length_meaning(meaning), arguments)
    path.assume(between(0, length, _LONGEST))
    path.lengths.append(length)
    return SymbolicItems(path, length, read, number_type, Layout((Alignment(meaning, 0),)))


def length_meaning(meaning: str) -> str:
    """The key, for `Path.declare`, of the length of the unknown sequence whose key is `meaning`."""
    return f"length of {meaning}"


def literal(path: Path, values: Sequence[object]) -> SymbolicItems:
    """A symbolic sequence of these values. A bool among them is accepted as an int."""
    types = set(map(type_of, values))
    number_type: NumberType | None = None
    if types <= {int, bool}:
        number_type = int
    elif types == {Fraction}:
        number_type = Fraction

    @cache
    def read(position: Index) -> object:
        if not values:
            return 0
        if isinstance(position, int):
            return values[position if 0 <= position < len(values) else 0]
        if number_type is None:
            places = range(1, len(values))
            return values[next((at for at in places if path.test(equals(position, at))), 0)]
        cases = [(equals(position, at), term_of(path, value)) for at, value in enumerate(values)]
        chosen = term(first_of(cases[1:], term_of(path, values[0])))
        return Symbol(path, number_type, path.define(SORTS[number_type], chosen))

    layout = Layout(literals=tuple(range(len(values))))
    return SymbolicItems(path, len(values), read, number_type, layout)


def concatenate(left: SymbolicItems, right: SymbolicItems) -> SymbolicItems:
    """`left + right`."""
    if left.length == 0 or right.length == 0:
        return right if left.length == 0 else left
    path = left.path
    number_type = left.number_type if left.number_type is right.number_type else None

    @cache
    def read(position: Index) -> object:
        is_left = less(position, left.length)
        in_right = minus(position, left.length)
        if number_type is None or is_left in ("true", "false"):
            return left.read(position) if path.test(is_left) else right.read(in_right)
        # Both routes of a law read the first few items of a buffer. If they get the same terms, the
        # solver need not prove that all that is computed from those is the same.
        if position in range(LONGEST_LOOP) and path.is_certain(is_left):
            return left.read(position)
        chosen = f"(ite {is_left} {left.term_at(position)} {right.term_at(in_right)})"
        return Symbol(path, number_type, path.define(SORTS[number_type], chosen))

    length = named(path, plus(left.length, right.length))
    layout = left.layout.merged(right.layout.shifted(left.length))
    return SymbolicItems(path, length, read, number_type, layout)


def repeat(items: SymbolicItems, size: int, count: Index) -> SymbolicItems:
    """`items * count`, where there are `size` items, and at least one."""
    path = items.path
    times = _maximum(path, count, 0)
    length = size * times if isinstance(times, int) else named(path, f"(* {size} {times})")

    def read(position: Index) -> object:
        if isinstance(position, int):
            return items.read(position % size)
        return items.read(0 if size == 1 else f"(mod {position} {size})")

    return SymbolicItems(path, length, read, items.number_type, Layout())


def named(path: Path, index: Index) -> Index:
    """The same index under a short name, so that terms that repeat it stay small."""
    return index if isinstance(index, int) else path.define("Int", index)


def _maximum(path: Path, left: Index, right: Index) -> Index:
    if isinstance(left, int) and isinstance(right, int):
        return max(left, right)
    return path.define("Int", f"(ite {less(left, right)} {term(right)} {term(left)})")


def _minimum(path: Path, left: Index, right: Index) -> Index:
    if isinstance(left, int) and isinstance(right, int):
        return min(left, right)
    return path.define("Int", f"(ite {less(left, right)} {term(left)} {term(right)})")


def from_start(path: Path, length: Index, index: Index) -> Index:
    """A Python index as a position: a negative one counts from the end. It may be out of range."""
    from_end = plus(index, length)
    if isinstance(index, int):
        return from_end if index < 0 else index
    return path.define("Int", f"(ite {less(index, 0)} {term(from_end)} {index})")


def slice_bound(items: SymbolicItems, index: Index) -> Index:
    """One end of a Python slice as a position, from 0 to the length."""
    if index == 0:
        return 0
    path = items.path
    return _minimum(path, _maximum(path, from_start(path, items.length, index), 0), items.length)


def section(items: SymbolicItems, start: Index, stop: Index) -> SymbolicItems:
    """The items between two positions, each from 0 to the length. Empty if `stop < start`."""
    return SymbolicItems(
        items.path,
        _maximum(items.path, minus(stop, start), 0),
        lambda position: items.read(plus(position, start)),
        items.number_type,
        items.layout.shifted(minus(0, start)),
    )


def terms_of(items: SymbolicItems) -> list[str]:
    """The term of each number in a short sequence."""
    return [term_of(items.path, item) for item in items]
