"""Where in a document the parser is, what is wanted there, and what text is being kept for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic

from metatyped import LimitError
from metatyped._support.limits import too_long
from metatyped._support.variables import B
from metatyped.catalog._json.nesting import DEEPEST
from metatyped.catalog._json.paths import OTHER_KEY, Location, PathNode
from metatyped.catalog._json.selection import Selection
from metatyped.catalog._json.tokens import read_string
from metatyped.catalog._json.window import Window
from metatyped.catalog._text.rope import Rope

_NOTHING = Rope("")
_LONGEST_ESCAPE = len(r"\ud83d\ude00")  # a surrogate pair: two escapes, one character


@dataclass(slots=True)
class Cursor(Generic[B]):
    """The state that lasts for a whole run. A step mutates only its own `copy`."""

    selection: Selection[B] = field(repr=False)
    state: Callable[[Cursor[B], Window[B], int], int]
    closers: str = ""
    """The bracket that will close each open array and object, the outermost first."""
    location: Location = ()
    """The current key or index in each open array and object, while they are on some path."""
    nodes: tuple[PathNode, ...] = field(default=(), compare=False, repr=False)
    """The node in the trie of wanted paths for each array or object in `location`."""
    kept: Rope[str] | None = None
    """The text so far of a value or key that is needed whole."""
    keeps_a_key: bool = False
    gives_characters: bool = False
    """Whether the characters of the current string are output as they arrive."""
    digits_dropped: int = 0
    """How many digits of the unfinished number `tokens.shape_of` has left out."""

    def copy(self) -> Cursor[B]:
        """A cursor for the next step. `dataclasses.replace` takes five times as long."""
        return Cursor(
            self.selection,
            self.state,
            self.closers,
            self.location,
            self.nodes,
            self.kept,
            self.keeps_a_key,
            self.gives_characters,
            self.digits_dropped,
        )

    def room(self) -> int:
        """The most characters to read before looking at the limit again.

        If no more is read at once, a `LimitError` comes before any later syntax error, as it would
        with one character per chunk.
        """
        if self.kept is None or self._keeps_a_key_to_compare():
            return self.selection.limit + 1
        return self.selection.limit + 1 - self.kept.size

    def kept_before(self, window: Window[B], at: int) -> int:
        """How much of a value is being kept, up to this index."""
        return 0 if self.kept is None else self.kept.size + at - window.kept_from

    def keep_the_rest(self, kept: Rope[str], window: Window[B]) -> None:
        """Add the rest of the window to `kept`, for a value or key that continues in the next."""
        # A pending array or object is left out, since it may grow between windows.
        stop = None if window.validator is None else -len(window.pending)
        self.kept = kept + window.text[window.kept_from : stop]
        if self._keeps_a_key_to_compare():
            if self.kept.size > _LONGEST_ESCAPE * self.selection.longest_key + len('""'):
                self.kept = None
        elif self.kept.size > self.selection.limit:
            raise self._too_long()

    # What is wanted of the value that comes next.

    def node(self) -> PathNode | None:
        """The trie node of the next value, or `None` if that value is off every path.

        The members of a value that is kept whole are off the paths: they are only checked.
        """
        if len(self.location) != len(self.closers):
            return None
        return self.nodes[-1].child(self.location[-1]) if self.location else self.selection.root

    def is_wanted(self) -> bool:
        """Whether the next value is at the end of a path, or for `json_parts` under one."""
        node = self.node()
        return node is not None and node.is_end

    # The events of the grammar. `at` and `end` are indices into the window's text.

    def open(self, window: Window[B], closer: str, at: int) -> None:
        """An array or object begins."""
        if len(self.closers) == DEEPEST:
            raise LimitError(f"the JSON is nested more than {DEEPEST} deep")
        node = self.node()
        if node is not None and node.is_end:
            if self.selection.takes_whole_values:
                self._keep(window, at)
            else:
                self._give(window, [] if closer == "]" else {})
        if node is not None and node.is_entered:
            self.location += (0,)
            self.nodes += (node,)
        self.closers += closer

    def close(self) -> None:
        """An array or object ends."""
        self.closers = self.closers[:-1]
        if len(self.location) > len(self.closers):
            self.location = self.location[:-1]
            self.nodes = self.nodes[:-1]

    def next_index(self, count: int = 1) -> None:
        """Move on by `count` elements of an array."""
        if len(self.location) == len(self.closers):
            index = self.location[-1]
            assert isinstance(index, int)
            self.location = (*self.location[:-1], index + count)

    def begin_key(self, window: Window[B], at: int) -> None:
        if len(self.location) == len(self.closers):
            self._keep(window, at)
            self.keeps_a_key = True

    def end_key(self, window: Window[B], end: int) -> None:
        if self.keeps_a_key:
            if self.kept is None:  # it was too long to be in the path
                self.location = (*self.location[:-1], OTHER_KEY)
            else:
                key, _ = read_string(self._release(window, end))
                self.set_key(key)
            self.keeps_a_key = False

    def set_key(self, key: str) -> None:
        """A key has come whole."""
        if len(self.location) != len(self.closers):
            return
        if not self._needs_the_key():
            self.location = (*self.location[:-1], key if key in self.nodes[-1].named else OTHER_KEY)
        elif len(key) <= self.room_for_keys(self.location[:-1]):
            self.location = (*self.location[:-1], key)
        else:
            raise too_long("the path to a JSON value", self.selection.limit)

    def room_for_keys(self, location: Location) -> int:
        """How long the keys after this location may be in all, since the limit bounds a path."""
        return self.selection.limit - sum([len(key) for key in location if isinstance(key, str)])

    def begin_string(self, window: Window[B], at: int) -> None:
        if self.is_wanted():
            if self.selection.takes_whole_values:
                self._keep(window, at)
            else:
                self._give(window, "")
                self.gives_characters = True

    def begin_scalar(self, window: Window[B], at: int) -> None:
        """A number or a word begins."""
        if (self.selection.takes_whole_values or self.selection.goes_inside) and self.is_wanted():
            self._keep(window, at)

    def end_value(self, window: Window[B], end: int) -> None:
        """A value ends while text is being kept. If it is the kept value itself, output it."""
        if len(self.location) == len(self.closers):
            try:
                value, _ = self.selection.decoder.raw_decode(self._release(window, end))
            except RecursionError:
                raise LimitError("the JSON is nested too deeply for Python's stack") from None
            self._give(window, value)

    def _give(self, window: Window[B], value: object) -> None:
        window.outputs += self.selection.for_values([self.location], [value])

    def _keep(self, window: Window[B], at: int) -> None:
        self.kept = _NOTHING
        window.kept_from = at

    def _release(self, window: Window[B], end: int) -> str:
        """Clear `kept`, and return the whole text of the value or key, which ends at `end`."""
        kept = self.kept
        assert kept is not None
        if (
            self.kept_before(window, end) > self.selection.limit
            and not self._keeps_a_key_to_compare()
        ):
            raise self._too_long()
        self.kept = None
        return kept.text() + window.text[window.kept_from : end]

    def _needs_the_key(self) -> bool:
        """Whether the present key will be in outputs, though no path names it."""
        return self.selection.gives_paths and self.nodes[-1].takes_any

    def _keeps_a_key_to_compare(self) -> bool:
        """Whether a key is kept only to compare it with the paths. A long one is just dropped."""
        return self.keeps_a_key and not self._needs_the_key()

    def _too_long(self) -> LimitError:
        return too_long("a JSON key" if self.keeps_a_key else "a JSON value", self.selection.limit)
