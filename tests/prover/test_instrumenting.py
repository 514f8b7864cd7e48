"""Queues and rewritten code against Python itself: for each input, they must agree."""

from fractions import Fraction
from itertools import product
from math import inf
from random import Random

import pytest

from metatyped._prover.bytecode import edited
from metatyped._prover.deadline import Deadline
from metatyped._prover.instrumenting import accepting_symbols
from metatyped._prover.opcodes import instructions
from metatyped._prover.paths import explore
from metatyped._prover.records import equal
from metatyped._prover.shapes import INT, NumberShape, QueueShape
from metatyped._prover.solver import Solver
from metatyped._prover.values import symbolic_value

SOLVER = Solver(Deadline(inf))  # one for all cases: a z3 context takes longer to make than a case
TUPLES = [(), (4,), (-1, 0), (3, 1, 2, 1)]
INDICES = [-5, -4, -1, 0, 1, 2, 4, 5]


def outcome(function, arguments):
    try:
        return function(*arguments)
    except (IndexError, ValueError, ZeroDivisionError) as error:
        return type(error).__name__


def same(found, expected):
    if type(expected) is list:
        return type(found) is list and same(tuple(found), tuple(expected))
    return bool(equal(found, expected))


def assert_agrees(function, *values, kind=int):
    """Run on unknowns that are assumed equal to the values. One path must be left."""
    expected = outcome(function, values)

    def run(path):
        shapes = [QueueShape(NumberShape(kind)) if type(v) is tuple else INT for v in values]
        symbols = tuple(symbolic_value(path, shape, f"value {n}") for n, shape in enumerate(shapes))
        if symbols != values:
            return []
        return [same(outcome(accepting_symbols(function), symbols), expected)]

    results = [result for _, result in explore(SOLVER, run) if result]
    assert results == [[True]], (values, expected)


def test_every_index():
    for items, at in product(TUPLES, INDICES):
        assert_agrees(lambda q, n: q[n], items, at)
        assert_agrees(lambda q, n=at: q[n], items)
        assert_agrees(lambda q, n: (q[n:], q[:n]), items, at)
        assert_agrees(lambda q, n=at: (q[n:], q[:n]), items)


def test_every_slice():
    for start, stop in product(INDICES, repeat=2):
        assert_agrees(lambda q, m, n: q[m:n], TUPLES[-1], start, stop)


def matches(q, n):
    match q:
        case ():
            return n
        case (only,):
            return only
        case (3, *_, last):
            return last
        case (first, *rest):
            return first + len(rest)


def has_two(q, n):
    match q:
        case (_, _, *_):
            return n
    return -n


def loops(q, n):
    total = 0
    while q:
        if q[0] == n:
            break
        total, q = total + len(q) * q[0], q[1:]
    else:
        q += (total,)
    return (*q, total)


def generates(q, n):
    def suffixes():
        for at in range(3):
            yield from (len(q[at:]), len((*q[:at], n)))

    return sum(suffixes())


def unpacks(q, n):
    first, second = q
    return first - second


@pytest.mark.parametrize(
    "function",
    [
        *(matches, has_two, loops, generates, unpacks),
        lambda q, n: (len(q), bool(q), not q, q is None, q == (4,), q != (), n in q),
        lambda q, n: (n, *q, *q[1:], n if q else -n, *(q or (0,))),
        lambda q, n: ((*q, n), (*[*q, n], 0), (*(x + 1 for x in q), *q)),
        lambda q, n: (*q, sum([x for x in q if x > n]), *[len(q[k:]) for k in range(2)]),
        lambda q, n: [*q, n],
        lambda q, n: (len([*q]), len([*q, n][1:]), len([[*q]]), ([*q] if n else [n]) == [4]),
        lambda q, n: max(n, *q, 0) + sum(map(len, (q, q[1:]))),
        lambda q, n: (tuple(reversed(q)), tuple(x * n for x in q), all(x > 0 for x in q)),
        lambda q, n: (q[True:], (q, n)[0][-1], (1, 2, 3)[len(q) % 3]),
    ],
)
def test_each_form(function):
    for items in TUPLES:
        assert_agrees(function, items, 1)


@pytest.mark.parametrize("function", [matches, loops, generates, assert_agrees, Random.sample])
def test_edited_code_keeps_its_positions(function):
    def positions(code):
        return [(step.opname, step.positions) for step in instructions(code)]

    code = function.__code__
    assert positions(edited(code, lambda steps, at: [steps[at]])) == positions(code)


def test_fractions():
    half = Fraction(1, 2)
    for items in (), (half,), (-half, Fraction(3)):
        assert_agrees(lambda q: (*q[1:], q[-1] / 3, half), items, kind=Fraction)


FORMS = {
    "T": "({T} + {T}); (*{T}, {N}); ({N}, *{T}, *{T}); {T}[{N}:]; {T}[:{N}]; {T}[{N}:{N}]; "
    "({T} or {T}); ({T} if {N} else {T}); (lambda t: t[1:])({T})",
    "N": "len({T}); {T}[{N}]; ({N} - {N}); (not {T}); ({T} == {T}); ({N} if {T} else {N})",
}
LEAVES = {"T": ["q", "q", "r", "(2, 0)"], "N": ["n", "n", "0", "1", "-1"]}


def expression(random, sort, depth):
    form = random.choice(FORMS[sort].split("; ") if depth else LEAVES[sort])
    start, *holes = form.split("{")
    return start + "".join(expression(random, h[0], random.randrange(depth)) + h[2:] for h in holes)


def test_generated_expressions():
    random = Random(0)
    for _ in range(80):
        function = eval(f"lambda q, r, n: {expression(random, random.choice('TTN'), 4)}")
        assert_agrees(function, *random.choices(TUPLES, k=2), random.choice(INDICES))


def test_a_function_with_wide_arguments_and_long_jumps():
    terms = ", ".join(f"len(q) + {1000 + k}" for k in range(300))
    for items in TUPLES[:2]:
        assert_agrees(eval(f"lambda q: sum([{terms}]) if q else q[1:]"), items)
