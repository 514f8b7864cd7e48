"""The sum of signed numbers in balanced ternary, least significant digit first.

9 + (-9) has no digits at all, so a column can be shorter than the one to its right.
"""

from metatyped import jigsaw, prove_shortening_jigsaw


def last_digit(number: int) -> tuple[int, int]:
    """-1, 0 or 1, and the number that the other digits spell."""
    rest, digit = divmod(number + 1, 3)
    return digit - 1, rest


class Sum:
    initial = 0
    straight = 0

    def prepend(self, number: int, total: int) -> int:
        return number + total

    def produce(self, total: int) -> tuple[int, int] | None:
        return None if total == 0 else last_digit(total)

    def piece(self, number: int, digit: int) -> tuple[int, int]:
        return last_digit(number + digit)

    def is_flat(self, number: int) -> bool:
        return number == 0


spec = Sum()
law = prove_shortening_jigsaw(spec, spec, spec, items=range(-100, 101), invariant=lambda _: True)

if __name__ == "__main__":
    print(list(jigsaw(law, [9, -9])), list(jigsaw(law, [2, 9, -9, 3])))
