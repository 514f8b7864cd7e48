"""What the text converters share: `str` and `bytes` alike, and text that grows in constant time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic, TypeAlias, TypeVar

from metatyped import InvalidItemError, LimitError

A = TypeVar("A")

LIMIT = 64 * 2**20
_SHORT = 256


@dataclass(frozen=True)
class Alphabet(Generic[A, AnyStr]):
    """How items make text: characters make a `str`, and ints make `bytes`."""

    one: Callable[[A], AnyStr]
    many: Callable[[Sequence[A]], AnyStr]
    items: Callable[[AnyStr], Sequence[A]]
    encode: Callable[[str], AnyStr]

    def examples(self, *words: AnyStr) -> Sequence[A]:
        """Items for a check: the words spelled out, and then a letter that is in none of them."""
        text = self.encode("").join(words)
        letters = (self.encode(chr(code)) for code in range(ord("a"), 256))
        return self.items(text + next((x for x in letters if x not in text), text[:0]))


def _character(item: object) -> str:
    if not isinstance(item, str) or len(item) != 1:
        raise InvalidItemError(
            item, "expected one character (decode bytes first; give chunks to stream_chunks)"
        )
    return item


def _characters(items: Sequence[str]) -> str:
    return items if isinstance(items, str) else "".join(map(_character, items))


def _byte(item: int) -> bytes:
    try:
        return bytes((item,))
    except (TypeError, ValueError):
        raise InvalidItemError(
            item, "expected a byte, 0 to 255 (encode text first; give chunks to stream_chunks)"
        ) from None


def _bytes(items: Sequence[int]) -> bytes:
    # `bytes` would take the raw memory of a wider array for its items.
    return bytes(items if isinstance(items, bytes | bytearray) else iter(items))


TEXT: Alphabet[str, str] = Alphabet(_character, _characters, str, str)
BINARY: Alphabet[int, bytes] = Alphabet(_byte, _bytes, bytes, lambda text: text.encode("latin-1"))

_Older: TypeAlias = "tuple[AnyStr, _Older[AnyStr]] | None"


class Rope(Generic[AnyStr]):
    """Immutable text with a cheap `+`: a short last part, and a linked list of older parts."""

    __slots__ = ("_last", "_older", "_size")

    def __init__(self, last: AnyStr, older: _Older[AnyStr] = None, size: int | None = None) -> None:
        self._last: AnyStr = last
        self._older: _Older[AnyStr] = older
        self._size = len(last) if size is None else size

    def __len__(self) -> int:
        return self._size

    def __add__(self, text: AnyStr) -> Rope[AnyStr]:
        if len(self._last) < _SHORT:
            return Rope(self._last + text, self._older, self._size + len(text))
        return Rope(text, (self._last, self._older), self._size + len(text))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rope) and self.text() == other.text()

    def __hash__(self) -> int:
        return hash(self.text())

    def __repr__(self) -> str:
        return repr(self.text())

    def text(self) -> AnyStr:
        parts, older = [self._last], self._older
        while older is not None:
            part, older = older
            parts.append(part)
        return self._last[:0].join(reversed(parts))


def check_limit(limit: int) -> int:
    if limit < 0:
        raise ValueError(f"limit is a number of items, at least 0, not {limit}")
    return limit


def within(limit: int, size: int) -> None:
    if size > limit:
        raise LimitError(f"a piece is longer than the limit of {limit:,} items: raise limit=")


def cut(
    current: Rope[AnyStr], parts: list[AnyStr], size: int, limit: int
) -> tuple[tuple[AnyStr, ...], Rope[AnyStr]]:
    """The whole pieces and the open one, after `size` more items, split into `parts`."""
    measure = len(current) + size > limit  # or no piece can be too long
    whole: list[AnyStr] = parts[:-1]
    if whole:
        whole[0] = (current + parts[0]).text()
        current = Rope(parts[-1])
    else:
        current += parts[0]
    if measure:
        within(limit, max([len(current), *map(len, whole)]))
    return tuple(whole), current
