"""Copying, converting and joining chunks of input.

A caller may pass any sequence as a chunk, but a converter gets a `str`, `bytes` or `list`. Which of
the three it gets is the chunk's *kind*.

A type checker cannot see that the items of a `Sequence[A]` which happens to be a `str` are strings,
or that those of `bytes` are ints. So `as_chunk` and `immutable_copy` each end in a cast.
"""

import struct
from collections.abc import Sequence
from itertools import chain, islice
from mmap import mmap
from typing import TypeAlias, cast

from metatyped._support.show import describe_type, show
from metatyped._support.variables import A

Kind: TypeAlias = type[str] | type[bytes] | type[list[object]]

IMMUTABLE = frozenset({str, bytes, tuple, range})
"""The types of chunk that a caller cannot change later, and that therefore need no copy."""


def kind_of(chunk: Sequence[object]) -> Kind:
    """`str` for a string, `bytes` for any buffer of bytes, and `list` for any other sequence."""
    if isinstance(chunk, str):
        return str
    if isinstance(chunk, bytes | bytearray | memoryview):
        return bytes
    return list


def as_chunk(kind: Kind, items: Sequence[A]) -> Sequence[A]:
    r"""Convert the items to a chunk of type `kind`, or to a list if that type cannot hold them all.

    >>> as_chunk(str, ["a", "b"]), as_chunk(bytes, (1, 2)), as_chunk(bytes, (1, 256))
    ('ab', b'\x01\x02', [1, 256])
    """
    given: Sequence[object] = items
    if type(given) is kind:
        return items
    text: str | bytes
    if kind is bytes:
        text = bytes([item for item in given if type(item) is int and 0 <= item < 256])
    elif kind is str:
        text = "".join([item for item in given if type(item) is str and len(item) == 1])
    else:
        return list(items)
    if len(text) < len(items):
        return list(items)
    return cast("Sequence[A]", text)  # mypy takes our word: these are the same items.


def is_chunk(given: object) -> bool:
    """Whether `given` has a length and can be indexed. It need not subclass `Sequence`."""
    return type(given) in IMMUTABLE or (hasattr(given, "__len__") and hasattr(given, "__getitem__"))


def not_a_chunk(given: object) -> TypeError:
    """The error for a chunk that is not a sequence."""
    # Quote only an int. Any other value may hold a secret, so the message gives just its type.
    shown = show(given) if type(given) is int else describe_type(given)
    return TypeError(f"a chunk is a sequence of items, not {shown}")


def immutable_copy(chunk: Sequence[A]) -> Sequence[A]:
    """Copy the chunk to a `str`, `bytes` or new list, unless the caller cannot change it anyway."""
    given: object = chunk
    if type(given) in IMMUTABLE:
        return chunk
    copy: Sequence[object]
    if isinstance(given, str):
        copy = "".join([given])  # a plain `str`, even if it was given as a subclass
    elif isinstance(given, bytes | bytearray | mmap):
        copy = bytes(given)
    elif isinstance(given, memoryview) and given.ndim == 1:
        copy = _view_items(given)
    elif is_chunk(given):
        copy = list(islice(chunk, len(chunk)))
    else:
        raise not_a_chunk(given)
    return cast("Sequence[A]", copy)  # mypy takes our word: these are the same items.


def _view_items(view: memoryview) -> Sequence[object]:
    """The items of a one-dimensional `memoryview`, as `bytes` or a list.

    The format of a view of a ctypes array has a byte order prefix. Python cannot iterate over such
    a view, so its bytes are copied or unpacked with `struct`.
    """
    names_its_order = view.format.startswith(("<", ">", "=", "!"))
    if view.format == "B" or (names_its_order and view.itemsize == 1):
        return bytes(view)
    if names_its_order:
        return [item for (item,) in struct.iter_unpack(view.format, bytes(view))]
    return list(view)


def concatenated(chunks: Sequence[Sequence[A]]) -> Sequence[A]:
    """Concatenate chunks. The result has the type of the last non-empty chunk, or of the first."""
    full = [chunk for chunk in chunks if chunk]
    if not full:
        return chunks[0]
    if len(full) == 1:
        return full[0]
    return as_chunk(kind_of(full[-1]), list(chain.from_iterable(full)))
