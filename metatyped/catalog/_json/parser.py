"""The grammar of JSON, as a state machine.

Each state is a function. It reads at an index of the window's text, which is never the end, sets
the cursor's next `state`, and returns the next index. A token that the end of the text cuts off is
stored in `window.pending`, and read again with the next text. Little is stored: for a string, only
an unfinished escape, and for a number, its `tokens.shape_of`. An array or object may be left
pending too: see `_leave_pending`.
"""

import sys
from collections.abc import Callable
from typing import NamedTuple

from metatyped import InvalidItemError
from metatyped._support.variables import B
from metatyped.catalog._json import tokens
from metatyped.catalog._json.causes import CONTROL_CHARACTER, TRAILING_COMMA, likely_cause
from metatyped.catalog._json.cursor import Cursor
from metatyped.catalog._json.nesting import CLOSER, DEEPEST, is_shallow
from metatyped.catalog._json.selection import Text
from metatyped.catalog._json.shortcuts import check_the_rest, jump, read_at_once
from metatyped.catalog._json.tokens import WHITE_SPACE
from metatyped.catalog._json.validator import DEAD, Validator, follow
from metatyped.catalog._json.window import Line, Window

_LONGEST_VALIDATED = 4096  # characters
_DEEPEST_VALIDATED = 16
_LARGE_CHUNK = 1024  # characters: after a chunk this long, the next is likely to be long too
_WORTH_JUMPING = 256  # characters: for fewer, a jump costs more than it saves


def read(cursor: Cursor[B], window: Window[B]) -> None:
    """Run the states over the window, whose new text has at most `cursor.room()` characters."""
    at, end = 0, len(window.text)
    while at < end:
        at = cursor.state(cursor, window, at)
    if cursor.kept is not None:
        cursor.keep_the_rest(cursor.kept, window)


def is_in_a_string(cursor: Cursor[B]) -> bool:
    return cursor.state in (_string, _key_string)


