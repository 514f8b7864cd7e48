"""Text with each match of a pattern as one item."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, AnyStr, Generic, final, overload

from typing_extensions import TypeVar

from metatyped import Streaming
from metatyped._patterns.names import Namer
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.variables import A, T
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._text.matching import EXAMPLE, HELD, MODEL, Matching
from metatyped.catalog._text.model import modelled

_Text = TypeVar("_Text", str, bytes, default=str)


@final
@dataclass(frozen=True)
class Mark(Generic[_Text]):
    """A match of the pattern that was given to `mark`.

    >>> Mark("<b>", "tag").text
    '<b>'

    Args:
        text: The whole match.
        name: The name of the last named group to close in it, or `None` if none is set.
    """

    text: _Text
    name: str | None = None


class Marking(Matching[A, AnyStr, A | Mark[AnyStr]]):
    """Passes the characters or bytes on, with a `Mark` in place of each match."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.namer: Namer[AnyStr] = Namer(self.pattern)

    def render(
        self, text: AnyStr, start: int, matches: list[re.Match[AnyStr]], stop: int
    ) -> list[A | Mark[AnyStr]]:
        outputs: list[A | Mark[AnyStr]] = []
        for match in matches:
            outputs += self.alphabet.items(text[start : match.start()])
            outputs.append(Mark(match[0], self.namer.name(match)))
            start = match.end()
        outputs += self.alphabet.items(text[start:stop])
        return outputs


@overload
def mark(pattern: str | re.Pattern[str], *, limit: int = HELD) -> Streaming[str, str | Mark]: ...
@overload
def mark(
    pattern: bytes | re.Pattern[bytes], *, limit: int = HELD
) -> Streaming[int, int | Mark[bytes]]: ...
def mark(
    pattern: AnyStr | re.Pattern[AnyStr], *, limit: int = HELD
) -> Streaming[str, str | Mark] | Streaming[int, int | Mark[bytes]]:
    """Pass items on, with each match of `re.finditer` as one `Mark`.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(mark("(?P<tag><b>)"), ["a<", "b>c"]))
    [['a'], [Mark(text='<b>', name='tag'), 'c']]

    Text is buffered from the first position at which more input could change a match.

    Args:
        pattern: What to mark. Its type says whether the input is text or bytes. For flags, give a
            compiled pattern.
        limit: The most items that may be buffered.

    Returns:
        Evidence for a converter from characters, or bytes, to the same and marks. `runs` makes a
        batch of those easier to read.

    Raises:
        re.error: If the pattern is malformed.
        ValueError: If the pattern cannot be matched exactly under this Python, or the limit is
            negative.
        LimitError: In a run, if more would have to be buffered. None of that comes out.
    """
    found = re.compile(pattern)
    if isinstance(found.pattern, str):
        text_model = Marking(TEXT, re.compile(MODEL), limit=3)
        return modelled(Marking(TEXT, found, limit), model=text_model, example=EXAMPLE)
    binary_model = Marking(BINARY, re.compile(MODEL.encode()), limit=3)
    return modelled(Marking(BINARY, found, limit), model=binary_model, example=EXAMPLE)


# For the last overload of `runs`. If that used `JsonPart` directly, a batch of only characters
# would match two overloads with incompatible return types.
_Part = TypeVar("_Part", bound=JsonPart | Mark[str])


@overload
def runs(batch: Iterable[str | Mark]) -> list[str | Mark]: ...
@overload
def runs(batch: Iterable[int | Mark[bytes]]) -> list[bytes | Mark[bytes]]: ...
@overload
def runs(batch: Iterable[str | _Part]) -> list[str | _Part]: ...
def runs(batch: Iterable[T]) -> Sequence[T | str | bytes]:
    """Join the neighbouring characters, or bytes, of a batch.

    >>> runs(["H", "i", Mark("<b>"), "!"])
    ['Hi', Mark(text='<b>', name=None), '!']

    Args:
        batch: Outputs of `mark` or of `json_parts`.

    Returns:
        The same outputs, with one `str` for each run of characters, and one `bytes` for each run of
        bytes.
    """
    joined: list[T | str | bytes] = []
    # mypy takes our word, by `Any`: it cannot see that every item in a group has the type `kind`.
    # An `isinstance` test of each item would double the time.
    groups: Iterable[tuple[type, Iterable[Any]]] = groupby(batch, type)
    for kind, run in groups:
        if kind is str:
            joined.append("".join(run))
        elif kind is int:
            joined.append(bytes(run))
        else:
            joined += run
    return joined
