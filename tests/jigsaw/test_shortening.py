"""The jigsaw whose columns shorten."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from random import Random
from xml.etree import ElementTree

import pytest
from examples.balanced_ternary import spec
from hypothesis import given
from hypothesis import strategies as st
from puzzles import altered, thrice
from support import take

from metatyped import (
    LawViolationError,
    LimitError,
    check_jigsaw,
    check_shortening_jigsaw,
    jigsaw,
    prove_shortening_jigsaw,
    right_metamorphism,
)
from metatyped import indexed as ix
from metatyped.catalog import fraction_jigsaw
from metatyped.catalog._digits.jigsaws import Fractions
from metatyped.draw import board

PLACEMENTS = ["horizontal", "vertical", "wavefront"]
ITEMS = range(-30, 31)
# The example's own evidence is a proof, which refuses the large items that these tests use.
law = check_shortening_jigsaw(spec, spec, spec, items=range(-100, 101))


def every_way(law, items):
    yield from (jigsaw(law, items, placement=placement) for placement in PLACEMENTS)
    for audit in False, True:
        yield ix.run_shortening_jigsaw(ix.jigsaw_shortening, law, items, audit=audit)


def assert_spells(digits, total):
    assert sum(digit * 3**place for place, digit in enumerate(digits)) == total
    assert set(digits) <= {-1, 0, 1}
    assert digits[-1:] != [0]


@given(st.lists(st.sampled_from([9, -9, 0, 1, -1, 27]) | st.integers(-(10**9), 10**9), max_size=9))
def test_every_way_gives_the_sum(items):
    for digits in every_way(law, items):
        assert_spells(list(digits), sum(items))


@pytest.mark.parametrize("threads", [True, False])
def test_with_an_executor(threads):
    items, spawn = Random(0).choices(ITEMS, k=400), multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) if threads else ProcessPoolExecutor(1, spawn) as pool:
        for placement in PLACEMENTS:
            assert_spells(list(jigsaw(law, items, placement=placement, executor=pool)), sum(items))
            assert (
                list(jigsaw(law, [*items, -sum(items)], placement=placement, executor=pool)) == []
            )


class Flips:
    """Items: `one` sets the last bit of a natural, and `flip` flips it, unless the number is 0.

    `flip` is flat and yet bends a straight edge, so it is not enough to trim only the last column.
    """

    initial = straight = 0

    def prepend(self, item, number):
        return {"one": number | 1, "flip": number and number ^ 1, "keep": number}[item]

    def produce(self, number):
        return (number % 2, number // 2) if number else None

    def piece(self, item, bit):
        return {"one": 1, "flip": 1 - bit, "keep": bit}[item], "keep"

    def is_flat(self, item):
        return item != "one"


def test_each_column_drops_its_own_edges():
    flips = check_shortening_jigsaw(*thrice(Flips()), items=["one", "flip", "keep"], effort=0.05)
    for items in ["flip", "flip", "one"], ["one", "flip", "one"], ["flip", "one"]:
        for found in every_way(flips, items):
            assert list(found) == list(right_metamorphism(Flips(), Flips(), items))


def test_the_output_may_be_endless():
    endless = check_shortening_jigsaw(*thrice(Fractions(10, 2)), items=range(10), effort=0.05)
    for found in every_way(endless, [1]):
        assert take(9, found) == [0, 0, 0, 1, 1, 0, 0, 1, 1]
    assert str(board(endless, [1], rows=5)) == str(board(fraction_jigsaw(10, 2), [1], rows=5))


def test_a_long_column_needs_no_stack():
    found = ix.run_shortening_jigsaw(
        ix.jigsaw_shortening, law, [1, 3**3000, -(3**3000)] + [0] * 3000
    )
    assert list(found) == [1]


def test_it_is_proved():
    proved = prove_shortening_jigsaw(*thrice(spec), items=ITEMS, invariant=lambda _: True)
    assert "shortening jigsaw evidence about Sum: Proved" in repr(proved)
    assert list(jigsaw(proved, [9, -8])) == [1]


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"initial": 1}, "nothing-from-e"),
        ({"is_flat": lambda n: n * n <= 1}, "is_flat is true"),
        ({"is_flat": lambda _: False}, "is_flat is false"),
        ({"straight": 1}, "the jigsaw condition"),
        ({"piece": lambda a, b: spec.piece(a, b * b)}, "the jigsaw condition"),
    ],
)
def test_the_condition_that_fails_is_named(change, name):
    with pytest.raises(LawViolationError, match=name):
        check_shortening_jigsaw(*thrice(altered(spec, **change)), items=ITEMS)


def test_a_wrong_piece_is_refuted():
    class Wrong(type(spec)):
        def piece(self, number, digit):
            return spec.piece(number, digit * digit)

    with pytest.raises(LawViolationError, match="the jigsaw condition"):
        prove_shortening_jigsaw(*thrice(Wrong()), items=ITEMS, invariant=lambda _: True)


def test_figure_10_takes_neither_the_specification_nor_its_evidence():
    with pytest.raises(LawViolationError, match="is_flat is false"):
        check_jigsaw(*thrice(spec), items=ITEMS)
    with pytest.raises(TypeError, match="expected evidence from check_jigsaw"):
        ix.run_jigsaw(ix.jigsaw, law, [])
    with pytest.raises(TypeError, match="expected evidence from check_shortening_jigsaw"):
        ix.run_shortening_jigsaw(ix.jigsaw_shortening, fraction_jigsaw(10, 2), [])


def test_a_board_shows_the_dropped_edges():
    picture = board(law, [1, 0, 3, -3])
    print(picture)
    assert str(picture).count("(0)") == 2
    boxes = ElementTree.fromstring(picture.svg()).iter("{http://www.w3.org/2000/svg}rect")
    assert sum(box.get("height") == "56" for box in boxes) == 5
    with pytest.raises(LimitError, match="10,000 pieces"):
        board(law, [3**200] * 60)
