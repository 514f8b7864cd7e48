"""The optional members, inherited or asserted."""

from collections.abc import Sequence

from specs import Bits, Fractions, Sextets

import metatyped as m


class Fast(Sextets, m.SupportsConsumeBlock[Bits, int], m.SupportsFinished[Bits]):
    def consume_block(self, state: Bits, items: Sequence[int]) -> Bits:
        return state

    def produce_block(self, state: Bits) -> tuple[list[int], Bits]:
        return [], state

    def finished(self, state: Bits) -> bool:
        return False


class Wrong(Sextets):
    def consume_block(self, state: Bits, items: bytes) -> Bits:
        return state

    def produce_block(self, state: Bits) -> tuple[Bits, list[int]]:
        return state, []

    def finished(self) -> bool:
        return False

    def accepts(self, item: str) -> bool:
        return True

    def piece_array(self, items: list[int], edges: list[int]) -> list[int]:
        return items


class Careful(Fractions, m.SupportsAccepts[int], m.SupportsPieceArray[list[int]]):
    def accepts(self, item: int) -> bool:
        return True

    def piece_array(self, items: list[int], edges: list[int]) -> tuple[list[int], list[int]]:
        return items, edges


class Heir(m.SupportsFinished[Bits]):
    def finished(self, state: Bits, /) -> None: ...  # rejected: override


class Forgetful(m.SupportsProduceBlock[Bits, int]): ...


m.check_streaming(Fast(), examples=[b"Man"], expected=list, flush=None)
m.check_streaming(Fast(), examples=["Man"])  # rejected: misc
m.check_jigsaw(Careful(), Careful(), Careful(), items=range(10))
Forgetful()  # rejected: abstract

right: m.SupportsProduceBlock[Bits, int] = Fast()
one: m.SupportsConsumeBlock[Bits, int] = Wrong()  # rejected: assignment
two: m.SupportsProduceBlock[Bits, int] = Wrong()  # rejected: assignment
three: m.SupportsFinished[Bits] = Wrong()  # rejected: assignment
four: m.SupportsAccepts[int] = Wrong()  # rejected: assignment
five: m.SupportsPieceArray[list[int]] = Wrong()  # rejected: assignment
