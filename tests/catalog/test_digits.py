"""Base conversion, π, e and continued fractions, with gmpy2 and without."""

import sys
from fractions import Fraction
from itertools import accumulate, chain, count, repeat
from random import Random

import mpmath
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import flat, fraction_digits, outcome, take

from metatyped import (
    InvalidItemError,
    StalledError,
    catalog,
    check_streaming,
    jigsaw,
    left_metamorphism,
    stream,
    stream_chunks,
)
from metatyped._support import integers
from metatyped.catalog import (
    RationalConversion,
    continued_fraction,
    convert_fraction,
    e_digits,
    pi_digits,
)
from metatyped.catalog._digits.constants import Expansion
from metatyped.catalog._digits.continued import ContinuedFraction
from metatyped.catalog._digits.conversion import Conversion
from metatyped.catalog._digits.series import PI, E

BASES = [(10, 2), (10, 7), (2, 10), (3, 10), (16, 16), (36, 5), (256, 1000), (10**20, 3)]


@pytest.fixture(params=["gmpy2", "plain"])
def arithmetic(request, monkeypatch):
    if request.param == "plain":
        monkeypatch.setitem(sys.modules, "gmpy2", None)
    integers._gmp.cache_clear()
    assert (integers._gmp() is None) == (request.param == "plain")
    yield
    integers._gmp.cache_clear()


both_ways = pytest.mark.usefixtures("arithmetic")


def value(digits, base):
    number = 0
    for digit in digits:
        number = number * base + digit
    return Fraction(number, base ** len(digits))


def long_division(fraction, base, most):
    top, bottom, digits = fraction.numerator, fraction.denominator, []
    while top and len(digits) < most:
        digit, top = divmod(top * base, bottom)
        digits.append(digit)
    return digits


def test_the_state_traces_of_section_2():
    def states(*rows):
        return [tuple(map(Fraction, row.split())) for row in rows]

    paper = RationalConversion(10, 2)
    consumed = list(accumulate([6, 2, 5], paper.consume, initial=paper.initial))
    assert consumed == states("0 .1 .5", ".6 .01 .5", ".62 .001 .5", ".625 .0001 .5")
    state, produced = consumed[-1], []
    while step := paper.flush(state):
        produced.append(step)
        state = step[1]
    rest = states(".125 .0001 .25", ".125 .0001 .125", "0 .0001 .0625")
    assert produced == list(zip([1, 0, 1], rest, strict=True))


@pytest.mark.once
@pytest.mark.parametrize(("source", "target"), BASES)
def test_conversion_equals_the_paper_and_fraction_integers(source, target):
    paper = RationalConversion(source, target)
    law = check_streaming(paper, items=range(source), flush=paper.flush, effort=0.005)

    @given(st.lists(st.sampled_from([0, source - 1]) | st.integers(0, source - 1), max_size=30))
    def agree(digits):
        expected = take(120, fraction_digits(value(digits, source), target))
        assert take(120, convert_fraction(digits, source=source, target=target)) == expected
        assert take(120, convert_fraction(iter(digits), source=source, target=target)) == expected
        assert take(120, stream(law, digits)) == expected

    agree()


