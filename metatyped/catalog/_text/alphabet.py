"""`str` and `bytes` alike: how items make text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic

from metatyped._chunks import not_a_letter
from metatyped._variables import A


@dataclass(frozen=True)
class Alphabet(Generic[A, AnyStr]):
    """Characters make a `str`, and ints make `bytes`."""

    one: Callable[[A], AnyStr]
    many: Callable[[Sequence[A]], AnyStr]
    items: Callable[[AnyStr], Sequence[A]]
    encode: Callable[[str], AnyStr]


def _character(item: object) -> str:
    if not isinstance(item, str) or len(item) != 1:
        raise not_a_letter(str, item)
    return item


def _characters(items: Sequence[str]) -> str:
    return items if type(items) is str else "".join(map(_character, items))


def _byte(item: int) -> bytes:
    try:
        return bytes((item,))
    except (TypeError, ValueError):
        raise not_a_letter(bytes, item) from None


def _bytes(items: Sequence[int]) -> bytes:
    # `bytes` would take the raw memory of a wider array for its items.
    return items if type(items) is bytes else bytes(iter(items))


TEXT: Alphabet[str, str] = Alphabet(_character, _characters, str, str)
BINARY: Alphabet[int, bytes] = Alphabet(_byte, _bytes, bytes, lambda text: text.encode("latin-1"))
