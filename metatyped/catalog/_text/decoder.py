"""A transducer over the incremental decoders of the standard library."""

import codecs
import sys
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from metatyped import InvalidItemError
from metatyped._core.specs.transducer import End
from metatyped.catalog._text.model import TextTransducer
from metatyped.catalog._text.signatures import LONGEST_SIGNATURE, likely_cause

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
"""For each encoding with a byte order mark, the codec that each mark selects. `b""` is no mark.

Marks are handled here because the incremental decoders go wrong if the mark is missing.
"""

State: TypeAlias = tuple[str, bytes, int | None, int, bytes]
"""`(codec, pending, mode, read, head)`.

That is: the codec, once a byte order mark has chosen it; the bytes not yet decoded; the rest of the
decoder's state; how many bytes have been read; and the first few of them, for an error's message.
It is a plain tuple, always unpacked by these names, because one is made for each chunk.
"""


class _Decoded(NamedTuple):
    text: str
    pending: bytes
    mode: int


@dataclass(unsafe_hash=True, repr=False)
class Decode(TextTransducer[int, bytes, State, str]):
    """The transducer of `decode`. Decoders are mutable, so each step makes one from `State`."""

    codec: str
    errors: str

    @property
    def initial(self) -> State:
        return self.codec, b"", None, 0, b""

    def step(
        self, state: State, data: bytes, final: bool = False
    ) -> tuple[str, State] | End[int, str]:
        codec, pending, mode, read, head = state
        if read < LONGEST_SIGNATURE:
            head += data[: LONGEST_SIGNATURE - read]
        read += len(data)
        data = pending + data
        if codec in _MARKS:
            marks = _MARKS[codec]
            if not final and any(len(data) < len(mark) and mark.startswith(data) for mark in marks):
                return "", (codec, data, None, read, head)
            mark = next(filter(data.startswith, marks))
            codec = marks[mark]
            data = data.removeprefix(mark)
        try:
            if codec == "utf-8":  # this saves making a decoder, which costs more than a short chunk
                text, used = codecs.utf_8_decode(data, self.errors, final)
                return text, (codec, data[used:], None, read, head)
            text, pending, mode = self._decode(codec, mode, data, final)
        except UnicodeDecodeError as error:
            byte = data[error.start]
            position = read - len(data) + error.start
            # Ignore the bytes after the bad byte: whether they have arrived depends on chunking.
            cause = likely_cause(codec, head[: position + 1])
            if final and error.end == len(data):
                cause = f"The input may be cut short inside a character. {cause}"
            reason = f"not {self.codec}: {error.reason} (byte {byte:#04x}). {cause}"
            good = self._decode(codec, mode, data[: error.start], final=True)
            return End(good.text, error=InvalidItemError(byte, reason, position))
        return text, (codec, pending, mode, read, head)

    def finish(self, state: State) -> str | End[int, str]:
        text = ""
        while True:  # a CJK decoder stops at its first error, and leaves the rest pending
            result = self.step(state, b"", final=True)
            if isinstance(result, End):
                return End(text + "".join(result.outputs), error=result.error)
            more, state = result
            text += more
            _, pending, _, _, _ = state
            if not pending:
                return text

    def _decode(self, codec: str, mode: int | None, data: bytes, final: bool) -> _Decoded:
        decoder = codecs.getincrementaldecoder(codec)(self.errors)
        if mode is not None:
            decoder.setstate((b"", mode))
        try:
            text = decoder.decode(data, final)
        except UnicodeError as error:
            # An ISO 2022 decoder can buffer 8 bytes of an unfinished escape sequence, but one can
            # have 16. So decode one byte less, and keep that byte pending here.
            if "pending buffer overflow" not in str(error):
                raise
            shorter = self._decode(codec, mode, data[:-1], final)
            return shorter._replace(pending=shorter.pending + data[-1:])
        pending, mode = decoder.getstate()
        return _Decoded(text, pending, mode)
