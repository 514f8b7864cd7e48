"""`str` and `bytes` alike: how items make text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic

from metatyped._support.chunks import not_a_letter
from metatyped._support.variables import A


@dataclass(frozen=True)
class Alphabet(Generic[A, AnyStr]):
    """Characters make a `str`, and ints make `bytes`."""

    one: Callable[[A], AnyStr]
    many: Callable[[Sequence[A]], AnyStr]
    """It need not validate: `consume_block` gets only a `str`, or only `bytes`."""
    items: Callable[[AnyStr], Sequence[A]]
    encode: Callable[[str], AnyStr]


def _character(item: object) -> str:
    if not isinstance(item, str) or len(item) != 1:
        raise not_a_letter(str, item)
    return item


def _byte(item: int) -> bytes:
    try:
        return bytes((item,))
    except (TypeError, ValueError):
        raise not_a_letter(bytes, item) from None


TEXT: Alphabet[str, str] = Alphabet(_character, "".join, str, str)
BINARY: Alphabet[int, bytes] = Alphabet(_byte, bytes, bytes, lambda text: text.encode("latin-1"))
