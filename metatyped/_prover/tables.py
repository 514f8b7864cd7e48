"""Looking up an unknown key or index in a table: a real dict, set, tuple, list or text.

The result is one solver term, so the path branches only between entries of different types. Code
can do less with a term than with a real value. So if the proof then fails, `decide` tries again
without `Shortcut.TABLES`, and each entry gets a path of its own.
"""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from metatyped._prover import searching, sequences
from metatyped._prover.containers import SymbolicText, as_index, as_number, items_of
from metatyped._prover.numbers import Symbol
from metatyped._prover.paths import Path, Shortcut
from metatyped._prover.symbolic import Symbolic, is_unrelated, plain, type_of
from metatyped._prover.terms import Index, all_of, any_of, between, equals, first_of

_MERGED_TYPES = bool, int, str, bytes


class Entry(NamedTuple):
    """One possible result of a lookup."""

    condition: str
    value: object


class Lookup(NamedTuple):
    """The possible results of a lookup. It finds the first whose condition is true, if any."""

    path: Path
    entries: list[Entry]

    def succeeds(self) -> bool:
        return self.path.test(any_of(*(entry.condition for entry in self.entries)))

    def result_or_raise(self, error: Exception) -> object:
        if not self.succeeds():
            raise error
        return self.result()

    def result(self) -> object:
        """The value that is found, on a path where the lookup succeeds."""
        path = self.path
        merges = Shortcut.TABLES in path.allowed_shortcuts
        groups: dict[object, list[Entry]] = {}
        for entry in self.entries:
            kind = type(entry.value)
            key = kind if merges and kind in _MERGED_TYPES else id(entry.value)
            groups.setdefault(key, []).append(entry)
        left = list(groups.values())
        while len(left) > 1:  # by bisection, since a path may have only so many tests
            first, second = left[: len(left) // 2], left[len(left) // 2 :]
            in_first = Lookup(path, [entry for group in first for entry in group])
            left = first if in_first.succeeds() else second
        (group,) = left
        if all(entry.value is group[0].value for entry in group):
            return group[0].value
        path.used_shortcuts.add(Shortcut.TABLES)
        return _merged(path, group)


def by_index(index: Symbol, values: Sequence[object]) -> Lookup:
    """The lookup `values[index]`."""
    path = index._path_
    position = sequences.from_start(path, len(values), as_index(path, index))
    return Lookup(path, [Entry(equals(position, at), value) for at, value in enumerate(values)])


def by_key(key: object, pairs: Iterable[tuple[object, object]]) -> Lookup | None:
    """The lookup of `key` among some keys and values, or `None` to leave it to Python."""
    parts = key if type(key) is tuple else (key,)
    paths = [part._path_ for part in parts if isinstance(part, Symbolic)]
    if not paths or not all(map(_is_simple, parts)):
        return None
    entries: list[Entry] = []
    for candidate, value in pairs:
        condition = _match(paths[0], key, candidate)
        if condition is None:
            return None
        if condition != "false":
            entries.append(Entry(condition, value))
    return Lookup(paths[0], entries)


def _is_simple(key: object) -> bool:
    """Whether hashing this key would run none of the user's code, and could not raise."""
    return key is None or isinstance(key, Enum) or type_of(key) in _MERGED_TYPES


def _match(path: Path, key: object, candidate: object) -> str | None:
    """The condition that the two are equal, or `None` if only their own `==` can tell."""
    key, candidate = plain(key), plain(candidate)
    kinds = {type_of(key), type_of(candidate)}
    if key is candidate:
        return "true"
    if kinds <= {int, bool}:
        return equals(as_index(path, key), as_index(path, candidate))
    if kinds in ({str}, {bytes}):
        (kind,) = kinds
        return searching.equality(items_of(path, kind, key), items_of(path, kind, candidate))
    if type(key) is tuple and type(candidate) is tuple and len(key) == len(candidate):
        parts = [_match(path, *pair) for pair in zip(key, candidate, strict=True)]
        return None if None in parts else all_of(*filter(None, parts))
    return "false" if is_unrelated(key, candidate) else None


def _merged(path: Path, entries: Sequence[Entry]) -> object:
    """One unknown value, for entries whose values all have the same one of `_MERGED_TYPES`."""

    def pick(options: Iterable[Index]) -> Index:
        numbers = list(map(int, options))
        *cases, (_, last) = zip((entry.condition for entry in entries), numbers, strict=True)
        picked = sequences.named(path, first_of(cases, last))
        path.assume(between(min(numbers), picked, max(numbers)))  # which spares the solver a search
        return picked

    kind = type(entries[0].value)
    if kind in (bool, int):
        number = pick(as_index(path, entry.value) for entry in entries)
        return Symbol(path, bool, equals(number, 1)) if kind is bool else as_number(path, number)
    texts = [items_of(path, kind, entry.value) for entry in entries]
    longest = max(len(list(text)) for text in texts)
    codes = [pick(as_index(path, text.read(at)) for text in texts) for at in range(longest)]
    padded = sequences.literal(path, [as_number(path, code) for code in codes])
    return SymbolicText(kind, sequences.section(padded, 0, pick(text.length for text in texts)))
