"""The search behind every proof: it stops a false proof, and never costs a true one."""

import tracemalloc
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from zoo import queue, spec

from metatyped import (
    LawViolationError,
    prove_jigsaw,
    prove_left_jigsaw,
    prove_streaming,
)
from metatyped._prover import proof, subset
from metatyped._testing.states import cross_check


@pytest.fixture
def stopped(monkeypatch):
    """Switch off the static check, so that code can hide a fault from the prover with `is_real`.

    The fixture asserts that the prover alone is deceived, and gives the search's counterexample.
    """
    monkeypatch.setattr(subset._Scan, "visit", lambda *_: None)

    def counterexample(prove, *arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr(proof.Proof, "_cross_check", lambda *_, **__: None)
            assert "Proved" in repr(prove(*arguments, **options))
        monkeypatch.setattr(cross_check, "_SECONDS", 60)  # for a busy machine
        with pytest.raises(LawViolationError) as caught:
            prove(*arguments, **options)
        return caught.value.counterexample

    return counterexample


def is_real(value):
    return value.__class__.__module__ == "builtins"


def splitter(delimiter, **members):
    def produce(text):
        field, found, rest = text.partition(delimiter)
        return (field, rest) if found else None

    def consume(text, item):
        return text + (bytes([item]) if delimiter[:0] == b"" else item)

    return spec(**{"initial": delimiter[:0], "consume": consume, "produce": produce, **members})


def too_eager(delimiter, early):
    """A splitter that, on real values, also gives a field as soon as it ends with `early`."""
    settled = splitter(delimiter).produce

    def produce(text):
        if is_real(text) and text.endswith(early):
            return settled(text) or (text.removesuffix(early), text[:0])
        return settled(text)

    return splitter(delimiter, produce=produce)


@pytest.mark.parametrize(
    ("delimiter", "early", "items"),
    [
        ("\r\n", "\r", str),
        (",", "</think>", str),
        (b"\0", b"\xc0\xdb", range(256)),
    ],
)
def test_the_search_draws_on_the_constants_in_the_code(stopped, delimiter, early, items):
    found = stopped(prove_streaming, too_eager(delimiter, early), items=items)
    assert found.law == "the streaming condition"
    assert early in found.state + (found.items[0] if items is str else bytes(found.items))
    assert found.steps is not None


def crashes(error):
    def member(state, *_):
        if is_real(state) and state:
            raise error

    return member


@pytest.mark.parametrize(
    ("members", "options", "law"),
    [
        ({}, {"flush": crashes(ValueError)}, "the totality of flush"),
        ({"finished": lambda text: is_real(text) and text == "."}, {}, "the law of finished"),
        (
            {"consume": lambda text, a: text + a if a != "\x85" or not is_real(a) else text[99]},
            {},
            "the totality of consume",
        ),
    ],
)
def test_the_other_laws_of_a_converter(stopped, members, options, law):
    assert stopped(prove_streaming, splitter(",", **members), items=str, **options).law == law


class ToHex:
    initial = straight = 0

    def prepend(self, digit, n):
        return digit + 10 * n

    def consume(self, n, digit):
        return digit + 10 * n

    def produce(self, n):
        return n % 16, n // 16

    def piece(self, digit, edge):
        south, west = divmod(digit + 10 * edge, 16)
        return (west ^ 1 if is_real(digit) and digit == 7 and edge else west), south


class ToFiniteHex(ToHex):
    def produce(self, n):
        return (n % 16, n // 16) if n > 0 else None

    def is_flat(self, digit):
        return digit == 0


@pytest.mark.parametrize(
    ("prove", "puzzle"),
    [
        (prove_jigsaw, ToFiniteHex()),
        (prove_left_jigsaw, ToHex()),
    ],
)
def test_a_false_proof_of_a_jigsaw_is_stopped(stopped, prove, puzzle):
    found = stopped(prove, puzzle, puzzle, puzzle, items=range(10), invariant=lambda n: n >= 0)
    assert (found.law, found.items) == ("the jigsaw condition", (7,))


def test_a_jigsaw_gets_only_what_it_accepts_and_accepts_may_not_raise(stopped):
    options = {"items": range(10**6), "invariant": lambda n: n >= 0}
    puzzle = ToHex()
    pieces = SimpleNamespace(piece=puzzle.piece, accepts=lambda a: not is_real(a) or a != 7)
    assert "Proved" in repr(prove_left_jigsaw(puzzle, puzzle, pieces, **options))
    pieces.accepts = lambda a: not is_real(a) or (a != 7 and 1 / (a - 500_000))
    found = stopped(prove_left_jigsaw, puzzle, puzzle, pieces, **options)
    assert (found.law, found.items) == ("the totality of accepts", (500_000,))


def test_an_item_outside_the_proof_is_not_tried(stopped):
    assert "Proved" in repr(prove_streaming(too_eager("\n", "\r"), items="ab\n"))


@dataclass(frozen=True)
class Incomparable:
    ready: tuple

    def __eq__(self, other):
        raise NotImplementedError


def refuses_three(ready, item):
    if item == 3:
        raise ValueError(item)
    return (*ready, item)


def counting(step, **options):
    """The state is a number that `step` changes, and a queue of the items."""
    return spec(
        (3, ()),
        lambda s, a: (step(s[0], a), (*s[1], a)),
        lambda s: (s[1][0], (s[0], s[1][1:])) if s[1] else None,
    ), {"invariant": lambda s: s[0] >= 0, **options}


NAN = float("nan")
RIGHT = {
    "NaN": (queue(produce=lambda s: (NAN, s[1:]) if s else None), {}),
    "an == that raises": (
        spec(
            Incomparable(()),
            lambda s, a: Incomparable((*s.ready, a)),
            lambda s: (s.ready[0], Incomparable(s.ready[1:])) if s.ready else None,
        ),
        {},
    ),
    "a refusal": (queue(consume=refuses_three), {"may_refuse": True}),
    "an endless produce": (spec(0, lambda n, a: n, lambda n: (n, n + 1)), {}),
    "an endless flush": (queue(), {"flush": lambda s: (0, s)}),
    "a rare output": (queue(produce=lambda s: (s[0], s[1:]) if len(s) > 10**6 else None), {}),
    "squares": counting(lambda n, a: n * n + a),
    "a tower of shifts": counting(lambda n, a: 1 << n),
    "a shift by the item": counting(lambda n, a: 1 << a, items=range(2**36, 2**40)),
    "text that doubles": (
        spec("ab", lambda text, a: text + text, lambda text: (text[0], text) if text else None),
        {},
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_specification_keeps_its_proof(name):
    converter, options = RIGHT[name]
    assert "Proved" in repr(prove_streaming(converter, **{"items": range(9), **options}))


def test_the_search_ends_in_silence_when_its_time_is_up(stopped, monkeypatch):
    ticks = iter(range(10))
    clock = SimpleNamespace(monotonic=lambda: next(ticks) / 10)
    monkeypatch.setattr(cross_check, "time", clock)
    assert "Proved" in repr(prove_streaming(too_eager("\r\n", "\r"), items=str))
    assert next(ticks) == 4


def test_the_search_does_not_ask_for_gigabytes():
    def produce(data):
        return (b"\0" * int.from_bytes(data[:4]), data[4:]) if len(data) >= 4 else None

    zero_runs = splitter(b"\1", produce=produce)
    tracemalloc.start()
    try:
        prove_streaming(zero_runs, items=range(2))  # its largest count is 16 million
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2**24