def _awkward(source, size):
    random, top = Random(size), source - 1
    noise = [random.randrange(source) for _ in range(size)]
    yield noise
    yield [0] * (size // 2) + noise[: size // 2]  # blocks that start with zeros
    yield noise[:250] + [top] * size + [1]  # the top digit, across the edges of blocks
    yield [source // 2 - 1] + [top] * size
    yield [source // 2] + [0] * size + [1]
    yield [1] + [0] * size


@both_ways
@pytest.mark.parametrize(("source", "target"), [(10, 7), (10, 2), (10, 10), (2, 10), (1000, 60)])
def test_long_conversions(source, target):
    for digits in _awkward(source, 4100):
        found = take(6000, convert_fraction(digits, source=source, target=target))
        assert found == long_division(value(digits, source), target, 6000)
        assert set(map(type, found)) == {int}


@both_ways
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(1, 30_000), st.integers(1, 30_000), st.randoms(use_true_random=True))
def test_fast_division(size, other, random):
    divisor = random.getrandbits(size) + 1
    for rest in 0, divisor - 1:
        quotient = random.getrandbits(other)
        assert integers.divide(quotient * divisor + rest, divisor) == (quotient, rest)


def test_an_iterator_is_not_read_ahead_and_may_be_endless():
    digits = iter([6, 2, 5, 0, 0])
    assert take(2, convert_fraction(digits, source=10, target=2)) == [1, 0]
    assert list(digits) == [2, 5, 0, 0]
    assert take(6, convert_fraction(repeat(3), source=10, target=2)) == [0, 1] * 3


def test_the_first_digit_of_a_long_sequence_does_not_wait_for_the_rest():
    assert next(convert_fraction(range(1, 10**15), source=10**15, target=2)) == 0


def test_a_digit_that_never_settles():
    with pytest.raises(StalledError, match="1,000 items in a row"):
        next(convert_fraction(repeat(3), source=10, target=3, patience=1000))


@pytest.mark.parametrize("bad", [10, -1, 300, 2.0, "3", None])
@pytest.mark.parametrize("wrap", [list, iter])
def test_a_bad_digit_is_refused_with_its_position_after_what_was_settled(bad, wrap):
    digits = [1, 2, 3, 4, 5, bad, 6]
    assert outcome(convert_fraction(wrap(digits), source=10, target=10))[0] == [1, 2, 3, 4, 5]
    with pytest.raises(InvalidItemError, match="at position 5"):
        list(convert_fraction(wrap(digits), source=10, target=10))


@pytest.mark.parametrize(
    "call",
    [
        lambda: convert_fraction([], source=1, target=2),
        lambda: convert_fraction([], source=2, target=-(10**5000)),
        lambda: continued_fraction([], source=0),
        lambda: pi_digits(1),
    ],
)
def test_a_bad_base_is_refused_at_the_call(call):
    with pytest.raises(ValueError, match="must be a base"):
        call()


@both_ways
@pytest.mark.parametrize("base", [2, 10, 16, 1000])
@pytest.mark.parametrize(("digits", "constant"), [(pi_digits, mpmath.pi), (e_digits, mpmath.e)])
def test_constants_equal_mpmath(digits, constant, base):
    places = 10_000 if base < 1000 else 2000
    with mpmath.workprec(places * base.bit_length() + 200):
        number, expected = int(mpmath.floor(constant * base**places)), []
    for _ in range(places):
        number, digit = divmod(number, base)
        expected.append(digit)
    found = take(places + 1, digits(base))
    assert found == [number, *reversed(expected)]
    assert set(map(type, found)) == {int}


def test_the_six_nines():
    assert take(769, pi_digits())[761:] == [4, 9, 9, 9, 9, 9, 9, 8]


@pytest.mark.parametrize(("series", "constant"), [(PI, mpmath.pi), (E, mpmath.e)])
def test_the_bounds_hold_the_constant_and_nest(series, constant):
    with mpmath.workprec(20_000):
        truth = Fraction(int(constant * 2**19_000), 2**19_000)
    outer = Fraction(0), Fraction(4)
    for terms in take(300, count(series.head)):
        low, width, bits = series.bounds(terms, series.terms(0, terms))
        inner = Fraction(int(low), 2**bits), Fraction(int(low + width), 2**bits)
        assert outer[0] <= inner[0] < truth < inner[1] <= outer[1]
        outer = inner


@given(st.integers(2, 16).flatmap(lambda b: st.tuples(st.just(b), st.lists(st.integers(0, b - 1)))))
def test_continued_fractions_equal_euclid(case):
    base, digits = case
    (top, bottom), terms = value(digits, base).as_integer_ratio(), []
    while bottom:
        terms.append(top // bottom)
        top, bottom = bottom, top % bottom
    assert list(continued_fraction(digits, source=base)) == terms


def test_continued_fractions_of_endless_digits():
    def fractional(digits):
        next(digits)
        return digits

    assert take(6, continued_fraction(fractional(pi_digits()), source=10)) == [0, 7, 15, 1, 292, 1]
    pattern = chain([0], chain.from_iterable((1, 2 * k, 1) for k in count(1)))
    assert take(200, continued_fraction(fractional(e_digits(2)), source=2)) == take(200, pattern)


@pytest.mark.once
@pytest.mark.parametrize(
    ("spec", "items", "effort"),
    [
        (Conversion(10, 7), range(10), 1),
        (Conversion(2, 10), range(2), 1),
        (Conversion(10, 10), range(10), 1),
        (ContinuedFraction(10), range(10), 1),
        (Expansion(PI, 10), [None], 0.05),
        (Expansion(E, 2), [None], 0.2),
    ],
)
def test_the_specifications_pass_a_harder_check(spec, items, effort):
    flushes = {name: getattr(spec, name, None) for name in ("flush", "flush_block")}
    assert "Tested" in repr(check_streaming(spec, items=items, effort=effort, **flushes))


def test_a_base_of_any_size():
    huge = 2**20_000
    assert list(convert_fraction([1], source=2, target=huge)) == [huge // 2]
    assert list(convert_fraction([huge // 4], source=huge, target=2)) == [0, 1]
    assert list(continued_fraction([huge // 4], source=huge)) == [0, 4]
    assert list(jigsaw(catalog.fraction_jigsaw(2, huge), [1])) == [huge // 2]
    assert list(jigsaw(catalog.natural_jigsaw(huge, 2), [5])) == [1, 0, 1]
    assert take(2, pi_digits(huge))[1] >> 20_000 - 8 == 0x24


@pytest.mark.parametrize("kind", [np.uint8, np.int64])
def test_integers_of_any_kind_serve_as_bases_widths_and_digits(kind):
    digits = [9, 7, 3] * 9

    def results(number):
        ten, two, given = number(10), number(2), list(map(number, digits))
        paper = catalog.RationalConversion(ten, two)
        return [
            convert_fraction(given, source=ten, target=two),
            convert_fraction(iter(given), source=ten, target=two),
            continued_fraction(given, source=ten),
            pi_digits(ten),
            left_metamorphism(paper, paper, given, flush=paper.flush),
            stream(catalog.regroup(ten, two, pad=True), given),
            flat(stream_chunks(catalog.regroup(number(8), two, pad=True), [given])),
            jigsaw(catalog.fraction_jigsaw(ten, two), given),
            jigsaw(catalog.natural_jigsaw(ten, number(200)), given, placement="wavefront"),
        ]

    for found, expected in zip(results(kind), results(int), strict=True):
        assert repr(take(99, found)) == repr(take(99, expected))
