"""`metatyped board`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path

from metatyped._cli.expansion import ends, expand
from metatyped._cli.numeral import InputError, Numeral
from metatyped.catalog import fraction_jigsaw, sorting_jigsaw
from metatyped.draw import Board, board
from metatyped.draw._board import in_encoding

_ROWS_IF_ENDLESS = 12


class _Number(Decimal):
    def __repr__(self) -> str:
        return str(self)


def _output(picture: Board, file: Path | None) -> Iterator[str]:
    if file is not None:
        file.write_text(picture.svg(), encoding="utf-8")
    yield str(in_encoding(picture, sys.stdout.encoding or "utf-8"))


def sort(options: Namespace) -> Iterator[str]:
    """As numbers if they all are, and otherwise as words."""
    words: list[str] = [item.strip() for item in options.items]
    try:
        numbers = [_Number(word) for word in words]
    except InvalidOperation:
        numbers = []
    if numbers and not any(number.is_nan() for number in numbers):
        return _output(board(sorting_jigsaw(), numbers), options.svg)
    return _output(board(sorting_jigsaw(), words), options.svg)


def convert(options: Namespace) -> Iterator[str]:
    numeral = Numeral([options.numeral], options.source)
    numeral.read()
    source, target, rows = numeral.base, options.target, options.digits
    numerator, denominator = numeral.magnitude()
    if numeral.negative or numerator >= denominator or not ends(numerator, denominator, source):
        raise InputError(
            "a board converts a fraction like 0.625 or 5/8: "
            f"no sign, whole or repeating part in base {source}"
        )
    digits = bytes(expand(numerator, denominator, source)).ljust(numeral.places, b"\0")
    if rows is None and not ends(numerator, denominator, target):
        rows = _ROWS_IF_ENDLESS
    return _output(board(fraction_jigsaw(source, target), digits, rows=rows), options.svg)
