import pytest
from hypothesis import given
from hypothesis import strategies as st

from metatyped import foldr, unfoldr
from metatyped.catalog import heapsort
from metatyped.catalog._sorting.heapsort import Heapsort


@given(st.lists(st.tuples(st.integers(0, 4), st.builds(object))))
def test_it_equals_sorted_and_is_stable(pairs):
    def first(pair):
        return pair[0]

    assert list(heapsort(pairs, key=first)) == sorted(pairs, key=first)
    assert list(heapsort(map(first, pairs))) == sorted(map(first, pairs))


@pytest.mark.once
@pytest.mark.parametrize("items", [range(100_000), range(100_000, 0, -1), [7] * 100_000])
def test_long_inputs_need_no_recursion(items):
    assert list(heapsort(items)) == sorted(items)
    assert next(heapsort(items)) == min(items)


def test_the_first_item_costs_linear_work_and_each_other_logarithmic():
    comparisons = []

    class Counted(int):
        def __lt__(self, other):
            comparisons.append(other)
            return int(self) < other

    outputs = heapsort(Counted(n * 7919 % 1000) for n in range(1000))
    assert (next(outputs), len(comparisons)) == (0, 999)
    for expected in range(1, 1000):
        comparisons.clear()
        assert next(outputs) == expected
        assert len(comparisons) <= 2 * 10


def test_the_heap_is_persistent():
    spec = Heapsort(abs)
    heap = foldr(spec.prepend, spec.initial, [2, 3, 1])
    assert list(unfoldr(spec.produce, spec.prepend(0, heap))) == [0, 1, 2, 3]
    assert list(unfoldr(spec.produce, heap)) == [1, 2, 3]
