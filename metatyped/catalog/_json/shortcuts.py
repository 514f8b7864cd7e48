"""Fast paths: letting `json` read as much as it can in one call.

A fast path never raises an error. It passes over only what is valid and within the limits, and
leaves all else to the state machine, so it changes no result.
"""

import re
from collections.abc import Iterable
from itertools import chain, count, repeat
from json import JSONDecodeError, JSONDecoder

from metatyped._support.variables import B
from metatyped.catalog._json import tokens
from metatyped.catalog._json.cursor import Cursor
from metatyped.catalog._json.nesting import CLOSER, DEEPEST, is_shallow, nesting_after
from metatyped.catalog._json.paths import Location, PathNode
from metatyped.catalog._json.window import Failure, Window

_LONGEST_WORD = len("-Infinity")
_NEAR_THE_END = 32  # a value in this many last characters of the text is probably cut off
_LAST_CHARACTER = {**CLOSER, '"': '"'}
# For each closer, text that opens it and needs a value next. After a bare "[", "]" would be valid.
_OPENINGS = str.maketrans({"]": "[0,", "}": '{"":'})
# Inside a string every quote follows a backslash, so this finds the one that opened it.
_TO_THE_OPENING_QUOTE = re.compile(r'.*(?<!\\)"', re.DOTALL)


def read_at_once(cursor: Cursor[B], window: Window[B], at: int, node: PathNode | None) -> int:
    """Read the value at `at` with `json`, and later siblings that have the same `node`.

    Outputs what is wanted of them, and returns the index after the last value that was read.
    """
    selection = cursor.selection
    decoder = _decoder(cursor, window, at, node)
    if decoder is None:
        return at
    separator = _separator(cursor)
    has_locations = node is not None and selection.gives_paths
    values: list[object] = []
    keys: list[str] = []
    end = _read_values(cursor, window, at, decoder, separator, values, keys)
    if node is not None and values:
        locations = _locations(cursor.location, keys) if has_locations else repeat(())
        if node.is_entered:
            try:
                runs, picked = node.pick(locations, values)
            except RecursionError:
                return at
            window.outputs += selection.for_values(chain.from_iterable(runs), picked)
        else:
            window.outputs += selection.for_values(locations, values)
    if len(values) > 1:
        if separator is tokens.COMMA:
            cursor.next_index(len(values) - 1)
        elif has_locations and keys:
            cursor.set_key(keys[len(values) - 2])
    return end


def _decoder(
    cursor: Cursor[B], window: Window[B], at: int, node: PathNode | None
) -> JSONDecoder | None:
    """The decoder for the value at `at`, or `None` if the state machine has to read it."""
    selection, text = cursor.selection, window.text
    if window.failure is not None and window.failure.at == at:
        return None
    # A failed call of `json` is costly, so first guess whether the value ends within the text.
    last = _LAST_CHARACTER.get(text[at])
    if len(text) - at <= _LONGEST_WORD if last is None else text.find(last, at + 1) < 0:
        return None
    if node is None:
        return selection.checking_decoder
    if node.is_end:
        return selection.trial_decoder if selection.takes_whole_values else None
    if selection.goes_inside:
        return None
    if selection.gives_paths and len(text) - at > cursor.room_for_keys(cursor.location):
        return None  # the keys inside the value could make a path too long
    return selection.picking_decoder


def _locations(first: Location, later_keys: list[str]) -> Iterable[Location]:
    """The locations of consecutive siblings, from `first` on. The result may have extra items."""
    if not first:
        return repeat(first)
    last = first[-1]
    places = count(last) if isinstance(last, int) and not later_keys else [last, *later_keys]
    return zip(*map(repeat, first[:-1]), places, strict=False)


def _separator(cursor: Cursor[B]) -> re.Pattern[str] | None:
    """The pattern between this value and its next sibling, or `None` to read only this value.

    It is `None` if a path names this value or a later index, or for a `single` document.
    """
    if not cursor.closers:
        return None if cursor.selection.single else tokens.SPACE
    if len(cursor.location) == len(cursor.closers):
        parent, place = cursor.nodes[-1], cursor.location[-1]
        if place in parent.named or (isinstance(place, int) and 0 <= place < parent.last_index):
            return None
    return tokens.NEXT_MEMBER if cursor.closers[-1] == "}" else tokens.COMMA


