"""Specifications as people first write them: over text and bytes, with `None`, and refusals."""

import gc
import re
import sys
from fractions import Fraction
from functools import reduce

import pytest
import z3
from examples import run_length, utf8
from prover import natural, random_specs
from prover.random_specs import Verdict
from support import assert_every_cutting
from zoo import queue, spec

from metatyped import (
    InconclusiveError,
    InvalidItemError,
    LawViolationError,
    LimitError,
    catalog,
    prove_streaming,
    stream,
    stream_chunks,
)

DOZEN = {type(converter).__name__: (converter, options) for converter, options in natural.DOZEN}
RUNS = {
    "Lines": ("a\n\nbc", ["a", "", "bc"]),
    "HeaderLines": (b"a\r\r\nb\n", [b"a\r"]),
    "Paragraphs": ("a \n\n\nb", ["a", "b"]),
    "Fields": ('",a",\n', [",a", ""]),
    "Slip": (b"\xdb\xdc\xc0a\xc0", [b"\xc0", b"a"]),
    "LengthPrefixed": (b"\0\1a\0\0\0", [b"a", b""]),
    "RunLength": ("aabaa", [("a", 2), ("b", 1), ("a", 2)]),
    "Unique": ([1, 1, 0, 1], [1, 0, 1]),
    "Utf8": ("a€é".encode(), "a€é"),
    "MovingAverage": ([1, 2, 3, -2], [2.0, 1.0]),
    "WordCount": ("a bc ", [2]),
    "Capitals": ("ßa b", "SSa B"),
}


def fits_in_21_bits(state):
    return 0 <= state.missing <= 3 and 0 <= state.code < 2 ** (21 - 6 * state.missing)


def prove(name, **changes):
    """One of the dozen, with some members replaced."""
    converter, options = DOZEN[name]
    members = {"consume": converter.consume, "produce": converter.produce, **changes}
    if name == "Utf8" and sys.version_info < (3, 13):  # where `chr(2**31)` is an OverflowError
        options = {**options, "invariant": fits_in_21_bits}
    return prove_streaming(spec(converter.initial, **members) if changes else converter, **options)


@pytest.mark.parametrize("name", DOZEN)
def test_a_natural_specification_is_proved(name):
    law = prove(name)
    assert f"{name}: Proved, the streaming condition" in repr(law)
    assert_every_cutting(law, *RUNS[name])


def split_at(separator, skipped):
    def produce(buffer):
        end = buffer.find(separator)
        return (buffer[:end], buffer[end + skipped :]) if end >= 0 else None

    return produce


def last_field(state):
    return (state[2][-1], (*state[:2], state[2][:-1])) if state[2] else None


def one_byte_short(buffer):
    end = 2 + int.from_bytes(buffer[:2], "big")
    return (buffer[2:end], buffer[end:]) if len(buffer) >= max(2, end - 1) else None


def gives_the_open_run(state):
    if state.ready:
        return state.ready[0], state._replace(ready=state.ready[1:])
    return ((state.current, state.length), natural.Runs()) if state.length > 5 else None


def refuses_a_backlog(state, byte):
    if len(state.text) > 20:
        raise ValueError("too much text")
    return natural.Utf8().consume(state, byte)


FAULTS = {
    "Lines": {"produce": lambda s: s.rpartition("\n")[::2] if "\n" in s else None},
    "HeaderLines": {"produce": split_at(b"\r", 2)},
    "Paragraphs": {"produce": lambda s: (s.partition("\n\n")[0], "") if "\n\n" in s else None},
    "Fields": {"produce": last_field},
    "Slip": {"produce": split_at(b"\xc0", 2)},
    "LengthPrefixed": {"produce": one_byte_short},
    "RunLength": {"produce": gives_the_open_run},
    "Unique": {"consume": lambda s, a: s if s[1][-1:] == (a,) else (a, (*s[1], a))},
    "Utf8": {"consume": refuses_a_backlog},
    "MovingAverage": {"produce": lambda s: (sum(s[:3]) / 3, s[1:]) if len(s) >= 2 else None},
    "WordCount": {"produce": lambda s: (s[0], (0, False)) if s[0] > 9 else None},
    "Capitals": {"produce": lambda s: (s[1][0], (None, s[1][1:])) if s[1] else None},
}


@pytest.mark.parametrize("name", DOZEN)
def test_a_faulty_neighbour_is_refuted(name):
    with pytest.raises(LawViolationError, match="breaks the streaming condition") as caught:
        prove(name, **FAULTS[name])
    converter, options = DOZEN[name]
    members = {"consume": converter.consume, "produce": converter.produce, **FAULTS[name]}
    faulty = spec(None, **members, flush=None, may_refuse="may_refuse" in options)
    found = caught.value.counterexample
    assert random_specs.breaks_a_law(faulty, found.state, *found.items)


