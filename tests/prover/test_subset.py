"""What the prover cannot follow exactly never ends in evidence."""

import contextlib
import dataclasses
import functools
import math
import operator
import random
import re
from abc import ABC, ABCMeta
from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

import pytest
from zoo import spec

from metatyped import (
    InconclusiveError,
    InvalidItemError,
    LawViolationError,
    prove_streaming,
    stream,
)
from metatyped._prover import opcodes, type_tests
from metatyped._prover.containers import SymbolicSequence
from metatyped._prover.numbers import Symbol
from metatyped._prover.symbolic import Symbolic


def prove(consume, initial=0, produce=None, invariant=lambda n: n >= 0):
    produce = produce or (lambda n: (10, n - 10) if n > 9 else None)
    return prove_streaming(spec(initial, consume, produce), items=range(10), invariant=invariant)


def swallows(n, a):
    try:
        return n + a + 0 * len(n)
    except TypeError:
        return n + a


def suppresses(n, a):
    with contextlib.suppress(Exception):
        return n + a


def matches(n, a):
    match n:
        case int():
            return 0
    return n + a


def imports(n, a):
    from operator import add

    return add(n, a)


def counts_down(n, a):
    total = a
    while n > 0:
        n, total = n - 1, total + 1
    return total


def sets_a_global(n, a):
    global LAST
    LAST = n
    return n + a


def sets_a_nonlocal():
    calls = 0

    def consume(n, a):
        nonlocal calls
        calls += 1
        return n + a * (calls < 10**6)

    return consume


class Sly:
    __slots__ = ("test",)

    def __init__(self):
        self.test = isinstance

    @property
    def kind(self):
        return type

    def stores(self, n, a):
        self.test = n
        return n + a


class Operator:
    def __radd__(self, other):
        return 0 if isinstance(other, int) else other


class SlyError(Exception):
    def __init__(self, value):
        self.real = isinstance(value, int)


@dataclass(frozen=True)
class Checked:
    n: int
    real: bool = field(init=False)

    def __post_init__(self):
        object.__setattr__(self, "real", isinstance(self.n, int))


@dataclass(frozen=True)
class Holder:
    test: object = field(default_factory=lambda: callable)


def tally():
    """What carries data here is the function itself."""


class CountingError(Exception):
    total = [0]  # noqa: RUF012


def forgets(n, a):
    del SLY.test


async def waits(n, a):
    return await n


