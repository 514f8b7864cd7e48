"""A rope: an immutable text buffer to which one can append in constant time."""

from __future__ import annotations

from typing import AnyStr, Generic, TypeAlias

from metatyped._support.constant import Constant

_SHORT = 256  # while the last part is shorter than this, `+` copies it rather than add a part

_Older: TypeAlias = "tuple[AnyStr, _Older[AnyStr]] | None"


class Rope(Constant, Generic[AnyStr]):
    """Immutable text with a cheap `+`: a short last part, and a linked list of older parts."""

    __slots__ = ("_last", "_older", "size")

    def __init__(self, last: AnyStr, older: _Older[AnyStr] = None, size: int | None = None) -> None:
        self._last: AnyStr = last
        self._older: _Older[AnyStr] = older
        self.size = len(last) if size is None else size

    def __add__(self, text: AnyStr) -> Rope[AnyStr]:
        if len(self._last) < _SHORT:
            return Rope(self._last + text, self._older, self.size + len(text))
        return Rope(text, (self._last, self._older), self.size + len(text))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rope) and self.text() == other.text()

    def __hash__(self) -> int:
        return hash(self.text())

    def __repr__(self) -> str:
        return repr(self.text())

    def text(self) -> AnyStr:
        """The whole text, as one `str` or `bytes`."""
        older = self._older
        if older is None:
            return self._last
        parts = [self._last]
        while older is not None:
            part, older = older
            parts.append(part)
        return self._last[:0].join(reversed(parts))
