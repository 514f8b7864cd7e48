"""One server-sent event, and its bytes on the wire."""

import re
from typing import NamedTuple

COMMENT = ":"
"""The `event` of a comment."""

_LINE_END = re.compile(r"\r\n|\r|\n")  # `splitlines` also cuts at characters that are plain data


class ServerSentEvent(NamedTuple):
    """An event of a `text/event-stream`.

    >>> ServerSentEvent(data="hi")
    ServerSentEvent(event='message', data='hi', id='', retry=None)

    Args:
        event: Its type. It is `""` only for an update, which has no data, and `":"` for a comment.
        data: Its lines of data, joined by line feeds.
        id: The last that the stream has set, in this event or before it.
        retry: The same, for the milliseconds to wait before connecting again.
    """

    event: str = "message"
    data: str = ""
    id: str = ""
    retry: int | None = None

    def encode(self) -> bytes:
        r"""Write the event as a server sends it. `server_sent_events` reads it back.

        >>> ServerSentEvent("add", "one\ntwo", id="7").encode()
        b'event: add\nid: 7\ndata: one\ndata: two\n\n'

        A line break in `data` starts another line of data, so it can never inject a field. The
        format has no way to write a CR: a CR or a CRLF reads back as an LF. An empty `id` is left
        out, and a reader then keeps the one before it.

        Returns:
            UTF-8, with the blank line that ends the event.

        Raises:
            ValueError: If `event` or `id` has a line break, `id` has a NUL, `retry` is negative, an
                update has data, or some text has a lone surrogate.
        """
        self._check_fields()
        data = _LINE_END.split(self.data)
        is_update = not self.event
        # A comment has only one line. Multi-line data is written as an ordinary event of type ":",
        # which is read back as the same `ServerSentEvent`.
        is_comment = self.event == COMMENT and len(data) == 1
        lines = []
        if not (is_update or is_comment or self.event == "message"):
            lines.append(f"event: {self.event}")
        if self.id or (is_update and self.retry is None):
            lines.append(f"id: {self.id}")
        if self.retry is not None:
            lines.append(f"retry: {self.retry:d}")
        if is_comment:
            lines.append(f": {self.data}")
        elif not is_update:
            lines += [f"data: {line}" for line in data]
        return "\n".join([*lines, "", ""]).encode()

    def _check_fields(self) -> None:
        if _LINE_END.search(self.event + self.id):
            raise ValueError("the event and the id of a server-sent event cannot have a line break")
        if "\0" in self.id:
            raise ValueError("the id of a server-sent event cannot have a NUL: readers ignore it")
        if self.retry is not None and self.retry < 0:
            raise ValueError(f"retry is a number of milliseconds, at least 0, not {self.retry}")
        if self.data and not self.event:
            raise ValueError("an event with no type is an update, and cannot have data")
