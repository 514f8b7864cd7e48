"""The `metatyped` command."""

import errno
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress

from metatyped._cli.arguments import parse
from metatyped._cli.numeral import InputError
from metatyped._support.errors import MetatypedError
from metatyped._support.show import printable


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        _print(options.command(options))
    except BrokenPipeError:
        # Python flushes standard output once more as it exits, and would complain then.
        with suppress(OSError):  # a stream need not have a descriptor
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except (InputError, MetatypedError, OSError) as error:
        print(f"metatyped: {printable(str(error), 400)}", file=sys.stderr)
        return 2
    return 0


def _print(parts: Iterable[str]) -> None:
    """Print each part as it comes, and end the line even if an error cuts it short."""
    started = False
    try:
        for part in parts:
            _write(part)
            started = True
    finally:
        if started:
            _write("\n")


def _write(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), end="", flush=True)
    except OSError as error:
        if error.errno == errno.EINVAL:  # how Windows reports a closed pipe
            raise BrokenPipeError from error
        raise
