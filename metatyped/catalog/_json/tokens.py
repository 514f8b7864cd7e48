"""The tokens of JSON, as `json` reads them."""

import json
import re
from contextlib import suppress
from typing import NamedTuple

_SPACE = r"[ \t\n\r]*"
_PLAIN = r'[^"\\\x00-\x1f]*'
_INTEGER = r"-?(?:0|[1-9][0-9]*)"
_HEX = "[0-9a-fA-F]"

WHITE_SPACE = " \t\n\r"
WORDS = "true", "false", "null", "NaN", "Infinity", "-Infinity"

NOT_SPACE = re.compile(r"[^ \t\n\r]")
SPACE = re.compile(_SPACE)
COMMA = re.compile(f"{_SPACE},{_SPACE}")
PLAIN_KEY = re.compile(f'"({_PLAIN})"{_SPACE}:{_SPACE}')
"""A key with no escapes, up to its value."""
NEXT_MEMBER = re.compile(COMMA.pattern + PLAIN_KEY.pattern)
NUMBER = re.compile(rf"{_INTEGER}(\.[0-9]+)?([eE][-+]?[0-9]+)?")
OPEN_NUMBER = re.compile(rf"{_INTEGER}(?:\.|(?:\.[0-9]+)?(?:[eE][-+]?[0-9]*)?)\Z")
"""Matches a number at the very end of the text, which the next chunk could continue."""
NUMBERS = re.compile(r"[-0-9][-+.0-9eE, \t\n\r]*,")
"""Loosely matches a run of numbers, each followed by a comma. `json` then validates it."""
STRING_BODY = re.compile(rf'{_PLAIN}(?:\\(?:["\\/bfnrt]|u{_HEX}{{4}}){_PLAIN})*')
LENIENT_STRING_BODY = re.compile(STRING_BODY.pattern.replace(_PLAIN, r'[^"\\]*'))
"""`STRING_BODY`, but it allows control characters, for `strict=False`."""
OPEN_ESCAPE = re.compile(rf"\\(?:u{_HEX}{{0,3}})?")

_LATER_DIGITS = re.compile("(?<=[0-9])[0-9]+")
_SIMPLE_ESCAPE = rf'\\(?:["\\/bfnrt]|u(?![dD]){_HEX}{{4}})'
_SIMPLE_TEXT = re.compile(f"({_PLAIN}(?:{_SIMPLE_ESCAPE}{_PLAIN})*)({OPEN_ESCAPE.pattern})?")
_AS_ONES = str.maketrans("23456789", "1" * 8)
_ESCAPE = len(r"\ud83d")
_SHORT_STRING = 128  # characters

_read_strictly = json.JSONDecoder().raw_decode
read_string = json.JSONDecoder(strict=False).raw_decode
"""Decodes a JSON string that is known to be valid. Returns its value and the index after it."""


def shape_of(number: str) -> str:
    """Shorten each run of digits in an unfinished number to a 0 or a 1.

    The same characters may follow the result as may follow the number.

    >>> shape_of("-1234.56e")
    '-1.1e'
    """
    return _LATER_DIGITS.sub("", number).translate(_AS_ONES)


class Characters(NamedTuple):
    """The decoded characters of a part of a JSON string."""

    text: str
    left_out: int
    """How many input characters at the end were not decoded: half of a surrogate pair, if any."""


def unescape(body: str, *, may_go_on: bool) -> Characters:
    r"""The characters of a `STRING_BODY`. The first half of a surrogate pair waits for the second.

    >>> unescape(r"a\n\ud83d", may_go_on=True)
    Characters(text='a\n', left_out=6)
    """
    text, _ = read_string(f'"{body}"')
    ends_in_half_a_pair = "\ud800" <= text[-1:] <= "\udbff" and body[-1] != text[-1]
    if may_go_on and ends_in_half_a_pair:
        return Characters(text[:-1], _ESCAPE)
    return Characters(text, 0)


def end_of_string_body(text: str, at: int, *, strict: bool) -> int:
    """Where the plain characters and whole escapes from this index on stop."""
    pattern = STRING_BODY if strict else LENIENT_STRING_BODY
    body = pattern.match(text, at, at + _SHORT_STRING)
    assert body is not None  # it may be empty
    at = body.end()
    if at == len(text) or text[at] == '"':
        return at
    # The string is long, and `json` reads it several times as fast as the pattern does. It gets no
    # escape that the end of the text may have cut.
    backslash = text.find("\\", max(at, len(text) - _ESCAPE))
    rest = text[at:] if backslash < 0 else text[at:backslash].rstrip("\\")
    with suppress(ValueError):  # the pattern then finds the place of the fault
        _, length = (_read_strictly if strict else read_string)(f'"{rest}"')
        at += length - len('""')
    body = pattern.match(text, at)
    assert body is not None
    return body.end()


def plain_characters(text: str) -> tuple[str, str] | None:
    """Decode text from inside a JSON string. Returns it, and any unfinished escape at its end.

    Returns `None` if the full parser is needed: at a quote, a surrogate escape or invalid text.
    """
    found = _SIMPLE_TEXT.fullmatch(text)
    if found is None:
        return None
    characters, open_escape = found.groups("")
    if "\\" in characters:
        characters, _ = read_string(f'"{characters}"')
    return characters, open_escape
