"""The input behind a `Reader`: one text, a place in it, and the means to wait for more.

A read that the text can answer only moves the place. One that it cannot answer collects chunks in a
list, looks at each just once, and joins them to the text when it has enough. So no item is scanned
or copied more than a few times.
"""

from collections.abc import Awaitable, Callable
from typing import AnyStr, Generic, Protocol

from metatyped._support.errors import LimitError, MisuseError, TruncatedError
from metatyped._support.limits import too_long
from metatyped._support.show import show

BEHIND = 256
"""How many items before the place are kept, for a pattern to look back at."""

_MOST_PARTS = 1024  # chunks that are kept apart: each costs some 50 bytes, however short it is
_WORTH_DROPPING = 1024  # items
_SHORT = 256  # items in a chunk


class Loan(Protocol):
    """A `through` that has taken over a tape, and has not given it back."""

    def progress(self) -> list[int]:
        """That of the stage that it runs."""

    async def repay(self) -> bool:
        """Stop, move the place past what was lent, and clear `loan`; or tell that it cannot."""


async def _go_on() -> None:
    pass


class Tape(Generic[AnyStr]):
    """All that has arrived, less what is far behind the place::

        ... dropped ... | text[:at] | text[at:] | parts
                 (behind)           ^ the place

    `join` moves the parts into the text, and puts back what `fetch` has left `behind`.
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
        self.blocks_lent = 0
        """How many blocks of outputs its loans have given."""
        self.used_by_loans = 0
        """How many items the busiest stage of each finished loan has used, in all."""
        self.loan: Loan | None = None
        """While there is one, a read must first `recall` it."""
        self.empty: AnyStr = empty
        self.limit = limit
        self.text: AnyStr = empty
        self.at = 0
        self._dropped = 0  # items before the text
        self._behind: AnyStr = empty  # the last of those, while `fetch` has left them out
        self._parts: list[AnyStr] = []  # items after the text
        self._size_of_parts = 0
        self._chunks_in_parts = 0

    @property
    def position(self) -> int:
        """The place, counted over the whole input."""
        return self._dropped + self.at

    def unread(self) -> AnyStr:
        """All that has arrived after the place."""
        self.join()
        return self.text[self.at :]

    def receive(self, chunk: AnyStr) -> None:
        """Keep a chunk that `more` has given, until `join`."""
        self._parts.append(chunk)
        self._size_of_parts += len(chunk)
        self._chunks_in_parts += 1
        if self._chunks_in_parts % _MOST_PARTS == 0:
            latest = self._parts[-_MOST_PARTS:]
            if sum(map(len, latest)) < _SHORT * _MOST_PARTS:  # long ones would be held twice
                self._parts[-_MOST_PARTS:] = [self.empty.join(latest)]

    def join(self) -> None:
        """Add what was received to the text, and drop what is far behind the place."""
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
        """Drop the text that is far behind the place, unless that would save little."""
        if self.at > _WORTH_DROPPING:
            dropped = self.at - BEHIND
            self.text = self.text[dropped:]
            self.at = BEHIND
            self._dropped += dropped
            self._behind = self.empty

    def move_to(self, position: int) -> None:
        """Move the place on, to a position that has arrived."""
        self.join()
        self.at = position - self._dropped

    async def fetch(self) -> bool:
        """Add one more chunk to a joined text, or tell that the input has ended.

        Where it can, it makes the chunk itself the text, uncopied. Call `join` before a `Reader`
        sees it.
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

    async def recall(self) -> None:
        """Take the tape back from a `through` that has not run to its end."""
        if self.loan is not None and not await self.loan.repay():
            raise MisuseError(
                "the reader's place is not known: a `through` without a stretch failed or was left "
                "early, or a later stage of its pipeline finished first. Give it size= or until="
            )

    async def has(self, wanted: int) -> bool:
        """Wait for this many items after the place, and tell whether they came.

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
        """The slow way of `until`: wait for the delimiter, and give its index in the new text."""
        if not delimiter:
            raise ValueError("the delimiter is empty")
        if self._parts:
            self.join()
        window = self.text[self.at :]  # the last items, in which it may have begun or ended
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
