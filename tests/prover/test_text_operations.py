"""Symbolic text and bytes against Python itself: for each input, they must agree."""

from itertools import product
from math import inf
from random import Random

import pytest

from metatyped import InconclusiveError
from metatyped._prover.deadline import Deadline
from metatyped._prover.instrumenting import accepting_symbols
from metatyped._prover.paths import explore
from metatyped._prover.records import equal
from metatyped._prover.shapes import shape_of
from metatyped._prover.solver import Solver
from metatyped._prover.symbolic import type_of
from metatyped._prover.unknown_functions import TOTAL_METHODS
from metatyped._prover.values import symbolic_value

SOLVER = Solver(Deadline(inf))
TEXTS = ["", "a", "aa", "aaa", "aba", "ababa", "baab", "\ud800a\U0010ffff", "\0é"]
PATTERNS = ["", "a", "b", "aa", "ab", "aba", "\ud800"]  # `aa` and `aba` overlap themselves
INDICES = [-7, -2, -1, 0, 1, 2, 3, 7]


def outcome(function, arguments):
    try:
        result = function(*arguments)
    except (ArithmeticError, IndexError, TypeError, ValueError) as error:
        return type(error).__name__
    return ("a list", *result) if type(result) is list else result


def along_each_path(function, values, judge):
    """Run on unknowns that are assumed equal to the values, and judge the result on each path."""

    def run(path):
        shapes = [shape_of(value, bound_ints=False) for value in values]
        symbols = [symbolic_value(path, shape, f"value {n}") for n, shape in enumerate(shapes)]
        if not all(map(equal, symbols, values)):
            return None
        return judge(outcome(accepting_symbols(function), symbols))

    return [result for _, result in explore(SOLVER, run) if result is not None]


def verdicts(function, values):
    expected = outcome(function, values)
    return set(along_each_path(function, values, lambda found: equal(found, expected)))


def assert_agrees(source, **values):
    function = eval(f"lambda {', '.join(values)}: {source}")
    assert verdicts(function, list(values.values())) == {True}, (source, values)


def encoded(text):
    return text.encode("utf-8", "surrogatepass")


SEARCHES = [
    *("p in s", "s.find(p)", "s.rfind(p)", "s.index(p)", "s.rindex(p)"),
    *("s.partition(p)", "s.rpartition(p)", "s.split(p, 1)", "s.split(sep=p, maxsplit=2)"),
    *("s.startswith(p)", "s.endswith(p)", "s.endswith((p + p, p))"),
    *("s.removeprefix(p)", "s.removesuffix(p)", "p.join([s, s, p])"),
    *("(s == p, s != p)", "(s < p, s <= p, s > p, s >= p)", "(s + p, p + s)"),
]


@pytest.mark.parametrize("source", SEARCHES)
@pytest.mark.parametrize("count", [4, pytest.param(6, marks=pytest.mark.once)])
def test_each_search(source, count):
    """With each operand unknown, and with either as a constant in the code."""
    random = Random(f"{source} {count}")
    for text, pattern in random.sample(list(product(TEXTS, PATTERNS)), count):
        convert = random.choice([str, encoded])
        s, p = convert(text), convert(pattern)
        constant = random.choice([None, "p", "p", "s"])
        if constant is None or (constant == "s" and "((" in source) or "sep=" in source:
            assert_agrees(source, s=s, p=p)
        elif constant == "p":
            assert_agrees(f"(lambda p: {source})({p!r})", s=s)
        else:
            assert_agrees(f"(lambda s: {source})({s!r})", p=p)


@pytest.mark.parametrize("convert", [str, encoded])
def test_indices_and_slices(convert):
    random = Random(0)
    for _ in range(15):
        s, (m, n) = convert(random.choice(TEXTS)), random.choices(INDICES, k=2)
        assert_agrees("s[n]", s=s, n=n)
        assert_agrees(f"(s[m:n], s[{m}:], s[:{n}], s[{m}:{n}][-1:], len(s[m:]))", s=s, m=m, n=n)
        p = convert(random.choice(PATTERNS[1:]))
        assert_agrees(f"(s.find({p!r}, m), s.rfind({p!r}, m, n))", s=s, m=m, n=n)


@pytest.mark.parametrize("n", [-(2**31) - 1, -(2**31), -1, 0, 255, 256, 0xD800, 0x10FFFF, 0x110000])
def test_numbers_as_text(n):
    for source in "chr(n)", "chr(-n - 1)", "bytes([0, n])", "bytes(k for k in (n, 1))":
        assert_agrees(source, n=n)
    for source in "n in s", "n in b'\\0a'", "s.find(n)":
        assert_agrees(source, s=b"a\xff", n=n)


@pytest.mark.parametrize("s", ["", "a", "\ud800", "ba"])
@pytest.mark.parametrize(
    "source",
    [
        "ord(s)",
        "(len(s), bool(s), not s, s is None, s == None, s in {'a', 'ba'}, s in ('', 'a'))",
        "(*s, *reversed(s), *sorted(s), *[ord(c) for c in s])",
        "''.join(c + c for c in s)",
    ],
)
def test_text_as_a_whole(source, s):
    assert_agrees(source, s=s)


@pytest.mark.parametrize("s", [b"", b"\xff", b"\1\2\x80"])
def test_bytes_as_a_number(s):
    orders = "(int.from_bytes(s), int.from_bytes(s, 'little'), int.from_bytes(s, byteorder='big'))"
    for source in orders, "int.from_bytes(s, 'middle')", "ord(s)", "(bytes(s), sum(s))":
        assert_agrees(source, s=s)


