"""The implementation of `Reader.match`: read until no more input can change the match.

A match that is still undecided after `limit + 1` items is an error, so nothing here looks further.
"""

import re
from typing import AnyStr

from metatyped._patterns.dfa import DfaState
from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._stream.input_buffer import BEHIND, InputBuffer

_QUICK_CHECK = 4_096  # items of a long buffer to try first, since most matches end within them


async def read_match(
    buffer: InputBuffer[AnyStr], pattern: AnyStr | re.Pattern[AnyStr]
) -> AnyStr | None:
    """Match at the current read position, and consume and return the matched text, or `None`."""
    matcher: Matcher[AnyStr] = matcher_for(pattern)
    if matcher.behind > BEHIND:
        raise ValueError(f"a lookbehind in a reader can see at most {BEHIND - 1} items")
    buffer.join()
    if _may_need_more(buffer, matcher):
        await _read_until_decided(buffer, matcher)
    found = matcher.pattern.match(buffer.text, buffer.at)
    if found is None:
        return None
    if found.end() - buffer.at > buffer.limit:
        raise buffer.too_long()
    buffer.at = found.end()
    return found[0]


def _may_need_more(buffer: InputBuffer[AnyStr], matcher: Matcher[AnyStr]) -> bool:
    """Could more input change the match? On long text, check only the start, to bound memory."""
    most = buffer.limit + 1
    if len(buffer.text) - buffer.at > matcher.max_scan and most > _QUICK_CHECK:
        most = _QUICK_CHECK
    return matcher.is_undecided(buffer.text, buffer.at, buffer.at + most)


async def _read_until_decided(buffer: InputBuffer[AnyStr], matcher: Matcher[AnyStr]) -> None:  # noqa: C901
    """Read chunks until no more input can change the match, or the input ends."""
    # With tiny chunks this is a hot loop, so it is not split into smaller functions.
    dfa_state: DfaState | None = None
    size = arrived = len(buffer.text) - buffer.at
    while True:
        if matcher.should_use_dfa(size, arrived):
            stop = buffer.at + min(size, buffer.limit + 1)
            dfa_state = matcher.dfa_state_at(buffer.text, buffer.at, stop, dfa_state)
            is_unsure = size > matcher.max_scan and not dfa_state.is_undecided
            if is_unsure and not matcher.is_undecided(buffer.text, buffer.at, stop):
                return
        # While the DFA says that the match is undecided, only collect the chunks. Joining them
        # would double the memory.
        while True:
            if size > buffer.limit:
                raise buffer.too_long()
            chunk = await buffer.more()
            if not chunk:
                buffer.join()
                return
            buffer.receive(chunk)
            arrived = len(chunk)
            size += arrived
            if dfa_state is None:
                break
            if size > buffer.limit:
                chunk = chunk[: arrived - (size - buffer.limit - 1)]
            dfa_state = dfa_state.after(chunk)
            if not dfa_state.is_undecided:
                break
        buffer.join()
        if not _may_need_more(buffer, matcher):
            return