class Words:
    initial = ""

    def consume(self, text: str, letter: str) -> str:
        return text + letter

    def produce(self, text: str) -> tuple[str, str] | None:
        word, _, rest = text.partition(" ")
        return (word, rest) if text else None


class SettledWords(Words):
    def produce(self, text: str) -> tuple[str, str] | None:
        return super().produce(text) if " " in text else None


def test_the_words_of_the_readme():
    with pytest.raises(LawViolationError, match="Words breaks the streaming condition") as caught:
        prove_streaming(Words(), items=str)
    assert re.fullmatch("[!-~\r\n]", caught.value.counterexample.state)
    law = prove_streaming(SettledWords(), items=str, flush=Words().produce)
    assert "the streaming condition, for all states and all characters" in repr(law)
    assert_every_cutting(law, "to be", ["to", "be"])


class Lines(Words):
    """The tutorial's, with `find` in place of a regular expression."""

    def produce(self, text):
        ends = [at for at in (text.find("\r"), text.find("\n")) if at >= 0]
        if not ends:
            return None
        end = min(ends)
        size = 2 if text[end : end + 2] == "\r\n" else 1
        return text[:end], text[end + size :]


class SafeLines(Lines):
    def produce(self, text):
        return super().produce(text) if "\n" in text or "\r" in text[:-1] else None

    def flush(self, text):
        return (text.removesuffix("\r"), "") if text else None

    def consume_block(self, text, chunk):
        return text + chunk  # which needs a `str`


def test_the_lines_of_the_tutorial():
    with pytest.raises(LawViolationError) as caught:
        prove_streaming(Lines(), items=str)
    found = caught.value.counterexample
    assert (found.state[-1], found.items) == ("\r", ("\n",))
    law = prove_streaming(SafeLines(), items=str, flush=SafeLines().flush)
    assert "also proved: consume_block" in repr(law)
    assert_every_cutting(law, "a\r\nb\r\r", ["a", "b", ""])


def test_the_examples_of_run_length_and_utf8():
    runs = prove_streaming(run_length.spec, items=str, flush=run_length.spec.flush)
    assert list(stream(runs, "aab")) == [("a", 2), ("b", 1)]
    text = prove_streaming(utf8.spec, items=range(256), flush=utf8.spec.flush, may_refuse=True)
    assert_every_cutting(text, b"\xc3\xa9\xc3", "é", UnicodeDecodeError)


@pytest.mark.parametrize("separator", ["aa", "aba", "abababab", "\ud800"])
def test_a_separator_may_overlap_itself(separator):
    def splitter(skipped):
        return spec("", Words().consume, split_at(separator, skipped))

    assert "Proved" in repr(prove_streaming(splitter(len(separator)), items=str))
    with pytest.raises(LawViolationError):
        prove_streaming(splitter(len(separator) + 1), items=str)


def test_an_invariant_may_speak_of_all_of_a_text():
    def consume(state, character):
        field, ready = state
        if " " in field:
            raise IndexError("a space")
        return ("", (*ready, field)) if character == "," else (field + character, ready)

    def has_no_space(state):
        return " " not in state[0]

    fields = spec(("", ()), consume, natural.Unique().produce)
    assert "Proved" in repr(prove_streaming(fields, items="a,", invariant=has_no_space))
    with pytest.raises(LawViolationError, match="consume keeps the invariant"):
        prove_streaming(fields, items="a, ", invariant=has_no_space)


@pytest.mark.parametrize(
    "allowed", ["b", "db", "bcdxz", "".join(map(chr, range(98, 5000)))], ids=len
)
def test_a_proof_covers_exactly_the_allowed_characters(allowed):
    def crashes_at(character):
        return spec("", lambda s, a: s + (a, "")[2 * (a == character)], SettledWords().produce)

    for character in allowed[0], allowed[-1]:
        with pytest.raises(LawViolationError, match="IndexError"):
            prove_streaming(crashes_at(character), items=allowed)
    for character in {"a", "c", "e", "y"} - set(allowed):
        assert "Proved" in repr(prove_streaming(crashes_at(character), items=allowed))


def test_a_run_refuses_what_is_not_an_allowed_character():
    class Subclass(str):
        pass

    some = prove_streaming(SettledWords(), items="ab ")
    assert "for all states and characters in 'ab '" in repr(some)
    with pytest.raises(InvalidItemError, match=r"position 2: .* characters in 'ab '"):
        list(stream_chunks(some, ["a c"]))
    any_character = prove_streaming(SettledWords(), items=str)
    for outside in "", "ab", 97, b"a", None, Subclass("a"):
        for law in some, any_character:
            assert_every_cutting(law, ["a", " ", outside], ["a"], InvalidItemError)
    with pytest.warns(UserWarning, match="takes single characters"):
        catalog.lines() | any_character


