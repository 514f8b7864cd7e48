"""Text with each match of a pattern as one item."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import AnyStr, Generic, final, overload

from typing_extensions import TypeVar

from metatyped import Streaming
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.variables import A
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, Matching
from metatyped.catalog._text.model import modelled

_Text = TypeVar("_Text", str, bytes, default=str)


@final
@dataclass(frozen=True)
class Mark(Generic[_Text]):
    """A match of the pattern that was given to `mark`."""

    text: _Text
    name: str | None = None
    """The last named group to close in it."""


def _name(match: re.Match[AnyStr]) -> str | None:
    named = [name for name, text in match.groupdict().items() if text is not None]
    return match.lastgroup or (named[-1] if named else None)


class Marking(Matching[A, AnyStr, A | Mark[AnyStr]]):
    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> tuple[list[A | Mark[AnyStr]], None]:
        outputs: list[A | Mark[AnyStr]] = []
        for match in matches:
            outputs += self.alphabet.items(text[start : match.start()])
            outputs.append(Mark(match[0], _name(match)))
            start = match.end()
        outputs += self.alphabet.items(text[start:stop])
        return outputs, None


@overload
def mark(pattern: str | re.Pattern[str], *, limit: int = HELD) -> Streaming[str, str | Mark]: ...
@overload
def mark(
    pattern: bytes | re.Pattern[bytes], *, limit: int = HELD
) -> Streaming[int, int | Mark[bytes]]: ...
def mark(
    pattern: AnyStr | re.Pattern[AnyStr], *, limit: int = HELD
) -> Streaming[str, str | Mark] | Streaming[int, int | Mark[bytes]]:
    """Evidence for passing items on, with each match of `re.finditer` as one `Mark`.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(mark("(?P<tag><b>)"), ["a<", "b>c"]))
    [['a'], [Mark(text='<b>', name='tag'), 'c']]

    `limit` is as in `substitute`.
    """
    found = re.compile(pattern)
    if isinstance(found.pattern, str):
        text_model = Marking(TEXT, re.compile(MODEL), limit=3)
        return modelled(Marking(TEXT, found, limit), model=text_model, example=EXAMPLE)
    binary_model = Marking(BINARY, re.compile(MODEL.encode()), limit=3)
    return modelled(Marking(BINARY, found, limit), model=binary_model, example=EXAMPLE)


@overload
def runs(batch: Iterable[str | Mark]) -> list[str | Mark]: ...
@overload
def runs(batch: Iterable[int | Mark[bytes]]) -> list[bytes | Mark[bytes]]: ...
def runs(batch: Iterable[object]) -> Sequence[object]:
    """The same batch, with neighbouring characters, or bytes, joined.

    >>> runs(["H", "i", Mark("<b>"), "!"])
    ['Hi', Mark(text='<b>', name=None), '!']
    """
    joins: dict[type, Callable[..., object]] = {str: "".join, int: bytes}
    groups = ((joins.get(kind), run) for kind, run in groupby(batch, type))
    return [part for join, run in groups for part in (run if join is None else [join(run)])]
