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

# The fast path is skipped once failed attempts have read this many times the length of the text. A
# deeply nested value that is cut off would otherwise be read again at every level.
_MOST_WASTE = 4
_LONGEST_WORD = len("-Infinity")
_NEAR_THE_END = 32  # a value in this many last characters of the text is probably cut off
_CLOSER = {"[": "]", "{": "}", '"': '"'}


def read_at_once(cursor: Cursor[B], text: str, at: int, *, is_wanted: bool) -> int:
    """Read the value at `at` with `json`, and later siblings that are equally wanted or unwanted.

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
    """The locations of consecutive siblings, from `first` on. The result may have extra items."""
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
    """The pattern between this value and its next sibling, or `None` to read only this value.

    It is `None` if the paths may select one sibling and not another, or for a `single` document.
    """
    if not cursor.closers:
        return None if cursor.selection.single else tokens.SPACE
    is_skipped = len(cursor.location) != len(cursor.closers)
    if cursor.closers[-1] == "}":
        return tokens.NEXT_MEMBER if is_skipped or not cursor.nodes[-1].names_a_key else None
    return tokens.COMMA if is_skipped or not cursor.nodes[-1].names_an_index else None


def _may_be_whole(text: str, at: int) -> bool:
    """Guess whether the value at `at` ends within `text`, to save a costly failed `json` call."""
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
    surely_fits = min(longest, 2 * deepest)  # a value this short cannot be too long or too deep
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
    """Whether the value that `json` read from `text[start:stop]` is surely whole and within limits.

    `json` does not know the limits, or that the next chunk may continue a number.
    """
    if len(text) - stop <= len("e+") and text[stop - 1].isdigit():
        return False
    return stop - start <= longest and is_shallow(text, start, stop, deepest)


def is_shallow(text: str, start: int, stop: int, deepest: int) -> bool:
    """Whether `text[start:stop]` has too few opening brackets to nest deeper than `deepest`."""
    return text.count("[", start, stop) + text.count("{", start, stop) <= deepest