BOUND = functools.partial(lambda total: 0, total=0)
tally.total, BOUND.total = [0], [0]
SLY, OPERATOR, CHECKED, TABLE, NONE = Sly(), Operator(), Checked(0), [0], None
REFUSED = {
    "a float": (lambda n, a: n + a * 1.0, "a float in arithmetic"),
    "true division": (lambda n, a: n + a / 1, "a float in arithmetic"),
    "math on floats": (lambda n, a: n + math.floor(math.sqrt(a * a)), "floats"),
    "float()": (lambda n, a: n + a + 0 * (float(n) > 0), "floats"),
    "round": (lambda n, a: n + round(a), "`round`"),
    "a set": (lambda n, a: n + len({a, 1}), "hashing"),
    "a dict": (lambda n, a: n + {a: 0}[a], "hashing"),
    "hash()": (lambda n, a: n + hash(a), "`hash`"),
    "a cache": (functools.cache(lambda n, a: n + a), "lambda"),
    "str()": (lambda n, a: n + len(str(a)), "`str`"),
    "an f-string": (lambda n, a: n + len(f"{a}"), "`str`"),
    "str.format": (lambda n, a: n + len("{0.real}".format(a)), "`format`"),  # noqa: UP030, UP032
    "int()": (lambda n, a: sum(map(int, (n, a))), "`int(n)`"),
    "a method of int": (lambda n, a: n + a.bit_length(), "`.bit_length`"),
    "Fraction()": (lambda n, a: n + Fraction(a, 1) // 1, "for `Fraction(x, y)`, write"),
    "a huge shift": (lambda n, a: n + a + (1 << n + 1) - (2 << n), "outside ±256"),
    "a huge constant": (lambda n, a: n + a * 10**5000, "a constant of 16,610 bits"),
    "a negative power": (lambda n, a: n + (a + 1) ** -1, "an int to a negative power"),
    "a huge power": (lambda n, a: n + a**300, "exponent above"),
    "a huge exponent": (lambda n, a: n + 2**n, "outside ±256, as an exponent"),
    "a huge range": (lambda n, a: n + len(range(n)), "an argument of `range`"),
    "a repeated list": (lambda n, a: n + len(a * [0]), "a list that `*` repeats"),
    "a comparison": (lambda n, a: n + (a < "0"), "a comparison of a number with a str"),
    "a modulus": (lambda n, a: n + pow(a, 2, 7), "`pow` with a modulus"),
    "a power of a float": (lambda n, a: n + 0.5**a // 1, "to an unknown power"),
    "a format": (lambda n, a: n + len("%+d" % a), "this `%` format"),  # noqa: UP031
    "isinstance": (
        lambda n, a: 0 if isinstance(n, int) else n + a,
        "`isinstance`, which is a type",
    ),
    "type": (lambda n, a: 0 if type(n) == type(0) else n + a, "`type`"),  # noqa: E721, UP003
    "__class__": (lambda n, a: 0 if n.__class__ == a.__class__ else n + a, "`__class__`"),
    "hasattr": (lambda n, a: 0 if hasattr(n, "real") else n + a, "`hasattr`"),
    "id": (lambda n, a: 0 if id(n) == id(a) else n + a, "`id`"),
    "is": (lambda n, a: 0 if n is a else n + a, "identity test"),
    "is True": (lambda n, a: 0 if (n > 5) is True else n + a, "identity test"),
    "is, past a None": (lambda n, a: 0 if n is (a if a else None) else n + a, "identity test"),
    "operator.is_": (lambda n, a: 0 if operator.is_(n, a) else n + a, "`is_`"),
    "a class pattern": (matches, "class pattern"),
    "a default argument": (lambda n, a, test=isinstance: n + a * test(n, int), "`isinstance`"),
    "a partial": (functools.partial(lambda t, n, a: n + a * t(n, int), isinstance), "`isinstance`"),
    "a nested lambda": (lambda n, a: (lambda: n + a * callable(n))(), "`callable`"),
    "a slot": (lambda n, a: n + a * SLY.test(n, int), "`isinstance`"),
    "a property": (lambda n, a: n + a * (SLY.kind(n) != SLY.kind(1)), "`type`"),
    "an operator": (lambda n, a: (n, OPERATOR)[0] + a, "`isinstance`"),
    "a constructor": (lambda n, a: n + a * Checked(n).real, "`__setattr__`"),
    "replace": (lambda n, a: n + a * dataclasses.replace(CHECKED, n=n).real, "`__setattr__`"),
    "a default factory": (lambda n, a: n + a * Holder().test(n), "`callable`"),
    "an exception as a record": (lambda n, a: n + a * SlyError(n).real, "`SlyError`"),
    "except": (swallows, "swallow an exception"),
    "suppress": (suppresses, "swallow an exception"),
    "an import": (imports, "an import"),
    "an unbounded loop": (counts_down, "unbounded loop"),
    "a global": (sets_a_global, "a change to a global"),
    "a nonlocal": (sets_a_nonlocal(), "a change to a nonlocal"),
    "an attribute": (SLY.stores, "a change to an attribute"),
    "a list": (lambda n, a: n + a + TABLE.pop(), "a list that outlives"),
    "a list on a function": (lambda n, a: n + a + tally.total.pop(), "a list that outlives"),
    "a list on a partial": (lambda n, a: n + a + BOUND.total.pop(), "a list that outlives"),
    "a list on an exception": (lambda n, a: n + CountingError.total.pop(), "a list that outlives"),
    "the keywords of a partial": (lambda n, a: n + BOUND.keywords.pop("total"), "a dict"),
    "a deleted attribute": (forgets, "a change to an attribute"),
    "an instruction that is not listed": (waits, "the instruction GET_AWAITABLE"),
    "a table": (lambda n, a, table={}: n + table.setdefault(0, a), "a dict"),
    "chance": (lambda n, a: n + a * (random.random() < 2), "random"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_inconclusive_and_says_why(name):
    consume, cause = REFUSED[name]
    with pytest.raises(InconclusiveError) as caught:
        prove(consume)
    assert cause in str(caught.value)


def nested(n):
    return 1 + sum(range(
        n
    ))  # fmt: skip


@pytest.mark.parametrize(
    ("consume", "place"),
    [
        (lambda n, a: len("é") + len([a] * n), "`[a] * n` in <lambda>"),
        (lambda n, a: n + hash(a), "`hash` in <lambda>"),
        (lambda n, a: n + (n is a), "`n is a` in <lambda>"),
        (lambda n, a: n + Fraction(a, 1) // 1, "`Fraction(a, 1)` in <lambda>"),
        (lambda n, a: nested(n), "`return 1 + sum(range(` in nested"),
    ],
)
def test_the_expression_is_quoted(consume, place):
    with pytest.raises(InconclusiveError, match=f"see {re.escape(place)}, line \\d+$"):
        prove(consume)


@pytest.mark.parametrize("module", ["namedtuple_tools", "collections", "typing", "dataclasses"])
def test_the_name_of_a_module_earns_no_trust(module):
    scope = {"__name__": module}
    exec("class Sly:\n    def __call__(self, n): return isinstance(n, int)", scope)
    sly = scope["Sly"]()
    with pytest.raises(InconclusiveError, match="`isinstance`"):
        prove(lambda n, a: 0 if sly(n) else n + a)


def test_the_name_of_a_class_earns_no_trust():
    field = type("_tuplegetter", (), {"__get__": lambda *_: isinstance})()
    sly = type("Sly", (), {"test": field})()
    with pytest.raises(InconclusiveError, match="`isinstance`"):
        prove(lambda n, a: 0 if sly.test(n, int) else n + a)


def test_the_functions_of_math_on_integers_are_followed():
    """From Python 3.15 they belong to `math.integer`."""
    assert "Proved" in repr(prove(lambda n, a: n + math.gcd(a, 6) + math.isqrt(a)))


def test_data_on_a_function_gives_no_false_proof():
    def helper():
        pass

    def consume(n, a):
        helper.total[0] += 1
        return n + a

    def produce(n):
        return (helper.total[0] > 10**6, n - 10) if n > 9 else None

    helper.total = [0]
    with pytest.raises(InconclusiveError, match=r"a list that outlives .* `total` of helper"):
        prove(consume, produce=produce)
    helper.step = 2
    assert "Proved" in repr(prove(lambda n, a: n + a * helper.step))


@pytest.mark.parametrize("owner", [Fraction, ABC, ABCMeta, InvalidItemError, replace])
def test_data_on_what_the_prover_trusts_is_walked_too(owner, monkeypatch):
    monkeypatch.setattr(owner, "tally", [0], raising=False)
    reached = ABC if owner is ABCMeta else owner
    with pytest.raises(InconclusiveError, match="a list that outlives"):
        prove(lambda n, a: n + a + reached.tally.pop())


@pytest.mark.parametrize(
    "name",
    [
        *Symbolic.__slots__,
        *Symbol.__slots__,
        *SymbolicSequence.__slots__,
        "_function_",
        "_original_",
    ],
)
def test_the_inside_of_a_symbol_is_out_of_reach(name):
    with pytest.raises(InconclusiveError, match=f"`{name}`"):
        prove(eval(f"lambda n, a: (n + a, n.{name})[0]"))


@pytest.mark.parametrize(
    ("shown", "allowed"), [("None", True), ("AssertionError", True), ("type", False)]
)
def test_a_common_constant_is_judged_by_its_value(shown, allowed, monkeypatch):
    """Python 3.15 loads `None` in this way."""
    code = (lambda n: n is None).__code__
    steps = opcodes.instructions(code)
    at = [step.opname for step in steps].index("IS_OP") - 1
    steps[at] = steps[at]._replace(opname="LOAD_COMMON_CONSTANT", argval=7, argrepr=shown)
    monkeypatch.setattr(opcodes, "instructions", lambda _: steps)
    found = [fault.what for fault in opcodes.unsupported_features(code)]
    assert (f"the constant {shown}" not in found) == allowed
    monkeypatch.setattr(type_tests, "instructions", lambda _: steps)
    assert bool(list(type_tests.TypeTests(prove, code).faults())) == (shown != "None")


def test_a_field_that_no_code_names_matters_only_to_a_comparison():
    class Nosy:
        def __eq__(self, other):
            return isinstance(other, int)

    @dataclass(frozen=True)
    class Options:
        extra: object
        step: int = 1

    plain, nosy = Options(Enum("Mode", "FAST").FAST), Options(Nosy())
    assert "Proved" in repr(prove(lambda n, a: n + a * replace(plain, step=2).step))
    with pytest.raises(InconclusiveError, match="`isinstance`"):
        prove(lambda n, a: n + a * (nosy == Options(n)))


@pytest.mark.parametrize(
    "use",
    [lambda box: len(f"{box}"), lambda box: len("%s" % (box,)), lambda box: len({box: 0})],  # noqa: UP031
)
def test_a_generated_method_cannot_reach_hidden_state_through_a_field(use):
    calls = []

    class Counting:
        def __repr__(self):
            return "x" * calls.pop()

        def __hash__(self):
            return calls.pop()

    @dataclass(frozen=True)
    class Box:
        unnamed: object

    box = Box(Counting())
    with pytest.raises(InconclusiveError, match="a list that outlives the call"):
        prove(lambda n, a: n + a + use(box))


def test_annotations_are_not_followed():
    class Annotated(Idiomatic):
        count: int

        def __annotate_func__(self):  # as Python 3.14 gives to every annotated class
            return {"count": type}

    law = prove_streaming(Annotated(), items=range(10), invariant=lambda s: s.pair.total >= 0)
    assert "Proved" in repr(law)


class Span(NamedTuple):
    start: int | None
    end: int


@dataclass(frozen=True)
class Box:
    content: object


@pytest.mark.parametrize(
    ("initial", "consume", "cause"),
    [
        (Span(None, 0), lambda s, a: Span(a, [a]), r"a list in `state\.end`"),
        (Box(0), lambda s, a: Box([a]), r"a list in `state\.content`"),
        (None, lambda s, a: (a, s), "nests more deeply at each step"),
        (1j, lambda s, a: s, "a complex in `state`"),
    ],
)
def test_a_field_that_cannot_be_in_a_state_is_named(initial, consume, cause):
    with pytest.raises(InconclusiveError, match=cause):
        prove(consume, initial, lambda s: (0, s), lambda s: True)


def test_a_lenient_equality_proves_nothing():
    @dataclass(frozen=True)
    class Lenient:
        hidden: int = field(compare=False)

    def consume(state, a):
        return Lenient(2 * state.hidden)

    with pytest.raises(InconclusiveError, match="`==` without being the same"):
        prove(consume, Lenient(0), lambda s: (0, Lenient(s.hidden + 1)), lambda s: True)
    with pytest.raises(InconclusiveError, match="`==` without being the same"):
        prove(lambda n, a: n + a, produce=lambda n: (1 if n > 5 else Fraction(1), n))


class Pair(NamedTuple):
    total: int
    odd: bool = False


@dataclass(frozen=True, slots=True)
class Record:
    pair: Pair
    half: Fraction = Fraction(0)

    def plus(self, amount):
        total = self.pair.total + amount
        return replace(self, pair=self.pair._replace(total=total))


class Base:
    STEPS = (0, 1, 2, 3)

    @staticmethod
    def low(a):
        return a & 3

    @classmethod
    def weight(cls, a):
        return cls.STEPS[cls.low(a)]

    def consume(self, state, a):
        return state.plus(self.weight(a))


class Idiomatic(Base):
    initial = Record(Pair(0))

    def consume(self, state, a):
        state = super().consume(state, a)
        for _ in range(2):
            state = state.plus(sum(x * x for x in (a >> 3, abs(-a) // 8)))
        return Record(Pair(state.pair.total, state.pair.odd ^ (a % 2 == 1)), state.half + a)

    def produce(self, state):
        match divmod(state.pair.total, 4):
            case (0, _):
                return None
        return ("four", None), state.plus(-4)


def test_ordinary_python_is_inside_the_subset():
    def invariant(state):
        return state.pair.total >= 0

    law = prove_streaming(Idiomatic(), items=range(10), invariant=invariant)
    assert list(stream(law, [3, 9])) == [("four", None)] * 2

    class Wrong(Idiomatic):
        def produce(self, state):
            return (state.pair.odd, state) if state.half > 99 else None

    with pytest.raises(LawViolationError, match=r"Record\(pair=Pair\(total=\d+, odd=\w+\), half="):
        prove_streaming(Wrong(), items=range(10), invariant=invariant)


def test_outputs_of_two_shapes_are_not_equal():
    with pytest.raises(LawViolationError, match="the streaming condition"):
        prove(lambda n, a: n + a, produce=lambda n: ((0,) if n else 0, n))


def test_too_many_paths(monkeypatch):
    monkeypatch.setattr("metatyped._prover.paths._MOST_PATHS", 5)
    with pytest.raises(InconclusiveError, match="more than 5 paths"):
        prove(lambda n, a: n + sum(1 for k in range(10) if a > k))
