"""Specifications for the contracts. None has a base class."""

from fractions import Fraction

Bits = tuple[int, int]


class Sextets:
    initial = (0, 0)

    def consume(self, state: Bits, byte: int) -> Bits:
        return state[0] << 8 | byte, state[1] + 8

    def produce(self, state: Bits) -> tuple[int, Bits] | None:
        bits, count = state
        return None if count < 6 else (bits >> count - 6, (bits % (1 << count - 6), count - 6))

    def flush(self, state: Bits) -> tuple[int, Bits] | None:
        return (state[0] << 6 - state[1], (0, 0)) if state[1] else None

    def flush_block(self, state: Bits) -> tuple[list[int], Bits]:
        return [state[0] << 6 - state[1]] if state[1] else [], (0, 0)


class Buffer:
    initial = ""

    def consume(self, text: str, letter: str) -> str:
        return text + letter


class Cautious:
    def produce(self, text: str) -> tuple[bytes, str] | None:
        return (text[0].encode(), text[1:]) if text[1:] else None


class Eager:
    def produce(self, text: str) -> tuple[bytes, str] | None:
        return (text[0].encode(), text[1:]) if text else None


class Fractions:
    initial = Fraction(0)
    straight = 0

    def prepend(self, digit: int, value: Fraction) -> Fraction:
        return (digit + value) / 10

    def produce(self, value: Fraction) -> tuple[int, Fraction] | None:
        return divmod(value * 2, 1) if value else None

    def piece(self, digit: int, edge: int) -> tuple[int, int]:
        return divmod(digit * 2 + edge, 10)

    def is_flat(self, digit: int) -> bool:
        return digit == 0


class Endless:
    """An infinite coalgebra, a left algebra, and pieces that cannot tell a flat item."""

    initial = Fraction(0)
    straight = 0

    def consume(self, value: Fraction, digit: int) -> Fraction:
        return (digit + value) / 10

    def produce(self, value: Fraction) -> tuple[int, Fraction]:
        return divmod(value * 2, 1)

    def piece(self, digit: int, edge: int) -> tuple[int, int]:
        return divmod(digit * 2 + edge, 10)


class WordPieces:
    straight = ""

    def piece(self, word: str, edge: str) -> tuple[str, str]:
        return word, edge

    def is_flat(self, word: str) -> bool:
        return not word


def proper(value: Fraction) -> bool:
    return 0 <= value < 1


def counted(state: Bits) -> bool:
    return state[1] >= 0


def same_text(one: str, other: str) -> bool:
    return one == other
