"""Every placement gives the metamorphism."""

import multiprocessing
import os
import threading
from concurrent.futures import CancelledError, Future, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import chain, product, repeat
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from puzzles import Fragile, Horner, altered, fraction, thrice
from support import fraction_digits, output_of, take

from metatyped import (
    InvalidItemError,
    check_jigsaw,
    check_left_jigsaw,
    jigsaw,
    left_metamorphism,
    right_metamorphism,
    unfoldr,
)
from metatyped.catalog import (
    Infinity,
    fraction_jigsaw,
    infinite_fraction_jigsaw,
    infinite_sorting_jigsaw,
    natural_jigsaw,
    sorting_jigsaw,
)
from metatyped.catalog._digits.jigsaws import Fractions, Naturals

PLACEMENTS = ["horizontal", "vertical", "wavefront"]
every_placement = pytest.mark.parametrize("placement", PLACEMENTS)
DIGITS = st.lists(st.sampled_from([0, 0, 5]) | st.integers(0, 9), max_size=20)
LEFT = check_left_jigsaw(*thrice(Horner(10, 3)), items=range(10), effort=0.05)


def noise(size, base=10):
    return Random(size).choices(range(base), k=size)


@pytest.fixture(scope="module", params=["threads", "processes"])
def executor(request):
    spawn = multiprocessing.get_context("spawn")
    threads = request.param == "threads"
    with ThreadPoolExecutor(3) if threads else ProcessPoolExecutor(2, spawn) as pool:
        yield pool


@every_placement
@given(st.lists(st.integers(0, 5) | st.sampled_from([1.0, 2.0])))
def test_sorting_is_stable(placement, items):
    assert repr(list(jigsaw(sorting_jigsaw(), items, placement=placement))) == repr(sorted(items))
    endless = jigsaw(infinite_sorting_jigsaw(), items, placement=placement)
    assert take(len(items) + 2, endless) == [*sorted(items), *[Infinity.INFINITY] * 2]


def test_any_ordered_values_sort():
    for items in ["b", "", "a"], [float("inf"), 0.0], [(1, "b"), (1, "a")]:
        assert list(jigsaw(sorting_jigsaw(), items)) == sorted(items)


@every_placement
@given(DIGITS, st.sampled_from([2, 7, 10, 1000, 2**62, 10**30]))
def test_fractions(placement, digits, target):
    expected = take(70, fraction_digits(fraction(digits, 10), target))
    spec = Fractions(10, target)
    assert take(70, right_metamorphism(spec, spec, digits)) == expected
    found = take(70, jigsaw(fraction_jigsaw(10, target), digits, placement=placement))
    assert found == expected
    assert set(map(type, found)) <= {int}
    endless = jigsaw(infinite_fraction_jigsaw(10, target), digits, placement=placement)
    assert take(70, endless) == take(70, chain(expected, repeat(0)))


@every_placement
@given(DIGITS)
def test_naturals(placement, digits):
    number, spec = int("0" + "".join(map(str, reversed(digits)))), Naturals(10, 2)
    expected = [int(bit) for bit in reversed(f"{number:b}".lstrip("0"))]
    assert list(jigsaw(natural_jigsaw(10, 2), digits, placement=placement)) == expected
    assert list(right_metamorphism(spec, spec, digits)) == expected


@every_placement
@pytest.mark.parametrize("bases", [(2**31, 2**31), (2**32, 2**32), (2**70, 3), (3, 2**70)])
def test_bases_too_large_for_int64_are_exact(placement, bases):
    digits, spec = [bases[0] - 1] * 9, Naturals(*bases)
    found = jigsaw(natural_jigsaw(*bases), digits, placement=placement)
    assert list(found) == list(right_metamorphism(spec, spec, digits))


@every_placement
@given(DIGITS, st.integers(0, 10**9))
def test_a_left_jigsaw_starts_from_any_state(placement, digits, state):
    spec = Horner(10, 3)
    expected = take(80, left_metamorphism(spec, spec, digits))
    assert take(80, jigsaw(LEFT, digits, placement=placement)) == expected
    expected = take(80, left_metamorphism(altered(spec, initial=state), spec, digits))
    start = unfoldr(spec.produce, state)
    assert take(80, jigsaw(LEFT, digits, placement=placement, start=start)) == expected


@every_placement
def test_no_state_is_touched(placement):
    calls, spec = [], Fractions(10, 2)
    watched = altered(
        spec,
        prepend=lambda *given: calls.append(given) or spec.prepend(*given),
        produce=lambda *given: calls.append(given) or spec.produce(*given),
    )
    law = check_jigsaw(*thrice(watched), items=range(10), effort=0.02)
    calls.clear()
    assert list(jigsaw(law, [6, 2, 5], placement=placement)) == [1, 0, 1]
    assert calls == []


@pytest.mark.once
@every_placement
def test_a_long_input_is_placed_lazily_with_no_recursion(placement):
    assert take(3, jigsaw(sorting_jigsaw(), range(100_000, 0, -1), placement=placement)) == [
        1,
        2,
        3,
    ]
    endless = jigsaw(infinite_fraction_jigsaw(10, 2), [3] * 100_000, placement=placement)
    assert take(4, endless) == [0, 1, 0, 1]


