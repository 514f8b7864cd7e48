r"""Lines, ended by `\n`, `\r\n` or `\r`."""

import re
from collections.abc import Sequence
from typing import AnyStr, TypeAlias

from metatyped import Streaming
from metatyped._specs.converters import End
from metatyped._support.limits import LIMIT, check_limit, too_long
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.alphabet import BINARY, TEXT, Alphabet
from metatyped.catalog._text.rope import Rope
from metatyped.catalog._text.scanner import Scanner, modelled

Held: TypeAlias = tuple[Rope[AnyStr], bool]
"""The open line, and whether a CR came after it. Without its end, a line goes at the CR."""

_EXAMPLE = "\nab\r\n\rc"
_OTHER_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"  # at which `str.splitlines` cuts too


class Lines(Scanner[A, AnyStr, Held[AnyStr], AnyStr]):
    def __init__(self, alphabet: Alphabet[A, AnyStr], keep_ends: bool, limit: int) -> None:
        self.keep_ends, self.limit = keep_ends, check_limit(limit)
        self.cr: AnyStr = alphabet.encode("\r")
        self.lf: AnyStr = alphabet.encode("\n")
        self.nothing: Rope[AnyStr] = Rope(alphabet.encode(""))
        # For bytes these are ints, which `in` finds several times as fast.
        self.ends: Sequence[A] = tuple(alphabet.items(self.cr + self.lf))
        self.other_ends = alphabet.items(alphabet.encode(_OTHER_ENDS * isinstance(self.cr, str)))
        line = r"(?=[\s\S])[^\r\n]*(?:\r\n?|\n)?" if keep_ends else r"(?=[\s\S])([^\r\n]*)\r?\n?"
        self.line: re.Pattern[AnyStr] = re.compile(alphabet.encode(line))
        Scanner.__init__(self, alphabet, (self.nothing, False))

    def step(self, held: Held[AnyStr], text: AnyStr) -> tuple[list[AnyStr], Held[AnyStr] | End]:
        (line, after_cr), (cr, lf) = held, self.ends
        items: Sequence[object] = text
        size = line.size + len(text)
        if after_cr:
            text = self.cr + text
        elif lf not in items and cr not in items and size <= self.limit:
            return [], (line + text, False)
        whole = self._split(text)
        whole[0] = line.text() + whole[0]
        if after_cr and not self.keep_ends:
            del whole[0]
        if size > self.limit and (count := self._fitting(whole)) < len(whole):
            return whole[:count], End(too_long("a line", self.limit))
        if items[-1] == lf:
            return whole, (self.nothing, False)
        if items[-1] == cr:
            return whole, (Rope(whole.pop()[:-1]) if self.keep_ends else self.nothing, True)
        return whole, (Rope(whole.pop()), False)

    def close(self, held: Held[AnyStr]) -> tuple[list[AnyStr], End]:
        line, after_cr = held
        last = line.text() + self.cr * (after_cr and self.keep_ends)
        return [last] * bool(last), End()

    def _split(self, text: AnyStr) -> list[AnyStr]:
        items: Sequence[object] = text
        for end in self.other_ends:
            if end in items:
                return self.line.findall(text)
        return text.splitlines(self.keep_ends)

    def _fitting(self, whole: list[AnyStr]) -> int:
        sizes = (len(line.rstrip(self.cr + self.lf)) for line in whole)
        return next((n for n, size in enumerate(sizes) if size > self.limit), len(whole))


@once
def lines(*, keep_ends: bool = False, limit: int = LIMIT) -> Streaming[str, str]:
    r"""Evidence for cutting text into lines, at `\n`, `\r\n` or `\r` and nowhere else.

    >>> from metatyped import stream
    >>> list(stream(lines(), "a\r\n\nb")), list(stream(lines(keep_ends=True), "a\r\n\nb"))
    (['a', '', 'b'], ['a\r\n', '\n', 'b'])

    With `keep_ends`, a line that ends at `\r` waits for the next item. A last line without an end
    is given unless it is empty. A line longer than `limit`, its end aside, raises `LimitError`.
    """
    return modelled(Lines(TEXT, keep_ends, limit), _EXAMPLE, keep_ends, 3)


@once
def byte_lines(*, keep_ends: bool = False, limit: int = LIMIT) -> Streaming[int, bytes]:
    """`lines`, for bytes."""
    return modelled(Lines(BINARY, keep_ends, limit), _EXAMPLE, keep_ends, 3)
