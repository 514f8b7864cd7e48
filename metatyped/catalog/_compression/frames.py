"""One frame of bz2, xz, zstd or brotli, as a phase over the library's own decompressor.

Such a decompressor cannot be copied, so it is mutated, and each phase can be read only once. When
it meets bad data it drops the output of that call, and does not say which byte was bad. The error
therefore points at the start of the frame, which is the same under every cutting.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import final

from metatyped import LimitError
from metatyped.catalog._compression.libraries import LARGEST_WINDOW, Decompressor, Opened
from metatyped.catalog._compression.phase import LONGEST_OUTPUT, Advance, BadByteError, Phase

# `lzma` and `zstd` each raise one exception type for all errors. Only these phrases in the message
# show that a frame's header asks for too large a window.
_NEEDS_TOO_MUCH_MEMORY = "memory usage limit", "too much memory"


@final
@dataclass(frozen=True)
class FrameStart(Phase):
    """Before the first byte of a frame."""

    kind: str
    open: Callable[[], Opened]
    skippable: range = range(0)
    """The values of a first byte that mark a metadata frame, which does not count as a frame."""
    reports_unused_data: bool = True
    """Whether the decompressor sets `unused_data`. brotli's raises at data after its frame."""
    must_stop_at_its_end: bool = False
    """Whether data after the frame must be left unread.

    If so, a decompressor that does not report unused data gets one byte at a time.
    """

    def read(self, data: bytes) -> Advance:
        decompressor, error = self.open()
        # Pass only the first byte: zstd skips its check of the window size if it gets a whole frame
        # at once.
        return _InFrame(self, decompressor, error, first_byte=data[0]).read(data[:1])


@final
@dataclass(slots=True)
class _InFrame(Phase):
    """Inside a frame. It is mutated, like its decompressor."""

    start: FrameStart
    decompressor: Decompressor
    error: type[Exception]
    first_byte: int
    used: int = 0

    def has_more(self) -> bool:
        return not self.decompressor.needs_input

    def read(self, data: bytes) -> Advance:
        if self.has_more():  # take the waiting output before passing in more data
            data = b""
        elif self.start.must_stop_at_its_end and not self.start.reports_unused_data:
            data = data[:1]
        try:
            output = self.decompressor.decompress(data, LONGEST_OUTPUT)
        except self.error as error:
            raise self._refusal(error) from error
        self.used += len(data)
        if not self.decompressor.eof:
            return Advance(len(data), self, output)
        # This is negative if the unused bytes were given in an earlier call, for the same chunk.
        used = len(data) - len(self.decompressor.unused_data)
        return Advance(
            used, self.start if self.first_byte in self.start.skippable else None, output
        )

    def _refusal(self, error: Exception) -> Exception:
        kind = self.start.kind
        if any(words in str(error).lower() for words in _NEEDS_TOO_MUCH_MEMORY):
            return LimitError(
                f"the header of a {kind} frame asks for a window of more than "
                f"{LARGEST_WINDOW >> 20} MiB: compress it again with a smaller one"
            )
        reason = f"the frame that starts here is damaged, or is not {kind} data"
        return BadByteError(self.first_byte, -self.used, reason)
