"""What the command accepts."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NoReturn

from metatyped._cli import board, constants, convert
from metatyped._cli.numeral import InputError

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


class _Parser(argparse.ArgumentParser):
    def format_help(self) -> str:
        examples = "".join(f"  {line}\n" for line in _EXAMPLES if line.startswith(self.prog))
        return f"{super().format_help()}\nexamples:\n{examples}"

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _version(_: argparse.Namespace) -> Iterator[str]:
    from importlib import metadata  # slow to import

    try:
        yield f"metatyped {metadata.version('metatyped')}"
    except metadata.PackageNotFoundError:
        yield "metatyped (version unknown: the package is not installed)"


def _between(least: int, most: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        try:
            if least <= int(text) <= most:
                return int(text)
        except ValueError:
            pass
        wanted = f"a whole number from {least} to {most:,}"
        raise argparse.ArgumentTypeError(f"expected {wanted}, not '{text.strip()[:40]}'")

    return number


_base, _count = _between(2, 36), _between(0, _MOST_DIGITS)


def _add_bases(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("--from", dest="source", type=_base, metavar="BASE", help="default: by prefix, or 10")
    option("--to", dest="target", type=_base, required=True, metavar="BASE", help="2 to 36")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="metatyped", description="Exact digits, by metamorphisms.")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(metavar=_COMMANDS)

    command = commands.add_parser("convert", help="convert a numeral to another base")
    command.add_argument(
        "numeral", help="such as -0.625, 0.1(6), 0x2f, 1_000, 1e-3 or 1/3; - reads standard input"
    )
    _add_bases(command)
    command.add_argument(
        "--digits",
        type=_count,
        metavar="N",
        help="at most N after the point (default 1,000; with -, 1,000 more once input ends)",
    )
    command.set_defaults(command=convert.run)

    command = commands.add_parser("digits", help="print the digits of pi or e")
    command.add_argument("constant", choices=["pi", "e"])
    command.add_argument("--base", type=_base, default=10, metavar="B", help="default 10")
    command.add_argument(
        "--digits", type=_count, metavar="N", help="after the point (default: all)"
    )
    command.set_defaults(command=constants.run)

    command = commands.add_parser("board", help="draw a jigsaw board")
    boards = command.add_subparsers(required=True, metavar="{sort,convert}")
    sort = boards.add_parser("sort", help="sort numbers or words")
    sort.add_argument("items", nargs="+", metavar="ITEM")
    sort.set_defaults(command=board.sort)
    fraction = boards.add_parser("convert", help="convert a fraction")
    fraction.add_argument("numeral", help="such as 0.625 or 5/8")
    _add_bases(fraction)
    fraction.add_argument(
        "--digits", type=_count, metavar="N", help="rows (default: all, or 12 if there is no end)"
    )
    fraction.set_defaults(command=board.convert)
    for command in sort, fraction:
        command.add_argument("--svg", type=Path, metavar="FILE", help="also save it as a picture")
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    def is_numeral(argument: str) -> bool:
        if argument == "-h":  # which is also -17, from base 18 up
            return any(other.startswith("--from") for other in arguments)
        return argument.startswith("-") and argument[1:2] not in ("", "-")

    parser = _parser()
    # To argparse, `-FF.8` is an option, but anything with a space in it is not.
    options = parser.parse_args([f" {text}" if is_numeral(text) else text for text in arguments])
    if options.version:
        options.command = _version
    elif "command" not in options:
        parser.error(f"a command is required: {_COMMANDS}")
    return options
