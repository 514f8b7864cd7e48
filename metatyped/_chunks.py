"""The three kinds of chunk that a block member or a reader can get: `str`, `bytes` and `list`."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, islice, takewhile
from mmap import mmap
from operator import index
from typing import SupportsIndex, TypeAlias, cast

from metatyped._errors import InvalidItemError
from metatyped._show import show
from metatyped._variables import A

Kind: TypeAlias = type[str] | type[bytes] | type[list[object]]
SETTLED = frozenset({str, bytes, tuple, range})


def same_items(items: Sequence[object]) -> Sequence[A]:
    # Trusted: a checker cannot see that A is `int` in a range or bytes, and `str` in a string.
    return cast("Sequence[A]", items)


def kind_of(chunk: Sequence[object]) -> Kind:
    if isinstance(chunk, str):
        return str
    return bytes if isinstance(chunk, bytes | bytearray | memoryview) else list


def packed(kind: Kind, items: Sequence[A]) -> Sequence[A]:
    """The very same items in a chunk of this kind, or in a list if it cannot hold them.

    >>> packed(str, ["a", "b"]), packed(bytes, (1, 2)), packed(bytes, (1, 256))
    ('ab', b'\\x01\\x02', [1, 256])
    """
    given: Sequence[object] = items
    if type(given) is kind:
        return items
    chunk: Sequence[object] = ()
    if kind is bytes:
        chunk = bytes([item for item in given if type(item) is int and 0 <= item < 256])
    elif kind is str:
        chunk = "".join([item for item in given if type(item) is str and len(item) == 1])
    return same_items(chunk) if kind is not list and len(chunk) == len(items) else list(items)


def _is_letter(kind: Kind, item: object) -> bool:
    if kind is str:
        return isinstance(item, str) and len(item) == 1
    return isinstance(item, SupportsIndex) and 0 <= index(item) < 256


def spelled(kind: Kind, items: Sequence[A]) -> tuple[Sequence[A], Sequence[A]]:
    """As many of the first items as make a `str`, or `bytes`; and the others."""
    if kind_of(text := packed(kind, items)) is kind:
        return text, ()
    good = list(takewhile(partial(_is_letter, kind), items))
    exact: Callable[..., object] = str if kind is str else index
    return same_items(packed(kind, list(map(exact, good)))), items[len(good) :]


def not_a_letter(kind: Kind, item: object, position: int | None = None) -> InvalidItemError:
    wanted = "one character (decode bytes" if kind is str else "a byte, 0 to 255 (encode text"
    reason = f"expected {wanted} first; give chunks to stream_chunks)"
    return InvalidItemError(item, reason, position)


def settled(chunk: Sequence[A]) -> Sequence[A]:
    """The items in a chunk that is quick to slice, and that its owner can no longer change."""
    given: object = chunk
    if type(given) in SETTLED:
        return chunk
    if isinstance(given, bytearray | mmap) or (
        isinstance(given, memoryview) and (given.format, given.ndim) == ("B", 1)
    ):
        return same_items(bytes(given))
    if not (hasattr(given, "__len__") and hasattr(given, "__getitem__")):
        raise TypeError(f"a chunk is a sequence of items, not {show(given)}")
    return list(islice(chunk, len(chunk)))


def concatenated(chunks: Sequence[Sequence[A]]) -> Sequence[A]:
    """As one chunk, of the kind of the last that has items, or else of the first."""
    if not (full := [chunk for chunk in chunks if chunk])[1:]:
        return full[0] if full else chunks[0]
    return packed(kind_of(full[-1]), list(chain.from_iterable(full)))
