"""`metatyped digits`."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice

from metatyped._cli.expansion import spell, spell_whole
from metatyped.catalog import e_digits, pi_digits

_BATCH = 4096
_QUIET_SECONDS = 1.0


def run(options: Namespace) -> Iterator[str]:
    digits = {"pi": pi_digits, "e": e_digits}[options.constant](options.base)
    yield spell_whole(next(digits), options.base) + "." * (options.digits != 0)
    wanted = islice(digits, options.digits)
    batches = iter(lambda: spell(islice(wanted, _BATCH)), "")
    watched = sys.stderr.isatty() and not sys.stdout.isatty()
    yield from _with_progress(batches, options.digits) if watched else batches


def _with_progress(batches: Iterator[str], total: int | None) -> Iterator[str]:
    start, done, line = time.monotonic(), 0, ""
    try:
        for batch in batches:
            yield batch
            done += len(batch)
            if time.monotonic() - start >= _QUIET_SECONDS:
                line = f"{done:,}{'' if total is None else f' of {total:,}'} digits"
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
