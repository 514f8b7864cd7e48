"""Looking ahead in text that arrives in chunks."""

import re
from collections.abc import Iterable, Iterator

from metatyped._support.integers import FROM_NUMERALS, NUMERALS

_FIRST_READ = 1 << 16
"""The most digits in the first chunk that `Lookahead.digits` yields. Later ones may be longer."""


def digit_characters(base: int) -> str:
    """The digits of a base, in both letter cases."""
    return (NUMERALS[:base] + NUMERALS[10:base].upper()).decode()


def _unwrapped(chunks: Iterable[str]) -> Iterator[str]:
    """The text with its wrapped lines joined.

    `bc` wraps a long line with a backslash, and a chunk may end just after one.
    """
    pending = ""
    for chunk in chunks:
        text = re.sub(r"\\[\r\n]", "", pending + chunk)
        pending = "\\" if text.endswith("\\") else ""
        yield text.removesuffix(pending)
    yield pending


class Lookahead:
    """A buffered reader of chunked text. It drops white space, and reads no more than it must."""

    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = self._without_space(_unwrapped(chunks))
        self._buffer = ""
        self.position = 0
        """How many characters have been consumed, not counting white space."""
        self.has_gap = False
        """Whether white space has come between two digits or letters."""

    def ahead(self, least: int) -> str:
        """The whole buffer, after reading until it has `least` characters or the text ends."""
        while len(self._buffer) < least:
            chunk = next(self._chunks, None)
            if chunk is None:
                break
            self._buffer += chunk
        return self._buffer

    def peek(self, count: int = 1) -> str:
        """The next characters, or fewer at the end of the text."""
        return self.ahead(count)[:count]

    def skip(self, count: int) -> None:
        """Consume `count` characters that are already in the buffer."""
        self._buffer = self._buffer[count:]
        self.position += count

    def take(self, characters: str) -> bool:
        """Consume the next character if it is one of these, and return whether it was."""
        found = self.peek() in set(characters)
        if found:
            self.skip(1)
        return found

    def digits(self, base: int) -> Iterator[bytes]:
        """Consume digits, which underscores may separate, and yield their values in chunks."""
        pattern = re.compile(f"(?:_?[{digit_characters(base)}]+)+")
        if self.peek() == "_":
            return
        while True:
            text = self.ahead(2 if self.peek() == "_" else 1)
            found = pattern.match(text, endpos=_FIRST_READ + self.position)
            if found is None:
                return
            self.skip(found.end())
            yield found[0].lower().encode().translate(FROM_NUMERALS, delete=b"_")

    def _without_space(self, chunks: Iterable[str]) -> Iterator[str]:
        """The same chunks with no white space. This keeps `has_gap` up to date."""
        edge = ""  # the last character that was not white space, and the one after it
        for chunk in chunks:
            text = edge + chunk
            if not self.has_gap and re.search(r"\s(?<=\w\s)\s*\w", text):
                self.has_gap = True
            last = max(0, len(text.rstrip()) - 1)
            edge = text[last : last + 2]
            yield "".join(chunk.split())
