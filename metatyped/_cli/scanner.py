"""A cursor in text that arrives in pieces."""

import re
from collections.abc import Iterable, Iterator

from metatyped._support.integers import FROM_NUMERALS, NUMERALS

_SHORTEST_BLOCK = 1 << 16


def alphabet(base: int) -> str:
    """The digits of a base, in both letter cases."""
    return (NUMERALS[:base] + NUMERALS[10:base].upper()).decode()


def _unwrapped(chunks: Iterable[str]) -> Iterator[str]:
    """bc wraps a long line with a backslash, and a chunk may end just after one."""
    held = ""
    for chunk in chunks:
        text = re.sub(r"\\[\r\n]", "", held + chunk)
        held = "\\" * text.endswith("\\")
        yield text.removesuffix(held)
    yield held


class Scanner:
    """It drops white space, and waits for no more text than it is asked for."""

    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = self._squeezed(_unwrapped(chunks))
        self._ahead = ""
        self.position = 0
        """How many characters are behind the cursor, not counting white space."""
        self.has_gap = False
        """Whether white space has come between two digits or letters."""

    def ahead(self, least: int) -> str:
        """All that has arrived, once that is `least` characters or the text has ended."""
        while len(self._ahead) < least and (chunk := next(self._chunks, None)) is not None:
            self._ahead += chunk
        return self._ahead

    def peek(self, count: int = 1) -> str:
        return self.ahead(count)[:count]

    def skip(self, count: int) -> None:
        self._ahead = self._ahead[count:]
        self.position += count

    def take(self, characters: str) -> bool:
        """Pass the next character, if it is one of these."""
        found = self.peek() in set(characters)
        self.skip(int(found))
        return found

    def digits(self, base: int) -> Iterator[bytes]:
        """The values of a run of digits, which underscores may join, in blocks that may double."""
        run = re.compile(f"(?:_?[{alphabet(base)}]+)+")
        if self.peek() == "_":
            return
        while True:
            text = self.ahead(2 if self.peek() == "_" else 1)
            if not (found := run.match(text, endpos=_SHORTEST_BLOCK + self.position)):
                return
            self.skip(found.end())
            yield found[0].lower().encode().translate(FROM_NUMERALS, delete=b"_")

    def _squeezed(self, chunks: Iterable[str]) -> Iterator[str]:
        edge = ""  # the last character that was not white space, and the one after it
        for chunk in chunks:
            text = edge + chunk
            self.has_gap = self.has_gap or bool(re.search(r"\s(?<=\w\s)\s*\w", text))
            edge = text[max(0, len(text.rstrip()) - 1) :][:2]
            yield "".join(chunk.split())