@pytest.mark.parametrize(
    ("items", "error"),
    [("", ValueError), (bytes, TypeError), (b"ab", TypeError), (["a"], TypeError)],
)
def test_bad_items_are_named(items, error):
    with pytest.raises(error, match="items is"):
        prove_streaming(SettledWords(), items=items)


def test_without_may_refuse_the_error_names_it():
    with pytest.raises(LawViolationError, match="pass may_refuse=True"):
        prove_streaming(natural.Utf8(), items=range(256), flush=None, invariant=fits_in_21_bits)
    with pytest.raises((LawViolationError, InconclusiveError), match="pass may_refuse=True"):
        prove_streaming(utf8.spec, items=range(256), flush=None)


def test_a_refusal_comes_at_the_same_place_under_every_cutting():
    law = prove("Utf8")
    assert repr(law).endswith("; it may refuse its input>")
    assert_every_cutting(law, b"a\xc3b", "a", ValueError)
    assert_every_cutting(law, b"a\xc3", "a", ValueError)


def limited(is_too_long, error=LimitError):
    def produce(text):
        line, end, rest = text.partition("\n")
        if is_too_long(text, line):
            raise error(f"{line!r} has {len(line)} characters")
        return (line, rest) if end else None

    return prove_streaming(spec("", Words().consume, produce), items=str, may_refuse=True)


def test_may_refuse_has_the_rule_of_check_streaming():
    assert_every_cutting(limited(lambda _, line: len(line) > 2), "a\nbcd", "a", LimitError)
    for is_too_long in lambda text, _: len(text) > 2, lambda _, line: len(line) == 2:
        with pytest.raises(LawViolationError, match="the streaming condition"):
            limited(is_too_long)
    with pytest.raises(LawViolationError, match="produce raises only to refuse its input"):
        limited(lambda _, line: len(line) > 2, IndexError)


def test_both_routes_must_refuse_with_the_same_class():
    def consume(ready, item):
        if item == 0:
            raise (ValueError if len(ready) > 3 else LimitError)("no zero")
        return (*ready, item)

    with pytest.raises(LawViolationError, match="the streaming condition"):
        prove_streaming(queue(consume=consume), items=range(2), may_refuse=True)


def test_a_mean_that_can_overflow_is_refuted():
    doubling = spec(
        (1, ()),
        lambda s, a: (2 * s[0], (*s[1], s[0] / 3)),
        lambda s: (s[1][0], (s[0], s[1][1:])) if s[1] else None,
    )
    with pytest.raises(LawViolationError, match="OverflowError"):
        prove_streaming(doubling, items=range(1))


def test_floats_may_wait_in_a_state():
    def halves(produce):
        return spec((0.0, ()), lambda s, a: (a / 2, (*s[1], s[0])), produce)

    law = prove_streaming(halves(natural.Unique().produce), items=range(9))
    assert_every_cutting(law, [1, 3, 5], [0.0, 0.5, 1.5])
    with pytest.raises(LawViolationError, match="the streaming condition"):
        prove_streaming(
            halves(lambda s: (s[0], (s[0], s[1][1:])) if s[1] else None), items=range(9)
        )


@pytest.mark.parametrize("later", [0.5, -0.0])
def test_constant_floats_must_be_the_same(later):
    def constants(other):
        return queue(produce=lambda s: (other if s[1:] else 0.0, s[1:]) if s else None)

    assert "Proved" in repr(prove_streaming(constants(0.0), items=range(9)))
    with pytest.raises((LawViolationError, InconclusiveError), match="the streaming condition"):
        prove_streaming(constants(later), items=range(9))


def test_none_is_not_forgotten():
    pairs = spec((None, ()), lambda s, a: (a, (*s[1], s[0] + a)), natural.Unique().produce)
    with pytest.raises(LawViolationError, match="TypeError"):
        prove_streaming(pairs, items=str)
    deltas = spec((None, ()), lambda s, a: (a, (*s[1], a - s[0])), natural.Unique().produce)
    with pytest.raises(LawViolationError, match="TypeError") as caught:
        prove_streaming(deltas, items=range(9))
    assert caught.value.counterexample.state[0] is None


def test_a_fault_that_needs_none_and_a_backlog_is_found():
    def consume(state, item):
        last, ready = state
        return item or None, (item, *ready) if last is None else (*ready, item)

    with pytest.raises(LawViolationError, match="the streaming condition") as caught:
        prove_streaming(spec((None, ()), consume, natural.Unique().produce), items=range(9))
    assert caught.value.counterexample.state[0] is None


def test_records_that_differ_only_at_the_end_of_a_queue():
    def consume(ready, item):
        return (*ready, (item, len(ready) == 3))

    with pytest.raises(LawViolationError, match="the streaming condition") as caught:
        prove_streaming(queue(consume=consume), items=str)
    assert len(caught.value.counterexample.state) in (3, 4)


