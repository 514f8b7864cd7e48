"""A scanner over the incremental decoders of the standard library."""

import codecs
import sys
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from metatyped import InvalidItemError
from metatyped._specs.scanner import End, Scanner

_NATIVE = "le" if sys.byteorder == "little" else "be"
_MARKS = {
    "utf-8-sig": {codecs.BOM_UTF8: "utf-8", b"": "utf-8"},
    "utf-16": {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be", b"": f"utf-16-{_NATIVE}"},
    "utf-32": {
        b"\xff\xfe\0\0": "utf-32-le",
        b"\0\0\xfe\xff": "utf-32-be",
        b"": f"utf-32-{_NATIVE}",
    },
}
"""Which codec follows a byte order mark. The incremental decoders get a missing one wrong."""

Held: TypeAlias = tuple[str, bytes, int | None, int]
"""`(codec, pending, mode, read)`: the codec, now that any mark has chosen it; the bytes not yet
decoded; the rest of the decoder's state; and how many bytes have been read in all.

It is a plain tuple, always unpacked by these names, because one is made for each chunk.
"""


class _Decoded(NamedTuple):
    text: str
    pending: bytes
    mode: int


@dataclass(unsafe_hash=True, repr=False)
class Decode(Scanner[int, bytes, Held, str]):
    """A decoder can be changed, so none is held: each step makes one from the state of the last."""

    codec: str
    errors: str

    @property
    def start(self) -> Held:
        return self.codec, b"", None, 0

    def step(self, held: Held, data: bytes, final: bool = False) -> tuple[str, Held | End[int]]:
        codec, pending, mode, read = held
        read += len(data)
        data = pending + data
        if codec in _MARKS:
            marks = _MARKS[codec]
            if not final and any(len(data) < len(mark) and mark.startswith(data) for mark in marks):
                return "", (codec, data, None, read)
            mark = next(filter(data.startswith, marks))
            codec = marks[mark]
            data = data.removeprefix(mark)
        try:
            if codec == "utf-8":  # this saves making a decoder, which costs more than a short chunk
                text, used = codecs.utf_8_decode(data, self.errors, final)
                return text, (codec, data[used:], None, read)
            text, pending, mode = self._decode(codec, mode, data, final)
        except UnicodeDecodeError as error:
            position = read - len(data) + error.start
            reason = f"not {self.codec}: {error.reason}"
            good_text, _ = self.step((codec, b"", mode, 0), data[: error.start], final=True)
            return good_text, End(InvalidItemError(data[error.start], reason, position))
        return text, (codec, pending, mode, read)

    def close(self, held: Held) -> tuple[str, End[int]]:
        text = ""
        while True:  # a CJK decoder stops at its first error, and leaves the rest pending
            more, after = self.step(held, b"", final=True)
            text += more
            if isinstance(after, End):
                return text, after
            held = after
            _, pending, _, _ = held
            if not pending:
                return text, End()

    def _decode(self, codec: str, mode: int | None, data: bytes, final: bool) -> _Decoded:
        decoder = codecs.getincrementaldecoder(codec)(self.errors)
        if mode is not None:
            decoder.setstate((b"", mode))
        try:
            text = decoder.decode(data, final)
        except UnicodeError as error:
            # An ISO 2022 decoder has room for 8 bytes of an open escape, which can have 16.
            if "pending buffer overflow" not in str(error):
                raise
            shorter = self._decode(codec, mode, data[:-1], final)
            return shorter._replace(pending=shorter.pending + data[-1:])
        pending, mode = decoder.getstate()
        return _Decoded(text, pending, mode)
