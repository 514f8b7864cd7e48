"""Compressed data, decompressed as it arrives."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from metatyped import InvalidItemError, Processor, TruncatedError
from metatyped._core.specs.transducer import End, More, Stepped
from metatyped._support.alphabet import BINARY
from metatyped._support.limits import check_limit, too_long
from metatyped.catalog._compression.formats import Format, format_named
from metatyped.catalog._compression.frames import DEFAULT_WINDOW, FrameStart
from metatyped.catalog._compression.phase import AfterFrame, BadByteError, Phase
from metatyped.catalog._compression.signatures import Identifying, Refused
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import TextTransducer, modelled, modelled_codec

# The most bytes passed to `Phase.read` at once. zlib and the like copy any input they leave unused,
# so a larger slice is slow.
_SLICE = 1 << 16
_CAVEAT = "on damaged input, the outputs before the error may depend on cuts"


class Place(NamedTuple):
    """The state of `Decompress`."""

    phase: Phase
    position: int = 0
    """How many bytes of input have been used."""
    given: int = 0
    """How many bytes of output have been given."""
    at: int = 0
    """The index at which to resume, when a `More` passes the same chunk to `step` again."""


@dataclass(unsafe_hash=True, repr=False)
class Decompress(TextTransducer[int, bytes, Place, int]):
    """The transducer of `decompress`.

    Each step calls `Phase.read` once, which bounds its output, and returns `More` if work is left.
    """

    format: Format
    single: bool
    limit: int | None = None
    window: int = DEFAULT_WINDOW

    can_end_early = True

    @property
    def initial(self) -> Place:
        start = self.format.start
        if isinstance(start, FrameStart):
            start = replace(start, window=self.window, must_stop_at_its_end=self.single)
        return Place(Identifying(self.format.name, start))

    @cached_property
    def after_a_frame(self) -> AfterFrame:
        then = self.initial.phase if self.format.has_many_frames else None
        return AfterFrame(then, self.format.padding)

    def step(self, place: Place, data: bytes) -> Stepped[int, Place, int, bytes]:
        phase, position, given, at = place
        try:
            used, then, output = phase.read(data[at : at + _SLICE])
        except BadByteError as bad:
            invalid = InvalidItemError(bad.byte, bad.reason, position + bad.offset)
            invalid.__cause__ = bad.__cause__
            return End(b"", error=invalid)
        if self.limit is not None and given + len(output) > self.limit:
            too_much = too_long(f"the decompressed {self.format.name} data", self.limit)
            return End(output[: self.limit - given], error=too_much)
        position += used
        given += len(output)
        at += used
        if then is None:
            if self.single:
                return End(output, unread=data[at:])
            then = self.after_a_frame
        if at < len(data) or then.has_more():
            return More(output, Place(then, position, given, at), data)
        return output, Place(then, position, given)

    def finish(self, place: Place) -> bytes:
        phase, reason = place.phase, f"the {self.format.name} data has not ended"
        if isinstance(phase, Identifying):
            reason = phase.mismatch(phase.head) or reason
            phase = phase.inner
        if isinstance(phase, Refused):
            position = place.position + phase.offset
            raise InvalidItemError(phase.byte, phase.reason, position) from phase.cause
        if isinstance(phase, AfterFrame):
            has_ended = phase.surplus == 0
        elif place.position == 0:
            has_ended = self.format.may_be_empty and not self.single
        else:  # at the start of a frame, after one that has only metadata
            has_ended = isinstance(phase, FrameStart) and not self.single
        if not has_ended:
            raise TruncatedError(reason, place.position)
        return b""


class DecompressFrames(Decompress):
    """`Decompress` for bz2, xz, zstd and brotli, whose decompressors cannot be copied."""

    mutates_its_state = True


@once
def decompress(
    kind: str, *, single: bool = False, limit: int | None = None, window: int = DEFAULT_WINDOW
) -> Processor[int, int]:
    """Decompress gzip, deflate, bz2, xz, zstd or brotli data.

    >>> import gzip
    >>> from metatyped import stream
    >>> bytes(stream(decompress("gzip"), gzip.compress(b"pear") + gzip.compress(b"s")))
    b'pears'

    All that the input settles comes out at once, in blocks of at most 256 kB, however far it
    expands. Outputs come before the checksum that covers them, so do not trust them until the run
    has ended well. If a later stage finishes first, this one is dropped, and never sees that
    checksum: let the later stages read to the end. brotli and raw deflate have no checksum, and in
    zstd and xz it is optional. Without one, damage can give wrong bytes and no error.

    For bz2, xz, zstd and brotli, cuts can change how many outputs come before an error inside a
    frame, and so whether `limit` is met first. For brotli, data after the end counts as damage, and
    the error's position can change too. On good and truncated input, nothing depends on cuts.

    Args:
        kind: In any letter case: `"gzip"` or `"x-gzip"`, `"deflate"`, `"bz2"`, `"xz"`, `"zstd"` or
            `"br"`. Every concatenated frame is read, with the padding that gzip and xz allow.
            `"deflate"` is one zlib or raw stream, told apart by its first two bytes, as HTTP
            clients do. `"br"` is one stream too.
        single: Whether to finish after one frame, and leave what follows unread. Otherwise it reads
            to the end of its input, so that the stage before it can finish its framing. For `"br"`
            this is slow, since the end can be found only byte by byte.
        limit: The most bytes of output. Give one for input from strangers.
        window: The most bytes that a header may ask for as its window, which is most of a run's
            memory. It is 128 MiB by default; `zstd --long=31` needs `2**31`. For xz the window is
            the dictionary, which may be up to 32 kB over. For bz2 it is the block, of up to 900 kB,
            which takes four times its size. gzip and deflate ignore it, and need only 32 kB.

    Returns:
        Evidence for a converter from bytes to bytes.

    Raises:
        ValueError: For any other `kind`, or a negative `limit` or `window`.
        ModuleNotFoundError: If zstd or brotli is missing. The extra `codecs` installs them.
        InvalidItemError: In a run, at the byte that shows the data to be bad, or for the kinds
            other than gzip and deflate, at the start of its frame. Other data after the last frame
            is bad too, unless `single`. If the data starts like another well-known format, or needs
            a dictionary, the message says so.
        TruncatedError: In a run, if the input ends inside a frame.
        LimitError: In a run, after exactly `limit` bytes if there are more; or at a header that
            asks for more than `window`.
    """
    found = format_named(kind)
    limit = None if limit is None else check_limit(limit)
    if not window >= 0:
        raise ValueError(f"window is a number of bytes, at least 0, not {window}")
    window = check_limit(window)
    example = found.example.decode("latin-1")
    model_limit = None if limit is None else 4
    if isinstance(found.start, FrameStart):
        found.start.open(window)  # a missing library is an error now, and not in the first run
        frames = DecompressFrames(BINARY, found, single, limit, window)
        model = replace(frames, limit=model_limit, window=DEFAULT_WINDOW)
        return modelled_codec(frames, model=model, example=example, caveats=[_CAVEAT])
    inflater = Decompress(BINARY, found, single, limit)
    return modelled(inflater, model=replace(inflater, limit=model_limit), example=example + "\0")
