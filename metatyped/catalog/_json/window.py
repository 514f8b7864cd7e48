"""One piece of text while the parser reads it: where it lies in the input, and what it yields."""

from dataclasses import dataclass
from typing import Generic, NamedTuple

from metatyped import InvalidItemError
from metatyped._support.variables import B
from metatyped.catalog._json.causes import likely_cause
from metatyped.catalog._json.validator import ValidatorState


class Line(NamedTuple):
    """A line of the input: its number, counted from 1, and the position at which it starts."""

    number: int
    start: int


class Failure(NamedTuple):
    """`json` could not read the value at the index `at`."""

    at: int
    valid_until: int
    """The index up to which the value is known to be valid."""
    is_only_cut_off: bool = False
    """Whether it is surely valid as far as the text goes."""


@dataclass(slots=True)
class Window(Generic[B]):
    """The state that lasts for one call of `parser.read`. Its indices are into `text`."""

    text: str
    """What the last window left pending, and then the new text."""
    fresh: int
    """How many characters at the end of `text` are new."""
    start: int
    """The position of `text` in the input."""
    line: Line
    """The line in which `text` starts."""
    outputs: list[B]
    kept_from: int = 0
    """The first character that is still to be added to `Cursor.kept`."""
    slow_until: int = 0
    """No fast path is tried before this index."""
    failure: Failure | None = None
    """The last failure of `json`, so that it is not asked about that value again."""

    # The parser sets these three when it reaches the end, and the next step takes them over.
    pending: str = ""
    """The unfinished end of the text, to be read again in front of the next text."""
    validator: ValidatorState | None = None
    """If `pending` starts an array or object, the validator's state after it, or `DEAD`."""
    longest_validated: int = 0
    """How long `pending` may grow while only the validator checks it."""

    def line_at(self, at: int) -> Line:
        """The line of this index. As in `json`, only a line feed ends a line."""
        first = self.text.find("\n", 0, at)
        if first < 0:
            return self.line
        after_the_last = self.text.rfind("\n", first, at) + 1
        count = self.text.count("\n", first, after_the_last)  # slower than `find`, so on less text
        return Line(self.line.number + count, self.start + after_the_last)

    def place(self, at: int) -> str:
        """The line and the column of this index, each counted from 1."""
        line = self.line_at(at)
        return f"line {line.number}, column {self.start + at - line.start + 1}"

    def invalid(self, at: int, fault: str, cause: str | None) -> InvalidItemError:
        """The error for the character at this index."""
        reason = f"bad JSON: {fault}, at {self.place(at)}"
        if cause is not None:
            reason += f". {cause}"
        return InvalidItemError(self.text[at], reason, self.start + at)

    def unexpected(self, at: int, wanted: str, good: int = 0) -> InvalidItemError:
        """Like `invalid`, for a character outside a string, where `wanted` was expected.

        The `good` characters before it were the start of a word such as `true`.
        """
        cause = likely_cause(self.text[at - good : at + 1], self.start + at)
        return self.invalid(at, f"expected {wanted}", cause)
