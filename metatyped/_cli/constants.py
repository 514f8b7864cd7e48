"""The `metatyped digits` command, which prints π or e."""

import sys
import time
from collections.abc import Iterator
from itertools import islice

from metatyped._cli.expansion import spell, spell_whole
from metatyped._cli.writing import is_terminal, write_to_stderr
from metatyped.catalog import e_digits, pi_digits

_DIGITS_IN_A_PART = 4096
_QUIET_SECONDS = 1.0
"""How long the command runs before it starts to show its progress."""


def constant_digits(constant: str, base: int, count: int | None) -> Iterator[str]:
    """Yield the text of π or e, with `count` digits after the point, or without end."""
    digits = pi_digits(base) if constant == "pi" else e_digits(base)
    whole = spell_whole(next(digits), base)
    yield whole if count == 0 else f"{whole}."
    parts = _in_parts(islice(digits, count))
    if is_terminal(sys.stderr) and not is_terminal(sys.stdout):
        parts = _with_progress(parts, count)
    yield from parts


def _in_parts(digits: Iterator[int]) -> Iterator[str]:
    while part := spell(islice(digits, _DIGITS_IN_A_PART)):
        yield part


def _with_progress(parts: Iterator[str], total: int | None) -> Iterator[str]:
    """Yield the same parts, while a progress line on stderr counts digits. Erase it at the end."""
    start = time.monotonic()
    done = 0
    line = ""
    try:
        for part in parts:
            yield part
            done += len(part)
            if time.monotonic() - start >= _QUIET_SECONDS:
                line = f"{done:,} digits" if total is None else f"{done:,} of {total:,} digits"
                write_to_stderr(f"\r{line}")
    finally:
        if line:
            write_to_stderr(f"\r{' ' * len(line)}\r")
