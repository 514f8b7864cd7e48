"""The grammar of JSON, as a state machine.

Each state is a function. It reads at an index of the text, which is never the end, sets the
cursor's next `state`, and returns the next index. A token that the end of the text cuts off is
stored in `cursor.pending`, and read again with the next text. Little is stored: for a string, only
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
from metatyped.catalog._json.cursor import DEEPEST, Cursor
from metatyped.catalog._json.selection import Text
from metatyped.catalog._json.shortcuts import is_shallow, read_at_once
from metatyped.catalog._json.tokens import WHITE_SPACE
from metatyped.catalog._json.validator import DEAD, Validator, follow

_CLOSER = {"[": "]", "{": "}"}

_LONGEST_VALIDATED = 4096  # characters
_DEEPEST_VALIDATED = 16
_LARGE_CHUNK = 1024  # characters: after a chunk this long, the next is likely to be long too


def start(cursor: Cursor[B], text: str, at: int) -> int:
    """At the start of the input."""
    cursor.state = value
    if text[at] != "\N{BYTE ORDER MARK}":
        return at
    cursor.line_start = 1  # an editor does not count the mark as a column
    return at + 1


def finished(cursor: Cursor[B], text: str, at: int) -> int:
    """After a `single` document. All the rest is unread."""
    cursor.pending = text[at:]
    return len(text)


def value(cursor: Cursor[B], text: str, at: int) -> int:
    """Before a value."""
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    first = text[at]
    node = cursor.node()
    if node is None or (node.is_end and cursor.selection.takes_whole_values):
        end = read_at_once(cursor, text, at, is_wanted=node is not None)
        if end > at:
            _expect_what_follows(cursor)
            return end
        if first in _CLOSER and _leave_pending(cursor, text, at):
            return len(text)
    if first in _CLOSER:
        cursor.open(_CLOSER[first], at)
        cursor.state = _first_member
        return at + 1
    if first == '"':
        cursor.begin_string(at)
        cursor.state = _string
        return at + 1
    if tokens.NUMBER.match(text, at):
        cursor.begin_scalar(at)
        return number(cursor, text, at)
    return _word(cursor, text, at)


def _first_member(cursor: Cursor[B], text: str, at: int) -> int:
    """After an opening bracket."""
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    if text[at] == cursor.closers[-1]:
        return _after_member(cursor, text, at)
    cursor.state = value if cursor.closers[-1] == "]" else _key
    return at


def _after_member(cursor: Cursor[B], text: str, at: int) -> int:
    """After a value in an array or object."""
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
        return _end_value(cursor, text, at + 1)
    if found in WHITE_SPACE:
        return _skip_space(text, at)
    raise cursor.unexpected(text, at, f"',' or '{closer}'")


def _key(cursor: Cursor[B], text: str, at: int) -> int:
    """Before a key."""
    if plain := tokens.PLAIN_KEY.match(text, at):
        cursor.set_key(plain[1])
        cursor.state = value
        return plain.end()
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    if text[at] == "}":  # a trailing comma, since `_first_member` handles `{}`
        raise cursor.invalid(text, at, "expected a key in double quotes", TRAILING_COMMA)
    if text[at] != '"':
        raise cursor.unexpected(text, at, "a key in double quotes")
    cursor.begin_key(at)
    cursor.state = _key_string
    return at + 1


def _colon(cursor: Cursor[B], text: str, at: int) -> int:
    """After a key."""
    if text[at] == ":":
        cursor.state = value
        return at + 1
    if text[at] in WHITE_SPACE:
        return _skip_space(text, at)
    raise cursor.unexpected(text, at, "':'")


def _key_string(cursor: Cursor[B], text: str, at: int) -> int:
    """Inside a key."""
    stop = tokens.end_of_string_body(text, at, strict=cursor.selection.strict)
    if text[stop : stop + 1] != '"':
        return _leave_string_open(cursor, text, stop)
    cursor.end_key(text, stop + 1)
    cursor.state = _colon
    return stop + 1


def _string(cursor: Cursor[B], text: str, at: int) -> int:
    """Inside a string that is a value."""
    stop = tokens.end_of_string_body(text, at, strict=cursor.selection.strict)
    is_closed = text[stop : stop + 1] == '"'
    left_out = 0
    if cursor.gives_characters:
        characters = text[at:stop]
        if "\\" in characters:
            characters, left_out = tokens.unescape(characters, may_go_on=not is_closed)
        cursor.outputs += cursor.selection.for_characters(characters)
    if not is_closed:
        return _leave_string_open(cursor, text, stop, left_out)
    cursor.gives_characters = False
    return _end_value(cursor, text, stop + 1)


def _leave_string_open(cursor: Cursor[B], text: str, stop: int, left_out: int = 0) -> int:
    """Handle a string whose valid text ends at `stop` with no closing quote.

    If the text ends there, or inside an escape, wait for more. Otherwise the string is invalid.
    """
    escape = tokens.OPEN_ESCAPE.match(text, stop) if stop < len(text) else None
    end = stop if escape is None else escape.end()
    if end < len(text):
        if escape is None:
            cause = likely_cause(text[end], position=-1) or CONTROL_CHARACTER
            raise cursor.invalid(text, end, "a control character in a string", cause)
        raise cursor.invalid(text, end, "a bad escape", "Write a backslash itself as two")
    cursor.pending = text[stop - left_out :]
    return end


def number(cursor: Cursor[B], text: str, at: int) -> int:
    """At the start of a number, which `tokens.shape_of` may have shortened in an earlier step."""
    found = tokens.NUMBER.match(text, at)
    assert found is not None
    end = found.end()
    if len(text) - end <= len("e+") and tokens.OPEN_NUMBER.match(text, at):
        cursor.pending = tokens.shape_of(text[at:])
        cursor.digits_dropped += len(text) - at - len(cursor.pending)
        cursor.state = number
        return len(text)
    digits = len(found[0].lstrip("-")) + cursor.digits_dropped
    cursor.digits_dropped = 0
    is_integer = found.lastindex is None
    if is_integer and 0 < sys.get_int_max_str_digits() < digits:
        fault = f"it ends an integer of {digits:,} digits: see sys.set_int_max_str_digits"
        raise cursor.invalid(text, end, fault, None)
    return _end_value(cursor, text, end)


def _word(cursor: Cursor[B], text: str, at: int) -> int:
    """At a value that can only be one of `tokens.WORDS`, such as `true` or `null`."""
    for word in tokens.WORDS:
        if text.startswith(word, at):
            cursor.begin_scalar(at)
            return _end_value(cursor, text, at + len(word))
    good = max(
        size
        for word in tokens.WORDS
        for size in range(len(word))
        if text.startswith(word[:size], at)
    )
    # This "]" follows a comma, since `_first_member` handles `[]`.
    if text[at] == "]" and cursor.closers.endswith("]"):
        raise cursor.invalid(text, at, "expected a value", TRAILING_COMMA)
    if at + good < len(text):
        raise cursor.unexpected(text, at + good, "a value", good)
    cursor.pending = text[at:]
    return len(text)


def _end_value(cursor: Cursor[B], text: str, end: int) -> int:
    if cursor.kept is not None:
        cursor.end_value(text, end)
    _expect_what_follows(cursor)
    return end


def _expect_what_follows(cursor: Cursor[B]) -> None:
    if cursor.closers:
        cursor.state = _after_member
    elif cursor.selection.single:
        cursor.state = finished
    else:
        cursor.state = value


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


def _leave_pending(cursor: Cursor[B], text: str, at: int) -> bool:
    """Try to put off the unfinished array or object at `at`, for `json` to read whole later.

    Returns whether it was stored in `cursor.pending`. It must be valid so far, or its error would
    come late. In a large chunk, the failed call of `json` has just shown that. In a small chunk the
    validator checks it, and goes on checking it through the next chunks.
    """
    size = len(text) - at
    room = cursor.selection.limit - cursor.kept_before(at)
    is_valid = cursor.failed_at == at and cursor.is_only_cut_off
    # The pending text may be no longer than this step's new text, so that reading it again keeps
    # the total time linear.
    if is_valid and size <= min(room, cursor.fresh) and cursor.fresh >= _LARGE_CHUNK:
        if is_shallow(text, at, len(text), DEEPEST - len(cursor.closers)):
            cursor.pending, cursor.validator, cursor.longest_validated = text[at:], DEAD, 0
            return True
        return False
    longest = _longest_validated(room)
    if size > longest or len(cursor.closers) > DEEPEST - _DEEPEST_VALIDATED:
        return False
    validator = follow(_VALIDATOR.start(), text[at:])
    if validator is DEAD:
        return False
    cursor.pending, cursor.validator, cursor.longest_validated = text[at:], validator, longest
    return True


class _Place(NamedTuple):
    """A state of the validator: the parts of a cursor that matter when no value is wanted."""

    state: Callable[[Cursor[str], str, int], int]
    closers: str
    pending: str


# The selection with which `_place_after` runs the parser. It wants nothing inside an array or
# object, so the contents are only checked. Its limit of 0 keeps that parser from using the
# validator in turn.
_NOTHING_WANTED = Text(paths=((),), single=False, limit=0)


def _place_after(place: _Place, character: str) -> _Place | None:
    cursor = Cursor(_NOTHING_WANTED, place.state, place.closers, pending=place.pending)
    try:
        cursor.read(character)
    except InvalidItemError:
        return None
    if not 0 < len(cursor.closers) <= _DEEPEST_VALIDATED:
        return None
    return _Place(cursor.state, cursor.closers, cursor.pending)


_VALIDATOR = Validator(_Place(value, "", ""), _place_after)
