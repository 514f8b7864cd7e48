"""Comparing symbolic sequences of numbers, and searching in them.

A statement about all positions, such as "these two are equal", is made in two halves. If it is
false, a fresh unknown is a position that shows it. If it is true, `quantifiers.py` applies it to
the positions that matter. This may leave impossible paths open, but never closes a possible one.
"""

from collections.abc import Callable, Sequence

from metatyped._prover.numbers import term_of
from metatyped._prover.paths import Path
from metatyped._prover.quantifiers import ForAll, Terms
from metatyped._prover.sequences import SymbolicItems, named, section, terms_of
from metatyped._prover.terms import (
    Index,
    all_of,
    any_of,
    between,
    equals,
    first_of,
    less,
    minus,
    plus,
)

_LONGEST_TABLE = 100
"""The longest text in which a search for a pattern of unknown length is one term."""


def _match(items: SymbolicItems, position: Index, pattern: Sequence[str]) -> str:
    """The condition that `pattern`, a list of solver terms, occurs in `items` at `position`."""
    fits = between(0, position, minus(items.length, len(pattern)))
    found = (items.term_at(plus(position, at)) for at in range(len(pattern)))
    return all_of(fits, *map(equals, found, pattern))


def occurs_at(items: SymbolicItems, position: Index, pattern: Sequence[str]) -> str:
    """Like `_match`, but also applies the facts about all positions to the items compared."""
    for at in range(len(pattern)):
        items.path.quantifiers.look_at(items.layout, plus(position, at))
    return _match(items, position, pattern)


def has_part(items: SymbolicItems, position: Index, part: SymbolicItems) -> str:
    """The condition that `part` occurs at `position`, which is 0 or where it would end the items.

    If the length of `items` is known, it may be any position.
    """
    path, size = items.path, part.length
    if not isinstance(items.length, int) or isinstance(size, int):
        if isinstance(size, str) and path.test(less(items.length, size)):
            return "false"
        if part.is_short():
            return occurs_at(items, position, terms_of(part))
        return equality(section(items, position, plus(position, size)), part)
    conditions = [between(0, position, minus(items.length, size))]
    for at in range(items.length - position if isinstance(position, int) else items.length):
        pair = (term_of(path, item) for item in (items.at(plus(position, at)), part.at(at)))
        conditions.append(any_of(less(size, at + 1), equals(*pair)))
    return all_of(*conditions)


def search(items: SymbolicItems, pattern: SymbolicItems, *, last: bool = False) -> Index:
    """The position of the first or last occurrence of a pattern of numbers, or -1."""
    path, size = items.path, items.length
    if isinstance(size, int) and (isinstance(pattern.length, int) or size <= _LONGEST_TABLE):
        places = sorted(range(size + 1), reverse=last)
        return named(path, first_of([(has_part(items, at, pattern), at) for at in places], -1))
    # `terms_of` loops over the pattern, which works only if it is short. So first deal with a
    # pattern that is longer than `items`, and cannot occur at all.
    if isinstance(pattern.length, str) and path.test(less(items.length, pattern.length)):
        return -1
    wanted = terms_of(pattern)
    if not wanted:
        return items.length if last else 0
    return find_where(items, lambda at: _match(items, at, wanted), len(wanted), last=last)


def find_where(
    items: SymbolicItems, matches: Callable[[Index], str], width: int, *, last: bool
) -> Index:
    """The first or last position that `matches`, or -1. That condition reads `width` items."""
    path = items.path
    found = path.fresh("Int")
    for at in range(width):
        path.quantifiers.look_at(items.layout, plus(found, at))
    path.assume(f"(or {equals(found, -1)} {matches(found)})")

    def no_better_match(position: Index) -> str:
        is_best = less(position, plus(found, 1)) if last else between(0, found, position)
        return f"(=> {matches(position)} {is_best})"

    path.quantifiers.add(ForAll(no_better_match, items.layout))
    return found


def equality(left: SymbolicItems, right: SymbolicItems) -> str:
    """The condition that two sequences of the same type of number are equal."""
    if left is right:
        return "true"
    if isinstance(left.length, int):
        return all_of(equals(left.length, right.length), occurs_at(right, 0, terms_of(left)))
    if isinstance(right.length, int):
        return equality(right, left)
    return same_terms(left.path, left.terms(), right.terms())


def same_terms(path: Path, left: Terms, right: Terms) -> str:
    """The condition that two sequences of unknown length are equal."""
    same_length = equals(left.length, right.length)
    layout = left.layout.merged(right.layout)

    def agree_at(position: Index) -> str:
        in_range = between(0, position, minus(left.length, 1))
        return f"(=> {in_range} {equals(left.at(position), right.at(position))})"

    # An unknown position. If the sequences differ anywhere, the solver can choose that position.
    difference = path.fresh("Int")
    path.quantifiers.look_at(layout, difference)
    are_equal = path.define("Bool", all_of(same_length, agree_at(difference)))
    path.quantifiers.add(ForAll(lambda at: f"(=> {are_equal} {agree_at(at)})", layout))
    return are_equal
