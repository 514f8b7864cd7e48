"""The `metatyped board` command, which draws a jigsaw."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from metatyped._cli.expansion import ends, expand
from metatyped._cli.numeral import InputError, Numeral
from metatyped._cli.writing import standard_output
from metatyped.catalog import fraction_jigsaw, sorting_jigsaw
from metatyped.draw import Board, board
from metatyped.draw._board import in_encoding

_ROWS_IF_ENDLESS = 12


@dataclass(frozen=True)
class SortBoardCommand:
    """Draws the board that sorts some items: as numbers if they all are, and otherwise as words."""

    items: list[str]
    svg: Path | None

    def run(self) -> Iterator[str]:
        words = [item.strip() for item in self.items]
        numbers = _as_numbers(words)
        if numbers is None:
            return _output(board(sorting_jigsaw(), words), self.svg)
        return _output(board(sorting_jigsaw(), numbers), self.svg)


@dataclass(frozen=True)
class ConvertBoardCommand:
    """Draws the board that converts a fraction to another base."""

    numeral: str
    source: int | None
    target: int
    rows: int | None
    svg: Path | None

    def run(self) -> Iterator[str]:
        numeral = Numeral([self.numeral], self.source)
        numeral.read()
        base = numeral.base
        numerator, denominator = numeral.magnitude()
        if numeral.negative or numerator >= denominator or not ends(numerator, denominator, base):
            raise InputError(
                "a board converts a fraction like 0.625 or 5/8: "
                f"no sign, whole or repeating part in base {base}"
            )
        # Zeros that were typed at the end get their columns too.
        digits = bytes(expand(numerator, denominator, base)).ljust(numeral.places, b"\0")
        rows = self.rows
        if rows is None and not ends(numerator, denominator, self.target):
            rows = _ROWS_IF_ENDLESS
        return _output(board(fraction_jigsaw(base, self.target), digits, rows=rows), self.svg)


class _BareDecimal(Decimal):
    """A number that a board shows as `2.5`, and not as `Decimal('2.5')`."""

    def __repr__(self) -> str:
        return str(self)


def _as_numbers(words: list[str]) -> list[_BareDecimal] | None:
    """The numbers that these words spell, if they all do and can be put in order."""
    try:
        numbers = [_BareDecimal(word) for word in words]
    except InvalidOperation:
        return None
    return None if any(number.is_nan() for number in numbers) else numbers


def _output(picture: Board, svg: Path | None) -> Iterator[str]:
    """Save the picture, if a file is named, and give its text."""
    if svg is not None:
        svg.write_text(picture.svg(), encoding="utf-8")
    yield str(in_encoding(picture, standard_output().encoding))
