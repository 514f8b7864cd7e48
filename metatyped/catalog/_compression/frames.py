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
from metatyped.catalog._compression.libraries import Decompressor, Opened
from metatyped.catalog._compression.phase import LONGEST_OUTPUT, Advance, BadByteError, Phase
from metatyped.catalog._compression.windows import LONGEST_HEADER

DEFAULT_WINDOW = 1 << 27
"""The largest window, in bytes, that a header may ask for. It is zstd's own default."""
_LARGE_BROTLI = ("br", b"\x11")  # how the output of `brotli --large_window` starts


@final
@dataclass(frozen=True)
class FrameStart(Phase):
    """Before the first byte of a frame."""

    kind: str
    open: Callable[[int], Opened]
    window_of: Callable[[bytes], int]
    """The window that a frame's first bytes ask for. It may be at most `window`."""
    window: int = DEFAULT_WINDOW
    skippable: range = range(0)
    """The values of a first byte that mark a metadata frame, which does not count as a frame."""
    reports_unused_data: bool = True
    """Whether the decompressor sets `unused_data`. brotli's raises at data after its frame."""
    must_stop_at_its_end: bool = False
    """Whether data after the frame must be left unread.

    If so, a decompressor that does not report unused data gets one byte at a time.
    """

    def read(self, data: bytes) -> Advance:
        decompressor, error = self.open(self.window)
        # Pass only the first byte. If zstd gets a whole frame at once, it takes a shortcut with
        # fewer checks, and the result would depend on cuts.
        return _InFrame(self, decompressor, error).read(data[:1])


@final
@dataclass(slots=True)
class _InFrame(Phase):
    """Inside a frame. It is mutated, like its decompressor."""

    start: FrameStart
    decompressor: Decompressor
    error: type[Exception]
    header: bytes = b""
    used: int = 0

    def has_more(self) -> bool:
        return not self.decompressor.needs_input

    def read(self, data: bytes) -> Advance:
        if self.has_more():  # take the waiting output before passing in more data
            data = b""
        elif self.start.must_stop_at_its_end and not self.start.reports_unused_data:
            data = data[:1]
        if self.used < LONGEST_HEADER:
            self.header += data[: LONGEST_HEADER - self.used]
            if self.start.window_of(self.header) > self.start.window:
                raise self._too_large()
        try:
            output = self.decompressor.decompress(data, LONGEST_OUTPUT)
        except self.error as error:
            if isinstance(error, OSError) and str(error) != "Invalid data stream":
                raise  # not bz2's own error, but a signal handler's `TimeoutError`, for example
            raise self._explained(str(error).lower()) from error
        self.used += len(data)
        if not self.decompressor.eof:
            return Advance(len(data), self, output)
        # This is negative if the unused bytes were given in an earlier call, for the same chunk.
        used = len(data) - len(self.decompressor.unused_data)
        is_metadata = self.header[0] in self.start.skippable
        return Advance(used, self.start if is_metadata else None, output)

    def _too_large(self) -> LimitError:
        return LimitError(
            f"the header of a {self.start.kind} frame asks for a window of more than "
            f"{self.start.window:,} bytes: raise window="
        )

    def _explained(self, message: str) -> Exception:
        """The error to raise for a library's error, whose cause shows only in its message."""
        if "memory usage limit" in message:
            return self._too_large()
        if "not enough memory" in message:
            return MemoryError(f"no memory for the window of a {self.start.kind} frame")
        if "dictionary mismatch" in message:
            fault = "needs a dictionary"
        elif "unsupported options" in message:
            fault = "needs a filter or an option that the library lacks"
        elif "too much memory" in message or (self.start.kind, self.header[:1]) == _LARGE_BROTLI:
            fault = "needs a larger window than the library supports"
        else:
            fault = f"is damaged, or is not {self.start.kind} data"
        return BadByteError(self.header[0], -self.used, f"the frame that starts here {fault}")
