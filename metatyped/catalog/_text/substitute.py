"""`re.sub` over a stream."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import AnyStr, TypeAlias, overload

from metatyped import Streaming
from metatyped._patterns.syntax import template_parts
from metatyped._specs.scanner import End
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.variables import A
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, Matching
from metatyped.catalog._text.model import modelled

Replacement: TypeAlias = AnyStr | Callable[[re.Match[AnyStr]], AnyStr]


def _expansion(
    pattern: re.Pattern[AnyStr], template: AnyStr
) -> Callable[[re.Match[AnyStr]], AnyStr]:
    pattern.sub(template, empty := template[:0])  # `re` reports a bad template
    parts = template_parts(pattern, template)
    if len(parts) == 1 and not isinstance(literal := parts[0], int):
        return lambda _: literal
    return lambda match: empty.join(
        [(match[part] or empty) if isinstance(part, int) else part for part in parts]
    )


@dataclass(unsafe_hash=True, repr=False)
class Substitute(Matching[A, AnyStr, A]):
    replacement: Replacement[AnyStr]

    def __post_init__(self) -> None:
        Matching.__post_init__(self)
        pattern, replacement = self.pattern, self.replacement
        self.empty: AnyStr = self.alphabet.empty
        if not (callable(replacement) or isinstance(replacement, type(self.empty))):
            wanted, given = type(self.empty).__name__, type(replacement).__name__
            raise TypeError(f"the replacement must be {wanted} or a function, not {given}")
        self.replace: Callable[[re.Match[AnyStr]], AnyStr] = (
            replacement if callable(replacement) else _expansion(pattern, replacement)
        )

    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> tuple[Sequence[A], End[A] | None]:
        parts: list[AnyStr] = []
        for match in matches:
            parts.append(text[start : match.start()])
            try:
                if (new := self.replace(match)) is not None:  # `re.sub` takes `None` for nothing
                    parts.append(self.empty + new)
            except Exception as error:
                return self.alphabet.items(self.empty.join(parts)), End(error)
            start = match.end()
        parts.append(text[start:stop])
        return self.alphabet.items(self.empty.join(parts)), None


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
    """Evidence for giving the items of `re.sub` on the whole input.

    >>> from metatyped import stream_chunks
    >>> redact = substitute(r"tok_[0-9a-f]{8,}", "[KEY]")
    >>> ["".join(text) for text in stream_chunks(redact, ["use tok_0123", "abcd99 now"])]
    ['use ', '[KEY] now']

    Only what a match could still need is held back, and more than `limit` items of that is a
    `LimitError`. A function is called once for each match, in order. It may rely on the match's
    groups, but not on its positions or its `string`, which are those of a window.
    """
    found = re.compile(pattern)
    if isinstance(found.pattern, str):
        model = Substitute(TEXT, re.compile(MODEL), limit=3, replacement="#")
        return modelled(Substitute(TEXT, found, limit, replacement), model=model, example=EXAMPLE)
    binary = Substitute(BINARY, re.compile(MODEL.encode()), limit=3, replacement=b"#")
    return modelled(Substitute(BINARY, found, limit, replacement), model=binary, example=EXAMPLE)
