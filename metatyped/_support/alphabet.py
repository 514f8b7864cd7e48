"""Text is a `str` or `bytes`. An `Alphabet` converts between it and its characters or bytes.

`Alphabet[A, AnyStr]` ties the type of an item to the type of the text, which Python's own types
cannot do. So code that is generic in an alphabet goes between the two with no cast.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import AnyStr, Generic, Protocol

from metatyped._support.constant import Constant
from metatyped._support.errors import InvalidItemError, wrong_type
from metatyped._support.show import describe_type, show
from metatyped._support.variables import A, C


class Chunking(Protocol[A, C]):
    """Converts between items `A` and chunks `C`. `Alphabet` implements it, and so does `Lists`."""

    @property
    def kind(self) -> type[C]: ...

    @property
    def one(self) -> Callable[[A], C]: ...

    @property
    def items(self) -> Callable[[C], Sequence[A]]: ...

    def valid_prefix(self, items: Sequence[A], /) -> tuple[C, Sequence[A]]: ...

    def refusal(self, item: object, position: int | None = None, /) -> InvalidItemError: ...


class Lists(Constant, Generic[A]):
    """The `Chunking` for items that are not text: a chunk is a list, and no item is refused."""

    kind: type[list[A]] = list

    def one(self, item: A, /) -> list[A]:
        return [item]

    def items(self, chunk: list[A], /) -> Sequence[A]:
        return chunk

    def valid_prefix(self, items: Sequence[A], /) -> tuple[list[A], Sequence[A]]:
        return list(items), ()

    def refusal(self, item: object, position: int | None = None, /) -> InvalidItemError:
        raise AssertionError("a list takes any item")


@dataclass(frozen=True, eq=False)
class Alphabet(Constant, Generic[A, AnyStr]):
    """One kind of text and its items: `str` with characters, or `bytes` with ints."""

    kind: type[AnyStr]
    empty: AnyStr
    one: Callable[[A], AnyStr]
    """The text of one character or byte. Raises `InvalidItemError` for any other item."""
    many: Callable[[Sequence[A]], AnyStr]
    """The text of some items. Raises `TypeError` or `ValueError` if one is of the wrong type."""
    items: Callable[[AnyStr], Sequence[A]]
    """Returns the text unchanged, but typed as a sequence of characters or bytes."""
    encode: Callable[[str], AnyStr]
    """Converts a string literal, such as a line end, to this alphabet's `str` or `bytes`."""
    is_discreet: bool = False
    """Whether errors must leave out the refused item, because the input may hold secrets."""

    def refusal(self, item: object, position: int | None = None) -> InvalidItemError:
        """The error for an item that is not a character, or not a byte."""
        error = _wrong_item(self.kind, item, position)
        if self.is_discreet:
            return InvalidItemError(describe_type(item), error.reason, position)
        return error

    def discreet(self) -> Alphabet[A, AnyStr]:
        """A copy of this alphabet for input that may hold secrets: its errors show no item."""

        def one(item: A) -> AnyStr:
            if not self._is_valid(item):
                raise alphabet.refusal(item)
            return self.one(item)

        alphabet: Alphabet[A, AnyStr] = replace(self, one=one, is_discreet=True)
        return alphabet

    def valid_prefix(self, items: Sequence[A]) -> tuple[AnyStr, Sequence[A]]:
        """The text up to the first item of the wrong type, and the items from that one on.

        >>> TEXT.valid_prefix(["a", "b", "cd", "e"])
        ('ab', ['cd', 'e'])
        """
        try:
            return self.many(items), ()
        except (TypeError, ValueError):
            count = next(at for at, item in enumerate(items) if not self._is_valid(item))
            return self.many(items[:count]), items[count:]

    def _is_valid(self, item: A) -> bool:
        try:
            self.one(item)
        except InvalidItemError:
            return False
        return True


def _wrong_item(
    kind: type[str | bytes], item: object, position: int | None = None
) -> InvalidItemError:
    if kind is bytes:
        wanted, cure = "a byte, 0 to 255", "encode text first"
    else:
        wanted, cure = "one character", "decode bytes first"
    if isinstance(item, kind):
        cure = (
            "give chunks to stream_chunks; in a pipeline, the stage before must give single "
            f"items, so put flatten({kind.__name__}) after it. Lines must keep their ends for that"
        )
    return wrong_type(item, f"expected {wanted} ({cure})", position)


def _character(item: object) -> str:
    if not isinstance(item, str) or len(item) != 1:
        raise _wrong_item(str, item)
    return item


def _characters(items: Sequence[str]) -> str:
    if type(items) is str:
        return items
    if not set(map(len, items)) <= {1}:
        raise ValueError("some item is not one character")
    return "".join(items)


def _byte(item: int) -> bytes:
    try:
        return bytes((item,))
    except (TypeError, ValueError):
        raise _wrong_item(bytes, item) from None


def _bytes(items: Sequence[int]) -> bytes:
    if type(items) is bytes:
        return items
    return bytes(iter(items))  # without `iter`, an array would give its memory, not its items


def _latin_1(text: str) -> bytes:
    return text.encode("latin-1")


TEXT: Alphabet[str, str] = Alphabet(str, "", _character, _characters, items=str, encode=str)
BINARY: Alphabet[int, bytes] = Alphabet(bytes, b"", _byte, _bytes, items=bytes, encode=_latin_1)


def not_a_kind(given: object) -> TypeError:
    """The error for an argument that should have named a type of text."""
    return TypeError(f"the kind of text is the type bytes or the type str, not {show(given)}")
