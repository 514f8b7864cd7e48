"""The buffer behind a `Reader`: one string, a read position in it, and a way to wait for more.

A read that the string can answer only moves the position. One that it cannot answer collects chunks
in a list, scans each just once, and joins them to the string when it has enough. So no item is
scanned or copied more than a few times.
"""

from collections.abc import Awaitable, Callable
from typing import AnyStr, Generic, Protocol

from metatyped._support.errors import LimitError, MisuseError, TruncatedError
from metatyped._support.limits import too_long
from metatyped._support.show import show

BEHIND = 256
"""How many items before the read position are kept, for a pattern to look back at."""

# Each time that this many chunks have been added to `_parts`, they are merged if they are short. A
# separate chunk costs some 50 bytes, however short it is.
_MOST_PARTS = 1024
_WORTH_DROPPING = 1024  # `compact` does nothing until more items than this have been read
_SHORT = 256  # items in a chunk, on average, below which unjoined chunks are merged


class ActiveThrough(Protocol):
    """A call of `Reader.through` that is reading from the buffer, or that was left early."""

    def work(self) -> int:
        """The most items that any stage of its converter has used or given."""

    async def skip_the_rest(self) -> bool:
        """Stop, and move the read position to where its input ends. False if that is not known."""


async def _go_on() -> None:
    pass


class InputBuffer(Generic[AnyStr]):
    """The input that has arrived, without what lies far behind the read position::

        ... dropped ... | text[:at] | text[at:] | parts
                                    ^ the read position

    `join` moves the parts into the text, and restores the lookbehind that `fetch` has set aside.
    """

    def __init__(
        self,
        more: Callable[[], Awaitable[AnyStr]],
        empty: AnyStr,
        limit: int,
        hand_over: Callable[[], Awaitable[None]] = _go_on,
    ) -> None:
        self.more: Callable[[], Awaitable[AnyStr]] = more
        """Gives the next chunk, which is empty only at the end of the input."""
        self.hand_over = hand_over
        """Waits until the outputs that the processor has yielded are taken."""
        self.throughs = 0
        """How many calls of `through` have begun."""
        self.used_by_through = 0
        """The sum of `work` over every `through` that has ended."""
        self.through: ActiveThrough | None = None
        """The unfinished `Reader.through`, if any. Other reads must first call `end_through`."""
        self.empty: AnyStr = empty
        self.limit = limit
        self.text: AnyStr = empty
        self.at = 0
        self._dropped = 0  # how many items of the input come before `text`
        # The last `BEHIND` items before `text`, saved when `fetch` replaces `text` with a new
        # chunk. `join` puts them back.
        self._behind: AnyStr = empty
        self._parts: list[AnyStr] = []  # chunks that follow `text`, not yet joined to it
        self._size_of_parts = 0
        self._chunks_in_parts = 0

    @property
    def position(self) -> int:
        """The read position, counted over the whole input."""
        return self._dropped + self.at

    def unread(self) -> AnyStr:
        """All that has arrived after the read position."""
        self.join()
        return self.text[self.at :]

    def receive(self, chunk: AnyStr) -> None:
        """Keep a chunk that `more` has given, until `join`."""
        self._parts.append(chunk)
        self._size_of_parts += len(chunk)
        self._chunks_in_parts += 1
        if self._chunks_in_parts % _MOST_PARTS == 0:
            latest = self._parts[-_MOST_PARTS:]
            if sum(map(len, latest)) < _SHORT * _MOST_PARTS:  # joining long ones doubles the memory
                self._parts[-_MOST_PARTS:] = [self.empty.join(latest)]

    def join(self) -> None:
        """Add what was received to the text, and drop what is far behind the read position."""
        if self._behind:
            self.text = self._behind + self.text
            self.at += len(self._behind)
            self._dropped -= len(self._behind)
            self._behind = self.empty
        parts = self._parts
        if parts:
            dropped = self.at - BEHIND if self.at > BEHIND else 0
            parts.insert(0, self.text[dropped:])
            self.text = self.empty.join(parts)
            self.at -= dropped
            self._dropped += dropped
            parts.clear()
            self._size_of_parts = self._chunks_in_parts = 0

    def compact(self) -> None:
        """Drop the text that is far behind the read position, unless that would save little."""
        if self.at > _WORTH_DROPPING:
            dropped = self.at - BEHIND
            self.text = self.text[dropped:]
            self.at = BEHIND
            self._dropped += dropped
            self._behind = self.empty

    def move_to(self, position: int) -> None:
        """Move the read position forward to `position`, which must be in the input so far."""
        self.join()
        self.at = position - self._dropped

    async def fetch(self) -> bool:
        """Add the next chunk to `text`, or return false at the end. `_parts` must be empty.

        If all of `text` has been read, the chunk replaces it, which saves a copy. So call `join`,
        which restores the items before the chunk, before a `Reader` uses the buffer again.
        """
        chunk = await self.more()
        if not chunk:
            return False
        if self.at < len(self.text):
            self.receive(chunk)
            self.join()
        else:
            self._behind = (self._behind + self.text[-BEHIND:])[-BEHIND:]
            self._dropped += len(self.text)
            self.text = chunk
            self.at = 0
        return True

    async def end_through(self) -> None:
        """End a `through` that was left early, so that another read can start."""
        if self.through is not None and not await self.through.skip_the_rest():
            raise MisuseError(
                "the reader's place is not known: a `through` without a stretch failed or was left "
                "early, or a later stage of its pipeline finished first. Give it size= or until="
            )

    async def has(self, wanted: int) -> bool:
        """Wait for this many items after the read position, and tell whether they came.

        More than `limit` items can only lead to an error, so they are not joined.
        """
        size = len(self.text) - self.at + self._size_of_parts
        while size < wanted and (chunk := await self.more()):
            self.receive(chunk)
            size += len(chunk)
        if size < wanted or wanted <= self.limit:
            self.join()
        return size >= wanted

    async def find(self, delimiter: AnyStr) -> int:
        """The slow path of `Reader.until`: wait for the delimiter, and give its index in `text`."""
        if not delimiter:
            raise ValueError("the delimiter is empty")
        if self._parts:
            self.join()
        window = self.text[self.at :]  # the latest items, in which to search for the delimiter
        size = len(window)
        overlap = len(delimiter) - 1
        while window.find(delimiter) < 0:
            if size > self.limit + overlap:
                raise self.too_long()
            chunk = await self.more()
            if not chunk:
                raise self.too_long() if size > self.limit else self.truncated(show(delimiter))
            self.receive(chunk)
            size += len(chunk)
            window = window[-overlap:] + chunk if overlap else chunk
        self.join()
        stop = self.text.find(delimiter, self.at)
        if stop - self.at > self.limit:
            raise self.too_long()
        return stop

    def too_long(self) -> LimitError:
        """The error for a read here that passes the limit."""
        return too_long(f"the read at position {self.position}", self.limit)

    def truncated(self, wanted: str) -> TruncatedError:
        """The error for a read here that has met the end of the input."""
        reason = f"the read at position {self.position} was waiting for {wanted}"
        return TruncatedError(reason, self._dropped + len(self.text) + self._size_of_parts)
