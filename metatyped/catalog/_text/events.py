"""Server-sent events, by the HTML standard's rules for interpreting an event stream (9.2.6).

It is a pipeline: `decode`, lines and a processor, as yours would be.
"""

from __future__ import annotations

from collections.abc import AsyncIterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias, get_args

from metatyped import Processor, TruncatedError, check_processor
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._core.evidence.seal import as_one_stage
from metatyped._core.specs.converters import ItemProcessor
from metatyped._support.alphabet import TEXT
from metatyped._support.limits import check_limit, too_long
from metatyped._support.show import show
from metatyped.catalog._evidence import once
from metatyped.catalog._text.decode import decode
from metatyped.catalog._text.event import COMMENT
from metatyped.catalog._text.event import ServerSentEvent as ServerSentEvent  # for old pickles
from metatyped.catalog._text.lines import Lines, State

_Unfinished: TypeAlias = Literal["drop", "error", "give"]

_LONGEST_RETRY = 600  # digits in a `retry` field: `int` may refuse more, and no one waits so long
# `data` lines that are collected before they are joined into one string. A separate line costs some
# 60 bytes.
_MOST_APART = 1024

_CUT_SHORT = "\n"
"""A sentinel, which no real line can equal. The line after it is the last, and had no line end."""


class EventLines(Lines[str, str]):
    """`Lines`, but it outputs `_CUT_SHORT` before a last line that has no line end."""

    def finish(self, state: State[str]) -> list[str]:
        last = super().finish(state)
        return [_CUT_SHORT, *last] if last else []


@dataclass(frozen=True)
class _Options:
    """The arguments of `server_sent_events`."""

    limit: int
    last_id: str
    updates: bool
    unfinished: _Unfinished
    comments: bool


async def events(  # noqa: C901 (a hot loop, with one case for each field)
    lines: AsyncIterator[str], options: _Options
) -> AsyncIterator[ServerSentEvent]:
    """Parse lines into events. A blank line ends a block of fields; one with data is an event."""
    limit = options.limit
    last_id = id_before_the_block = options.last_id
    retry = None
    event = ""
    data: list[str] = []
    joined = 0  # how many of the first entries of `data` are many lines, joined
    size = -1  # the length of `data`, once joined with line feeds
    sets_id = sets_retry = has_other_lines = False  # about the block so far
    has_update = False  # whether the block has set an id or a retry that no event has carried yet
    async for line in lines:
        if not line:
            if data:
                yield ServerSentEvent(event or "message", "\n".join(data), last_id, retry)
            elif options.updates and has_update:
                yield ServerSentEvent("", "", last_id, retry)
            id_before_the_block = last_id
            event = value = ""
            data = []
            joined = 0
            size = -1
            sets_id = sets_retry = has_other_lines = has_update = False
            continue
        field, _, value = line.partition(":")
        value = value.removeprefix(" ")
        match field:
            case "data":
                size += 1 + len(value)
                if size > limit:
                    raise too_long("an event's data", limit)
                data.append(value)
                if len(data) - joined == _MOST_APART:
                    data[joined:] = ["\n".join(data[joined:])]
                    joined += 1
            case "event":
                event = value
            case "id" if "\0" not in value:
                last_id = value
                sets_id = has_update = True
            case "retry" if value.isascii() and value.isdigit() and len(value) <= _LONGEST_RETRY:
                retry = int(value)
                sets_retry = has_update = True
            case "":
                if options.comments:
                    yield ServerSentEvent(COMMENT, value, last_id, retry)
                    has_update = False
                line = value = ""  # free the text: a stream may idle for long after a comment
            case _:
                has_other_lines = True
                if line == _CUT_SHORT and options.unfinished != "give":
                    await anext(lines)
                line = field = value = ""
    if options.unfinished == "give":
        if data:
            yield ServerSentEvent(event or "message", "\n".join(data), last_id, retry)
        elif options.updates and has_update:
            yield ServerSentEvent("", "", last_id, retry)
        return
    if options.updates and sets_retry:  # unlike an id, a retry takes effect at the end of its line
        yield ServerSentEvent("", "", id_before_the_block, retry)
    if options.unfinished == "error" and (
        data or event or sets_id or sets_retry or has_other_lines
    ):
        raise TruncatedError("the last server-sent event has no blank line after it")


@once
def _model(options: _Options) -> Processor[str, ServerSentEvent]:
    example = ["event: add", "id: 1", ": hi", "data: a", "data", "", "retry: 20", "", "data:b"]
    return check_processor(partial(events, options=options), examples=[example])


@once
def server_sent_events(
    *,
    limit: int = 64 * 2**20,
    last_id: str = "",
    updates: bool = False,
    unfinished: Literal["drop", "error", "give"] = "drop",
    comments: bool = False,
) -> Processor[int, ServerSentEvent]:
    r"""Read the events of a `text/event-stream` from its bytes.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(server_sent_events(), [b"data: a", b"\ndata: b\n\n"]))
    [[ServerSentEvent(event='message', data='a\nb', id='', retry=None)]]

    An event with no data is dropped. A client that connects again should pass `updates=True`, keep
    the `id` and `retry` of each event, and give that `id` as `last_id` next time.

    Args:
        limit: The most characters in a line, or in an event's data.
        last_id: The `id` of events until the stream sets one.
        updates: Whether a block that has no data, but sets `id` or `retry`, gives an event whose
            `event` is `""`, unless the event of a comment has already carried them. So does a whole
            `retry` line in a block that the input's end cuts off.
        unfinished: What to do if the input ends inside a block, before its blank line. `"drop"`
            drops the block, as the standard says. `"error"` raises. `"give"` treats it as whole,
            though its last line may be cut short.
        comments: Whether each comment line, such as a keep-alive, gives an event at once. Its
            `event` is `":"`, and its `data` is the comment.

    Returns:
        Evidence for a converter from bytes to events.

    Raises:
        ValueError: If `unfinished` is none of the three.
        LimitError: In a run, at a longer line or longer data.
        TruncatedError: In a run with `unfinished="error"`, if the input ends inside a block.
    """
    if unfinished not in get_args(_Unfinished):
        raise ValueError(f"unfinished is 'drop', 'error' or 'give', not {show(unfinished)}")
    options = _Options(check_limit(limit), last_id, updates, unfinished, comments)
    text = decode("utf-8-sig", "replace") | EventLines(TEXT, False, limit).evidence()
    model = _model(replace(options, limit=9, last_id="0"))
    parser = assume_lawful_like(model, ItemProcessor(partial(events, options=options)))
    return as_one_stage("server_sent_events", text | parser)
