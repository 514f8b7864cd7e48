"""The `metatyped board` command, which draws a jigsaw."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path

from metatyped._cli.expansion import ends, expand
from metatyped._cli.numeral import InputError, Numeral
from metatyped._cli.writing import standard_output
from metatyped.catalog import fraction_jigsaw, sorting_jigsaw
from metatyped.draw import Board, board
from metatyped.draw._board import in_encoding

_ROWS_IF_ENDLESS = 12


def sorting_board(items: list[str], svg: Path | None) -> Iterator[str]:
    """Draw the board that sorts some items: as numbers if they all are, and otherwise as words."""
    words = [item.strip() for item in items]
    numbers = _as_numbers(words)
    if numbers is None:
        yield _output(board(sorting_jigsaw(), words), svg)
    else:
        yield _output(board(sorting_jigsaw(), numbers), svg)


def conversion_board(
    text: str, source: int | None, target: int, rows: int | None, svg: Path | None
) -> Iterator[str]:
    """Draw the board that converts the fraction in `text` from the base `source` to `target`."""
    numeral = Numeral([text], source)
    numeral.read()
    base = numeral.base
    numerator, denominator = numeral.magnitude()
    if numeral.negative or numerator >= denominator or not ends(numerator, denominator, base):
        raise InputError(
            "a board converts a fraction like 0.625 or 5/8: "
            f"no sign, whole or repeating part in base {base}"
        )
    # Pad the digits, so that trailing zeros in the numeral get columns of their own.
    digits = bytes(expand(numerator, denominator, base)).ljust(numeral.places, b"\0")
    if rows is None and not ends(numerator, denominator, target):
        rows = _ROWS_IF_ENDLESS
    yield _output(board(fraction_jigsaw(base, target), digits, rows=rows), svg)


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


def _output(picture: Board, svg: Path | None) -> str:
    """Save the picture, if a file is named, and give its text."""
    if svg is not None:
        svg.write_text(picture.svg(), encoding="utf-8")
    return str(in_encoding(picture, standard_output().encoding))
