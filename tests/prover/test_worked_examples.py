"""Arithmetic coding and the shortest decimal, from `examples/`, against independent results."""

import math
import struct
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random

import pytest
import zoo
from examples.arithmetic_coding import SYMBOLS, decode, decoder, encoder
from examples.shortest_decimal import shortest
from support import ROOT, assert_every_cutting, python

from metatyped import LawViolationError, prove_streaming, stream


def test_the_coder_is_proved_both_ways():
    assert all(": Proved, the streaming condition" in repr(law) for law in (encoder, decoder))
    assert_every_cutting(encoder, [0, 0, 1, 0, 2, 0], [0, 1, 0, 0, 0, 1, 1, 1])


def test_a_code_is_a_short_point_in_the_interval_of_its_message():
    random = Random(0)
    short = [list(word) for n in range(5) for word in product(range(3), repeat=n)]
    for message in *short, *(random.choices(range(3), [6, 3, 1], k=200) for _ in range(10)):
        low, width = Fraction(0), Fraction(1)
        for symbol in message:
            start, end = (Fraction(edge, 10) for edge in SYMBOLS[symbol : symbol + 2])
            low, width = low + width * start, width * (end - start)
        bits = list(stream(encoder, message))
        assert low <= sum(Fraction(bit, 2 << n) for n, bit in enumerate(bits)) < low + width
        assert width * 2 ** len(bits) <= 2
        assert list(decode(bits, len(message))) == message


def test_narrowing_with_floor_division_is_refuted():
    _, ((rough,), _) = zoo.WRONG["arithmetic coding that narrows with floor division"]
    with pytest.raises(LawViolationError, match=zoo.CONDITION):
        prove_streaming(rough, items=range(3), invariant=lambda state: state[1] > 0)


def test_the_shortest_decimal_is_repr():
    random = Random(0)
    numbers = [
        5e-324,
        1e-323,
        1e22,
        1e23,
        2e23,
        9.5,
        2**50 + 0.25,
        2**50 + 0.75,
        sys.float_info.max,
    ]
    for power in sys.float_info.min, *(2.0**n for n in range(-1070, 1024, 27)):
        numbers += math.nextafter(power, 0), power, math.nextafter(power, math.inf)
    numbers += (round(random.uniform(1, 99), random.randrange(9)) for _ in range(100))
    numbers += (
        struct.unpack("d", struct.pack("Q", random.randrange(1, 0x7FF << 52)))[0]
        for _ in range(200)
    )
    for number in numbers:
        assert shortest(number) == Decimal(repr(number))


@pytest.mark.parametrize("number", [0.0, -1.0, math.inf, math.nan])
def test_a_float_with_no_interval_is_refused(number):
    with pytest.raises(ValueError, match="positive, finite"):
        shortest(number)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("arithmetic_coding", "[0, 1, 0, 0, 0, 1, 1, 1] [0, 0, 1, 0, 2, 0]"),
        ("shortest_decimal", "0.1 0.30000000000000004 5E-324"),
    ],
)
def test_an_example_runs(name, printed):
    assert python(ROOT / f"tests/examples/{name}.py").stdout.strip() == printed
