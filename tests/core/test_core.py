"""Folds, colists and the two definitions."""

import sys
from fractions import Fraction
from functools import reduce
from itertools import count, islice
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import take
from zoo import Cursor, Queue, spec

import metatyped
from metatyped import (
    CoList,
    InvalidItemError,
    foldl,
    foldr,
    from_left_algebra,
    left_metamorphism,
    right_metamorphism,
    unfoldr,
)


def naturals():
    return unfoldr(lambda n: (n, n + 1), 0)


@given(st.lists(st.integers()))
def test_the_folds_bracket_as_the_paper_does(items):
    def pair(x, y):
        return x, y

    assert foldl(pair, "e", items) == reduce(pair, items, "e")
    assert foldr(pair, "e", iter(items)) == reduce(lambda s, a: (a, s), reversed(items), "e")
    assert foldr(from_left_algebra(pair), lambda s: s, items)("e") == reduce(pair, items, "e")


def test_a_long_composition_needs_no_stack():
    assert foldr(from_left_algebra(int.__add__), abs, range(100_000))(0) == sum(range(100_000))


@pytest.mark.parametrize("fold", [foldl, foldr])
def test_a_fold_gives_a_refused_item_its_position(fold):
    def refuse(x, y):
        if "!" in (x, y):
            raise InvalidItemError("!", "too loud")

    with pytest.raises(InvalidItemError, match="'!' at position 1: too loud"):
        fold(refuse, None, "a!cd")


def test_a_colist_is_lazy_and_persistent():
    calls = []
    colist = unfoldr(lambda n: calls.append(n) or ((None, n + 1) if n < 2 else None), 0)
    assert calls == []
    assert colist.decon() is colist.decon()
    assert list(colist) == list(colist) == [None, None]
    assert calls == [0, 1, 2]


def test_a_cell_that_raised_is_tried_again():
    attempts = count()
    colist = CoList(lambda: (1 // next(attempts), naturals()))
    with pytest.raises(ZeroDivisionError):
        colist.decon()
    assert take(2, colist) == [1, 0]


def test_a_million_cells_are_walked_compared_and_dropped_in_constant_stack():
    colist = naturals()
    assert all(map(int.__eq__, colist, range(1_000_000)))
    assert next(islice(colist, 999_999, None)) == 999_999
    del colist


def test_printing_forces_nothing():
    assert repr(CoList(lambda: 1 / 0)) == "CoList(...)"
    colist, ended = naturals(), unfoldr(Queue().produce, "ab")
    take(100, colist), list(ended)
    assert repr(colist) == "CoList(0, 1, 2, 3, 4, 5, 6, 7, ...)"
    assert repr(ended) == "CoList('a', 'b')"


def test_flush_takes_over_for_good_once_produce_gives_nothing():
    evens = spec(0, int.__add__, lambda n: None if n % 2 else (("produce", n), n - 1))
    outputs = left_metamorphism(evens, evens, [1, 3], flush=lambda n: (n, n - 1) if n else None)
    assert list(outputs) == [("produce", 4), 3, 2, 1]
    assert list(left_metamorphism(evens, evens, [1, 3])) == [("produce", 4)]


def test_a_right_metamorphism_takes_the_last_item_first():
    stack = spec((), None, Queue().produce, prepend=lambda item, state: (*state, item))
    assert list(right_metamorphism(stack, stack, "abc")) == ["c", "b", "a"]


class Point(NamedTuple):
    x: object


def test_a_huge_or_deep_value_prints_briefly_and_leaves_the_global_limit_alone():
    limit, huge = sys.get_int_max_str_digits(), 10**10_000
    deep = reduce(lambda inner, _: Point(inner), range(5000), 0)
    for value in huge, -huge, Fraction(1, huge), Cursor((huge,)), Point(huge), [huge], deep:
        error = InvalidItemError(value, "no")
        assert max(len(str(error)), len(repr(error))) < 200
    assert sys.get_int_max_str_digits() == limit


def test_every_error_is_a_metatyped_error():
    errors = [getattr(metatyped, name) for name in metatyped.__all__ if name.endswith("Error")]
    assert len(errors) == 8
    assert all(issubclass(error, metatyped.MetatypedError) for error in errors)
    assert issubclass(InvalidItemError, ValueError)
