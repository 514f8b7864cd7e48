"""Proofs about converters that keep a tuple of any length."""

import struct
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import xor

import pytest
from prover.converters import Deltas, Gray, GrayBits, Varints, Waiting, Words, odd_byte, padded
from support import assert_every_cutting
from zoo import queue, spec

from metatyped import InconclusiveError, LawViolationError, prove_streaming, stream

DATA = bytes([0xAC, 0x02, 0x7F, 0xE5, 0x8E, 0x26])


def always(_):
    return True


def prove(converter, invariant=always, items=range(256), flush=None):
    return prove_streaming(converter, items=items, invariant=invariant, flush=flush)


@pytest.mark.parametrize(
    ("converter", "invariant", "outputs"),
    [
        (Varints(), lambda state: state[1] >= 0, [300, 127, 624485]),
        (Deltas(), always, [b - a for a, b in pairwise([0, *DATA])]),
        (Gray(), always, [250, 3, 64, 151, 201, 53]),
        (Words(), always, struct.unpack(">3H", DATA)),
    ],
    ids=["varints", "deltas", "gray", "words"],
)
def test_a_natural_converter_is_proved(converter, invariant, outputs):
    law = prove(converter, invariant)
    assert ": Proved, the streaming condition, for all states" in repr(law)
    assert_every_cutting(law, DATA, outputs)


def test_gray_code_bit_by_bit():
    law, bits = prove(GrayBits(), items=range(2)), [1, 1, 0, 1, 0]
    assert list(stream(law, bits)) == list(accumulate(bits, xor))


def test_a_queue_of_fractions():
    law = prove(queue(consume=lambda ready, a: (*ready, a * Fraction(1, 3))))
    assert list(stream(law, [1, 6])) == [Fraction(1, 3), 2]


class Inherits(Deltas):
    def produce(self, state):
        return super().produce(state)


class Measured(Waiting):
    @property
    def size(self):
        return len(self.ready)


def by_pattern(ready):
    match ready:
        case (high, low, *_):
            return high + low, ready[2:]
    return None


@pytest.mark.parametrize(
    "converter",
    [
        Inherits(),
        queue(produce=by_pattern),
        spec(
            Measured(),
            lambda s, a: Measured(a, (*s.ready, a)),
            lambda s: (s.ready[0], Measured(s.last, s.ready[1:])) if s.size else None,
        ),
    ],
    ids=["super", "a pattern", "a property"],
)
def test_a_queue_is_followed_through(converter):
    assert "Proved" in repr(prove(converter))


def test_a_function_is_still_equal_to_itself():
    table = (always, len)

    def consume(ready, item):
        is_found = {len: 0, always: 1}[table[1]] == 0 and always == table[0] != len
        return (*ready, item) if is_found else (item, *ready)

    assert "Proved" in repr(prove(queue(consume=consume)))


def test_an_invariant_may_say_that_two_queues_are_equal():
    def produce(state):
        one, other = state
        return (1 // (1 + one[0] - other[0]), (one[1:], other[1:])) if one else None

    twice = spec(((), ()), lambda s, a: ((*s[0], a), (*s[1], a)), produce)
    assert "Proved" in repr(prove(twice, lambda s: s[0] == s[1]))


def test_a_stack_is_refuted_with_a_real_state():
    stack = queue(produce=lambda ready: (ready[-1], ready[:-1]) if ready else None)
    with pytest.raises(LawViolationError, match="the streaming condition") as caught:
        prove(stack)
    found = caught.value.counterexample
    later = stack.consume(found.state, *found.items)
    assert (found.state[-1], (*found.state[:-1], *found.items)) != stack.produce(later)


@pytest.mark.parametrize(
    ("members", "law"),
    [
        ({"produce": lambda s: (s[0], s[1:])}, "the totality of produce"),
        ({"produce": lambda s: (s[1], s[2:]) if s else None}, "the totality of produce"),
        ({"produce": lambda s: (len(s), s[1:]) if s else None}, "the streaming condition"),
        ({"consume": lambda s, a: (a, *s)}, "the streaming condition"),
        ({"consume": lambda s, a: (*s, a)[-9:]}, "the streaming condition"),
        (
            {"consume": lambda s, a: (*s, a + (s[:1] == (738_291_046_573,)))},
            "the streaming condition",
        ),
    ],
)
def test_a_wrong_queue_is_refuted(members, law):
    with pytest.raises(LawViolationError) as caught:
        prove(queue(**members))
    assert caught.value.counterexample.law == law


def test_a_shift_needs_an_invariant():
    with pytest.raises(LawViolationError, match="negative shift count"):
        prove(Varints())


def test_a_backlog_cannot_be_bounded():
    with pytest.raises(LawViolationError, match="consume keeps the invariant"):
        prove(queue(), lambda ready: len(ready) <= 3)


@pytest.mark.parametrize(
    ("consume", "cause"),
    [
        (lambda s, a: tuple(sorted((*s, a))), "reads all of a sequence"),
        (lambda s, a: (*s, a)[::-1], "a slice with a step"),
        (lambda s, a: (*s, a) * 1, r"`\*` on a tuple"),
        (lambda s, a: (*s, s.count(a)), r"`\.count` of a tuple"),
        (lambda s, a: max(s, (a,)), "the order of tuples"),
        (lambda s, a: (*s, len(f"{s}")), "turned into a `str`"),
        (
            lambda s, a: (*s, a) if always not in ("".join,) else s,
            "a function that is used as data",
        ),
        (lambda s, a: (*s, a) if s != ((a, a),) else s, "`==` on tuples of unknown length"),
    ],
)
def test_what_a_queue_cannot_do_is_named(consume, cause):
    with pytest.raises(InconclusiveError, match=cause):
        prove(queue(consume=consume))


def test_an_expression_on_a_queue_is_quoted():
    def consume(ready, item):
        if not ready:
            return (item,)
        rises = sum(ready[at] < ready[at + 1] for at in range(len(ready) - 1))
        return (*ready, rises)

    line = consume.__code__.co_firstlineno + 3
    quoted = rf"an argument of `range`.* see `range\(len\(ready\) - 1\)` in .*consume, line {line}$"
    with pytest.raises(InconclusiveError, match=quoted):
        prove(queue(consume=consume))


def test_all_output_may_come_from_flush():
    reverse = queue(produce=lambda _: None)
    law = prove(reverse, flush=lambda s: (s[-1], s[:-1]) if s else None)
    assert "Proved, the streaming condition (all output comes from flush)" in repr(law)
    assert_every_cutting(law, [1, 2, 3], [3, 2, 1])
    with pytest.raises(InconclusiveError, match="meets its premise"):
        prove(reverse, flush=lambda _: None)
    with pytest.raises(LawViolationError, match="flush never raises"):
        prove(reverse, flush=lambda s: (s[-1], s[:-1]))


@pytest.mark.parametrize(("flush", "padding"), [(odd_byte, []), (padded, [0, 0])])
def test_flush_may_assert_that_the_state_is_drained(flush, padding):
    assert_every_cutting(prove(Words(), flush=flush), [1, 2, 3], [0x0102, 0x0300, *padding])


def test_flush_must_take_what_it_leaves():
    def doubling(waiting):
        return odd_byte(waiting) and (0, waiting + waiting)

    with pytest.raises(LawViolationError, match="flush after flush never raises"):
        prove(Words(), flush=doubling)
