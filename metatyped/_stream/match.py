"""The work behind `Reader.match`: waiting until no more input can change an attempt to match."""

import re
from typing import AnyStr

from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._stream.tape import BEHIND, Tape


async def read_match(tape: Tape[AnyStr], pattern: AnyStr | re.Pattern[AnyStr]) -> AnyStr | None:
    """The text that the pattern matches at the tape's place, which moves past it; or `None`."""
    matcher: Matcher[AnyStr] = matcher_for(re.compile(pattern))
    if matcher.behind > BEHIND:
        raise ValueError(f"a lookbehind in a reader can see at most {BEHIND - 1} items")
    tape.join()
    if _is_open(tape, matcher):
        await _settle(tape, matcher)
    found = matcher.pattern.match(tape.text, tape.at)
    if found is None:
        return None
    if found.end() - tape.at > tape.limit:
        raise tape.too_long()
    tape.at = found.end()
    return found[0]


def _is_open(tape: Tape[AnyStr], matcher: Matcher[AnyStr]) -> bool:
    return matcher.is_open(tape.text, tape.at, tape.at + tape.limit + 1)


async def _settle(tape: Tape[AnyStr], matcher: Matcher[AnyStr]) -> None:
    """Wait until the attempt is settled. The twin is asked only if the watch is unsure."""
    size = len(tape.text) - tape.at
    watch = None
    while size <= tape.limit and (chunk := await tape.more()):
        tape.receive(chunk)
        size += len(chunk)
        if watch is not None:
            watch = matcher.fed(watch, chunk)
        if watch is None or not watch.is_open or size > tape.limit:
            tape.join()
            if not _is_open(tape, matcher):
                return
            if watch is None:
                watch = matcher.watch(tape.text, tape.at, len(chunk))
    if size > tape.limit:
        raise tape.too_long()
    tape.join()
