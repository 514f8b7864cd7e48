"""`re.sub` over a stream."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._core.specs.transducer import End
from metatyped._patterns.engine import template_parts
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.repeating import is_interruption
from metatyped._support.variables import A
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, MatchingToText
from metatyped.catalog._text.model import modelled

Replacement: TypeAlias = AnyStr | Callable[[re.Match[AnyStr]], AnyStr]


def _expansion(
    pattern: re.Pattern[AnyStr], template: AnyStr
) -> Callable[[re.Match[AnyStr]], AnyStr]:
    """Compile a replacement template to a function from a match to its replacement."""
    empty = template[:0]
    pattern.sub(template, empty)  # `re` reports a bad template
    parts = template_parts(pattern, template)
    texts = [part for part in parts if not isinstance(part, int)]
    if len(texts) == len(parts):
        literal = empty.join(texts)
        return lambda _: literal

    def expand(match: re.Match[AnyStr]) -> AnyStr:
        filled = [match[part] if isinstance(part, int) else part for part in parts]
        return empty.join(filter(None, filled))  # a group that is not set gives nothing

    return expand


@dataclass(unsafe_hash=True, repr=False)
class Substitute(MatchingToText[A, AnyStr]):
    """Passes the text on, with each match replaced."""

    replacement: Replacement[AnyStr]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.replace: Callable[[re.Match[AnyStr]], AnyStr]
        if callable(self.replacement):
            self.replace = self.replacement
            return
        if not isinstance(self.replacement, self.alphabet.kind):
            wanted, given = self.alphabet.kind.__name__, type(self.replacement).__name__
            raise TypeError(f"the replacement must be {wanted} or a function, not {given}")
        self.replace = _expansion(self.pattern, self.replacement)

    def is_repeatable(self) -> bool:
        return not callable(self.replacement)  # a user's function is called once for each match

    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> Sequence[A] | End[A, A]:
        empty = self.alphabet.empty
        parts: list[AnyStr] = []
        for match in matches:
            parts.append(text[start : match.start()])
            try:
                new = self.replace(match)
                if new is not None:  # `re.sub` treats `None` as an empty replacement
                    parts.append(empty + new)  # `+` raises at this match if `new` has a wrong type
            except Exception as error:  # raised later, after the text before this match is out
                if is_interruption(error):
                    raise
                return End(self.alphabet.items(empty.join(parts)), error=error)
            start = match.end()
        parts.append(text[start:stop])
        return self.alphabet.items(empty.join(parts))


@overload
def substitute(
    pattern: str | re.Pattern[str], replacement: Replacement[str], *, limit: int = HELD
) -> Streaming[str, str]: ...
@overload
def substitute(
    pattern: bytes | re.Pattern[bytes], replacement: Replacement[bytes], *, limit: int = HELD
) -> Streaming[int, int]: ...
def substitute(
    pattern: AnyStr | re.Pattern[AnyStr], replacement: Replacement[AnyStr], *, limit: int = HELD
) -> Streaming[str, str] | Streaming[int, int]:
    """Replace each match of a pattern, as `re.sub` does on the whole input.

    >>> from metatyped import stream_chunks
    >>> redact = substitute(r"tok_[0-9a-f]{8,}", "[KEY]")
    >>> list(stream_chunks(redact, ["use tok_0123", "abcd99 now"], into=str))
    ['use ', '[KEY] now']

    Text is buffered from the first position at which more input could change a match.

    Args:
        pattern: What to replace. Its type says whether the input is text or bytes. For flags, give
            a compiled pattern.
        replacement: A template, or a function that is called once for each match, in order, and
            never by a check. It may rely on the match's groups, but not on its positions or its
            `string`, which depend on where the chunks end.
        limit: The most items that may be buffered.

    Returns:
        Evidence for a converter from characters to characters, or from bytes to bytes.

    Raises:
        re.error: If the pattern or the template is malformed.
        TypeError: If the template is not of the pattern's type.
        ValueError: If the pattern cannot be matched exactly under this Python, or the limit is
            negative.
        LimitError: In a run, if more would have to be buffered. None of that comes out.
    """
    found = re.compile(pattern)
    if isinstance(found.pattern, str):
        model = Substitute(TEXT, re.compile(MODEL), limit=3, replacement="#")
        return modelled(Substitute(TEXT, found, limit, replacement), model=model, example=EXAMPLE)
    binary = Substitute(BINARY, re.compile(MODEL.encode()), limit=3, replacement=b"#")
    return modelled(Substitute(BINARY, found, limit, replacement), model=binary, example=EXAMPLE)
