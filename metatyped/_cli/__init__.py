"""The `metatyped` command.

`arguments.py` parses the command line, and calls a generator, such as `convert`, which yields the
text to print. `main` prints each part as it comes. Only `main` turns an error into a message and an
exit status. `reading.py` and `writing.py` deal with the standard streams.
"""

import os
import signal
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress

from metatyped._cli.arguments import command_output
from metatyped._cli.numeral import InputError
from metatyped._cli.writing import Printer, standard_output, write_to_stderr
from metatyped._support.errors import MetatypedError
from metatyped._support.show import printable

# Exit statuses. The last two are how a shell reports a death by SIGINT and by SIGPIPE.
_FAILED = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141

_LONGEST_MESSAGE = 400  # characters, since an error may quote input of any length


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    Without `arguments` it reads `sys.argv`, and on Ctrl-C it kills the process with SIGINT.
    """
    with suppress(KeyboardInterrupt):
        return _run(sys.argv[1:] if arguments is None else arguments)
    if arguments is None and os.name == "posix":
        # Die of SIGINT itself. A shell stops its script only if the command was killed by the
        # signal, and not if it exits with the same status.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    return _INTERRUPTED


def _run(arguments: Sequence[str]) -> int:
    try:
        parts = command_output(arguments)
        _print_line(standard_output(), parts)
    except BrokenPipeError:
        return _PIPE_CLOSED
    except (InputError, MetatypedError, OSError) as error:
        write_to_stderr(f"metatyped: {printable(str(error), _LONGEST_MESSAGE)}\n")
        return _FAILED
    return 0


def _print_line(printer: Printer, parts: Iterable[str]) -> None:
    """Print each part as it comes, and end the line even if an error cuts it short."""
    started = False
    try:
        for part in parts:
            started = True
            printer.write(part)
    except BaseException as error:
        # An interrupt must not wait for a slow reader, and no new error may hide the first one.
        would_wait = isinstance(error, KeyboardInterrupt) and printer.is_full()
        if started and not would_wait:
            with suppress(OSError):
                printer.write("\n")
        raise
    printer.write("\n")
