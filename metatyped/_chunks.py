"""The three kinds of chunk that a block member or a reader can get: `str`, `bytes` and `list`."""

from collections.abc import Sequence
from itertools import chain, islice
from mmap import mmap
from typing import TypeAlias, cast

from metatyped._show import show
from metatyped._variables import A

Kind: TypeAlias = type[str] | type[bytes] | type[list[object]]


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


def settled(chunk: Sequence[A]) -> Sequence[A]:
    """The items in a chunk that is quick to slice, and that its owner can no longer change."""
    given: object = chunk
    if type(given) in (str, bytes, tuple, range):
        return chunk
    if isinstance(given, bytearray | mmap) or (
        isinstance(given, memoryview) and (given.format, given.ndim) == ("B", 1)
    ):
        return same_items(bytes(given))
    if not (hasattr(given, "__len__") and hasattr(given, "__getitem__")):
        raise TypeError(f"a chunk is a sequence of items, not {show(given)}")
    return list(islice(chunk, len(chunk)))


def concatenated(chunks: Sequence[Sequence[A]]) -> Sequence[A]:
    """As one chunk, of the kind of the last one."""
    if not (full := [chunk for chunk in chunks if chunk])[1:]:
        return full[0] if full else chunks[-1]
    return packed(kind_of(full[-1]), list(chain.from_iterable(full)))
