"""Where in a document the parser is, what is wanted there, and what text is being kept for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic

from metatyped import InvalidItemError, LimitError
from metatyped._support.limits import too_long
from metatyped._support.variables import B
from metatyped.catalog._json.outline import Outline
from metatyped.catalog._json.selection import Selection, Trail
from metatyped.catalog._json.tokens import read_value
from metatyped.catalog._text.rope import Rope

DEEPEST = 512
"""The most arrays and objects inside one another."""

_NOTHING = Rope("")
_OTHER_KEY = -1  # stands in a trail for a key that the path does not name, and no output needs
_LONGEST_ESCAPE = len(r"\ud83d\ude00")  # of one character


@dataclass(slots=True)
class Cursor(Generic[B]):
    """All that is held between two steps. A step changes only its own `copy`."""

    selection: Selection[B] = field(repr=False)
    state: Callable[[Cursor[B], str, int], int]
    closers: str = ""
    """The bracket that will close each open array and object, the outermost first."""
    trail: Trail = ()
    """The present key or index in each of those, as far in as they lie on the path."""
    kept: Rope[str] | None = None
    """The text so far of a value or key that is needed whole."""
    keeps_a_key: bool = False
    gives_characters: bool = False
    """Whether the open string is wanted as it comes."""
    digits_dropped: int = 0
    """How many digits of the open number its shape leaves out."""

    # Between steps the transducer keeps these beside its cursor, to change them without a copy.
    # The cursor's own are then out of date.
    position: int = field(default=0, compare=False, repr=False)
    """How many characters have come, the text at hand included."""
    pending: str = field(default="", compare=False, repr=False)
    """What is to be read again, before the next text."""
    outline: Outline | None = field(default=None, compare=False, repr=False)
    """If what is pending is an array or object, the outline at its end."""

    # These last for one step.
    outputs: list[B] = field(default_factory=list, compare=False, repr=False)
    kept_from: int = field(default=0, compare=False, repr=False)
    """The index at which the text goes on from what is `kept`."""
    wasted: int = field(default=0, compare=False, repr=False)
    """How much of the text the short cuts may have read in vain."""

    # These are for the next step alone.
    longest_outline: int = field(default=0, compare=False, repr=False)
    """How long what is pending may grow while its outline follows it."""
    resume_at: int = field(default=0, compare=False, repr=False)
    """The index at which to go on in the text that comes with a `More`."""

    def copy(self, position: int, pending: str, outline: Outline | None) -> Cursor[B]:
        """A cursor for the next step. `dataclasses.replace` takes five times as long."""
        return Cursor(
            self.selection,
            self.state,
            self.closers,
            self.trail,
            self.kept,
            self.keeps_a_key,
            self.gives_characters,
            self.digits_dropped,
            position,
            pending,
            outline,
            [],
        )

    def read(self, more: str) -> None:
        """Run the states over some more text, of at most `room` characters."""
        text = self.pending + more
        # A pending token has been kept already, but not what an outline follows, which may grow.
        self.kept_from = len(self.pending) if self.outline is None else 0
        self.position += len(more)
        self.pending = ""
        self.outline = None
        self.wasted = 0
        at = 0
        while at < len(text):
            at = self.state(self, text, at)
        if self.kept is not None:
            self._keep_the_rest(self.kept, text)

    def _keep_the_rest(self, kept: Rope[str], text: str) -> None:
        """A value or key that is being kept goes on past the end of this text."""
        stop = len(text) if self.outline is None else len(text) - len(self.pending)
        self.kept = kept + text[self.kept_from : stop]
        if self._keeps_a_key_to_compare():
            if self.kept.size > _LONGEST_ESCAPE * self.selection.longest_key + len('""'):
                self.kept = None
        elif self.kept.size > self.selection.limit:
            raise self._too_long()

    def room(self) -> int:
        """The most characters to read before looking at the limit again.

        A text that stops there meets the limit before any later fault, as single characters would.
        """
        used = 0 if self.outline is None else len(self.pending)
        if self.kept is not None and not self._keeps_a_key_to_compare():
            used += self.kept.size
        return self.selection.limit + 1 - used

    def kept_before(self, at: int) -> int:
        """How much of a value is being kept, up to this index."""
        return 0 if self.kept is None else self.kept.size + at - self.kept_from

    def invalid(self, text: str, at: int, fault: str) -> InvalidItemError:
        """The error for the character at this index."""
        return InvalidItemError(text[at], f"bad JSON: {fault}", self.position - len(text) + at)

    # What is wanted of the value that comes next.

    def is_on_the_path(self) -> bool:
        """Whether it is at the path, on the way there, or under it if the selection goes inside.

        The members of a value that is kept whole are off the path: they are only checked.
        """
        depth = len(self.closers)
        if len(self.trail) != depth:
            return False
        path = self.selection.path
        return not 0 < depth <= len(path) or path[depth - 1] in (..., self.trail[-1])

    def is_wanted(self) -> bool:
        """Whether it is on the path, and at its end or beyond."""
        return len(self.closers) >= len(self.selection.path) and self.is_on_the_path()

    def is_entered(self) -> bool:
        """Whether, if it is an array or object, its members have to be told apart."""
        is_above = len(self.closers) < len(self.selection.path)
        return (is_above or self.selection.goes_inside) and self.is_on_the_path()

    def needs_no_tokens(self) -> bool:
        """Whether it is wanted whole or not at all, so that a short cut may read it."""
        if not self.is_on_the_path():
            return True
        return self.selection.takes_whole_values and len(self.closers) == len(self.selection.path)

    # The events of the grammar. `at` and `end` are indices into the text at hand.

    def open(self, closer: str, at: int) -> None:
        """An array or object begins."""
        if len(self.closers) == DEEPEST:
            raise LimitError(f"the JSON is nested more than {DEEPEST} deep")
        if self.is_wanted():
            if self.selection.takes_whole_values:
                self._keep(at)
            else:
                self._give([] if closer == "]" else {})
        if self.is_entered():
            self.trail += (0,)
        self.closers += closer

    def close(self) -> None:
        """An array or object ends."""
        self.closers = self.closers[:-1]
        self.trail = self.trail[: len(self.closers)]

    def next_index(self, count: int = 1) -> None:
        """So many commas have come in an array."""
        if len(self.trail) == len(self.closers):
            index = self.trail[-1]
            assert isinstance(index, int)
            self.trail = (*self.trail[:-1], index + count)

    def begin_key(self, at: int) -> None:
        if len(self.trail) == len(self.closers):
            self._keep(at)
            self.keeps_a_key = True

    def end_key(self, text: str, end: int) -> None:
        if self.keeps_a_key:
            if self.kept is None:  # it was too long to be in the path
                self.trail = (*self.trail[:-1], _OTHER_KEY)
            else:
                key, _ = read_value(self._release(text, end))
                self.set_key(key)
            self.keeps_a_key = False

    def set_key(self, key: str) -> None:
        """A key has come whole."""
        depth = len(self.closers)
        if len(self.trail) != depth:
            return
        if self._needs_the_key():
            self.trail = (*self.trail[:-1], key)
            if sum(len(key) for key in self.trail if isinstance(key, str)) > self.selection.limit:
                raise too_long("the path to a JSON value", self.selection.limit)
        else:
            self.trail = (
                *self.trail[:-1],
                key if key == self.selection.path[depth - 1] else _OTHER_KEY,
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
        """A value ends while one is kept: either that one, or a member of it, off the path."""
        if len(self.trail) == len(self.closers):
            try:
                value, _ = read_value(self._release(text, end))
            except RecursionError:
                raise LimitError("the JSON is nested too deeply for Python's stack") from None
            self._give(value)

    def _give(self, value: object) -> None:
        self.outputs += self.selection.for_values(self.trail, [value])

    def _keep(self, at: int) -> None:
        self.kept = _NOTHING
        self.kept_from = at

    def _release(self, text: str, end: int) -> str:
        """The whole text of what is held, which ends here."""
        kept = self.kept
        assert kept is not None
        if self.kept_before(end) > self.selection.limit and not self._keeps_a_key_to_compare():
            raise self._too_long()
        self.kept = None
        return kept.text() + text[self.kept_from : end]

    def _needs_the_key(self) -> bool:
        """Whether the present key will be in outputs, and the path does not say what it is."""
        depth = len(self.closers)
        path = self.selection.path
        return self.selection.goes_inside and (depth > len(path) or path[depth - 1] is ...)

    def _keeps_a_key_to_compare(self) -> bool:
        """Such a key is dropped once it is too long to be in the path, so no limit applies."""
        return self.keeps_a_key and not self._needs_the_key()

    def _too_long(self) -> LimitError:
        return too_long("a JSON key" if self.keeps_a_key else "a JSON value", self.selection.limit)
