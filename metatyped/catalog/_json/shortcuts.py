"""Fast paths: giving `json` whole values, where they are wanted whole or not at all.

A fast path never raises an error. It reads only what is valid and complete, and leaves all else to
the state machine, so it changes no result.
"""

import re
from collections.abc import Iterable
from itertools import count, repeat
from json import JSONDecodeError, JSONDecoder

from metatyped._support.variables import B
from metatyped.catalog._json import tokens
from metatyped.catalog._json.cursor import DEEPEST, Cursor
from metatyped.catalog._json.selection import Location

_MOST_WASTE = 4  # times the length of the text: a deep value may be cut off at every level
_LONGEST_WORD = len("-Infinity")
_NEAR_THE_END = 32  # characters, in which a value is more likely cut than whole
_CLOSER = {"[": "]", "{": "}", '"': '"'}


def read_at_once(cursor: Cursor[B], text: str, at: int, *, is_wanted: bool) -> int:
    """Read the value that starts here, and its siblings while they are wanted or skipped alike.

    Returns the index after the last value that was read.
    """
    if at == cursor.failed_at or cursor.wasted > _MOST_WASTE * len(text):
        return at
    if not _may_be_whole(text, at):
        return at
    selection = cursor.selection
    separator = _separator(cursor)
    needs_keys = is_wanted and selection.gives_paths and separator is tokens.NEXT_MEMBER
    keys: list[str] | None = [] if needs_keys else None
    values: list[object] = []
    decoder = selection.trial_decoder if is_wanted else selection.checking_decoder
    end = _read_values(cursor, decoder, text, at, separator, values, keys)
    if is_wanted:
        locations = _locations(cursor.location, keys) if selection.gives_paths else ()
        cursor.outputs += selection.for_values(locations, values)
    if len(values) > 1:
        if separator is tokens.COMMA:
            cursor.next_index(len(values) - 1)
        elif keys:
            cursor.set_key(keys[len(values) - 2])
    return end


def _locations(first: Location, later_keys: list[str] | None) -> Iterable[Location]:
    """The locations of some siblings in a row, from the first. There may be more than siblings."""
    if not first:
        return repeat(first)
    last = first[-1]
    places: Iterable[str | int]
    if later_keys is None and isinstance(last, int):
        places = count(last)
    else:
        places = [last, *(later_keys or ())]
    return zip(*map(repeat, first[:-1]), places, strict=False)


def _separator(cursor: Cursor[B]) -> re.Pattern[str] | None:
    """What stands before the next sibling, if that is wanted or skipped just as this value is."""
    if not cursor.closers:
        return None if cursor.selection.single else tokens.SPACE
    is_skipped = len(cursor.location) != len(cursor.closers)
    if cursor.closers[-1] == "}":
        return tokens.NEXT_MEMBER if is_skipped or not cursor.nodes[-1].names_a_key else None
    return tokens.COMMA if is_skipped or not cursor.nodes[-1].names_an_index else None


def _may_be_whole(text: str, at: int) -> bool:
    """A call of `json` that fails costs far more than this test."""
    closer = _CLOSER.get(text[at])
    if closer is None:
        return len(text) - at > _LONGEST_WORD
    return text.find(closer, at + 1) >= 0


def _read_values(
    cursor: Cursor[B],
    decoder: JSONDecoder,
    text: str,
    at: int,
    separator: re.Pattern[str] | None,
    values: list[object],
    keys: list[str] | None,
) -> int:
    """Add a value to `values`, and more while the separator comes. `keys` gets the later keys."""
    read_value = decoder.raw_decode
    deepest = DEEPEST - len(cursor.closers)
    longest = cursor.selection.limit
    longest_key = 0 if keys is None else cursor.room_for_a_key()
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
                    cursor.failed_at, cursor.is_only_cut_off = at, False
                    return end
                values.append(value)
            end = stop
            between = None if separator is None else separator.match(text, end)
            if between is None:
                return end
            at = between.end()
            if at > near_the_end:
                return end
            if keys is not None:
                keys.append(between[1])
                if at - end > longest_key:
                    return end
    except (ValueError, RecursionError) as error:
        cursor.wasted += len(text) - at
        cursor.failed_at = at
        cursor.is_only_cut_off = isinstance(error, JSONDecodeError) and _ran_out(error, text)
        return end


def _ran_out(error: JSONDecodeError, text: str) -> bool:
    """Whether `json` failed only because the text ended. If in doubt, the answer is no."""
    if error.doc is not text:
        return False
    if error.pos == len(text) or error.msg.startswith("Unterminated string"):
        return True
    tail = text[error.pos : error.pos + _LONGEST_WORD + 1]
    return error.msg == "Expecting value" and any(word.startswith(tail) for word in tokens.WORDS)


def _is_sound(text: str, start: int, stop: int, longest: int, deepest: int) -> bool:
    """Whether a value is sure to be whole and within the limits: `json` cannot know."""
    if len(text) - stop <= len("e+") and text[stop - 1].isdigit():
        return False
    return stop - start <= longest and is_shallow(text, start, stop, deepest)


def is_shallow(text: str, start: int, stop: int, deepest: int) -> bool:
    """Whether this part of the text has too few brackets to nest more deeply than that."""
    return text.count("[", start, stop) + text.count("{", start, stop) <= deepest
