"""Where in a document the parser is, what is wanted there, and what text is being kept for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic

from metatyped import InvalidItemError, LimitError
from metatyped._support.limits import too_long
from metatyped._support.variables import B
from metatyped.catalog._json.causes import likely_cause
from metatyped.catalog._json.paths import OTHER_KEY, PathNode
from metatyped.catalog._json.selection import Location, Selection
from metatyped.catalog._json.tokens import read_string
from metatyped.catalog._json.validator import ValidatorState
from metatyped.catalog._text.rope import Rope

DEEPEST = 512
"""The most arrays and objects inside one another."""

_NOTHING = Rope("")
_LONGEST_ESCAPE = len(r"\ud83d\ude00")  # a surrogate pair: two escapes, one character


@dataclass(slots=True)
class Cursor(Generic[B]):
    """The parser's state between two steps. A step mutates only its own `copy`."""

    selection: Selection[B] = field(repr=False)
    state: Callable[[Cursor[B], str, int], int]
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
    line: int = 1
    line_start: int = 0
    """The position at which line number `line` starts. That is the line where `pending` begins."""

    # Between steps, `transducer.State` holds the next three fields beside the cursor, so that they
    # can change without a copy of the cursor. The values here are then out of date.
    position: int = field(default=0, compare=False, repr=False)
    """How many characters have come, the text at hand included."""
    pending: str = field(default="", compare=False, repr=False)
    """The unfinished end of the last text, which is read again in front of the next text."""
    validator: ValidatorState | None = field(default=None, compare=False, repr=False)
    """If `pending` starts an array or object, the validator's state after it, or `DEAD`."""

    # The next six fields matter only during one step.
    outputs: list[B] = field(default_factory=list, compare=False, repr=False)
    kept_from: int = field(default=0, compare=False, repr=False)
    """The index in the current text of the first character that is still to be added to `kept`."""
    wasted: int = field(default=0, compare=False, repr=False)
    """How much of the text the fast paths may have read in vain."""
    failed_at: int = field(default=-1, compare=False, repr=False)
    """The index of the last value that `json` could not read, so that it is not asked again."""
    is_only_cut_off: bool = field(default=False, compare=False, repr=False)
    """Whether the value at `failed_at` is valid as far as the text goes."""
    fresh: int = field(default=0, compare=False, repr=False)
    """How much of the text is new in this step."""

    # The next two fields are set by one step, and read only by the step after it.
    longest_validated: int = field(default=0, compare=False, repr=False)
    """How long `pending` may grow while only the validator checks it."""
    resume_at: int = field(default=0, compare=False, repr=False)
    """The index at which to resume, when a `More` passes the same text to `step` again."""

    def copy(self, position: int, pending: str, validator: ValidatorState | None) -> Cursor[B]:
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
            self.line,
            self.line_start,
            position,
            pending,
            validator,
            [],
        )

    def read(self, more: str) -> None:
        """Run the states over some more text, of at most `room` characters."""
        text = self.pending + more
        # A pending token is in `kept` already. A pending array or object, for which `validator` is
        # set, is not, since it may grow between steps.
        self.kept_from = len(self.pending) if self.validator is None else 0
        self.position += len(more)
        self.pending = ""
        self.validator = None
        self.wasted = 0
        self.failed_at = -1
        self.fresh = len(more)
        at = 0
        while at < len(text):
            at = self.state(self, text, at)
        if self.kept is not None:
            self._keep_the_rest(self.kept, text)
        if "\n" in text:
            self.line, self.line_start = self._line_at(text, len(text) - len(self.pending))

    def _keep_the_rest(self, kept: Rope[str], text: str) -> None:
        """Add the rest of `text` to `kept`, for a value or key that continues in the next text."""
        stop = len(text) if self.validator is None else len(text) - len(self.pending)
        self.kept = kept + text[self.kept_from : stop]
        if self._keeps_a_key_to_compare():
            if self.kept.size > _LONGEST_ESCAPE * self.selection.longest_key + len('""'):
                self.kept = None
        elif self.kept.size > self.selection.limit:
            raise self._too_long()

    def room(self) -> int:
        """The most characters to read before looking at the limit again.

        If no more is read at once, a `LimitError` comes before any later syntax error, as it would
        with one character per chunk.
        """
        used = 0 if self.validator is None else len(self.pending)
        if self.kept is not None and not self._keeps_a_key_to_compare():
            used += self.kept.size
        return self.selection.limit + 1 - used

    def kept_before(self, at: int) -> int:
        """How much of a value is being kept, up to this index."""
        return 0 if self.kept is None else self.kept.size + at - self.kept_from

    def _line_at(self, text: str, at: int) -> tuple[int, int]:
        """`line` and `line_start` at this index. As in `json`, only a line feed ends a line."""
        last_end = text.rfind("\n", 0, at)
        if last_end < 0:
            return self.line, self.line_start
        return self.line + text.count("\n", 0, at), self.position - len(text) + last_end + 1

    def place(self, text: str, at: int) -> str:
        """The line and the column of this index, each counted from 1."""
        line, line_start = self._line_at(text, at)
        return f"line {line}, column {self.position - len(text) + at - line_start + 1}"

    def invalid(self, text: str, at: int, fault: str, cause: str | None) -> InvalidItemError:
        """The error for the character at this index."""
        reason = f"bad JSON: {fault}, at {self.place(text, at)}"
        if cause is not None:
            reason += f". {cause}"
        return InvalidItemError(text[at], reason, self.position - len(text) + at)

    def unexpected(self, text: str, at: int, wanted: str, good: int = 0) -> InvalidItemError:
        """Like `invalid`, for a character outside a string, where `wanted` was expected.

        The `good` characters before it were the start of a word such as `true`.
        """
        cause = likely_cause(text[at - good : at + 1], self.position - len(text) + at)
        return self.invalid(text, at, f"expected {wanted}", cause)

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

    # The events of the grammar. `at` and `end` are indices into the text at hand.

    def open(self, closer: str, at: int) -> None:
        """An array or object begins."""
        if len(self.closers) == DEEPEST:
            raise LimitError(f"the JSON is nested more than {DEEPEST} deep")
        node = self.node()
        if node is not None and node.is_end:
            if self.selection.takes_whole_values:
                self._keep(at)
            else:
                self._give([] if closer == "]" else {})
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

    def begin_key(self, at: int) -> None:
        if len(self.location) == len(self.closers):
            self._keep(at)
            self.keeps_a_key = True

    def end_key(self, text: str, end: int) -> None:
        if self.keeps_a_key:
            if self.kept is None:  # it was too long to be in the path
                self.location = (*self.location[:-1], OTHER_KEY)
            else:
                key, _ = read_string(self._release(text, end))
                self.set_key(key)
            self.keeps_a_key = False

    def set_key(self, key: str) -> None:
        """A key has come whole."""
        if len(self.location) != len(self.closers):
            return
        if not self._needs_the_key():
            self.location = (*self.location[:-1], key if key in self.nodes[-1].named else OTHER_KEY)
        elif len(key) <= self.room_for_a_key():
            self.location = (*self.location[:-1], key)
        else:
            raise too_long("the path to a JSON value", self.selection.limit)

    def room_for_a_key(self) -> int:
        """How long the last key of the location may be, since the limit bounds all its keys."""
        return self.selection.limit - sum(
            len(key) for key in self.location[:-1] if isinstance(key, str)
        )

    def begin_string(self, at: int) -> None:
        if self.is_wanted():
            if self.selection.takes_whole_values:
                self._keep(at)
            else:
                self._give("")
                self.gives_characters = True

    def begin_scalar(self, at: int) -> None:
        """A number or a word begins."""
        if (self.selection.takes_whole_values or self.selection.goes_inside) and self.is_wanted():
            self._keep(at)

    def end_value(self, text: str, end: int) -> None:
        """A value ends while text is being kept. If it is the kept value itself, output it."""
        if len(self.location) == len(self.closers):
            try:
                value, _ = self.selection.decoder.raw_decode(self._release(text, end))
            except RecursionError:
                raise LimitError("the JSON is nested too deeply for Python's stack") from None
            self._give(value)

    def _give(self, value: object) -> None:
        self.outputs += self.selection.for_values([self.location], [value])

    def _keep(self, at: int) -> None:
        self.kept = _NOTHING
        self.kept_from = at

    def _release(self, text: str, end: int) -> str:
        """Clear `kept`, and return the whole text of the value or key, which ends at `end`."""
        kept = self.kept
        assert kept is not None
        if self.kept_before(end) > self.selection.limit and not self._keeps_a_key_to_compare():
            raise self._too_long()
        self.kept = None
        return kept.text() + text[self.kept_from : end]

    def _needs_the_key(self) -> bool:
        """Whether the present key will be in outputs, though no path names it."""
        return self.selection.gives_paths and self.nodes[-1].takes_any

    def _keeps_a_key_to_compare(self) -> bool:
        """Whether a key is kept only to compare it with the paths. A long one is just dropped."""
        return self.keeps_a_key and not self._needs_the_key()

    def _too_long(self) -> LimitError:
        return too_long("a JSON key" if self.keeps_a_key else "a JSON value", self.selection.limit)
