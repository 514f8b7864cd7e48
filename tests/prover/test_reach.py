"""Whole specifications with enums, tables and `except`: what is proved, refuted and refused."""

import re
from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, Flag, IntEnum, StrEnum
from fractions import Fraction
from types import MappingProxyType

import pytest
from prover.fresh import FRESH, TextBuffer
from support import output_of
from zoo import spec

from metatyped import InconclusiveError, LawViolationError, TruncatedError, prove_streaming, stream

REFUSING = {"LengthPrefixed", "Netstrings", "HeaderFields", "FormDecode", "BackslashUnescape"}
REFUSING |= {"Varints", "CsvFields", "BracketDepth"}


@pytest.mark.parametrize(
    ("converter", "items", "given", "outputs"), FRESH, ids=[type(row[0]).__name__ for row in FRESH]
)
def test_a_fresh_specification_is_proved(converter, items, given, outputs):
    name = type(converter).__name__
    options = {"invariant": lambda state: state.shift >= 0} if name == "Varints" else {}
    flush = getattr(converter, "flush", None)
    law = prove_streaming(
        converter, items=items, flush=flush, may_refuse=name in REFUSING, **options
    )
    assert list(stream(law, given)) == outputs


class Mode(Enum):
    TEXT = 1
    ESCAPED = 2
    ALIAS = ESCAPED


class Level(IntEnum):
    TEXT = 0
    ESCAPED = 1


@dataclass(frozen=True)
class Text:
    pass


@dataclass(frozen=True)
class Escaped:
    by: str


def by_pattern(mode):
    match mode:
        case Mode.ALIAS | Escaped("\\"):
            return True
    return False


def by_exception(mode):
    try:
        return {"\\": True}[mode]
    except (KeyError, IndexError):
        return False


def machine(is_escaped, text, escaped, *, faulty):
    """Drops each backslash. If `faulty`, the next letter also drops what waits."""

    def consume(state, letter):
        mode, ready = state
        if is_escaped(mode):
            return text, letter if faulty else ready + letter
        return (escaped, ready) if letter == "\\" else (text, ready + letter)

    return spec((text, ""), consume, lambda s: (s[1][0], (s[0], s[1][1:])) if s[1] else None)


@pytest.mark.parametrize(
    "modes",
    [
        (lambda mode: mode is Mode.ALIAS, Mode.TEXT, Mode.ESCAPED),
        (lambda mode: mode.name == "ESCAPED", Mode.TEXT, Mode.ALIAS),
        (by_pattern, Mode.TEXT, Mode.ESCAPED),
        (lambda mode: mode is Level.ESCAPED, 0, Level.ESCAPED),
        (lambda mode: mode + 1 == 2, Level.TEXT, Level.ESCAPED),
        (by_pattern, Text(), Escaped("\\")),
        (lambda mode: isinstance(mode, Escaped | Level), "", Escaped("")),
        (by_exception, None, "\\"),
    ],
)
def test_a_machine_is_proved_and_a_fault_in_one_mode_is_refuted(modes):
    law = prove_streaming(machine(*modes, faulty=False), items=str)
    assert "".join(stream(law, r"a\b\\")) == "ab\\"
    with pytest.raises(LawViolationError, match="A solver found"):
        prove_streaming(machine(*modes, faulty=True), items=str)


class Bits(Flag):
    ONE = 1


class Lenient(IntEnum):
    ANY = 0

    def __eq__(self, other):
        return True


def catches_everything(text):
    try:
        return len(text)
    except ValueError:
        return 0
    except:  # noqa: E722
        return 1


def reads_the_error(text):
    try:
        return int(text)
    except ValueError as error:
        return len(error.args)


def returns_anyway(text):
    try:
        return hash
    finally:
        text += "a"


def matches_a_hidden_name(text):
    match Escaped(text):
        case Escaped(__dict__=fields):
            return len(fields)


def remembers(text):
    SEEN["last"] = text


def extends(text):
    alias = LETTERS
    alias += ["a"]


@dataclass(frozen=True)
class Comparing:
    def method(self):
        pass

    def __bool__(self):
        return self.method == COMPARING.method


def with_many_names():
    """A jump to an instruction that has an EXTENDED_ARG."""
    names = ", ".join(f"text.a{number}" for number in range(300))
    return eval(f"lambda text: ({names}) if not text else text is (text if text else Mode).TEXT")


class Counting:
    def __call__(self):
        return LETTERS.pop()


class Counted(Enum):
    ONE = 1
    __str__ = Counting()


def same_count(one, other):
    return one.count == other.count


@dataclass(frozen=True)
class Pair:
    left: tuple
    right: tuple
    count: int

    def __bool__(self):
        return same_count(self.left, self.right)


class Letter(StrEnum):
    A = "a"


