"""Jigsaw specifications that several test files share."""

import os
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace

from metatyped.catalog._digits.jigsaws import Fractions


@dataclass(frozen=True)
class Horner:
    """A left jigsaw: a natural, most significant digit first, to endless digits, least first."""

    source: int
    target: int

    initial = 0

    def consume(self, number, digit):
        return number * self.source + digit

    def produce(self, number):
        return number % self.target, number // self.target

    def piece(self, digit, edge):
        carry, output = divmod(edge * self.source + digit, self.target)
        return output, carry


class Fragile(Fractions):
    """It fails on an item that no check has tried, and says in which process."""

    def piece(self, digit, edge):
        if digit == -1:
            raise KeyError(os.getpid())
        return super().piece(digit, edge)

    accepts = None


def altered(spec, **changes):
    """The members of a specification, with some replaced."""
    names = ["initial", "prepend", "consume", "produce", "piece", "straight", "is_flat"]
    members = {name: getattr(spec, name) for name in names if hasattr(spec, name)}
    return SimpleNamespace(**members | changes)


def thrice(spec):
    return spec, spec, spec


def fraction(digits, base):
    return sum((Fraction(digit, base ** (n + 1)) for n, digit in enumerate(digits)), Fraction(0))
