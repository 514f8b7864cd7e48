"""Reading many tokens in one call, where no more is needed than the values, or nothing at all.

A short cut never finds fault. It reads only what is right and whole, and leaves all else to the
state machine, so it changes no result.
"""

import re

from metatyped._support.variables import B
from metatyped.catalog._json import tokens
from metatyped.catalog._json.cursor import DEEPEST, Cursor
from metatyped.catalog._json.tokens import read_value

_MOST_WASTE = 4  # times the length of the text: a deep value may be open at every level
_LONGEST_WORD = len("-Infinity")
_NEAR_THE_END = 32  # characters, in which a value is more likely cut than whole
_CLOSER = {"[": "]", "{": "}", '"': '"'}


def read_at_once(cursor: Cursor[B], text: str, at: int) -> int:
    """Read the value that starts here, and any after it that fare alike. Gives where they end."""
    if cursor.wasted > _MOST_WASTE * len(text) or not _may_be_whole(text, at):
        return at
    is_wanted = cursor.is_wanted()
    values: list[object] = []
    end = _read_values(cursor, text, at, values, _separator(cursor))
    if len(values) > 1 and cursor.closers:
        cursor.next_index(len(values) - 1)
    if is_wanted:
        cursor.outputs += cursor.selection.for_values(cursor.trail, values)
    return end


def _separator(cursor: Cursor[B]) -> re.Pattern[str] | None:
    """What stands before the next value, if that is wanted or skipped just as this one is."""
    depth = len(cursor.closers)
    path = cursor.selection.path
    if depth == 0:
        return None if cursor.selection.single else tokens.SPACE
    is_skipped = len(cursor.trail) != depth
    if cursor.closers[-1] == "}":
        return tokens.NEXT_MEMBER if is_skipped else None
    return tokens.COMMA if is_skipped or path[depth - 1] is ... else None


def _may_be_whole(text: str, at: int) -> bool:
    """A call of `json` that fails costs far more than this test."""
    closer = _CLOSER.get(text[at])
    if closer is None:
        return len(text) - at > _LONGEST_WORD
    return text.find(closer, at + 1) >= 0


def _read_values(
    cursor: Cursor[B], text: str, at: int, values: list[object], separator: re.Pattern[str] | None
) -> int:
    """Add a value to `values`, and those after it as long as the separator comes. A hot loop."""
    deepest = DEEPEST - len(cursor.closers)
    longest = cursor.selection.limit
    surely_fits = min(longest, 2 * deepest)  # in length, and so in depth
    near_the_end = len(text) - _NEAR_THE_END
    may_be_numbers = separator is tokens.COMMA
    end = at
    try:
        while True:
            numbers = tokens.NUMBERS.match(text, at, at + longest) if may_be_numbers else None
            if numbers is not None:
                stop = numbers.end() - 1
                some, _ = read_value(f"[{text[at:stop]}]")
                values += some
            else:
                value, stop = read_value(text, at)
                may_be_numbers = may_be_numbers and text[stop - 1].isdigit()
                is_doubtful = stop > near_the_end or stop - at > surely_fits
                if is_doubtful and not _is_sound(text, at, stop, longest, deepest):
                    cursor.wasted += stop - at
                    return end
                values.append(value)
            end = stop
            between = None if separator is None else separator.match(text, end)
            if between is None:
                return end
            at = between.end()
            if at > near_the_end:
                return end
    except (ValueError, RecursionError):
        cursor.wasted += len(text) - at
        return end


def _is_sound(text: str, start: int, stop: int, longest: int, deepest: int) -> bool:
    """Whether a value is sure to be whole and within the limits: `json` cannot know."""
    if len(text) - stop <= len("e+") and text[stop - 1].isdigit():
        return False
    brackets = text.count("[", start, stop) + text.count("{", start, stop)
    return stop - start <= longest and brackets <= deepest
