r"""Lines, ended by `\n`, `\r\n` or `\r`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import AnyStr, TypeAlias

from metatyped import Streaming
from metatyped._specs.scanner import End, Scanner
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.limits import LIMIT, check_limit, too_long
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import modelled
from metatyped.catalog._text.rope import Rope

Held: TypeAlias = tuple[Rope[AnyStr], bool]
"""`(line, after_cr)`: the open line, and whether the last item was a CR, which an LF may follow.

A line that is given without its end has gone at the CR. One that keeps its end is still held.
"""

_EXAMPLE = "\nab\r\n\rc"
_OTHER_ENDS: dict[type, str] = {str: "\v\f\x1c\x1d\x1e\x85\u2028\u2029"}  # `splitlines` cuts here
_WITH_ITS_END = r"(?=[\s\S])[^\r\n]*(?:\r\n?|\n)?"
_WITHOUT_ITS_END = r"(?=[\s\S])([^\r\n]*)\r?\n?"


@dataclass(unsafe_hash=True, repr=False)
class Lines(Scanner[A, AnyStr, Held[AnyStr], AnyStr]):
    """Cuts each chunk with `splitlines`, and holds what comes after its last line end."""

    keep_ends: bool
    limit: int

    def __post_init__(self) -> None:
        alphabet = self.alphabet
        self.limit = check_limit(self.limit)
        self._cr: AnyStr = alphabet.encode("\r")
        self._crlf: AnyStr = alphabet.encode("\r\n")
        self._nothing: Rope[AnyStr] = Rope(alphabet.empty)
        # For bytes these are ints, which `in` finds several times as fast.
        self._ends: Sequence[A] = tuple(alphabet.items(self._crlf))
        self._other_ends = _OTHER_ENDS.get(alphabet.kind, "")
        line = _WITH_ITS_END if self.keep_ends else _WITHOUT_ITS_END
        self._line: re.Pattern[AnyStr] = re.compile(alphabet.encode(line))

    @property
    def start(self) -> Held[AnyStr]:
        return self._nothing, False

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[list[AnyStr], Held[AnyStr] | End[A]]:
        line, after_cr = held
        cr, lf = self._ends
        items: Sequence[object] = text
        size = line.size + len(text)
        if after_cr:
            text = self._cr + text  # so that an LF at the start joins it
        elif lf not in items and cr not in items:
            if size > self.limit:
                return [], End(too_long("a line", self.limit))
            return [], (line + text, False)
        whole = self._split(text)
        whole[0] = line.text() + whole[0]
        if after_cr and not self.keep_ends:
            del whole[0]  # it has gone already
        if size > self.limit and (count := self._count_fitting(whole)) < len(whole):
            return whole[:count], End(too_long("a line", self.limit))
        if items[-1] == lf:
            return whole, (self._nothing, False)
        if items[-1] != cr:
            return whole, (Rope(whole.pop()), False)
        if self.keep_ends:
            return whole, (Rope(whole.pop()[:-1]), True)
        return whole, (self._nothing, True)

    def close(self, held: Held[AnyStr]) -> tuple[list[AnyStr], End[A]]:
        line, after_cr = held
        last = line.text()
        if after_cr and self.keep_ends:
            last += self._cr
        return [last] if last else [], End()

    def _split(self, text: AnyStr) -> list[AnyStr]:
        """The lines of some text, the open one too. A pattern is slower, and seldom needed."""
        items: Sequence[object] = text
        for end in self._other_ends:
            if end in items:
                return self._line.findall(text)
        return text.splitlines(self.keep_ends)

    def _count_fitting(self, whole: list[AnyStr]) -> int:
        """How many lines come before the first that is too long."""
        for count, line in enumerate(whole):
            if len(line.rstrip(self._crlf)) > self.limit:
                return count
        return len(whole)


@once
def lines(*, keep_ends: bool = False, limit: int = LIMIT) -> Streaming[str, str]:
    r"""Cut text into lines, at `\n`, `\r\n` or `\r` and nowhere else.

    >>> from metatyped import stream
    >>> list(stream(lines(), "a\r\n\nb")), list(stream(lines(keep_ends=True), "a\r\n\nb"))
    (['a', '', 'b'], ['a\r\n', '\n', 'b'])

    A last line without an end is given unless it is empty.

    Args:
        keep_ends: Whether each line keeps its end. If so, one that ends at `\r` waits for the next
            item.
        limit: The most characters in a line, its end aside.

    Returns:
        Evidence for a converter from characters to lines.

    Raises:
        LimitError: In a run, at a longer line.
    """
    model = Lines(TEXT, keep_ends, limit=3)
    return modelled(Lines(TEXT, keep_ends, limit), model=model, example=_EXAMPLE, gives_pieces=True)


@once
def byte_lines(*, keep_ends: bool = False, limit: int = LIMIT) -> Streaming[int, bytes]:
    r"""Cut bytes into lines, as `lines` does text.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(byte_lines(), [b"a\r", b"\nb"]))
    [[b'a'], [b'b']]

    Args:
        keep_ends: Whether each line keeps its end.
        limit: The most bytes in a line, its end aside.

    Returns:
        Evidence for a converter from bytes to lines.

    Raises:
        LimitError: In a run, at a longer line.
    """
    model = Lines(BINARY, keep_ends, limit=3)
    return modelled(
        Lines(BINARY, keep_ends, limit), model=model, example=_EXAMPLE, gives_pieces=True
    )
