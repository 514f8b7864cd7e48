"""The tracer against Python itself: on each path, for each input, they must agree."""

import math
import operator
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from metatyped import InconclusiveError
from metatyped._prover.deadline import Deadline
from metatyped._prover.numbers import unknown_number
from metatyped._prover.paths import explore
from metatyped._prover.solver import Solver
from metatyped._prover.symbolic import type_of

SOLVER = Solver(Deadline(math.inf))  # one for all cases: a z3 context is slow to make
BINARY = "add sub mul truediv floordiv mod pow lshift rshift and_ or_ xor lt le eq ne gt ge"
OPERATORS = {
    2: [*(getattr(operator, name) for name in BINARY.split()), min, max],
    1: [operator.neg, operator.pos, operator.not_, abs, bool, math.floor, math.ceil, math.trunc],
}
VALUES = [-7, -2, 0, 1, 3, True, False, Fraction(-7, 2), Fraction(0), Fraction(2, 3)]


def concretely(function, values):
    try:
        return function(*values)
    except (ArithmeticError, TypeError, ValueError) as error:
        return error


def agrees(function, values, known=()):
    """Run on symbols that are assumed equal to the values. False if the tracer declines."""
    expected = concretely(function, values)

    def run(path):
        symbols = [
            unknown_number(path, type(value), f"value {n}") for n, value in enumerate(values)
        ]
        if not all(map(operator.eq, symbols, values)):
            return []
        mixed = [values[n] if n in known else symbol for n, symbol in enumerate(symbols)]
        found = concretely(function, mixed)
        if isinstance(found, Exception) or isinstance(expected, Exception):
            return [type(found) is type(expected)]
        return [type_of(found) is type(expected) and bool(found == expected)]

    try:
        results = [result for _, result in explore(SOLVER, run) if result]
    except InconclusiveError:
        return False
    assert results == [[True]], (function, values, known, expected)
    return True


@pytest.mark.parametrize("function", OPERATORS[2])
@pytest.mark.once
def test_each_binary_operator(function):
    random, followed = Random(0), 0
    for values in product(VALUES, repeat=2):
        if agrees(function, values, random.choice([(), (0,), (1,)])):
            followed += 1
        else:
            exact = type(concretely(function, values)) in (int, bool, Fraction)
            assert not exact or (function is operator.pow and Fraction in map(type, values))
    assert followed >= 45


@pytest.mark.parametrize(
    "function", [*OPERATORS[1], lambda x: ~(x + 0), lambda x: (1, 2, 3)[x % 3]]
)
def test_each_unary_operator(function):
    assert sum(agrees(function, [value]) for value in VALUES) >= 7


def expression(random, depth):
    if depth == 0:
        leaf = random.choice([0, 1, 2, 0, 1, 2, None])
        constant = random.choice(VALUES)
        return lambda *values: constant if leaf is None else values[leaf]
    arity = random.choice([1, 2, 2, 2])
    function = random.choice([f for f in OPERATORS[arity] if f is not operator.pow])
    parts = [expression(random, random.randrange(depth)) for _ in range(arity)]
    return lambda *values: function(*(part(*values) for part in parts))


@pytest.mark.once
def test_generated_expressions():
    random = Random(0)
    cases = [(expression(random, 4), random.choices(VALUES, k=3)) for _ in range(160)]
    assert sum(agrees(*case) for case in cases) > 135


def test_huge_operands():
    for function in operator.floordiv, operator.mod, operator.and_, operator.xor:
        assert agrees(function, [-(10**30) - 1, 2**70 + 12], known=(1,))


def test_every_path_is_followed():
    def run(path):
        x = unknown_number(path, int, "x")
        return [10, 20, 30][x] if -3 <= x < 3 and x != 0 else None

    results = [result for _, result in explore(SOLVER, run)]
    assert sorted(filter(None, results)) == [10, 20, 20, 30, 30]
