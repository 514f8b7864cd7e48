"""The argument `items=` of a proof: which items it covers."""

from __future__ import annotations

import string
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from metatyped._prover.containers import SymbolicText, TextType
from metatyped._prover.shapes import INT, CharacterShape, Shape
from metatyped._prover.symbolic import type_of
from metatyped._prover.terms import among
from metatyped._support.chunks import Kind
from metatyped._support.show import show
from metatyped._support.variables import A

# For testing block members: ASCII, a character of each longer length in UTF-8, and a surrogate.
_SAMPLE_CHARACTERS = string.printable + "\0é€😀\ud800"
_BYTES = range(256)


class ItemDomain(Protocol[A]):
    """A set of items."""

    @property
    def shape(self) -> Shape: ...

    @property
    def kind(self) -> Kind:
        """The kind of chunk that a `consume_block` gets if it is only tested."""

    @property
    def text_type(self) -> TextType | None:
        """`str` or `bytes`, if a chunk of that type can hold any of these items."""

    @property
    def samples(self) -> Collection[A]:
        """Items on which to test the members that are not proved."""

    @property
    def scope(self) -> str:
        """A description of these items, for the `repr` of evidence."""

    @property
    def members(self) -> str:
        """A description of these items, for the error that rejects any other item."""

    def has(self, item: A, /) -> bool:
        """Whether a real or symbolic item is in the set, and of exactly the right type."""

    def chunk_of(self, item: A, /) -> Sequence[A]:
        """The `text_type` that holds only this item."""

    def outside(self, chunk: Sequence[A], /) -> Sequence[A]:
        """The items of a real chunk that are not in the set. It is quick for `text_type`."""

    @property
    def has_all_text(self) -> bool:
        """Whether every item of every chunk of `text_type` is in the set."""


@dataclass(frozen=True)
class IntDomain:
    """The ints of a range."""

    samples: range
    shape: Shape = INT
    kind: Kind = list

    def __post_init__(self) -> None:
        given: object = self.samples
        if not isinstance(given, range):
            raise TypeError(f"for a proof, items is the whole domain, a range, not {show(given)}")
        if not self.samples:
            raise ValueError("items is an empty range: give all the items that may be consumed")

    @property
    def scope(self) -> str:
        return f"items in {show(self.samples)}"

    @property
    def members(self) -> str:
        return f"ints in {show(self.samples)}"

    @cached_property
    def text_type(self) -> type[bytes] | None:
        return bytes if all(end in _BYTES for end in (self.samples[0], self.samples[-1])) else None

    @property
    def has_all_text(self) -> bool:
        return self.text_type is bytes and len(self.samples) == len(_BYTES)

    @cached_property
    def _bytes(self) -> bytes:
        return bytes(byte for byte in _BYTES if byte in self.samples)

    def chunk_of(self, item: int, /) -> bytes:
        return bytes([item])

    def outside(self, chunk: Sequence[int], /) -> Sequence[int]:
        if type(chunk) is bytes:
            return chunk.translate(None, delete=self._bytes)
        return [item for item in chunk if not self.has(item)]

    def has(self, item: int, /) -> bool:
        if type(item) is int:
            return item in self.samples
        low, high = sorted([self.samples[0], self.samples[-1]])
        if type_of(item) not in (int, bool) or not low <= item <= high:
            return False
        return abs(self.samples.step) == 1 or (item - low) % self.samples.step == 0


@dataclass(frozen=True)
class CharacterDomain:
    """The characters of a string, or all characters if `allowed` is `None`."""

    allowed: str | None
    shape: Shape = CharacterShape()  # noqa: RUF009 (it is frozen)
    kind: Kind = str
    text_type: TextType = str

    def __post_init__(self) -> None:
        if self.allowed == "":
            raise ValueError(
                "items is an empty string: give the allowed characters, or str for any"
            )

    @property
    def samples(self) -> str:
        return _SAMPLE_CHARACTERS if self.allowed is None else self.allowed

    @property
    def scope(self) -> str:
        return "all characters" if self.allowed is None else self.members

    @property
    def members(self) -> str:
        return (
            "single characters" if self.allowed is None else f"characters in {show(self.allowed)}"
        )

    @property
    def has_all_text(self) -> bool:
        return self.allowed is None

    @cached_property
    def _deletions(self) -> dict[int, None]:
        """A table for `str.translate` that deletes the allowed characters."""
        return dict.fromkeys(map(ord, self.allowed or ""))

    def chunk_of(self, item: str, /) -> str:
        return item

    def outside(self, chunk: Sequence[str], /) -> Sequence[str]:
        if type(chunk) is not str:
            return [item for item in chunk if not self.has(item)]
        return "" if self.allowed is None else chunk.translate(self._deletions)

    def has(self, item: str, /) -> bool:
        given: object = item
        # A symbolic item always has `CharacterShape`, so its length needs no check.
        if isinstance(given, SymbolicText):
            if self.allowed is None:
                return True
            code = given._items_.term_at(0)
            return given._path_.test(among(code, map(ord, self.allowed)))
        is_character = type(item) is str and len(item) == 1
        return is_character and (self.allowed is None or item in self.allowed)


def item_domain(items: range | str | type[str]) -> IntDomain | CharacterDomain:
    """The domain that the argument of `prove_streaming` stands for."""
    if isinstance(items, range):
        return IntDomain(items)
    if items is str:
        return CharacterDomain(None)
    if type(items) is str:
        return CharacterDomain(items)
    raise TypeError(
        "for a proof, items is the whole domain: a range, a string of the allowed characters, "
        f"or the type str for any character, not {show(items)}"
    )
