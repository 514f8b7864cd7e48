"""The three kinds of chunk that a block member or a reader can get: `str`, `bytes` and `list`."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice
from mmap import mmap
from typing import TypeAlias, cast

from metatyped._support.errors import InvalidItemError
from metatyped._support.show import show
from metatyped._support.variables import A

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


def _text(kind: Kind, items: Sequence[object]) -> Sequence[A] | None:
    with suppress(TypeError, ValueError):
        if kind is bytes:
            return same_items(bytes(iter(same_items(items))))
        letters: Sequence[str] = same_items(items)
        if set(map(len, letters)) <= {1}:
            return same_items("".join(letters))
    return None


def spelled(kind: Kind, items: Sequence[A]) -> tuple[Sequence[A], Sequence[A]]:
    """As many of the first items as make a `str`, or `bytes`; and the others."""
    text: Sequence[A] | None = _text(kind, items)
    if text is not None:
        return text, ()
    good = next(n for n, item in enumerate(items) if not _text(kind, [item]))
    return spelled(kind, items[:good])[0], items[good:]


def not_a_letter(kind: Kind, item: object, position: int | None = None) -> InvalidItemError:
    wanted, cure = "one character", "decode bytes first"
    if kind is bytes:
        wanted, cure = "a byte, 0 to 255", "encode text first"
    if isinstance(item, kind):
        cure = (
            "give chunks to stream_chunks; in a pipeline, the stage before must give single items"
        )
    return InvalidItemError(item, f"expected {wanted} ({cure})", position)


def settled(chunk: Sequence[A]) -> Sequence[A]:
    """The items in a chunk that is quick to slice, and that its owner can no longer change."""
    given: object = chunk
    if type(given) in SETTLED:
        return chunk
    if isinstance(given, str):
        return same_items("".join([given]))  # of exactly that type
    if isinstance(given, bytes | bytearray | mmap) or (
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
