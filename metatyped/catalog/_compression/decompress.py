"""gzip and deflate, inflated as they arrive. `phases.py` has the formats."""

from dataclasses import dataclass
from typing import NamedTuple

from metatyped import InvalidItemError, Processor, TruncatedError
from metatyped._specs.transducer import End, More, Stepped
from metatyped._support.alphabet import BINARY
from metatyped._support.show import show
from metatyped.catalog._evidence import once
from metatyped.catalog._glue.phases import DEFLATE, GZIP, BadByteError, Phase, Zeros
from metatyped.catalog._text.model import TextTransducer, modelled

_WINDOW = 1 << 16  # bytes given to a phase: `zlib` copies all that it leaves

_EXAMPLES = {  # each holds "aaaaaa", and then has padding
    "gzip": "\x1f\x8b\x08\0\0\0\0\0\x02\x03KL\x04\x01\0\xf8\x19\xe4Z\x06\0\0\0\0",
    "deflate": "x\x9cKL\x04\x01\0\x07\xfb\x02G\0",
}


class Place(NamedTuple):
    """What `Decompress` holds."""

    phase: Phase
    position: int
    """How many bytes have been used, in all."""
    at: int = 0
    """How many of those are in the data that comes with a `More`."""


@dataclass(unsafe_hash=True, repr=False)
class Decompress(TextTransducer[int, bytes, Place, int]):
    """Each step lets one phase read once, so that no step gives much, and asks for `More`."""

    kind: str
    single: bool

    @property
    def initial(self) -> Place:
        return Place(GZIP if self.kind == "gzip" else DEFLATE, position=0)

    def step(self, held: Place, data: bytes) -> Stepped[int, Place, int, bytes]:
        phase, position, at = held
        try:
            used, then, output = phase.read(data[at : at + _WINDOW])
        except BadByteError as bad:
            return End(b"", error=InvalidItemError(bad.byte, bad.reason, position + bad.offset))
        position += used
        at += used
        if then is None:
            if self.single:
                return End(output, unread=data[at:])
            then = Zeros(then=GZIP if self.kind == "gzip" else None)
        if at < len(data) or then.has_more():
            return More(output, Place(then, position, at), data)
        return output, Place(then, position)

    def finish(self, held: Place) -> bytes:
        has_no_members = self.kind == "gzip" and held.position == 0 and not self.single
        if isinstance(held.phase, Zeros) or has_no_members:
            return b""
        raise TruncatedError(f"the {self.kind} data has not ended", held.position)

    can_end_early = True


@once
def decompress(kind: str, *, single: bool = False) -> Processor[int, int]:
    """Inflate gzip or deflate data.

    >>> import gzip
    >>> from metatyped import stream
    >>> bytes(stream(decompress("gzip"), gzip.compress(b"pear") + gzip.compress(b"s")))
    b'pears'

    All that a sync flush settles comes out at once. It comes in blocks of at most 256 kB, however
    far the input expands; nothing bounds the total. Outputs come before the checksum that covers
    them, so do not trust them until the run has ended well. If a later stage finishes first, this
    one is dropped, and never sees that checksum: let the later stages read to the end.

    Args:
        kind: `"gzip"` gives what `gzip.decompress` does: every member, with zero padding allowed.
            `"deflate"` reads one zlib or raw stream, told apart by its first two bytes, as HTTP
            clients do.
        single: Whether to finish after one member or stream, and leave what follows unread.
            Otherwise it reads to the end of its input, so that the stage before it can finish its
            framing.

    Returns:
        Evidence for a converter from bytes to bytes.

    Raises:
        ValueError: For any other `kind`.
        InvalidItemError: In a run, at the byte that shows the data to be bad. Anything but zeros
            after a deflate stream is bad, unless `single`.
        TruncatedError: In a run, if the input ends inside a member or stream.
    """
    if kind not in _EXAMPLES:
        raise ValueError(f"decompress knows 'gzip' and 'deflate', not {show(kind)}")
    transducer = Decompress(BINARY, kind, single)
    return modelled(transducer, model=transducer, example=_EXAMPLES[kind])
