"""Making one token of an example very long, and raising a length field before it to match.

No format is known here. Any number that is small enough may be a length, so most of these stretches
make malformed input, and the caller keeps those that the converter accepts.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, product
from operator import concat
from typing import Generic, Literal, NamedTuple

from metatyped._support.variables import A
from metatyped._testing.runs.edits import Edit, has_items_of, interleaved
from metatyped._testing.runs.growth import LETTERS, token_class, tokens_of

_SEARCHED = 400  # items at the start of an example, in which tokens and fields are looked for
_WIDTHS = 8, 4, 3, 2  # of a binary length, in bytes
_BYTE_ORDERS: tuple[Literal["big", "little"], ...] = "big", "little"


class _Field(NamedTuple):
    """A number in the example, from `start` to `stop`, and the way to write another like it."""

    start: int
    stop: int
    value: int
    write: Callable[[int], bytes]


@dataclass(frozen=True)
class Stretch(Generic[A]):
    """A way to lengthen the example: repeat the item at `position`, and add as much to `field`."""

    example: Sequence[A]
    position: int
    field: _Field | None = None

    def by(self, extra: int) -> tuple[Sequence[A], int]:
        """The input with `extra` more items, and the position after the repeated ones."""
        head = self.example[: self.position]
        if self.field is not None:
            start, stop, value, write = self.field
            number = write(value + extra)
            edited = Edit(start, stop, number.decode() if isinstance(head, str) else number)
            with_number = edited.applied_to(head)
            assert has_items_of(with_number, head)  # only `str` and `bytes` have fields
            head = with_number
        repeated = self.example[self.position : self.position + 1]
        while len(repeated) < extra:
            repeated = concat(repeated, repeated)
        head = concat(head, repeated[:extra])
        return concat(head, self.example[self.position :]), len(head)


def stretches_of(example: Sequence[A]) -> Iterator[Stretch[A]]:
    r"""Ways to lengthen the example, the likeliest first. Every other one raises a length field.

    >>> [stretch.by(9)[0] for stretch in stretches_of("2:hi,")][:2]
    ['2:hiiiiiiiiii,', '11::::::::::hi,']
    """
    head = example[:_SEARCHED]
    token_ends = [end - 1 for end in accumulate(map(len, tokens_of(head)))]
    word_ends = [end for end in token_ends if token_class(example[end]) == LETTERS]
    plain = (Stretch(example, end) for end in dict.fromkeys([*word_ends, *token_ends]))
    fitted = interleaved(
        [Stretch(example, position, field) for position in _in_payload(field, word_ends)]
        for field in sorted(_numbers(head), key=lambda field: field.start)
        if 0 < field.value <= len(example) - field.start and field.stop < len(example)
    )
    return interleaved([plain, fitted])


def _in_payload(field: _Field, word_ends: Sequence[int]) -> list[int]:
    """Guesses at a position in the payload whose length is `field`."""
    pointed_at = max(field.stop, field.start + field.value - 1)
    later_words = [end for end in word_ends if end >= field.stop]
    return list(dict.fromkeys([pointed_at, *later_words[:1], *later_words[-1:]]))


def _numbers(head: Sequence[object]) -> Iterator[_Field]:
    """Each way to read some items as a number: decimal, hexadecimal, binary or a varint."""
    if isinstance(head, str | bytes):
        text = head if isinstance(head, str) else head.decode("latin-1")
        for pattern, base, code in ("[0-9]+", 10, "d"), ("[0-9a-fA-F]+", 16, "x"):
            for digits in re.finditer(pattern, text):
                write = partial(_in_digits, f"0{len(digits[0])}{code}")
                yield _Field(digits.start(), digits.end(), int(digits[0], base), write)
    if isinstance(head, bytes):
        for start, byte in enumerate(head):
            for width, order in product(_WIDTHS, _BYTE_ORDERS):
                value = int.from_bytes(head[start : start + width], order)
                write = partial(int.to_bytes, length=width, byteorder=order)
                yield _Field(start, start + width, value, write)
            if byte < 128:
                yield _Field(start, start + 1, byte, _varint)


def _in_digits(spec: str, number: int) -> bytes:
    return format(number, spec).encode()


def _varint(number: int) -> bytes:
    """Seven bits in each byte, the lowest first, as in Protocol Buffers and MQTT."""
    *more, last = (number >> shift & 127 for shift in range(0, number.bit_length(), 7))
    return bytes([*(128 + bits for bits in more), last])
