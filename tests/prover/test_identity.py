"""Code cannot tell a value that the prover has rebuilt from the real one, or it is refused."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import pytest
from zoo import spec

from metatyped import (
    InconclusiveError,
    LawViolationError,
    prove_infinite_jigsaw,
    prove_left_jigsaw,
    prove_streaming,
    stream,
)


@pytest.fixture(autouse=True)
def _without_the_search(monkeypatch):
    """Leave each fault to the prover: the search on the real code would find these too."""
    monkeypatch.setattr("metatyped._prover.proof.Proof._cross_check", lambda *_, **__: None)


@dataclass(frozen=True, eq=False)
class Mode:
    name: str = ""

    def is_named(self):
        return bool(self.name)

    @classmethod
    def is_exact(cls):
        return cls == Mode


@dataclass(frozen=True)
class Outer:
    mode: Mode


@dataclass(frozen=True, eq=False)
class Unequal:
    """Equal to nothing, but a container finds it all the same."""

    def __eq__(self, other):
        return False


class Undecided(NamedTuple):
    def __eq__(self, other):
        return NotImplemented


@dataclass(frozen=True)
class Plain:
    number: int

    def double(self):
        return 2 * self.number


@dataclass(frozen=True, repr=False)
class Unnamed:
    pass


UNNAMED = Unnamed()
NORMAL, AFTER_CR, UNEQUAL, UNDECIDED, PLAIN = Mode(), Mode(), Unequal(), Undecided(), Plain(0)
PAIR, NAMED = (0, 0), Mode("1")


def first(state):
    return (state[1][0], (state[0], state[1][1:])) if state[1] else None


def faulty_if(test, initial, step):
    """Copies its input, but drops what waits if `test` is true of the mode."""

    def consume(state, letter):
        mode, ready = state
        return step(mode, letter), letter if test(mode) else ready + letter

    return spec((initial, ""), consume, first)


def after_cr(mode, letter):
    return AFTER_CR if letter == "\r" else NORMAL


def unchanged(mode, letter):
    return mode


OBSERVATIONS = {
    "==": lambda mode: mode == AFTER_CR,
    "!=": lambda mode: mode != NORMAL,
    "in": lambda mode: mode in (AFTER_CR,),
    "a set": lambda mode: mode in {AFTER_CR},
    "a dict": lambda mode: {AFTER_CR: True}.get(mode),
    "count": lambda mode: [AFTER_CR].count(mode),
    "in a tuple": lambda mode: (mode, 0) == (AFTER_CR, 0),
    "in a dataclass": lambda mode: Outer(mode) == Outer(AFTER_CR),
}


@pytest.mark.parametrize("name", OBSERVATIONS)
def test_a_fault_under_a_constant_mode_is_refuted(name):
    with pytest.raises(LawViolationError, match="the streaming condition") as caught:
        prove_streaming(faulty_if(OBSERVATIONS[name], NORMAL, after_cr), items=str)
    assert caught.value.counterexample.state[0] is AFTER_CR


@pytest.mark.parametrize(
    ("test", "initial", "step"),
    [
        (lambda pair: pair[0] == pair[1], (NORMAL, AFTER_CR), lambda _, c: (Mode(c),) * 2),
        (lambda pair: len({*pair}) == 1, (NORMAL, AFTER_CR), lambda _, c: (Mode(c),) * 2),
        (lambda mode: mode in (UNEQUAL,), UNEQUAL, unchanged),
        (lambda mode: mode == UNDECIDED, UNDECIDED, unchanged),
        (lambda mode: mode.double == PLAIN.double, PLAIN, unchanged),
        (lambda mode: mode.count == PAIR.count, PAIR, unchanged),
        (lambda mode: f"{mode}" == f"{UNNAMED}", UNNAMED, unchanged),
        (lambda mode: f"{Unnamed()}" > "<", None, unchanged),
        (lambda c: f"{reversed(c)}".startswith("<reversed"), "a", lambda _, c: c),
        (lambda c: ("%s" % reversed(c)).startswith("<reversed"), "a", lambda _, c: c),  # noqa: UP031
    ],
)
def test_what_could_tell_a_stand_in_is_refused(test, initial, step):
    with pytest.raises(InconclusiveError, match="cannot follow"):
        prove_streaming(faulty_if(test, initial, step), items=str)


def test_a_stand_in_does_not_show_its_class():
    named = faulty_if(
        lambda mode: mode.is_named() and mode.is_exact(), NORMAL, lambda _, c: Mode(c)
    )
    with pytest.raises(LawViolationError, match="the streaming condition"):
        prove_streaming(named, items=str)


def test_outputs_that_only_identity_tells_apart():
    def consume(ready, letter):
        return (*ready, after_cr(None, letter))

    stack = spec((), consume, lambda ready: (ready[-1], ready[1:]) if ready else None)
    with pytest.raises((LawViolationError, InconclusiveError), match="the streaming condition"):
        prove_streaming(stack, items=str)


@dataclass(frozen=True, eq=False, slots=True)
class Waiting:
    modes: tuple[Mode, ...] = ()


EMPTY = Waiting()


def test_a_record_whose_identity_is_never_observed_is_proved():
    def produce(state):
        if not state.modes:
            return None
        return state.modes[0], replace(state, modes=state.modes[1:]) if state.modes[1:] else EMPTY

    modes = spec(EMPTY, lambda state, c: Waiting((*state.modes, Mode(c))), produce)
    assert [mode.name for mode in stream(prove_streaming(modes, items=str), "ab")] == ["a", "b"]


def test_an_equality_of_ones_own_may_be_used():
    @dataclass(frozen=True, eq=False)
    class Letter:
        text: str

        def __eq__(self, other):
            return self.text == other.text

    def consume(state, letter):
        last, ready = state
        return Letter(letter), ready if last == Letter(letter) else ready + letter

    law = prove_streaming(spec((Letter(""), ""), consume, first), items=str)
    assert "".join(stream(law, "aab")) == "ab"


def test_identity_in_the_state_of_a_jigsaw():
    class Digits:
        initial = (0, NORMAL)

        def consume(self, state, digit):
            number, mode = state
            return 10 * number + digit + (mode == AFTER_CR), AFTER_CR if digit == 9 else mode

        def produce(self, state):
            return state[0] % 16, (state[0] // 16, state[1])

        def piece(self, digit, edge):
            return divmod(digit + 10 * edge, 16)[::-1]

    digits = Digits()
    with pytest.raises((LawViolationError, InconclusiveError), match="the jigsaw condition"):
        prove_left_jigsaw(digits, digits, digits, items=range(10), invariant=lambda s: s[0] >= 0)


@pytest.mark.parametrize(
    ("produced", "read", "passed_on"),
    [
        (lambda bit: 1 if bit else 0, lambda edge: str(edge) == "1", lambda bit: bit == 1),
        (
            lambda bit: NAMED if bit else NORMAL,
            lambda edge: edge == NAMED,
            lambda bit: Mode("1" if bit else ""),
        ),
    ],
)
def test_a_piece_cannot_tell_its_neighbours_edge_from_an_output(produced, read, passed_on):
    def prove(west):
        class Count:
            initial, straight = 0, produced(0)

            def prepend(self, bit, total):
                return total + bit

            def produce(self, total):
                return produced(total % 2), total // 2

            def piece(self, bit, edge):
                return west((bit + read(edge)) % 2), (bit + read(edge)) // 2

        count = Count()
        return prove_infinite_jigsaw(
            count, count, count, items=range(2), invariant=lambda n: n >= 0
        )

    with pytest.raises(InconclusiveError, match=r"may not be an int|without being the same"):
        prove(passed_on)
    if produced(0) is NORMAL:
        assert prove(produced)


def test_outputs_agree_only_up_to_equality():
    def produce(ready):
        return (True if ready[1:] else 1, ready[1:]) if ready else None

    ones = spec("", lambda ready, letter: ready + letter, produce)
    assert list(stream(prove_streaming(ones, items=str), "ab")) == [1, 1]
    assert (produce("a")[0], produce("ab")[0]) == (1, True)
