"""Numerals: read from text that arrives in pieces, and written as text."""

import re
from collections.abc import Iterable, Iterator, Sequence

from metatyped._cli.expansion import spell
from metatyped._integers import FROM_NUMERALS, NUMERALS


class InputError(Exception):
    """Something wrong with what the user gave the command."""


def _tokens(chunks: Iterable[str], base: int) -> Iterator[bytes | str]:
    """Runs of digits as their values, and other characters one by one. White space is dropped."""
    letters = NUMERALS[:base].decode()
    pattern = re.compile(f"([{letters}{letters.upper()}]+)|(.)")
    held = ""
    for chunk in chunks:
        # bc wraps a long line with a backslash, and a chunk may end just after one.
        text = re.sub(r"\\[\r\n]", "", held + chunk)
        held = "\\" * text.endswith("\\")
        for digits, other in pattern.findall("".join(text.removesuffix(held).split())):
            yield other or digits.lower().encode().translate(FROM_NUMERALS)
    yield from held


class Numeral:
    """`[sign] whole [. fraction [(period)]]`. Making one reads as far as the point."""

    def __init__(self, chunks: Iterable[str], base: int) -> None:
        self._base, self._tokens = base, _tokens(chunks, base)
        self._position = 0  # of the next token, not counting white space
        self._digits = 0
        self._token: bytes | str = next(self._tokens, "")
        self.negative = self._token in ("-", "\N{MINUS SIGN}")
        if self.negative or self._token == "+":
            self._advance()
        self.whole = b"".join(self._run())
        if self._token != ".":
            self._expect_end()
        self.period = b""
        """Known once `fraction` has run out."""

    def fraction(self) -> Iterator[Sequence[int]]:
        """The digits after the point, as they arrive."""
        if self._token == ".":
            self._advance()
            yield from self._run()
            if self._token == "(":
                self._advance()
                self.period = b"".join(self._run())
                if self._token not in (")", ""):
                    raise self._unexpected()
                if not self.period or not self._token:
                    raise InputError("a repeating part is digits in brackets, as in 0.1(6)")
                self._advance()
            self._expect_end()

    def _advance(self) -> None:
        self._position += len(self._token)
        self._token = next(self._tokens, "")

    def _run(self) -> Iterator[bytes]:
        while isinstance(self._token, bytes):
            self._digits += len(self._token)
            yield self._token
            self._advance()

    def _expect_end(self) -> None:
        if self._token:
            raise self._unexpected()
        if not self._digits:
            raise InputError("the numeral has no digits")

    def _unexpected(self) -> InputError:
        found = self._token if isinstance(self._token, str) else spell(self._token[:1])
        where = f"at character {self._position + 1}"
        if found == ",":
            return InputError(
                f"a comma {where}: write a decimal comma as a point, and leave out separators"
            )
        if found == "\0":
            return InputError(f"a NUL {where}: UTF-16 input needs a byte-order mark")
        if found == "\N{REPLACEMENT CHARACTER}":
            return InputError(f"the input is not UTF-8 or UTF-16 text {where}")
        if found.isalnum() and isinstance(self._token, str):
            return InputError(f"'{found}' {where} is not a digit in base {self._base}")
        return InputError(f"unexpected '{found}' {where}: a numeral looks like -12.5 or 0.1(6)")