VIEW = MappingProxyType(defaultdict(int))
SEEN, LETTERS, COMPARING, PATTERN = {}, [], Comparing(), re.compile("a")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (lambda text: Bits.ONE, "no Flag"),
        (lambda text: len(text) == Lenient.ANY, "without special methods"),
        (lambda text: isinstance(text, (Mode, str)), "unless for a class of your own; see `isins"),
        (lambda text: text is Mode.TEXT.name, "write `==`.* see `text is Mode.TEXT.name`"),
        (catches_everything, "catch only `ValueError`"),
        (reads_the_error, "use the error only after `from`"),
        (returns_anyway, "`finally`"),
        (matches_a_hidden_name, "a class pattern"),
        (remembers, r"a dict that outlives the call, and that `\[\]=` might change.* see `SEEN`"),
        (extends, r"a list that outlives the call, and that `\+=` might change"),
        (lambda text: isinstance(text, Escaped if text == "" else str), "unless for a class"),
        (with_many_names(), "an identity test"),
        (lambda text: str(Counted.ONE), "a list that outlives"),
        (lambda text: VIEW[text], "`mappingproxy`"),
        (lambda text: text.split(",", -(2**70)), "this maxsplit"),
        (lambda text: sum((), text) + by_exception(text), "`except` in code that gives `sum`"),
        (lambda text: Letter.A.partition(text)[0] is Letter.A, "TypeError"),
        (lambda text: bool(COMPARING), "`.method`, which may be a method used as a value"),
        (lambda text: bool(Pair((), (), 0)), "`.count`, which may be a method"),
        (lambda text: [*{reversed("a"), reversed("b")}], "a set that is not constant"),
        (lambda text: [*{zip() for _ in "ab"}], "a set that is not constant"),
        (lambda text: [*{0}.union([zip()])], "build the set outside"),
        (lambda text: [*(SEEN.keys() | [zip()])], "`keys` or `items` outside a `for`"),
        (lambda text: {0}.add(zip()), "`add` or `update`"),
        (lambda text: PATTERN.match(text), "a regular expression: use `find`.* see `PATTERN`"),
        (lambda text: "{}".format(text), "write an f-string"),  # noqa: UP032
    ],
)
def test_a_refusal_names_the_cause_and_the_cure(output, cause):
    letters = spec("", TextBuffer().consume, lambda s: (output(s[0]), s[1:]) if s else None)
    with pytest.raises(InconclusiveError, match=cause):
        prove_streaming(letters, items=str, may_refuse=True)


@dataclass(frozen=True)
class Tally:
    count: int = 0

    def __post_init__(self):
        assert_is_natural(self.count)

    @property
    def is_full(self):
        return self.count > 9


def assert_is_natural(number):
    if number < 0:
        raise ValueError(number)


def test_a_field_may_be_called_count_and_a_set_may_hold_constants():
    def less_ten(tally):
        modes = {Mode.TEXT, Mode.ESCAPED}
        return len(modes), Tally(tally.count - 10)

    tens = spec(
        Tally(), lambda t, n: Tally(t.count + n), lambda t: less_ten(t) if t.is_full else None
    )
    assert prove_streaming(tens, items=range(9), invariant=lambda t: t.count >= 0)


def test_an_entry_of_a_table_is_a_real_value_where_the_code_needs_one():
    def consume(ready, item):
        return (*ready, Fraction(1, (2, 3)[item]), Fraction(("1", "2")[item].zfill(2)))

    assert prove_streaming(
        spec((), consume, lambda q: (q[0], q[1:]) if q else None), items=range(2)
    )


def test_a_law_may_depend_on_what_strip_does():
    def produce(text):
        word, space, rest = text.lstrip(" ").partition(" ")
        return (word, rest) if space else None

    law = prove_streaming(spec("", TextBuffer().consume, produce), items=str)
    assert list(stream(law, "  a  b ")) == ["a", "b"]


@pytest.mark.parametrize("limit", [100, 65_536, 2**20])
@pytest.mark.parametrize("newline", ["\n", b"\n"])
def test_a_limit_on_the_leftover_is_refuted(limit, newline):
    def produce(buffer):
        line, end, rest = buffer.partition(newline)
        if not end and len(buffer) > limit:
            raise TruncatedError("no end of line")
        return (line, rest) if end else None

    is_text = newline == "\n"
    splitter = spec(newline[:0], lambda s, a: s + (a if is_text else bytes([a])), produce)
    with pytest.raises(LawViolationError, match="the streaming condition") as caught:
        prove_streaming(splitter, items=str if is_text else range(256), may_refuse=True)
    found = caught.value.counterexample
    with pytest.raises(TruncatedError):
        produce(found.state)
    assert produce(splitter.consume(found.state, *found.items)) is not None
    assert len(str(caught.value)) < 2_000


AFTER_THE_MAIN_THREAD = """
import threading, types

def prove():
    threading.main_thread().join()
    from metatyped import prove_streaming

    letters = types.SimpleNamespace(
        initial="", consume=lambda s, a: s + a, produce=lambda s: (s[0], s[1:]) if s else None
    )
    print("Proved" in repr(prove_streaming(letters, items=str)))

threading.Thread(target=prove).start()
"""


def test_a_proof_in_a_thread_that_outlives_the_main_one():
    assert output_of(AFTER_THE_MAIN_THREAD) == "True"
