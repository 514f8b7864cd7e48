"""Server-sent events, by the HTML standard's rules for interpreting an event stream (9.2.6).

It is a pipeline of public parts, as yours would be.
"""

from collections.abc import AsyncIterator
from functools import partial
from typing import NamedTuple

from metatyped import LimitError, Processor, check_processor
from metatyped.catalog._evidence import once
from metatyped.catalog._text.decode import decode
from metatyped.catalog._text.lines import lines

_LONGEST_RETRY = 600  # digits: `int` may refuse more, and no one waits so long


class ServerSentEvent(NamedTuple):
    """`id` and `retry` are the last that the stream has set, in this event or before it."""

    event: str = "message"
    data: str = ""
    id: str = ""
    retry: int | None = None


async def events(lines: AsyncIterator[str], limit: int) -> AsyncIterator[ServerSentEvent]:
    data: list[str] = []
    event, size, last_id, retry = "", 0, "", None
    async for line in lines:
        if not line:
            if data:
                yield ServerSentEvent(event or "message", "\n".join(data), last_id, retry)
            event, data, size = "", [], 0
            continue
        field, _, value = line.partition(":")  # a comment is a field with no name
        value = value.removeprefix(" ")
        match field:
            case "data":
                if (size := size + bool(data) + len(value)) > limit:
                    raise LimitError(f"an event has over {limit:,} characters: raise limit=")
                data.append(value)
            case "event":
                event = value
            case "id" if "\0" not in value:
                last_id = value
            case "retry" if value.isascii() and value.isdigit() and len(value) <= _LONGEST_RETRY:
                retry = int(value)


@once
def server_sent_events(*, limit: int = 64 * 2**20) -> Processor[int, ServerSentEvent]:
    r"""Evidence for reading the events of a `text/event-stream` from its bytes.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(server_sent_events(), [b"data: a", b"\ndata: b\n\n"]))
    [[ServerSentEvent(event='message', data='a\nb', id='', retry=None)]]

    An event with no data, or with no blank line after it, is dropped. A line, or an event's data,
    of more than `limit` characters raises `LimitError`.
    """
    text = decode("utf-8-sig", "replace") | lines(limit=limit)
    example = ["event: add", "id: 1", "retry: 20", ": hi", "data: a", "data", "", "data:b"]
    return text | check_processor(partial(events, limit=limit), examples=[example])
