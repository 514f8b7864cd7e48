"""The three jigsaw checks refuse each kind of mistake, and name the condition."""

from fractions import Fraction
from itertools import product

import pytest
from puzzles import Horner, altered, thrice

from metatyped import (
    LawViolationError,
    check_infinite_jigsaw,
    check_jigsaw,
    check_left_jigsaw,
    jigsaw,
)
from metatyped.catalog import Infinity
from metatyped.catalog._digits.jigsaws import EndlessFractions, Fractions, Naturals
from metatyped.catalog._sorting.jigsaws import EndlessSorter, MinMax, Sorter

FINITE, ENDLESS, LEFT = Fractions(10, 3), EndlessFractions(10, 3), Horner(10, 3)
KINDS = [
    (check_jigsaw, FINITE),
    (check_jigsaw, Naturals(10, 3)),
    (check_infinite_jigsaw, ENDLESS),
    (check_left_jigsaw, LEFT),
]


def broken_law(check, *parts, items=range(10), **options):
    with pytest.raises(LawViolationError) as caught:
        check(*parts, items=items, **options)
    assert len(str(caught.value).splitlines()) <= 15
    return caught.value.counterexample.law


@pytest.mark.parametrize(("check", "spec"), KINDS)
@pytest.mark.once
def test_a_lawful_jigsaw_is_accepted(check, spec):
    law = check(*thrice(spec), items=range(10), effort=0.2)
    assert "Tested, the jigsaw condition in " in repr(law)


@pytest.mark.parametrize(("check", "spec"), KINDS)
def test_any_one_wrong_entry_in_the_table_is_refused(check, spec):
    right = {pair: spec.piece(*pair) for pair in product(range(10), range(3))}
    for (pair, (edge, item)), side in product(right.items(), "ws"):
        wrong = ((edge + 1) % 3, item) if side == "w" else (edge, (item + 1) % 10)
        table = right | {pair: wrong}
        pieces = altered(spec, piece=lambda *pair, table=table: table[pair])
        assert broken_law(check, spec, spec, pieces).startswith("the jigsaw condition")


@pytest.mark.parametrize(
    ("check", "spec", "change", "law"),
    [
        (check_jigsaw, FINITE, {"straight": 1}, "the jigsaw condition at a straight edge"),
        (check_jigsaw, FINITE, {"is_flat": lambda a: a in (0, 7)}, "flat? (is_flat is true)"),
        (check_jigsaw, FINITE, {"is_flat": lambda a: False}, "flat? (is_flat is false)"),
        (check_jigsaw, FINITE, {"initial": Fraction(1, 2)}, "nothing-from-e"),
        (check_infinite_jigsaw, ENDLESS, {"straight": 1}, "straight-production"),
        (check_infinite_jigsaw, ENDLESS, {"initial": Fraction(1, 9)}, "straight-production"),
        (check_infinite_jigsaw, FINITE, {}, "straight-production"),
        (check_left_jigsaw, LEFT, {"produce": Naturals(10, 3).produce}, "endless production"),
        (check_jigsaw, FINITE, {"accepts": lambda a: a != 4}, "the closure of piece"),
    ],
)
def test_the_condition_that_fails_is_named(check, spec, change, law):
    assert broken_law(check, *thrice(altered(spec, **change))) == law


@pytest.mark.once
def test_a_full_check_tests_the_array_form_at_once():
    wrong = altered(Naturals(10, 3), piece_array=lambda a, b: (a, b))
    assert broken_law(check_jigsaw, *thrice(wrong)) == "the law of piece_array"


@pytest.mark.parametrize(
    "piece_array",
    [lambda a, b: divmod(a * 3 + b * (a != 7), 10), lambda a, b: divmod(a * 3 + b[::-1], 10)],
)
def test_after_a_quick_check_an_array_form_is_tested_before_it_is_used(piece_array):
    wrong = altered(FINITE, piece_array=piece_array)
    law = check_jigsaw(*thrice(wrong), items=range(10), effort=0.1)
    assert next(jigsaw(law, [5])) == 1
    with pytest.raises(LawViolationError, match="piece_array"):
        jigsaw(law, [5], placement="wavefront")


@pytest.mark.parametrize(
    ("check", "heap"), [(check_jigsaw, Sorter()), (check_infinite_jigsaw, EndlessSorter())]
)
def test_a_heap_obeys_the_condition_only_up_to_contents(check, heap):
    assert "Tested" in repr(check(heap, heap, MinMax(), items=range(6), same=heap.same, effort=0.2))
    assert broken_law(check, heap, heap, MinMax()).startswith("the jigsaw condition")


def test_the_items_that_piece_emits_are_tried():
    heap, pieces = Sorter(), MinMax()
    careless = altered(
        pieces, piece=lambda a, b: (a, b) if a is Infinity.INFINITY else pieces.piece(a, b)
    )
    assert broken_law(check_jigsaw, heap, heap, careless, same=heap.same) == "the jigsaw condition"
