"""Numerals as people type them, read from text that arrives in chunks."""

import re
from collections.abc import Iterable, Iterator, Sequence

from metatyped._cli.lookahead import Lookahead, digit_characters
from metatyped._support.integers import from_digits, power

_PREFIXES = {"0b": 2, "0o": 8, "0x": 16}
_LARGEST_EXPONENT = 100_000


class InputError(Exception):
    """Something wrong with what the user gave the command."""


class Numeral:
    """An incremental parser for one numeral. Digits are stored as bytes, by their values.

    The grammar is `[sign] [prefix] whole`, then `/ [prefix] divisor` or `[. fraction [(period)]]
    [exponent]`. The constructor reads as far as the point. The other attributes are set once the
    `fraction` iterator is exhausted.
    """

    def __init__(self, chunks: Iterable[str], source: int | None) -> None:
        self._text = Lookahead(chunks)
        self._source = source
        self._default_base = 10 if source is None else source
        self.negative = self._sign() < 0
        prefix = self._prefix()
        self.base = self._default_base if prefix is None else prefix
        self.whole = self._digits(self.base)
        self.has_point = self._text.take(".")
        self.period = b""
        self.exponent = 0
        self._divisor = 1
        self._fraction = bytearray()

    def fraction(self) -> Iterator[Sequence[int]]:
        """The digits after the point, as they arrive."""
        for chunk in self._text.digits(self.base):
            self._fraction += chunk
            yield chunk
        if self.has_point and self._text.take("("):
            self.period = self._period()
        if not (self.whole or self._fraction or self.period):
            raise self._unexpected("the numeral has no digits")
        if self._text.take("/"):
            self._divisor = self._denominator()
        elif self.base == 10 and self._text.take("eE"):
            self.exponent = self._exponent()
        if self._text.peek():
            raise self._unexpected()

    def read(self) -> None:
        """Read to the end."""
        for _ in self.fraction():
            pass

    @property
    def places(self) -> int:
        """How many digits are written after the point, once the exponent has moved it."""
        return len(self._fraction) - self.exponent

    def magnitude(self) -> tuple[int, int]:
        """The absolute value, as a numerator and a denominator that may have a common factor."""
        base = self.base
        # A repeating part of n digits is worth those digits over base**n - 1: n nines in base 10.
        nines = power(base, len(self.period)) - 1 if self.period else 1
        numerator = from_digits(self.whole + self._fraction, base) * nines
        numerator += from_digits(self.period, base)
        up = power(base, max(0, -self.places))
        down = power(base, max(0, self.places))
        return int(numerator * up), int(nines * down * self._divisor)

    def is_scaled(self, look_ahead: int = 0) -> bool:
        """Whether an exponent or `/` follows the digits, once `look_ahead` characters are read."""
        after = self._text.ahead(look_ahead).lstrip(digit_characters(self.base) + "_()")
        if self.base == 10 and re.match("[eE](?![a-zA-Z])", after):  # the e must not start a word
            return True
        return after.startswith("/")

    def _digits(self, base: int) -> bytes:
        return b"".join(self._text.digits(base))

    def _sign(self) -> int:
        if self._text.take("-\N{MINUS SIGN}"):
            return -1
        self._text.take("+")
        return 1

    def _prefix(self) -> int | None:
        """The base that a prefix sets. There is none if `--from` makes its letter a digit."""
        prefix = self._text.peek(2).lower()
        if prefix not in _PREFIXES or prefix[1] in digit_characters(self._default_base):
            return None
        base = _PREFIXES[prefix]
        if self._source not in (None, base):
            raise InputError(f"the prefix {prefix} means base {base}, but --from is {self._source}")
        self._text.skip(2)
        self._text.take("_")
        return base

    def _period(self) -> bytes:
        period = self._digits(self.base)
        if not (period and self._text.take(")")):
            raise self._unexpected("a repeating part is digits in brackets, as in 0.1(6)")
        return period

    def _exponent(self) -> int:
        sign = self._sign()
        digits = self._digits(10)
        if not digits:
            raise InputError("an exponent is a whole number after the e, as in 1e-3")
        enough = len(str(_LARGEST_EXPONENT)) + 1  # this many digits show whether it is too large
        size = from_digits(digits.lstrip(b"\0")[:enough], 10)
        if size > _LARGEST_EXPONENT:
            raise InputError(f"the exponent is too large: at most {_LARGEST_EXPONENT:,} either way")
        return sign * size

    def _denominator(self) -> int:
        prefix = self._prefix()
        base = self.base if prefix is None else prefix
        digits = self._digits(base)
        if self.has_point or not digits or self._text.peek() == ".":
            raise InputError("a ratio is two whole numbers, with any sign in front, as in -22/7")
        if self._text.has_gap:
            raise InputError("white space splits a number in the ratio: write 1 1/2 as 3/2")
        if prefix is None and self.base != self._default_base and len(digits) > 1:
            raise InputError("the denominator's base is unclear: give it a prefix, or give --from")
        if not any(digits):
            raise InputError("the denominator is zero")
        return from_digits(digits, base)

    def _unexpected(self, at_end: str = "") -> InputError:
        """The error for the next character. If there is none, its message is `at_end`."""
        found = self._text.peek()
        where = f"at character {self._text.position + 1}"
        if not found:
            return InputError(at_end)
        if found == ",":
            return InputError(
                f"a comma {where}: write a decimal comma as a point, and leave out separators"
            )
        if found == "_":
            return InputError(f"the underscore {where} is not between two digits")
        if found == "\0":
            return InputError(f"a NUL {where}: UTF-16 input needs a byte-order mark")
        if found == "\N{REPLACEMENT CHARACTER}":
            return InputError(f"the input is not UTF-8 or UTF-16 text {where}")
        if found.isalnum() and found not in digit_characters(self.base):
            return InputError(f"'{found}' {where} is not a digit in base {self.base}")
        forms = "-12.5, 0.1(6), 1/3 or, in base 10, 1e-3"
        return InputError(f"unexpected '{found}' {where}: a numeral looks like {forms}")
