"""Tables, enums, formats and unpacking against Python itself: for each input, they must agree."""

import re
import struct
from enum import Enum, IntEnum, StrEnum
from itertools import product
from math import inf
from random import Random
from types import MappingProxyType

import pytest

from metatyped import InconclusiveError
from metatyped._prover import methods
from metatyped._prover.deadline import Deadline
from metatyped._prover.instrumenting import accepting_symbols
from metatyped._prover.paths import Shortcut, explore
from metatyped._prover.records import equal
from metatyped._prover.shapes import INT, QueueShape, shape_of
from metatyped._prover.solver import Solver
from metatyped._prover.values import symbolic_value

SOLVER = Solver(Deadline(inf))


class Mode(Enum):
    TEXT = 1
    ALIAS = TEXT
    QUOTED = 2


class Level(IntEnum):
    LOW = 1
    HIGH = 97


class Letter(StrEnum):
    A = "a"


CONSTANTS = {
    "Mode": Mode,
    "Level": Level,
    "Letter": Letter,
    "struct": struct,
    "ESCAPES": {"a": "&a;", "b": "", "ab": "c", "": None, 1: True, 2: False, Letter.A + "c": 7},
    "MOVES": MappingProxyType({(Mode.TEXT, "a"): Mode.QUOTED, (Mode.QUOTED, "a"): 1, 97: b"x"}),
}


def outcome(function, arguments):
    try:
        return function(*arguments)
    except (ArithmeticError, LookupError, ValueError, struct.error) as error:
        return type(error).__name__


def verdicts(source, values, shortcuts=()):
    """Whether each path agrees with Python, for unknowns that may only have these values."""
    scope = dict(CONSTANTS)
    body = source if "return" in source else f"return {source}"
    exec(f"def function({', '.join(values)}): {body}", scope)
    expected = outcome(scope["function"], values.values())

    def run(path):
        symbols = [
            symbolic_value(path, shape(value), f"value {name}") for name, value in values.items()
        ]
        if not all(map(equal, symbols, values.values())):
            return None
        return bool(equal(outcome(accepting_symbols(scope["function"]), symbols), expected))

    return {result for _, result in explore(SOLVER, run, shortcuts)} - {None}


def shape(value):
    return QueueShape(INT) if type(value) is tuple else shape_of(value, bound_ints=False)


def cases(source, count=5):
    """Some values for the variables in `source`: text `s`, bytes `b`, an int `n`, a tuple `q`."""
    choices = {
        "s": ["", "a", "b", "ab", "ac", " a\u3000", "é", "A", "ba" * 9],
        "b": [b"", b"a", b"\xff\x01", b"\x80 a\t", b"1f"],
        "n": [-9, -1, 0, 1, 2, 97, 256],
        "q": [(), (5,), (1, 2, 3), tuple(range(18))],
    }
    names = [name for name in choices if re.search(rf"(?<![\w'%]){name}(?![\w'])", source)]
    every = list(product(*(choices[name] for name in names)))
    some = Random(source).sample(every, min(count, len(every)))
    return [dict(zip(names, values, strict=True)) for values in some]


EXACT = [
    *("ESCAPES[s]", "ESCAPES.get(s, s)", "ESCAPES.get(n)", "(s in ESCAPES, n not in ESCAPES)"),
    *(
        "MOVES.get((Mode.ALIAS, s))",
        "MOVES[n]",
        "(s in {'a', 1}, s in ['', Letter.A], n in (1, s))",
    ),
    *("'abc'[n]", "b'abc'[n]", "(1, 'a', True, 'bc')[n]", "[4, 5][n]", "()[n]", "n in range(2)"),
    *("'abab'.index(s)", "'abab'.rfind(s)", "s in 'ab'", "('b', 'a', 'a').index(s)"),
    *("b'\\0a'.find(n)", "'abc'.startswith(s)", "'cab'.endswith(s)", "'abc'.removeprefix(s)"),
    *(
        "(n == Level.LOW, Level.HIGH - n, n == Mode.TEXT, s != Letter.A, s + Letter.A)",
        "Level(n % 256)",
    ),
    *(
        "'ab' * (n % 5 - 1)",
        "(n % 3) * (7, 'x')",
        "s.ljust(n % 4)",
        "b.rjust(n % 4, b'0')",
        "'' * n",
    ),
    *("n.to_bytes(1)", "n.to_bytes(2, 'little')", "int.from_bytes(b, signed=True)", "int(n)"),
    *("struct.unpack('>h', b)", "struct.Struct('<2B').unpack_from(b, n % 3)", "f'<{s}>'", "str(s)"),
    *(
        "s.strip()",
        "s.lstrip('ab')",
        "b.rstrip()",
        "b.isalpha()",
        "b'%s!' % b",
        "(*s[1:], *tuple(q))",
    ),
    "first, *rest = q; return first, len(rest), tuple(rest)",
    "first, *rest, last = s; return first, (*rest, last)",
]


@pytest.mark.parametrize("source", EXACT)
@pytest.mark.parametrize("count", [2, pytest.param(7, marks=pytest.mark.once)])
def test_an_operation_that_is_followed_exactly(source, count):
    for number, values in enumerate(cases(source, count)):
        if len(values.get("s", "")) > 16 and "rest" not in source:
            values["s"] = "bb"
        shortcuts = [Shortcut.TABLES] if number % 2 == 0 else []
        assert verdicts(source, values, shortcuts) == {True}, values


@pytest.mark.parametrize(
    "source",
    [
        *("f'{n:02x}{n}{s!r:>4}'", "b'%d:%s' % (n, b)", "s.split('a')", "b.split()", "s * n"),
        *(
            "s.translate({97: 'b'})",
            "bytes.fromhex(s)",
            "s.isspace()",
            "s.lower()",
            "b.decode('ascii')",
        ),
    ],
)
def test_an_unknown_function_may_do_what_python_does(source):
    for values in cases(source, 3):
        assert True in verdicts(source, values, set(Shortcut)), values


@pytest.mark.parametrize("base", [10, 16])
def test_int_is_exact_on_a_few_digits_and_may_do_what_python_does_on_others(base):
    for text in "", "7", "fF", "0b1", "0019":
        expected = {True} if text in ("", "7", "0019") or base == 16 else {True, False}
        assert verdicts(f"int(s, {base})", {"s": text}) == expected
    for text in "-1", "+f", " 1", "1_0", "0x1f", "٣", "-fff", "99999", b"-7":
        assert True in verdicts(f"int(s, {base})", {"s": text})


def test_a_count_that_python_cannot_take():
    for count in -(2**63), -(2**63) - 1:
        assert verdicts("'a' * n", {"n": count}) == {True}
    assert verdicts("'' * n", {"n": 2**63}) == {True}


def test_an_int_with_too_many_digits_may_raise():
    assert verdicts("f'{n ** 9}' == ''", {"n": 10**500}) == {True, False}
    assert verdicts("f'{n ** 9:x}' == ''", {"n": 10**500}) == {True}


def test_an_int_that_may_be_a_bool_has_no_str():
    for source in "str(q[0])", "f'{q[0] & q[0]}'", "f'{(q[0] > 0) & q[0]}'":
        with pytest.raises(InconclusiveError, match="may not be an int"):
            verdicts(source, {"q": (1,)})


@pytest.mark.once
def test_the_whitespace_is_that_of_python():
    assert "".join(filter(str.isspace, map(chr, range(0x110000)))) == methods._WHITESPACE
