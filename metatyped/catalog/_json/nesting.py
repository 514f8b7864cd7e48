"""How JSON text nests, found from its brackets alone. `json` does not say, and has no such limit.

The text must start outside any string. The answers are right as far as the text is valid. It is
reduced to its brackets by methods of `bytes`, which takes a fraction of the time of parsing it.
"""

import re
from typing import NamedTuple

DEEPEST = 512
"""The most arrays and objects inside one another."""

CLOSER = {"[": "]", "{": "}"}

_ALL_BUT_QUOTES_AND_BRACKETS = bytes(set(range(256)) - set(b'"[]{}'))
_QUOTE = re.compile(rb'"(?<![^\\]\\")')  # any but one that a single backslash escapes
_LONG_STRING = 512  # characters, on average


class Nesting(NamedTuple):
    """What is open at the end of some text."""

    closers: str
    """The bracket that will close each open array and object, the outermost first."""
    in_a_string: bool


def nesting_after(closers: str, text: str) -> Nesting | None:
    r"""What is open after `text`, given what was open before it.

    Returns `None` if the depth may pass `DEEPEST` on the way. That includes depths just under it.

    >>> nesting_after("]", r'[1], {"a\"]": ["{')
    Nesting(closers=']}]', in_a_string=True)
    """
    parts = _split_at_quotes(text.encode("ascii", "ignore"))
    brackets = b"".join(parts[::2]).translate(None, _ALL_BUT_QUOTES_AND_BRACKETS)
    # Most pairs of brackets have no others inside. Dropping those hides at most two levels.
    brackets = brackets.replace(b"[]", b"").replace(b"{}", b"")
    most = DEEPEST - 2
    stack = list(closers)
    if len(stack) > most:
        return None
    for bracket in brackets.decode():
        if bracket in CLOSER:
            stack.append(CLOSER[bracket])
            if len(stack) > most:
                return None
        elif stack:
            stack.pop()
    return Nesting("".join(stack), in_a_string=len(parts) % 2 == 0)


def _split_at_quotes(data: bytes) -> list[bytes]:
    """Parts that are in turn outside and inside strings. They may have lost all but brackets."""
    # If the strings are few and long, it is fastest to find their ends. That is not done after an
    # escaped backslash, since the pattern cannot tell whether such a quote is escaped too.
    most = 2 * len(data) // _LONG_STRING + 1
    parts = _QUOTE.split(data, most)
    if len(parts) <= most and not any(part.endswith(b"\\") for part in parts):
        return parts
    if b"\\" in data:
        data = data.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    # Dropping two adjacent quotes moves no bracket into or out of a string, and leaves few parts.
    return data.translate(None, _ALL_BUT_QUOTES_AND_BRACKETS).replace(b'""', b"").split(b'"')


def is_shallow(closers: str, text: str) -> bool:
    """Whether `text` surely stays within `DEEPEST`, given what was open before it."""
    room = DEEPEST - len(closers)
    data = text.encode("ascii", "ignore")
    for opener in b"[", b"{":
        # This counts them by deleting them, since `replace` skips ahead faster than `count` does.
        room -= len(data) - len(data.replace(opener, b"", room + 1))
        if room < 0:
            return nesting_after(closers, text) is not None
    return True
