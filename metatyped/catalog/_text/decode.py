"""`decode`: it accepts only codecs whose result cannot depend on where the chunks end."""

from __future__ import annotations

import codecs

from metatyped import Streaming
from metatyped._support.alphabet import BINARY
from metatyped._support.limits import LIMIT
from metatyped.catalog._evidence import once
from metatyped.catalog._text.decoder import Decode
from metatyped.catalog._text.model import modelled
from metatyped.catalog._text.utf7 import Utf7

_HANDLERS = "strict", "ignore", "replace", "backslashreplace", "surrogateescape", "surrogatepass"
_DEPEND_ON_CUTS = {"idna", "punycode", "unicode-escape"}


def standard_text_codec(encoding: str) -> str:
    """The canonical name of a codec. Raises unless it is a text codec of the standard library."""
    codec = codecs.lookup(encoding)
    if not str(getattr(codec.incrementaldecoder, "__module__", "")).startswith("encodings."):
        raise ValueError(f"the codec {codec.name} is not a standard one, and may depend on cuts")
    try:
        "".encode(encoding)
    except (LookupError, UnicodeError):
        raise ValueError(f"the codec {codec.name} does not give text") from None
    return codec.name


@once
def decode(encoding: str = "utf-8", errors: str = "strict") -> Streaming[int, str]:
    r"""Give the characters of `bytes.decode` on the whole input.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(decode(), [b"n\xc3", b"\xa9"]))
    [['n'], ['é']]

    Args:
        encoding: Any text codec of the standard library, but for `idna`, `punycode` and
            `unicode-escape`. `utf-8` keeps a byte order mark, as the first character. Use
            `utf-8-sig` to drop the one that Notepad and spreadsheets write.
        errors: One of `strict`, `ignore`, `replace`, `backslashreplace`, `surrogateescape` and
            `surrogatepass`.

    Returns:
        Evidence for a converter from bytes to characters.

    Raises:
        LookupError: If there is no such codec.
        ValueError: For any other codec or error handler, since it could depend on cuts.
        InvalidItemError: In a run, at a bad byte, after the characters before it. The message
            has the likely cause, such as UTF-16, cp1252 or compressed data.
        LimitError: In a run of `utf-7`, which buffers a whole base64 run, at one of over 64 Mi
            bytes.
    """
    codec = standard_text_codec(encoding)
    if codec in _DEPEND_ON_CUTS:
        raise ValueError(f"the incremental decoder of {codec} depends on where input is cut")
    if errors not in _HANDLERS:
        raise ValueError(f"errors must be one of {', '.join(_HANDLERS)}, not {errors!r}")
    if codec == "utf-7":
        small = Utf7(BINARY, "strict", limit=5)
        return modelled(Utf7(BINARY, errors, LIMIT), model=small, example="a+AGE-+-b+AGEAYg")
    example = "\xef\xbb\xbfa\xe2\x82\xac\xc3a"
    model = Decode(BINARY, "utf-8-sig", "strict")
    return modelled(Decode(BINARY, codec, errors), model=model, example=example)
