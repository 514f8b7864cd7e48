"""Server-sent events, by the HTML standard's rules for interpreting an event stream (9.2.6).

It is a pipeline: `decode`, `lines` and a processor, as yours would be.
"""

from collections.abc import AsyncIterator
from functools import partial
from typing import NamedTuple

from metatyped import Processor, check_processor
from metatyped._constructors.family import processor_like
from metatyped._support.limits import check_limit, too_long
from metatyped.catalog._evidence import once
from metatyped.catalog._text.decode import decode
from metatyped.catalog._text.lines import lines

_LONGEST_RETRY = 600  # digits: `int` may refuse more, and no one waits so long
_MOST_APART = 1024  # lines of data: each costs some 60 bytes, however short it is


class ServerSentEvent(NamedTuple):
    """An event of a `text/event-stream`.

    >>> ServerSentEvent(data="hi")
    ServerSentEvent(event='message', data='hi', id='', retry=None)

    Args:
        event: Its type. It is `""` only for an update, which has no data.
        data: Its lines of data, joined by line feeds.
        id: The last that the stream has set, in this event or before it.
        retry: The same, for the milliseconds to wait before connecting again.
    """

    event: str = "message"
    data: str = ""
    id: str = ""
    retry: int | None = None


async def events(  # noqa: C901 (a hot loop, with one case for each field)
    lines: AsyncIterator[str], *, limit: int, last_id: str, updates: bool
) -> AsyncIterator[ServerSentEvent]:
    """A blank line ends a block of fields, and a block with data is an event."""
    retry = None
    event = ""
    data: list[str] = []
    joined = 0  # how many of the first entries of `data` are many lines, joined
    size = -1  # of the data, with a line feed between each two lines
    is_an_update = False
    async for line in lines:
        if not line:
            if data:
                yield ServerSentEvent(
                    event if event else "message", "\n".join(data), last_id, retry
                )
            elif updates and is_an_update:
                yield ServerSentEvent("", "", last_id, retry)
            event = ""
            data = []
            joined = 0
            size = -1
            is_an_update = False
            continue
        field, _, value = line.partition(":")  # a comment is a field with no name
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
                is_an_update = True
            case "retry" if value.isascii() and value.isdigit() and len(value) <= _LONGEST_RETRY:
                retry = int(value)
                is_an_update = True


@once
def _model(updates: bool) -> Processor[str, ServerSentEvent]:
    example = ["event: add", "id: 1", ": hi", "data: a", "data", "", "retry: 20", "", "data:b"]
    function = partial(events, limit=9, last_id="0", updates=updates)
    return check_processor(function, examples=[example])


@once
def server_sent_events(
    *, limit: int = 64 * 2**20, last_id: str = "", updates: bool = False
) -> Processor[int, ServerSentEvent]:
    r"""Read the events of a `text/event-stream` from its bytes.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(server_sent_events(), [b"data: a", b"\ndata: b\n\n"]))
    [[ServerSentEvent(event='message', data='a\nb', id='', retry=None)]]

    An event with no data, or with no blank line after it, is dropped. A client that connects again
    should pass `updates=True`, keep the `id` and `retry` of each event, and give that `id` as
    `last_id` next time.

    Args:
        limit: The most characters in a line, or in an event's data.
        last_id: The `id` of events until the stream sets one.
        updates: Whether a block that has no data, but sets `id` or `retry`, gives an event whose
            `event` is `""`.

    Returns:
        Evidence for a converter from bytes to events.

    Raises:
        LimitError: In a run, at a longer line or longer data.
    """
    text = decode("utf-8-sig", "replace") | lines(limit=limit)
    function = partial(events, limit=check_limit(limit), last_id=last_id, updates=updates)
    return text | processor_like(_model(updates), function)
