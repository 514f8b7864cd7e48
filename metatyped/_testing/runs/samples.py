"""Making strings that a regular expression is likely to match.

This reads the pattern's source in a rough way: it follows groups, alternatives and repeats, and
asks `re` which characters a class or an escape matches. It ignores anchors, flags and
back-references, and writes out a lookaround as if it were a group. A sample that does not match is
still a useful test input, so any string will do as a pattern.
"""

import re
from collections import deque
from functools import lru_cache
from random import Random

_TOKEN = re.compile(
    r"""
      (?P<ignored> \\[AbBzZ1-9] | [$^] | \(\?(?:[a-zA-Z]+|P=\w+|\#[^)]*)\) )
    | (?P<open> \( (?:\?(?:P<\w+>|<?[=!]|>|[a-zA-Z-]*:))? )
    | (?P<close> \) )
    | (?P<bar> \| )
    | (?P<repeat> [*+?] | \{(?P<least>[0-9]{0,4})(?P<comma>,?)(?P<most>[0-9]{0,4})\} ) [?+]?
    | (?P<set> \[\^?\]?(?:\\.|[^]\\])*\] | \\(?:x..|u....|U........|0[0-7]{0,2}|.) | \. )
    | .
    """,
    re.VERBOSE | re.DOTALL,
)
_VERBOSE_FILLER = re.compile(r"(\\.|\[\^?\]?(?:\\.|[^]\\])*\])|\s+|#.*")
# Character classes for which `re` warns, since their syntax may come to mean set operations.
_MAKES_RE_WARN = re.compile(r"^\[\[|--|&&|~~|\|\|")
_CHARACTERS = "".join(map(chr, range(256))) + "\u2028\u20ac\u68a8\ufeff\U0001f600"
# A character class with more members than this is taken to mean ordinary text, so its sample is a
# letter or digit.
_FEW_CHARACTERS = 40
_MOST_EXTRA_REPEATS = 2  # above the minimum
_DEEPEST = 20  # nested groups
_LONGEST = 200  # characters in a sample


def sample_of(pattern: str, random: Random, *, verbose: bool = False) -> str:
    r"""One random string for the pattern. `verbose` says that it has the flag `re.VERBOSE`.

    >>> sample_of(r"^(?:<!)-{2}\x20", Random(0))
    '<!-- '
    """
    if verbose:
        pattern = _VERBOSE_FILLER.sub(r"\1", pattern)
    return _group(deque(_TOKEN.finditer(pattern)), random, depth=0)


def _group(tokens: deque[re.Match[str]], random: Random, depth: int) -> str:
    """Consume the tokens up to the end of a group, and give a sample of one of its alternatives."""
    alternatives: list[list[str]] = [[]]
    while tokens and not (token := tokens.popleft())["close"]:
        parts = alternatives[-1]
        if token["bar"]:
            alternatives.append([])
        elif token["open"] and depth < _DEEPEST:
            parts.append(_group(tokens, random, depth + 1))
        elif token["repeat"] and parts:
            parts[-1] = (parts[-1] * _repeat_count(token, random))[:_LONGEST]
        elif token["set"]:
            parts.append(random.choice(_characters_in(token["set"])))
        elif not token["ignored"]:
            parts.append(token[0])
    return "".join(random.choice(alternatives))[:_LONGEST]


def _repeat_count(token: re.Match[str], random: Random) -> int:
    if token["repeat"] == "?":
        return random.randint(0, 1)
    least = 1 if token["repeat"] == "+" else int(token["least"] or 0)
    if token["least"] and not token["comma"]:
        return least
    count = least + random.randint(0, _MOST_EXTRA_REPEATS)
    return min(count, int(token["most"])) if token["most"] else count


@lru_cache(maxsize=256)
def _characters_in(source: str) -> list[str]:
    """Characters that a class, an escape or a dot matches; or the source itself if none does."""
    if _MAKES_RE_WARN.search(source):
        return [source]
    try:
        found: list[str] = re.findall(source, "".join(dict.fromkeys(_CHARACTERS + source)))
    except re.error:
        return [source]
    if len(found) > _FEW_CHARACTERS:
        found = [letter for letter in found if letter.isascii() and letter.isalnum()] or found
    return found or [source]
