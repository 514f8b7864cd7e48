"""Bytes from characters."""

from __future__ import annotations

import codecs
from dataclasses import dataclass

from metatyped import InvalidItemError, Streaming
from metatyped._support.alphabet import TEXT
from metatyped._support.show import show
from metatyped.catalog._evidence import once
from metatyped.catalog._text.decode import standard_text_codec
from metatyped.catalog._text.model import TextTransducer, modelled

_HANDLERS = (
    *("strict", "ignore", "replace", "backslashreplace", "xmlcharrefreplace", "namereplace"),
    *("surrogateescape", "surrogatepass"),
)
_DEPEND_ON_CUTS = {"idna", "punycode", "utf-7"}
_STATELESS = {"utf-8", "ascii", "iso8859-1"}  # for these, `str.encode` saves making an encoder

State = int | str | None
"""What the encoder's `getstate` gave, such as its current character set. `None` at first."""


@dataclass(unsafe_hash=True, repr=False)
class Encode(TextTransducer[str, str, State, int]):
    """The transducer of `encode`. Encoders are mutable, so each step makes one from `State`."""

    codec: str
    errors: str

    @property
    def initial(self) -> State:
        return None

    def step(self, state: State, text: str, final: bool = False) -> tuple[bytes, State]:
        try:
            if self.codec in _STATELESS:
                return text.encode(self.codec, self.errors), None
            encoder = codecs.getincrementalencoder(self.codec)(self.errors)
            if state is not None:
                encoder.setstate(state)
            return encoder.encode(text, final), encoder.getstate()
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            reason = (
                f"{self.codec} cannot encode U+{ord(character):04X} ({error.reason}): use another "
                "encoding, or errors='replace'"
            )
            raise InvalidItemError(character, reason) from None

    def finish(self, state: State) -> bytes:
        data, _ = self.step(state, "", final=True)
        return data


@once
def encode(encoding: str = "utf-8", errors: str = "strict") -> Streaming[str, int]:
    r"""Give the bytes of `str.encode` on the whole input.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(encode("utf-8-sig"), ["n", "é"], into=bytes))
    [b'\xef\xbb\xbfn', b'\xc3\xa9']

    A byte order mark comes once, and a stateful codec such as ISO-2022 is reset at the end.

    Args:
        encoding: Any text codec of the standard library, but for `idna`, `punycode` and `utf-7`.
        errors: Any error handler of the standard library.

    Returns:
        Evidence for a converter from characters to bytes.

    Raises:
        LookupError: If there is no such codec.
        ValueError: For any other codec or error handler, since it could depend on cuts.
        InvalidItemError: In a run, at a character that the codec lacks, after the bytes before it.
    """
    codec = standard_text_codec(encoding)
    if codec in _DEPEND_ON_CUTS:
        raise ValueError(f"the incremental encoder of {codec} depends on where input is cut")
    if errors not in _HANDLERS:
        raise ValueError(f"errors must be one of {', '.join(_HANDLERS)}, not {show(errors)}")
    model = Encode(TEXT, "utf-8-sig", "strict")
    return modelled(Encode(TEXT, codec, errors), model=model, example="aé€\ud800")