@pytest.mark.parametrize("other", ["abc", "xbc", "axc", "abx", "ab", "abcx"])
def test_a_difference_at_any_position_is_seen(other):
    assert_agrees("s == t", s="abc", t=other)


def test_on_real_values_a_built_in_is_unchanged():
    real = "chr(97), ord('a'), bytes(2), bytes([1]), int.from_bytes(b'ab'), '-'.join('ab')"
    function = eval(f"lambda s: ({real}, 'a b'.split(None, len(s))[0])")
    assert verdicts(function, ["ab"]) == {True}


def test_text_is_no_sequence_to_a_pattern():
    def kind(text):
        match text:
            case [*_]:
                return "a sequence"
            case "a" | "b":
                return "a letter"
        return "other"

    assert [verdicts(kind, [text]) for text in ("", "a", "ab")] == [{True}] * 3


@pytest.mark.parametrize(
    "message",
    ["{n} {s}", "{n:#04x}", "{s!r:>9}", "{s!a}{n!s}", "{s:x}", "{n:,x}", "{len(s)}", "{[1]:x}"],
)
def test_a_message_does_not_change_what_is_raised(message):
    scope = {}
    exec(f"def refuse(s, n): raise IndexError(f'{message}')", scope)
    assert verdicts(scope["refuse"], ["ab", 7]) == {True}


@pytest.mark.parametrize("message", ["{n:c}", "{n:.1f}", "{s:{n}}", "{(s,)}"])
def test_a_message_that_might_fail_is_not_followed(message):
    scope = {}
    exec(f"def refuse(s, n): raise IndexError(f'{message}')", scope)
    with pytest.raises(InconclusiveError, match=r"format|turned into a `str`"):
        verdicts(scope["refuse"], ["ab", 7])


def test_a_mean_raises_when_python_does():
    limit = 2**1024 - 2**970
    for x, y in product([0, 7, limit - 1, limit, -limit, 3 * limit - 1], [0, 1, -3]):
        assert_agrees("(x / y, 0)[1]", x=x, y=y)


def unknown_calls(kind):
    arguments = {"count": "p", "replace": "p, s", "lstrip": "p"}
    names = sorted(name for name in TOTAL_METHODS if hasattr(kind, name))
    yield from (f"s.{name}({arguments.get(name, '')})" for name in names)
    recode = "encode" if kind is str else "decode"
    yield from (f"s.{recode}({how})" for how in ["", "'ascii'", "'utf-16', errors='replace'"])


@pytest.mark.parametrize(("kind", "texts"), [(str, ["", "ß \ud800"]), (bytes, [b"", b" A\xff"])])
def test_an_unknown_function_may_do_what_python_does(kind, texts):
    for source, text in product(unknown_calls(kind), texts):
        function = eval(f"lambda s, p: {source}")
        assert True in verdicts(function, [text, text[:1]]), (source, text)


def test_an_unknown_function_has_no_assumed_length_or_range():
    for source in "len(s.title()) == 9", "s.swapcase() == 'xyz'", "s.count('a') < 0", "s.istitle()":
        function = eval(f"lambda s: {source}")
        assert set(along_each_path(function, ["a"], bool)) == {True, False}, source


def test_an_unknown_function_depends_on_its_arguments_and_on_nothing_else():
    function = eval("lambda s, t: s.title() == (t[:1] + t[1:]).title()")
    assert set(along_each_path(function, ["ab", "ab"], bool)) == {True}
    assert set(along_each_path(function, ["ab", "ac"], bool)) == {True, False}
    other_function = eval("lambda s: s.title() == s.swapcase()")
    assert set(along_each_path(other_function, ["ab"], bool)) == {True, False}


def test_a_float_cannot_be_inspected():
    for source in "x / 2 > 0", "x / 2 == x / 2", "not x / 2", "x / 2 + 1":
        with pytest.raises(InconclusiveError, match="float"):
            along_each_path(eval(f"lambda x: {source}"), [1], type_of)


FORMS = {
    "T": "({T} + {T}); {T}[{N}:]; {T}[:{N}]; {T}[{N}:{N}]; ({T} or {T}); ({T} if {N} else {T}); "
    "{T}.partition({P})[0]; {T}.partition({P})[2]; {T}.rpartition({P})[0]; "
    "{T}.removesuffix({P}); {T}.split({P}, 2)[-1]",
    "N": "len({T}); ({N} - {N}); (not {T}); ({T} == {T}); ({T} < {T}); ({P} in {T}); "
    "({T} in {T}); {T}.find({P}); {T}.rfind({P}); {T}.find({P}, {N}); {T}.endswith({T}); "
    "({T}[{N}] in {T})",
}
LEAVES = {"T": ["s", "s", "t"], "N": ["n", "n", "0", "1", "-1"], "P": ["A", "A + A", "A + B + A"]}


def expression(random, sort, depth):
    form = random.choice(FORMS[sort].split("; ") if depth and sort in FORMS else LEAVES[sort])
    start, *holes = form.split("{")
    return start + "".join(expression(random, h[0], random.randrange(depth)) + h[2:] for h in holes)


def test_generated_expressions():
    """Python's result is always possible. Rarely, the prover cannot rule out another one."""
    count = 40
    random, exact = Random(count), 0
    for _ in range(count):
        convert = random.choice([str, encoded])
        source = expression(random, random.choice("TTN"), 4)
        function = eval(f"lambda s, t, n: {source}", {"A": convert("a"), "B": convert("b")})
        values = [*map(convert, random.choices(TEXTS, k=2)), random.choice(INDICES)]
        found = verdicts(function, values)
        assert True in found, (source, values)
        exact += found == {True}
    assert exact >= 0.95 * count
