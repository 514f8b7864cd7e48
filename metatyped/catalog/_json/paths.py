"""Following some paths into a document, one key or index at a time."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import repeat
from types import EllipsisType
from typing import TypeAlias

from metatyped._support.constant import Constant
from metatyped._support.show import show

Selector: TypeAlias = str | int | EllipsisType
"""One element of a path: a key, an index, or `...` for any."""

Path: TypeAlias = tuple[Selector, ...]

Location: TypeAlias = tuple[str | int, ...]
"""The keys and indices that lead to one value: a path with no `...`."""

OTHER_KEY = -1
"""Stands for any key that no path names. No path has a negative index."""


def check_path(path: Path) -> None:
    """Raise unless `path` is a tuple of keys, non-negative indices and `...`."""
    given: object = path
    if not isinstance(given, tuple):
        raise TypeError(f"a path is a tuple, such as ('rows', ...), not {show(path)}")
    for selector in path:
        if type(selector) is bool or not isinstance(selector, str | int | EllipsisType):
            raise TypeError(f"an element of a path is a key, an index or ..., not {show(selector)}")
        if isinstance(selector, int) and selector < 0:
            raise ValueError(
                f"an index counts from 0, as an array's end is not known: not {selector}"
            )


class PathNode(Constant):
    """A node in a trie of the wanted paths, built on demand. It stands for a place in a document.

    `rests` has the remainder of each path that leads through that place.
    """

    def __init__(self, rests: Iterable[Path], *, goes_inside: bool) -> None:
        """With `goes_inside`, everything under the end of a path matches too."""
        distinct = set(rests)
        self._goes_inside = goes_inside
        self.is_end = () in distinct
        """Whether the value here is wanted."""
        if self.is_end:  # the outermost match wins
            distinct = {(...,)} if goes_inside else set()
        self.is_entered = bool(distinct)
        """Whether some member of the value here may be wanted."""
        self._after: dict[Selector, list[Path]] = {}  # the paths, grouped by their first element
        for rest in distinct:
            self._after.setdefault(rest[0], []).append(rest[1:])
        self.takes_any = ... in self._after
        self.named = self._after.keys() - {...}
        """The keys and indices that some path names here."""
        self.last_index = max((at for at in self.named if isinstance(at, int)), default=-1)
        """The greatest index that some path names here, or -1."""
        self._wants_every_element = () in self._after.get(..., ())
        self._children: dict[str | int, PathNode | None] = {}

    def child(self, key: str | int) -> PathNode | None:
        """The node of the member with this key or index, or `None` if it is off every path."""
        if self.is_end:
            return self if self._goes_inside else None
        if key not in self.named:
            key = OTHER_KEY
        if key not in self._children:
            rests = self._after.get(key, []) + self._after.get(..., [])
            self._children[key] = PathNode(rests, goes_inside=self._goes_inside) if rests else None
        return self._children[key]

    def pick(
        self, locations: Iterable[Location], values: list[object]
    ) -> tuple[list[Iterable[Location]], list[object]]:
        """Follow the paths into parsed values that stand at this node, at these locations.

        Returns the locations of the wanted values, in runs to be chained, and those values.
        """
        runs: list[Iterable[Location]] = []
        picked: list[object] = []

        def enter(node: PathNode, location: Location, value: object) -> None:
            members: Iterable[tuple[str | int, object]]
            if isinstance(value, dict):
                members = value.items()
            elif not isinstance(value, list):
                return
            elif node._wants_every_element:  # the usual way to a long array, so without a loop
                runs.append(zip(*map(repeat, location), range(len(value)), strict=False))
                picked.extend(value)
                return
            else:
                members = enumerate(value)
            for key, member in members:
                if (key in node.named or node.takes_any) and (child := node.child(key)):
                    if child.is_end:
                        runs.append([(*location, key)])
                        picked.append(member)
                    else:
                        enter(child, (*location, key), member)

        for location, value in zip(locations, values, strict=False):
            enter(self, location, value)
        return runs, picked
