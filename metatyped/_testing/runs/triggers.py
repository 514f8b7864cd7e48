"""Triggers: short pieces of input that a parser may treat specially, and that an example may lack.

They come from two sources, as in a fuzzer's dictionary: a list of tokens that many formats share,
and the constants in the converter's own code.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from metatyped._testing.runs.literals import CodeConstant
from metatyped._testing.runs.samples import sample_of

_COMMON_TEXT = (
    *("\ufeff", "é", "梨", "😀", "e\u0301", "\x85"),  # a BOM, and characters of several bytes
    *("\r\n", "\n\n", "\r\n\r\n", "\r\n ", "\\\n", "=\r\n"),  # line ends and continued lines
    *("\\\\", '\\"', "\\n", "\\x41", "\\101", "\\u00e9", "\\ud83d\\ude00"),  # backslash escapes
    *("%20", "%C3%A9", "=C3=A9", "&amp;", "&#233;", "&#xe9;", "\x1b[1;31m"),  # other escapes
    *("0", "-1", "+1", "1.5", "1e-3", "2E+5", "0x1f"),  # numbers
    *("true", "false", "null", "NaN"),
    *('""', '"a b"', "'", "'a b'", '"""', "```"),  # quotes
    *("=", "==", "QQ==", "QUI="),  # base64 padding
    *("[]", "{}", "<a>", "</a>", "${a}"),  # brackets
    *("#", "//", "/*a*/", "<!--a-->", "--", ";a=b", ",", ":"),  # comments and separators
)
_COMMON_BYTES = (
    *(b"\xff\xfe", b"\xfe\xff", b"\x3d\xd8\x00\xde"),  # UTF-16: both BOMs, and a surrogate pair
    *(b"\x00", b"\x01", b"\x7f", b"\x80", b"\xff", b"\x00\x00", b"\xff\xff"),  # extreme values
)
# The most triggers to take from the converter's code. The first ones found are kept, since they are
# nearest to the converter.
_MOST_FROM_CODE = 120
_LONGEST_LITERAL = 40  # a longer string constant is seldom a token
_LARGEST_NUMBER = 65_536  # a larger number may be read as a size to allocate
_SAMPLES_OF_A_PATTERN = 8
_PROSE = re.compile(r"[A-Za-z]+ [A-Za-z]+ [A-Za-z]+")  # three words in a row: an error message
_PATTERN_SYNTAX = re.compile(r"\\.|\[.+\]|.[|*+?{]")


def common_triggers(example: Sequence[object]) -> list[Sequence[object]]:
    """The common tokens, in the example's type. There are none unless it is `str` or `bytes`."""
    if isinstance(example, str):
        return list(_COMMON_TEXT)
    if isinstance(example, bytes):
        return [*(text.encode() for text in _COMMON_TEXT), *_COMMON_BYTES]
    return []


def code_triggers(
    constants: Sequence[CodeConstant], example: Sequence[object], random: Random
) -> list[Sequence[object]]:
    r"""Triggers in the example's type, made from the constants of a converter.

    >>> code_triggers(["<!", 255], b"an example", Random(0))
    [b'<!', b'<', b'!', b'255', b'\xff']
    """
    if not isinstance(example, str | bytes):
        item_types = {type(item) for item in example}
        items = [constant for constant in constants if type(constant) in item_types]
        return [[item] for item in items[:_MOST_FROM_CODE]]
    found: dict[str | bytes, None] = {}  # a set that keeps its order
    for constant in constants:
        found |= dict.fromkeys(_in_type_of(example, text) for text in _texts(constant, random))
        if len(found) > _MOST_FROM_CODE:
            break
    return list(islice(filter(None, found), _MOST_FROM_CODE))


def _texts(constant: CodeConstant, random: Random) -> Iterator[str | bytes]:
    """What a constant may stand for in the input."""
    if isinstance(constant, re.Pattern):
        # `pattern` is `None` in a regex that this package compiled from a parse tree.
        if constant.pattern:
            yield from _samples(constant.pattern, random, verbose=bool(constant.flags & re.VERBOSE))
    elif isinstance(constant, int):
        if abs(constant) <= _LARGEST_NUMBER:
            yield str(constant)
        if 0 <= constant <= 255:
            yield bytes([constant])
    elif not _PROSE.search(_decoded(constant)):
        text = _decoded(constant)
        if len(constant) <= _LONGEST_LITERAL:
            yield constant
            # Also yield each character that is not a letter or digit, since the constant may be a
            # set of delimiters, as in `if letter in "+-"`.
            yield from (constant[at : at + 1] for at in range(len(text)) if not text[at].isalnum())
        # The constant may be a regex, for a call such as `re.match`.
        if _PATTERN_SYNTAX.search(text):
            yield from _samples(constant, random, verbose=False)


def _samples(pattern: str | bytes, random: Random, *, verbose: bool) -> Iterator[str | bytes]:
    for _ in range(_SAMPLES_OF_A_PATTERN):
        sample = sample_of(_decoded(pattern), random, verbose=verbose)
        yield sample if isinstance(pattern, str) else sample.encode("latin-1", "ignore")


def _decoded(text: str | bytes) -> str:
    return text if isinstance(text, str) else text.decode("latin-1")


def _in_type_of(example: str | bytes, text: str | bytes) -> str | bytes:
    if isinstance(example, str):
        return _decoded(text)
    return text if isinstance(text, bytes) else text.encode(errors="surrogatepass")
