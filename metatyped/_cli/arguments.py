"""Parsing the command line, and choosing the function that carries it out.

argparse would take `-FF.8` and `-x.svg` for options. But the only option here with one dash is
`-h`, so every other such argument is escaped with a prefix, which each `type=` function removes.
"""

import argparse
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from metatyped._cli.board import conversion_board, sorting_board
from metatyped._cli.constants import constant_digits
from metatyped._cli.convert import convert
from metatyped._cli.lookahead import digit_characters
from metatyped._cli.numeral import InputError
from metatyped._cli.writing import standard_output

_ESCAPE = "\0"  # no real argument can contain NUL
_LONGEST_QUOTE = 40  # characters of a bad argument to repeat in an error
_MOST_DIGITS = 100_000_000
_COMMANDS = "{convert,digits,board}"
_EXAMPLES = [
    "metatyped convert 0.1 --to 2",
    "metatyped convert 0x2f --to 10",
    "metatyped convert -FF.8 --from 16 --to 10",
    "metatyped convert 22/7 --to 10",
    "metatyped convert 1e-3 --to 2 --digits 20",
    "metatyped digits pi --base 16 --digits 8",
    "metatyped board sort 2 3 1",
    "metatyped board convert 0.625 --to 2",
]


def command_output(arguments: Sequence[str]) -> Iterator[str]:
    """Parse the arguments, and return the text to print, in parts that are computed on demand.

    A request for help prints it, and exits.
    """
    # A `Namespace` is untyped, so `match` checks the type of each value.
    match _parse(arguments):
        case Namespace(version=True):
            return _version()
        case Namespace(
            command="convert",
            numeral=str(numeral),
            source=int() | None as source,
            target=int(target),
            digits=int() | None as digits,
        ):
            return convert(numeral, source, target, digits)
        case Namespace(
            command="digits", constant=str(constant), base=int(base), digits=int() | None as digits
        ):
            return constant_digits(constant, base, digits)
        case Namespace(board="sort", items=[*items], svg=Path() | None as svg):
            return sorting_board([str(item) for item in items], svg)
        case Namespace(
            board="convert",
            numeral=str(numeral),
            source=int() | None as source,
            target=int(target),
            digits=int() | None as digits,
            svg=Path() | None as svg,
        ):
            return conversion_board(numeral, source, target, digits, svg)
    raise InputError(f"a command is required: {_COMMANDS} (see metatyped --help)")


def _version() -> Iterator[str]:
    from importlib import metadata  # slow to import

    try:
        yield f"metatyped {metadata.version('metatyped')}"
    except metadata.PackageNotFoundError:
        yield "metatyped (version unknown: the package is not installed)"


def _parse(arguments: Sequence[str]) -> Namespace:
    if "-h" in arguments:
        # From base 18 up, `-h` is also the numeral -17. Treat it as a numeral, and not as a request
        # for help, if it is the numeral of `convert` and `--from` is such a base.
        with suppress(InputError):
            match _parser().parse_args([_escaped(text) for text in arguments]):
                case (
                    Namespace(
                        version=False, command="convert", numeral="-h", source=int(base)
                    ) as parsed
                ) if "h" in digit_characters(base):
                    return parsed
    return _parser().parse_args([text if text == "-h" else _escaped(text) for text in arguments])


def _escaped(argument: str) -> str:
    """Escape an argument with one leading dash, so that argparse does not take it for an option."""
    if argument.startswith("-") and not argument.startswith("--"):
        return _ESCAPE + argument
    return argument


def _text(argument: str) -> str:
    """The argument as it was typed, without the prefix that `_escaped` may have added."""
    return argument.removeprefix(_ESCAPE)


def _path(argument: str) -> Path:
    return Path(_text(argument))


def _between(least: int, most: int) -> Callable[[str], int]:
    """An argparse `type=` function for a whole number in this range."""

    def number(argument: str) -> int:
        text = _text(argument)
        with suppress(ValueError):
            if least <= int(text) <= most:
                return int(text)
        wanted = f"a whole number from {least} to {most:,}"
        given = text.strip()[:_LONGEST_QUOTE]
        raise argparse.ArgumentTypeError(f"expected {wanted}, not '{given}'")

    return number


_base = _between(2, 36)
_count = _between(0, _MOST_DIGITS)


class _Parser(argparse.ArgumentParser):
    """A parser that adds examples to the help, and raises `InputError` instead of exiting."""

    def format_help(self) -> str:
        examples = "".join(f"  {line}\n" for line in _EXAMPLES if line.startswith(self.prog))
        return f"{super().format_help()}\nexamples:\n{examples}"

    def print_help(self, file: object = None) -> None:
        standard_output().write(self.format_help())

    def error(self, message: str) -> NoReturn:
        # Remove the escape prefix, which a message may quote as it is or by its `repr`.
        as_typed = message.replace(_ESCAPE, "").replace(r"'\x00-", "'-")
        raise InputError(f"{as_typed} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="metatyped", description="Exact digits, by metamorphisms.")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar=_COMMANDS)
    _define_convert(commands.add_parser("convert", help="convert a numeral to another base"))
    _define_digits(commands.add_parser("digits", help="print the digits of pi or e"))
    board = commands.add_parser("board", help="draw a jigsaw board")
    boards = board.add_subparsers(dest="board", required=True, metavar="{sort,convert}")
    _define_sort_board(boards.add_parser("sort", help="sort numbers or words"))
    _define_convert_board(boards.add_parser("convert", help="convert a fraction"))
    return parser


def _define_convert(parser: argparse.ArgumentParser) -> None:
    forms = "such as -0.625, 0.1(6), 0x2f, 1_000, 1e-3 or 1/3; - reads standard input"
    parser.add_argument("numeral", type=_text, help=forms)
    _add_bases(parser)
    how_many = "at most N after the point (default 1,000; with -, 1,000 more once input ends)"
    parser.add_argument("--digits", type=_count, metavar="N", help=how_many)


def _define_digits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("constant", type=_text, choices=["pi", "e"])
    parser.add_argument("--base", type=_base, default=10, metavar="B", help="default 10")
    parser.add_argument("--digits", type=_count, metavar="N", help="after the point (default: all)")


def _define_sort_board(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("items", type=_text, nargs="+", metavar="ITEM")
    _add_svg(parser)


def _define_convert_board(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("numeral", type=_text, help="such as 0.625 or 5/8")
    _add_bases(parser)
    how_many = "rows (default: all, or 12 if there is no end)"
    parser.add_argument("--digits", type=_count, metavar="N", help=how_many)
    _add_svg(parser)


def _add_bases(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="source", type=_base, metavar="BASE", help="default: by prefix, or 10"
    )
    parser.add_argument(
        "--to", dest="target", type=_base, required=True, metavar="BASE", help="2 to 36"
    )


def _add_svg(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--svg", type=_path, metavar="FILE", help="also save it as a picture")
