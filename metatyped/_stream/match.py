"""The work behind `Reader.match`: waiting until no more input can change an attempt to match.

An attempt that is still open after `limit + 1` items is refused, so nothing here looks further.
"""

import re
from typing import AnyStr

from metatyped._patterns.automaton import Watch
from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._stream.tape import BEHIND, Tape

_GLANCE = 4_096  # items of a long text, within which most attempts are settled


async def read_match(tape: Tape[AnyStr], pattern: AnyStr | re.Pattern[AnyStr]) -> AnyStr | None:
    """The text that the pattern matches at the tape's place, which moves past it; or `None`."""
    matcher: Matcher[AnyStr] = matcher_for(pattern)
    if matcher.behind > BEHIND:
        raise ValueError(f"a lookbehind in a reader can see at most {BEHIND - 1} items")
    tape.join()
    if _starts_open(tape, matcher):
        await _settle(tape, matcher)
    found = matcher.pattern.match(tape.text, tape.at)
    if found is None:
        return None
    if found.end() - tape.at > tape.limit:
        raise tape.too_long()
    tape.at = found.end()
    return found[0]


def _starts_open(tape: Tape[AnyStr], matcher: Matcher[AnyStr]) -> bool:
    """Whether the attempt is open, or only whether its start is, if the twin cannot afford more."""
    most = tape.limit + 1
    if len(tape.text) - tape.at > matcher.affordable and most > _GLANCE:
        most = _GLANCE
    return matcher.is_open(tape.text, tape.at, tape.at + most)


async def _settle(tape: Tape[AnyStr], matcher: Matcher[AnyStr]) -> None:  # noqa: C901
    """Wait until an attempt that starts open is settled, or the input ends."""
    # A hot loop in tiny chunks, so it is not split.
    watch: Watch | None = None
    size = arrived = len(tape.text) - tape.at
    while True:
        if matcher.is_worth_watching(size, arrived):
            stop = tape.at + min(size, tape.limit + 1)
            watch = matcher.watch(tape.text, tape.at, stop, watch)
            is_unsure = size > matcher.affordable and not watch.is_open
            if is_unsure and not matcher.is_open(tape.text, tape.at, stop):
                return
        # Until the twin has to be asked, chunks are only collected: to join them doubles the
        # memory.
        while True:
            if size > tape.limit:
                raise tape.too_long()
            chunk = await tape.more()
            if not chunk:
                tape.join()
                return
            tape.receive(chunk)
            arrived = len(chunk)
            size += arrived
            if watch is None:
                break
            if size > tape.limit:
                chunk = chunk[: arrived - (size - tape.limit - 1)]
            watch = watch.after(chunk)
            if not watch.is_open:
                break
        tape.join()
        if not _starts_open(tape, matcher):
            return
