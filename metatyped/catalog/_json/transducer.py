"""The transducer behind every JSON entry: it runs a copy of its cursor over each chunk."""

import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from metatyped import InvalidItemError, LimitError, TruncatedError
from metatyped._core.specs.transducer import End, More, Stepped
from metatyped._support.variables import B
from metatyped.catalog._json import parser, tokens
from metatyped.catalog._json.cursor import DEEPEST, Cursor
from metatyped.catalog._json.selection import Selection
from metatyped.catalog._json.shortcuts import is_shallow
from metatyped.catalog._json.validator import DEAD, ValidatorState, follow
from metatyped.catalog._text.model import TextTransducer

_WINDOW = 1 << 16  # characters read at once: a fast path may make values of all of them
_WINDOW_FOR_PARTS = 1 << 12  # for `json_parts`: each output has its own path, which may be long
_TINY = 128  # characters in a chunk, above which the validator is slower than `json`
_SAFE_RECURSION_LIMIT = 2_000  # so many levels of `json` fit in a thread's stack of 512 kB

State: TypeAlias = tuple[Cursor[B], int, str, ValidatorState | None]
"""`(cursor, position, pending, validator)`. `Cursor` explains the last three.

These three values are current, and the cursor's fields of the same names may be out of date. It is
a plain tuple, always unpacked by these names, because one is made for each chunk.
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
        return Cursor(self.selection, parser.start), 0, "", None

    def step(self, state: State[B], text: str) -> Stepped[B, State[B], str, str]:
        cursor, position, pending, validator = state
        # Most tiny chunks lie inside a short record or a wanted string, and change no cursor.
        if validator is not None:
            if len(text) <= _TINY and len(pending) + len(text) <= cursor.longest_validated:
                after = follow(validator, text)
                if after is not DEAD:
                    return (), (cursor, position + len(text), pending + text, after)
        elif cursor.gives_characters and len(text) <= _TINY:
            plain = tokens.plain_characters(pending + text)
            if plain is not None:
                characters, pending = plain
                outputs = self.selection.for_characters(characters)
                return outputs, (cursor, position + len(text), pending, None)
        return self._read(cursor.copy(position, pending, validator), text, cursor.resume_at)

    def _read(self, cursor: Cursor[B], text: str, at: int) -> Stepped[B, State[B], str, str]:
        """Run the state machine over one window of the text, from this index."""
        window = _WINDOW_FOR_PARTS if self.selection.goes_inside else _WINDOW
        stop = min(len(text), at + window)
        if stop < len(text):  # end at a line break, so as not to split a JSON Lines record
            stop = max(stop, text.find("\n", stop, stop + window) + 1)
        if stop - at > DEEPEST and _json_can_overflow_the_stack():
            while not is_shallow(text, at, stop, DEEPEST):
                stop = (at + stop) // 2
        try:
            while at < stop:
                part = text[at : min(stop, at + cursor.room())]
                cursor.read(part)
                at += len(part)
                if cursor.state is parser.finished:
                    return End(cursor.outputs, unread=cursor.pending + text[at:])
        except (InvalidItemError, LimitError) as error:
            return End(cursor.outputs, error=error)
        except Exception as error:
            if self.selection.parse_float is None:
                raise
            return End(cursor.outputs, error=error)  # the values before the bad number still count
        outputs, cursor.outputs = cursor.outputs, []  # the state must not keep them alive
        after = cursor, cursor.position, cursor.pending, cursor.validator
        if at == len(text):
            return outputs, after
        cursor.resume_at = at
        return More(outputs, after, text)

    def finish(self, state: State[B]) -> Sequence[B] | End[str, B]:
        cursor, position, pending, validator = state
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
        place = cursor.copy(position, pending, validator).place(pending, len(pending))
        raise TruncatedError(f"a JSON document has not ended, at {place}", position)

    def undecided(self, state: State[B]) -> int:
        _, _, pending, _ = state
        return len(pending)
