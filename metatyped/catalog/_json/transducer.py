"""The transducer behind every JSON entry: it runs a copy of its cursor over each chunk."""

import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeAlias

from metatyped import InvalidItemError, LimitError, TruncatedError
from metatyped._core.specs.transducer import End, More, Stepped
from metatyped._support.repeating import is_interruption
from metatyped._support.variables import B
from metatyped.catalog._json import parser, tokens
from metatyped.catalog._json.cursor import Cursor
from metatyped.catalog._json.nesting import DEEPEST, is_shallow
from metatyped.catalog._json.selection import Selection
from metatyped.catalog._json.validator import DEAD, ValidatorState, follow
from metatyped.catalog._json.window import Line, Window
from metatyped.catalog._text.model import TextTransducer

_WINDOW = 1 << 16  # characters read at once: a fast path may make values of all of them
# Characters of JSON Lines that make one batch. The garbage collector runs after 700 more containers
# have been made than freed, so it seldom does if the caller drops each small batch.
_BATCH = 1 << 12
_TINY = 128  # characters in a chunk, above which the validator is slower than `json`
_SAFE_RECURSION_LIMIT = 2_000  # so many levels of `json` fit in a thread's stack of 512 kB


@dataclass(slots=True)
class Checkpoint(Generic[B]):
    """Where the parser last stopped. It is never mutated, but is faster to make if not frozen."""

    cursor: Cursor[B]
    line: Line
    """The line in which the pending text starts."""
    longest_validated: int = field(default=0, compare=False, repr=False)
    """As in `Window`."""
    resume_at: int = field(default=0, compare=False, repr=False)
    """The index at which to go on, when a `More` passes the same text to `step` again."""


State: TypeAlias = tuple[Checkpoint[B], int, str, ValidatorState | None]
"""`(checkpoint, position, pending, validator)`. `Window` explains the last two.

`position` is how many characters have come. Most tiny chunks change only the last three, without
the parser. It is a plain tuple, always unpacked by these names, because one is made for each chunk.
"""


def _json_can_overflow_the_stack() -> bool:
    """Whether deeply nested input could make `json` overflow the C stack.

    `json` recurses in C. Before Python 3.14, its recursion guard ignores the size of the stack.
    """
    if sys.version_info >= (3, 14):
        return False
    elif sys.version_info >= (3, 12):  # noqa: RET505 (with `elif`, mypy sees no dead code)
        return threading.current_thread() is not threading.main_thread()
    else:
        return sys.getrecursionlimit() > _SAFE_RECURSION_LIMIT


@dataclass(unsafe_hash=True, repr=False)
class Json(TextTransducer[str, str, State[B], B]):
    """Parses JSON, and outputs what `selection` makes of each wanted value."""

    selection: Selection[B]

    can_end_early = True

    @property
    def initial(self) -> State[B]:
        return Checkpoint(Cursor(self.selection, parser.start), Line(1, 0)), 0, "", None

    def step(self, state: State[B], text: str) -> Stepped[B, State[B], str, str]:
        checkpoint, position, pending, validator = state
        # Most tiny chunks lie inside a short record or a wanted string, and change no cursor.
        if validator is not None:
            if len(text) <= _TINY and len(pending) + len(text) <= checkpoint.longest_validated:
                after = follow(validator, text)
                if after is not DEAD:
                    return (), (checkpoint, position + len(text), pending + text, after)
        elif checkpoint.cursor.gives_characters and len(text) <= _TINY:
            plain = tokens.plain_characters(pending + text)
            if plain is not None:
                characters, pending = plain
                outputs = self.selection.for_characters(characters)
                return outputs, (checkpoint, position + len(text), pending, None)
        return self._read(state, text)

    def _read(self, state: State[B], text: str) -> Stepped[B, State[B], str, str]:
        """Run a copy of the cursor over as much of the text as makes one batch."""
        checkpoint, position, pending, validator = state
        cursor, line, at = checkpoint.cursor.copy(), checkpoint.line, checkpoint.resume_at
        stop = len(text) if len(text) - at <= _BATCH else self._end_of_batch(text, at)
        outputs: list[B] = []
        longest_validated = 0
        try:
            while at < stop:
                # A pending token is in `cursor.kept` already, but a pending array or object is not.
                kept = len(pending) if validator is None else 0
                part = text[at : min(stop, at + cursor.room() - (len(pending) - kept))]
                start = position - len(pending)
                window = Window(pending + part, len(part), start, line, outputs, kept)
                if len(window.text) > DEEPEST and _json_can_overflow_the_stack():
                    quote = '"' if parser.is_in_a_string(cursor) else ""
                    if not is_shallow("", quote + window.text):
                        window.slow_until = len(window.text)
                parser.read(cursor, window)
                at += len(part)
                position += len(part)
                pending, validator = window.pending, window.validator
                if cursor.state is parser.finished:
                    return End(outputs, unread=pending + text[at:])
                line = window.line
                if "\n" in window.text:
                    line = window.line_at(len(window.text) - len(pending))
                longest_validated = window.longest_validated
        except (InvalidItemError, LimitError) as error:
            return End(outputs, error=error)
        except Exception as error:
            if self.selection.parse_float is None or is_interruption(error):
                raise
            return End(outputs, error=error)  # the values before the bad number still count
        if at == len(text):
            return outputs, (
                Checkpoint(cursor, line, longest_validated),
                position,
                pending,
                validator,
            )
        return More(outputs, (Checkpoint(cursor, line, 0, at), position, pending, validator), text)

    def _end_of_batch(self, text: str, at: int) -> int:
        """Where to stop reading a long text. If it can, it does not cut a record of JSON Lines."""
        if self.selection.goes_inside:  # each output has its own path, which may be long
            return at + _BATCH
        next_line = text.find("\n", at + _BATCH, at + 2 * _WINDOW) + 1
        if next_line and text.startswith(("{", "["), next_line):
            return next_line
        return min(len(text), at + _WINDOW)

    def finish(self, state: State[B]) -> Sequence[B] | End[str, B]:
        checkpoint, position, pending, _ = state
        cursor = checkpoint.cursor
        if not cursor.closers:
            if cursor.state is parser.number and pending[-1].isdigit():
                result = self.step(state, " ")  # a space makes the parser end the last number
                if isinstance(result, End):
                    return End(result.outputs, error=result.error)
                assert isinstance(result, tuple)  # one character never needs `More`
                outputs, _ = result
                return outputs
            is_between_documents = cursor.state in (parser.start, parser.value) and not pending
            if is_between_documents and not self.selection.single:
                return ()
        window: Window[B] = Window(pending, 0, position - len(pending), checkpoint.line, [])
        place = window.place(len(pending))
        raise TruncatedError(f"a JSON document has not ended, at {place}", position)

    def undecided(self, state: State[B]) -> int:
        _, _, pending, _ = state
        return len(pending)