def test_a_character_field_may_grow_into_text():
    def codes(grows):
        def consume(state, item):
            return (state[0] + item if grows else item), (*state[1], ord(state[0]))

        return spec(("a", ()), consume, natural.Unique().produce)

    assert "Proved" in repr(prove_streaming(codes(grows=False), items=str))
    with pytest.raises(LawViolationError, match="TypeError"):
        prove_streaming(codes(grows=True), items=str)


def inspects_its_message(text):
    raise (ValueError, LimitError)[len(f"{text!r}") % 2]


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (lambda s: s.split(None, 1), r"this maxsplit: use `partition`; see `s\.split\(None, 1\)`"),
        (lambda s: s.splitlines(), r"`\.splitlines` of a str .* see `s\.splitlines"),
        (
            lambda s: s.startswith("a", 1),
            r"`\.startswith` of an unknown value with these arguments",
        ),
        (lambda s: s.upper("a"), r"`\.upper` of unknown text with these arguments"),
        (lambda s: s.strip(b"a"), r"`\.strip` of unknown str with a bytes"),
        (lambda s: s.find("", 1), "a search for empty text"),
        (lambda s: s.encode("idna"), "this codec"),
        (lambda s: s.encode("no such codec"), "this codec"),
        (lambda s: s[::-1], r"a slice with a step.* see `s\[::-1\]`"),
        (lambda s: s["a"], "a str as an index"),
        (lambda s: int(s, 0), r"the base is a constant from 2 to 36; see `int\(s, 0\)`"),
        (lambda s: int.from_bytes(s), "`int.from_bytes` of unknown text"),
        (lambda s: s < b"a", "an unknown str together with a bytes"),
        (lambda s: {s}, "hashing"),
        (lambda s: f"{(s,)}!", "turned into a `str`"),
        (lambda s: s.find == s.find, "a function that is used as data"),
        (lambda s: [c for c in s], "reads all of a sequence"),  # noqa: C416
        (lambda s: re.search("a", s), r"which `re\.\w+` needs"),
        (lambda s: s.upper()[:1], "the value of `upper`"),
        (lambda s: reduce(sum, [s[:1]], ()), "passes `sum` around"),
        (lambda s: sum([], s[:1]), "gives `sum` a start value"),
        (inspects_its_message, "an operation that gave TypeError"),
    ],
)
def test_what_cannot_be_followed_is_named(output, cause):
    letters = spec("", Words().consume, lambda s: (output(s), s[1:]) if s else None)
    with pytest.raises(InconclusiveError, match=cause):
        prove_streaming(letters, items=str, may_refuse=True)


def test_sum_may_have_a_start_where_there_is_no_text():
    halves = queue(consume=lambda s, a: (*s, sum([a], Fraction(1, 2))))
    assert "Proved" in repr(prove_streaming(halves, items=range(9)))


@pytest.mark.once
def test_generated_specifications_against_brute_force():
    """`tests/benchmarks/proofs.py` does this for many more."""
    specs = list(map(random_specs.generate, range(20)))
    verdicts = list(map(random_specs.verdict, specs))
    proved = [each for each, found in zip(specs, verdicts, strict=True) if found is Verdict.PROVED]
    assert [each.source for each in proved if random_specs.brute_force_finds_a_fault(each)] == []
    assert Verdict.WRONGLY_REFUTED not in verdicts
    assert min(len(proved), verdicts.count(Verdict.REFUTED)) >= 4


def test_a_proof_frees_its_solver_without_the_garbage_collector():
    def contexts():
        return sum(type(thing) is z3.Context for thing in gc.get_objects())

    gc.disable()
    try:
        before = contexts()
        prove_streaming(SettledWords(), items=str, flush=Words().produce)
        with pytest.raises(LawViolationError):
            prove_streaming(Words(), items=str)
        assert contexts() == before
    finally:
        gc.enable()


def test_a_flush_that_forgets_its_state_is_not_taken_for_a_refusal():
    def flush(text):
        return (text,) if text else None

    with pytest.raises(LawViolationError, match="a step must be a pair"):
        prove_streaming(SettledWords(), items=str, flush=flush, may_refuse=True)


def test_a_number_too_long_for_the_prover_is_not_taken_for_a_refusal():
    padding = bytes(1_800)

    class Wide:
        initial = ()

        def consume(self, ready, byte):
            if byte == 7:
                return (*ready, 1 // (int.from_bytes(padding + bytes([byte]), "big") - 7))
            return (*ready, byte)

        def produce(self, ready):
            return (ready[0], ready[1:]) if ready else None

    with pytest.raises(InconclusiveError, match="a constant of"):
        prove_streaming(Wide(), items=range(256), may_refuse=True)