def start(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """At the start of the input."""
    cursor.state = value
    if window.text[at] != "\N{BYTE ORDER MARK}":
        return at
    window.line = Line(1, start=1)  # an editor does not count the mark as a column
    return at + 1


def finished(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """After a `single` document. All the rest is unread."""
    window.pending = window.text[at:]
    return len(window.text)


def value(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """Before a value."""
    text = window.text
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    first = text[at]
    node = cursor.node()
    is_fast = at >= window.slow_until
    if is_fast:
        if len(cursor.closers) > len(cursor.location) and len(text) - at > _WORTH_JUMPING:
            return _jump(cursor, window, at, check_the_rest(cursor, window, at))
        end = read_at_once(cursor, window, at, node)
        if end > at:
            _expect_what_follows(cursor)
            return end
    if first in CLOSER:
        is_whole = node is None or (node.is_end and cursor.selection.takes_whole_values)
        if is_fast and is_whole and _leave_pending(cursor, window, at):
            return len(text)
        cursor.open(window, CLOSER[first], at)
        cursor.state = _first_member
        failure = window.failure
        if is_whole and failure and failure.at == at and failure.valid_until - at > _WORTH_JUMPING:
            return _jump(cursor, window, at + 1, failure.valid_until)
        return at + 1
    if first == '"':
        cursor.begin_string(window, at)
        cursor.state = _string
        return at + 1
    if tokens.NUMBER.match(text, at):
        cursor.begin_scalar(window, at)
        return number(cursor, window, at)
    return _word(cursor, window, at)


def _first_member(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """After an opening bracket."""
    text = window.text
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    if text[at] == cursor.closers[-1]:
        return _after_member(cursor, window, at)
    cursor.state = value if cursor.closers[-1] == "]" else _key
    return at


def _after_member(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """After a value in an array or object."""
    text = window.text
    found = text[at]
    closer = cursor.closers[-1]
    if found == ",":
        if closer == "]":
            cursor.next_index()
            cursor.state = value
        else:
            cursor.state = _key
        return at + 2 if text[at + 1 : at + 2] == " " else at + 1
    if found == closer:
        cursor.close()
        return _end_value(cursor, window, at + 1)
    if found in WHITE_SPACE:
        return _skip_space(text, at)
    raise window.unexpected(at, f"',' or '{closer}'")


def _key(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """Before a key."""
    text = window.text
    if plain := tokens.PLAIN_KEY.match(text, at):
        cursor.set_key(plain[1])
        cursor.state = value
        return plain.end()
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    if text[at] == "}":  # a trailing comma, since `_first_member` handles `{}`
        raise window.invalid(at, "expected a key in double quotes", TRAILING_COMMA)
    if text[at] != '"':
        raise window.unexpected(at, "a key in double quotes")
    cursor.begin_key(window, at)
    cursor.state = _key_string
    return at + 1


def _colon(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """After a key."""
    text = window.text
    if text[at] == ":":
        cursor.state = value
        return at + 1
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    raise window.unexpected(at, "':'")


def _key_string(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """Inside a key."""
    stop = tokens.end_of_string_body(window.text, at, strict=cursor.selection.strict)
    if window.text[stop : stop + 1] != '"':
        return _leave_string_open(cursor, window, stop)
    cursor.end_key(window, stop + 1)
    cursor.state = _colon
    return stop + 1


def _string(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """Inside a string that is a value."""
    text = window.text
    stop = tokens.end_of_string_body(text, at, strict=cursor.selection.strict)
    is_closed = text[stop : stop + 1] == '"'
    left_out = 0
    if cursor.gives_characters:
        characters = text[at:stop]
        if "\\" in characters:
            characters, left_out = tokens.unescape(characters, may_go_on=not is_closed)
        window.outputs += cursor.selection.for_characters(characters)
    if not is_closed:
        return _leave_string_open(cursor, window, stop, left_out)
    cursor.gives_characters = False
    return _end_value(cursor, window, stop + 1)


def _leave_string_open(cursor: Cursor[B], window: Window[B], stop: int, left_out: int = 0) -> int:
    """Handle a string whose valid text ends at `stop` with no closing quote.

    If the text ends there, or inside an escape, wait for more. Otherwise the string is invalid.
    """
    text = window.text
    escape = tokens.OPEN_ESCAPE.match(text, stop) if stop < len(text) else None
    end = stop if escape is None else escape.end()
    if end < len(text):
        if escape is None:
            cause = likely_cause(text[end], position=-1) or CONTROL_CHARACTER
            raise window.invalid(end, "a control character in a string", cause)
        raise window.invalid(end, "a bad escape", "Write a backslash itself as two")
    window.pending = text[stop - left_out :]
    return end


def number(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """At the start of a number, which `tokens.shape_of` may have shortened in an earlier step."""
    text = window.text
    found = tokens.NUMBER.match(text, at)
    assert found is not None
    end = found.end()
    if len(text) - end <= len("e+") and tokens.OPEN_NUMBER.match(text, at):
        window.pending = tokens.shape_of(text[at:])
        cursor.digits_dropped += len(text) - at - len(window.pending)
        cursor.state = number
        return len(text)
    digits = len(found[0].lstrip("-")) + cursor.digits_dropped
    cursor.digits_dropped = 0
    is_integer = found.lastindex is None
    if is_integer and 0 < sys.get_int_max_str_digits() < digits:
        fault = f"it ends an integer of {digits:,} digits: see sys.set_int_max_str_digits"
        raise window.invalid(end, fault, None)
    return _end_value(cursor, window, end)


def _word(cursor: Cursor[B], window: Window[B], at: int) -> int:
    """At a value that can only be one of `tokens.WORDS`, such as `true` or `null`."""
    text = window.text
    for word in tokens.WORDS:
        if text.startswith(word, at):
            cursor.begin_scalar(window, at)
            return _end_value(cursor, window, at + len(word))
    good = max(
        size
        for word in tokens.WORDS
        for size in range(len(word))
        if text.startswith(word[:size], at)
    )
    # This "]" follows a comma, since `_first_member` handles `[]`.
    if text[at] == "]" and cursor.closers.endswith("]"):
        raise window.invalid(at, "expected a value", TRAILING_COMMA)
    if at + good < len(text):
        raise window.unexpected(at + good, "a value", good)
    window.pending = text[at:]
    return len(text)


def _end_value(cursor: Cursor[B], window: Window[B], end: int) -> int:
    """A value has ended at `end`."""
    if cursor.kept is not None:
        cursor.end_value(window, end)
    _expect_what_follows(cursor)
    return end


def _expect_what_follows(cursor: Cursor[B]) -> None:
    if cursor.closers:
        cursor.state = _after_member
    elif cursor.selection.single:
        cursor.state = finished
    else:
        cursor.state = value


def _jump(cursor: Cursor[B], window: Window[B], at: int, stop: int) -> int:
    """Go on from near `stop`, since `json` has found the text up to there valid."""
    last = jump(cursor, window, at, stop)
    if last < 0:
        return at
    if window.text[last] == ",":
        cursor.state = _after_member
        return last
    cursor.state = value if window.text[last] == ":" else _first_member
    return last + 1


def _skip_space(text: str, at: int) -> int:
    found = tokens.NOT_SPACE.search(text, at)
    return len(text) if found is None else found.start()


# Leaving a value pending: see `validator.py`.


def _longest_validated(limit: int) -> int:
    """The most characters of one value that may be checked by the validator alone.

    It checks no lengths, so it must stop before `limit` or Python's limit on an integer's digits.
    """
    most_digits = sys.get_int_max_str_digits()
    return min(_LONGEST_VALIDATED, limit, most_digits if most_digits else limit)


def _leave_pending(cursor: Cursor[B], window: Window[B], at: int) -> bool:
    """Try to put off the unfinished array or object at `at`, for `json` to read whole later.

    Returns whether it was stored in `window.pending`. It must be valid so far, or its error would
    come late. In a large chunk, the failed call of `json` has just shown that. In a small chunk the
    validator checks it, and goes on checking it through the next chunks.
    """
    text = window.text
    size = len(text) - at
    room = cursor.selection.limit - cursor.kept_before(window, at)
    failure = window.failure
    is_valid = failure is not None and failure.at == at and failure.is_only_cut_off
    # The pending text may be no longer than this step's new text, so that reading it again keeps
    # the total time linear.
    if is_valid and size <= min(room, window.fresh) and window.fresh >= _LARGE_CHUNK:
        if is_shallow(cursor.closers, text[at:]):
            window.pending, window.validator, window.longest_validated = text[at:], DEAD, 0
            return True
        return False
    longest = _longest_validated(room)
    if size > longest or len(cursor.closers) > DEEPEST - _DEEPEST_VALIDATED:
        return False
    validator = follow(_VALIDATOR.start(), text[at:])
    if validator is DEAD:
        return False
    window.pending, window.validator, window.longest_validated = text[at:], validator, longest
    return True


class _Place(NamedTuple):
    """A state of the validator: the parts of a cursor that matter when no value is wanted."""

    state: Callable[[Cursor[str], Window[str], int], int]
    closers: str
    pending: str


# The selection with which `_place_after` runs the parser. It wants nothing inside an array or
# object, so the contents are only checked. Its limit of 0 keeps that parser from using the
# validator in turn.
_NOTHING_WANTED = Text(paths=((),), single=False, limit=0)


def _place_after(place: _Place, character: str) -> _Place | None:
    cursor = Cursor(_NOTHING_WANTED, place.state, place.closers)
    window: Window[str] = Window(place.pending + character, 1, 0, Line(1, 0), [])
    try:
        read(cursor, window)
    except InvalidItemError:
        return None
    if not 0 < len(cursor.closers) <= _DEEPEST_VALIDATED:
        return None
    return _Place(cursor.state, cursor.closers, window.pending)


_VALIDATOR = Validator(_Place(value, "", ""), _place_after)