def _read_values(
    cursor: Cursor[B],
    window: Window[B],
    at: int,
    decoder: JSONDecoder,
    separator: re.Pattern[str] | None,
    values: list[object],
    keys: list[str],
) -> int:
    """Add a value to `values`, and more while the separator comes. `keys` gets the later keys.

    It stops at a key that some path names.
    """
    text, read_value = window.text, decoder.raw_decode
    longest = cursor.selection.limit
    # A value this short cannot be too long or too deep.
    surely_fits = min(longest, 2 * (DEEPEST - len(cursor.closers)))
    near_the_end = len(text) - _NEAR_THE_END
    may_be_numbers = separator is tokens.COMMA
    has_keys = separator is tokens.NEXT_MEMBER
    named = cursor.nodes[-1].named if has_keys and cursor.nodes else ()
    longest_key = cursor.room_for_keys(cursor.location[:-1]) if has_keys else 0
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
                if is_doubtful and not _is_sound(cursor, text, at, stop, surely_fits):
                    window.slow_until = stop
                    return end
                values.append(value)
            end = stop
            between = None if separator is None else separator.match(text, end)
            if between is None:
                return end
            at = between.end()
            if at > near_the_end:
                return end
            if has_keys:
                keys.append(key := between[1])
                if key in named or len(key) > longest_key:
                    return end
    except (ValueError, RecursionError) as error:
        if isinstance(error, JSONDecodeError) and error.doc is text:
            window.failure = Failure(at, error.pos, _ran_out(error))
        else:
            window.failure = Failure(at, at)
        return end


def _ran_out(error: JSONDecodeError) -> bool:
    """Whether `json` failed only because the text ended. If in doubt, the answer is no."""
    if error.pos == len(error.doc) or error.msg.startswith("Unterminated string"):
        return True
    tail = error.doc[error.pos : error.pos + _LONGEST_WORD + 1]
    return error.msg == "Expecting value" and any(word.startswith(tail) for word in tokens.WORDS)


def _is_sound(cursor: Cursor[B], text: str, start: int, stop: int, surely_fits: int) -> bool:
    """Whether the value that `json` read from `text[start:stop]` is surely whole and within limits.

    `json` does not know the limits, or that the next chunk may continue a number.
    """
    if len(text) - stop <= len("e+") and text[stop - 1].isdigit():
        return False
    if stop - start > cursor.selection.limit:
        return False
    can_be_deep = stop - start > surely_fits and text[start] in CLOSER
    return not can_be_deep or is_shallow(cursor.closers, text[start:stop])


def check_the_rest(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """Check the text from a value inside an array or object that no path enters.

    `json` cannot start there, so the brackets that are open are put in front of the text. Returns
    the index up to which the text is valid, at most where the outermost of those is closed.
    """
    opening = cursor.closers[len(cursor.location) :].translate(_OPENINGS)
    try:
        _, end = cursor.selection.checking_decoder.raw_decode(opening + window.text[at:])
        stop = end - 1
    except JSONDecodeError as error:
        stop = max(error.pos, len(opening))  # it may blame the last comma of `opening`
    except (ValueError, RecursionError):  # an integer that is too long, or a stack that is full
        window.slow_until = len(window.text)
        return at
    return at + stop - len(opening)


def jump(cursor: Cursor[B], window: Window[B], at: int, stop: int) -> int:
    """Pass over `text[at:stop]`, which is valid, and in which no path enters any array or object.

    Returns the index of its last comma, colon or opening bracket, and sets `cursor.closers` to
    those after that character. If the text has none, or may be too deep, it returns -1.
    """
    text = window.text
    window.slow_until = max(window.slow_until, stop + 1)
    last = _last_punctuation(text, at, stop)
    nesting = None if last < 0 else nesting_after(cursor.closers, text[at : last + 1])
    if nesting is None:
        return -1
    if nesting.in_a_string:
        quote = _TO_THE_OPENING_QUOTE.match(text, at, last)
        assert quote is not None
        last = _last_punctuation(text, at, quote.end())
    cursor.closers = nesting.closers
    return last


def _last_punctuation(text: str, start: int, stop: int) -> int:
    return max(text.rfind(mark, start, stop) for mark in ",:[{")