@given(DIGITS, st.randoms(use_true_random=False))
def test_pieces_placed_in_any_order_give_the_same_board(digits, random):
    piece, height, width = Fractions(10, 7).piece, 6, len(digits)
    tops = {(0, column): digit for column, digit in enumerate(digits)}
    rights = {(row, width - 1): 0 for row in range(height)}
    holes = list(product(range(height), range(width)))
    while ready := [place for place in holes if place in tops and place in rights]:
        row, column = place = random.choice(ready)
        holes.remove(place)
        rights[row, column - 1], tops[row + 1, column] = piece(tops[place], rights[place])
    for placement in PLACEMENTS:
        found = jigsaw(infinite_fraction_jigsaw(10, 7), digits, placement=placement)
        assert take(height, found) == [rights[row, -1] for row in range(height)]


def test_the_wavefront_places_a_diagonal_in_one_call():
    sizes, spec = [], Fractions(10, 7)
    counted = altered(spec, piece_array=lambda a, b: sizes.append(len(a)) or spec.piece_array(a, b))
    law = check_jigsaw(*thrice(counted), items=range(10), effort=0.05)
    next(jigsaw(law, [1], placement="wavefront"))
    sizes.clear()
    next(jigsaw(law, [1] * 100, placement="wavefront"))
    assert sizes == [*range(1, 100), *range(100, 0, -1)]


def test_an_array_form_may_return_its_own_arguments():
    class Swap:
        initial, straight = (), 0

        def prepend(self, item, state):
            return (item, *state) if item or state else ()

        def produce(self, state):
            return (state[0], state[1:]) if state else None

        def piece(self, item, edge):
            return item, edge

        def is_flat(self, item):
            return item == 0

        piece_array = piece

    law = check_jigsaw(*thrice(Swap()), items=range(3), effort=0.1)
    assert list(jigsaw(law, [1, 0, 2, 1, 0], placement="wavefront")) == [1, 0, 2, 1]


def test_the_wavefront_works_without_numpy():
    code = """
import sys; sys.modules["numpy"] = None
from metatyped import jigsaw
from metatyped.catalog import fraction_jigsaw
print(list(jigsaw(fraction_jigsaw(10, 2), [6, 2, 5], placement="wavefront")))
"""
    assert output_of(code) == "[1, 0, 1]"


@every_placement
def test_on_an_executor(executor, placement):
    digits = noise(300)
    for law in sorting_jigsaw(), natural_jigsaw(10, 3), infinite_fraction_jigsaw(10, 7), LEFT:
        for items in digits, digits[:2], []:
            found = jigsaw(law, items, placement=placement, executor=executor)
            assert take(700, found) == take(700, jigsaw(law, items))


def test_a_workers_error_reaches_the_caller(executor):
    law = check_jigsaw(*thrice(Fragile(10, 2)), items=range(10), effort=0.02)
    with pytest.raises(KeyError) as caught:
        list(jigsaw(law, [*noise(200), -1, *noise(200)], executor=executor))
    assert (caught.value.args[0] == os.getpid()) == isinstance(executor, ThreadPoolExecutor)


def test_abandoning_the_iterator_cancels_what_is_pending():
    class Grudging(ThreadPoolExecutor):
        """Runs the first band of rows, and leaves the later tiles waiting."""

        def submit(self, place, kit, items, edges, height):
            if heights.setdefault("first", height) == height:
                return super().submit(place, kit, items, edges, height)
            waiting.append(Future())
            return waiting[-1]

    heights, waiting = {}, []
    with Grudging(2) as pool:
        outputs = jigsaw(infinite_fraction_jigsaw(10, 2), [3] * 5000, executor=pool)
        assert next(outputs) == 0
        del outputs
    assert waiting
    assert all(tile.cancelled() for tile in waiting)


def test_tiles_run_side_by_side():
    both, spec = threading.Barrier(2, timeout=60), Fractions(10, 7)

    class Meeting(ThreadPoolExecutor):
        def submit(self, *call):
            tiles.append(call)
            meet = both.wait if len(tiles) in (2, 3) else int
            return super().submit(lambda: (meet(), call[0](*call[1:]))[1])

    tiles = []
    with Meeting(2) as pool:
        found = take(5, jigsaw(infinite_fraction_jigsaw(10, 7), noise(500), executor=pool))
    assert found == take(5, right_metamorphism(spec, spec, noise(500)))


def test_bad_arguments_are_named():
    law = fraction_jigsaw(10, 2)
    with pytest.raises(InvalidItemError, match="10 at position 1"):
        jigsaw(law, [1, 10, 2])
    with pytest.raises(ValueError, match="placement is one of"):
        jigsaw(law, [], placement="diagonal")
    with pytest.raises(TypeError, match="only a left jigsaw"):
        jigsaw(law, [], start=[])
    with pytest.raises(ValueError, match="source must be a base"):
        natural_jigsaw(1, 2)


def test_an_executor_that_is_shut_down_with_a_tile_in_its_queue():
    gate = threading.Event()

    class Closing(ThreadPoolExecutor):
        def submit(self, *task):
            tile = super().submit(*task)
            self.shutdown(wait=False, cancel_futures=True)
            gate.set()
            return tile

    with Closing(1) as pool:
        ThreadPoolExecutor.submit(pool, gate.wait)
        with pytest.raises(CancelledError):
            next(jigsaw(fraction_jigsaw(10, 2), [5], executor=pool))
