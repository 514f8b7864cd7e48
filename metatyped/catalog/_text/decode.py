"""Characters from bytes, by the incremental decoders of the standard library."""

import codecs
import sys
from typing import TypeAlias

from metatyped import InvalidItemError, Streaming
from metatyped._specs.converters import End
from metatyped.catalog._evidence import once
from metatyped.catalog._text.alphabet import BINARY, Alphabet
from metatyped.catalog._text.scanner import Scanner, modelled

_HANDLERS = "strict", "ignore", "replace", "backslashreplace", "surrogateescape", "surrogatepass"
_DEPEND_ON_CUTS = {"idna", "punycode", "unicode-escape"}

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
"""The codec, the bytes not yet decoded, the decoder's other state, and the bytes read in all."""


class Decode(Scanner[int, bytes, Held, str]):
    def __init__(self, alphabet: Alphabet[int, bytes], codec: str, errors: str) -> None:
        super().__init__(alphabet, (codec, b"", None, 0))
        self.name, self.errors = codec, errors

    def step(self, held: Held, data: bytes, final: bool = False) -> tuple[str, Held | End]:
        codec, pending, mode, read = held
        read, data = read + len(data), pending + data
        if codec in _MARKS:
            marks = _MARKS[codec]
            if not final and any(len(data) < len(mark) and mark.startswith(data) for mark in marks):
                return "", (codec, data, None, read)
            found = next(filter(data.startswith, marks))
            codec, data = marks[found], data.removeprefix(found)
        try:
            if codec == "utf-8":  # this saves making a decoder, which costs more than a short chunk
                text, used = codecs.utf_8_decode(data, self.errors, final)
                return text, (codec, data[used:], None, read)
            text, pending, mode = self._decoded(codec, mode, data, final)
        except UnicodeDecodeError as error:
            at, reason = error.start, f"not {self.name}: {error.reason}"
            refusal = InvalidItemError(data[at], reason, read - len(data) + at)
            return self.step((codec, b"", mode, 0), data[:at], final=True)[0], End(refusal)
        return text, (codec, pending, mode, read)

    def close(self, held: Held) -> tuple[str, End]:
        text, rest = self.step(held, b"", final=True)
        while not isinstance(rest, End) and rest[1]:  # a CJK decoder stops at its first error
            more, rest = self.step(rest, b"", final=True)
            text += more
        return text, rest if isinstance(rest, End) else End()

    def _decoded(
        self, codec: str, mode: int | None, data: bytes, final: bool
    ) -> tuple[str, bytes, int]:
        decoder = codecs.getincrementaldecoder(codec)(self.errors)
        if mode is not None:
            decoder.setstate((b"", mode))
        try:
            return decoder.decode(data, final), *decoder.getstate()
        except UnicodeError as error:
            # An ISO 2022 decoder has room for 8 bytes of an open escape, which can have 16.
            if "pending buffer overflow" not in str(error):
                raise
        text, pending, mode = self._decoded(codec, mode, data[:-1], final)
        return text, pending + data[-1:], mode


@once
def decode(encoding: str = "utf-8", errors: str = "strict") -> Streaming[int, str]:
    r"""Evidence for giving the characters of `bytes.decode` on the whole input.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(decode(), [b"n\xc3", b"\xa9"]))
    [['n'], ['é']]

    A bad byte raises `InvalidItemError` with its position, after the characters before it. A codec
    or an error handler that could depend on cuts is refused with a `ValueError`.
    """
    codec = codecs.lookup(encoding)
    if codec.name in _DEPEND_ON_CUTS:
        raise ValueError(f"the incremental decoder of {codec.name} depends on where input is cut")
    try:
        b"\0".decode(encoding, "replace")
    except (LookupError, UnicodeError):
        raise ValueError(f"the codec {codec.name} does not give text") from None
    if not str(getattr(codec.incrementaldecoder, "__module__", "")).startswith("encodings."):
        raise ValueError(f"the codec {codec.name} is not a standard one, and may depend on cuts")
    if errors not in _HANDLERS:
        raise ValueError(f"errors must be one of {', '.join(_HANDLERS)}, not {errors!r}")
    example = "\xef\xbb\xbfa\xe2\x82\xac\xc3a"
    return modelled(Decode(BINARY, codec.name, errors), example, "utf-8-sig", "strict")
