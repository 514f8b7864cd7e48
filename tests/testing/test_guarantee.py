"""Examples as a guarantee: faults that a check must refuse, and alarms that it must not give."""

import re
import warnings
from array import array
from concurrent.futures import ThreadPoolExecutor
from math import nan

import numpy as np
import pytest
from hypothesis import configuration
from hypothesis import strategies as st
from support import DRIVERS, assert_every_cutting, flat
from testing import faults, protocols
from zoo import Queue, queue, spec

from metatyped import (
    LawViolationError,
    check_streaming,
    left_metamorphism,
    prove_streaming,
    stream,
    stream_chunks,
)

KEY = re.compile("tok_[0-9a-f]{8,}")


def text_spec(produce, **members):
    return spec("", str.__add__, produce, **members)


def letter(text):
    return (text[0], text[1:]) if text else None


def key_or_letter(text):
    return ("[KEY]", text[key.end() :]) if (key := KEY.match(text)) else letter(text)


def tag_or_letter(text):
    if tag := re.match("</?think>", text):
        return tag[0], text[tag.end() :]
    return None if "<think>".startswith(text) else letter(text)


def reply(data):
    head, end, rest = data.partition(b"\r\n")
    if not end:
        return None
    if head[:1] == b"+":
        return head, rest
    if not re.fullmatch(rb"\$\d+", head):
        raise ValueError("not a reply")
    size = int(head[1:])
    return (rest[:size], rest[size + 2 :]) if len(rest) >= size else None


def capped(runs, item):
    if runs and runs[-1][0] == item and runs[-1][1] < 255:
        return *runs[:-1], (item, runs[-1][1] + 1)
    return *runs, (item, 1)


def report(spec, **options):
    with pytest.raises(LawViolationError) as caught:
        check_streaming(spec, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("wrong", "items", "flush"),
    [
        (text_spec(key_or_letter), "use tok_0123abcd99 now", None),
        (text_spec(tag_or_letter), "a<think>b</think>c", letter),
        (spec(b"", lambda s, a: s + bytes([a]), reply), b"+OK\r\n$2\r\nhi\r\n$1\r\n!\r\n", None),
        (
            text_spec(lambda text: key_or_letter(text) if len(text) > 32 else None),
            "use tok_0123abcd99 now",
            key_or_letter,
        ),
        (
            spec((), capped, lambda r: (r[0], r[1:]) if r[1:] or (r and r[0][1] >= 254) else None),
            [0, 1, 2],
            Queue().produce,
        ),
    ],
    ids=["mid-message", "the wrong tag", "a strict parser", "a fixed window", "a cap"],
)
def test_a_fault_that_depends_on_cuts_is_refused_with_its_cut(wrong, items, flush):
    shown = report(wrong, items=items, flush=flush)
    assert re.search(r"streaming condition\n  input: .* \| .*\n  as cut: .*\n  at once: ", shown)


@pytest.mark.once
@pytest.mark.parametrize("name", protocols.NAMES)
def test_every_mutant_that_fails_on_its_own_message_is_refused(name):
    right = getattr(protocols, name)()
    assert faults.verdict(right, effort=0.3) is None
    assert not any(faults.depends_on_cuts(right, whole) for whole in faults.other_inputs(right, 50))
    wrong = [(at, m) for at, m in faults.mutants(name) if faults.depends_on_cuts(m, m.message)]
    assert len(wrong) >= 3
    # This effort just covers the message, so a lucky search cannot make up for the guarantee.
    assert [change for change, mutant in wrong if faults.verdict(mutant, effort=0.06) is None] == []


def test_one_jump_of_a_block_member_in_a_long_example_is_found():
    example = "".join(map(chr, range(300, 500)))

    def consume_block(text, more):
        return text + more[more == example[57:140] :]

    wrong = text_spec(letter, consume_block=consume_block)
    assert "the law of consume_block" in report(wrong, examples=[example])


def test_the_repr_says_which_examples_are_covered():
    law = check_streaming(Queue(), examples=["ab", "a" * 200, "b" * 201])
    assert "every cutting of 2 examples; 1 example only sampled" in repr(law)


def test_expected_is_compared_and_may_refuse():
    def strict(text):
        raise ValueError(text)

    options = {"examples": ["ab"], "effort": 0.02}
    check_streaming(Queue(), expected=list, **options)
    assert re.search(
        "expected: +'AB'\n  found: +'ab'", report(Queue(), expected=str.upper, **options)
    )
    assert "raises ValueError" in report(Queue(), expected=strict, **options)
    with pytest.raises(TypeError, match="give examples="):
        check_streaming(Queue())
    with pytest.raises(TypeError, match=r"write examples=\['ab'\]"):
        check_streaming(Queue(), examples="ab")


class Headed:
    initial, header = "", None

    def consume(self, text, item):
        return text + item

    def produce(self, text):
        line, end, rest = text.partition("\n")
        if end and self.header is None:
            self.header = line
        return ((self.header, line), rest) if end else None


class Cached(Headed):
    def __init__(self):
        self.cache = {}

    def produce(self, text):
        return (self.cache.setdefault(text[0], text[0].upper()), text[1:]) if text else None


def test_memory_on_self_is_refused_and_a_cache_is_not():
    assert "Headed breaks" in report(Headed(), items="id\n1\n2\n")
    assert list(stream(check_streaming(Cached(), items="ab", effort=0.1), "abc")) == ["A", "B", "C"]


def test_runs_are_independent_when_an_output_shares_a_list_with_initial():
    law = check_streaming(queue(initial=([],)), items="ab", effort=0.02)
    for driver in DRIVERS.values():
        first, *_ = driver(law, ["a"])
        assert first == []
        first.append("changed")


def test_a_block_member_gets_only_the_kind_of_chunk_that_was_checked():
    raw = spec(b"", lambda s, a: s + bytes([a]), letter, consume_block=lambda s, c: s + bytes(c))
    law = check_streaming(raw, items=b"\1\2", effort=0.02)
    assert list(flat(stream_chunks(law, [array("H", [1, 2]), np.array([3, 4])]))) == [1, 2, 3, 4]


def test_produce_block_may_give_a_generator():
    law = check_streaming(queue(produce_block=lambda s: (iter(s), ())), items="ab", effort=0.02)
    assert_every_cutting(law, "abc", "abc")


def test_a_flush_that_is_not_passed_gives_a_warning():
    held = spec(0, lambda n, a: n + 1, lambda n: (0, n - 1) if n > 1 else None, flush=print)
    calls = [
        lambda **flush: stream(check_streaming(held, items=[0], effort=0.02, **flush), [0, 0]),
        lambda **flush: left_metamorphism(held, held, [0, 0], **flush),
    ]
    for call in calls:
        with pytest.warns(UserWarning, match="flush=None") as caught:
            assert list(call()) == [0]
        assert caught[0].filename == __file__
        assert list(call(flush=None)) == [0]
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="flush=None"):
        prove_streaming(held, items=range(1), invariant=lambda n: n >= 0)


def test_flush_never_gets_a_state_that_can_still_produce():
    def line(text):
        return tuple(text.split("\n", 1)) if "\n" in text else None

    def flush(text):
        assert "\n" not in text
        return (text, "") if text else None

    law = check_streaming(text_spec(line), items="a\nb", flush=flush, effort=0.2)
    assert list(stream(law, "a\nb")) == ["a", "b"]


class Plain:
    def __init__(self, item):
        self.item = item


@pytest.mark.parametrize("make", [lambda a: a * nan, lambda a: np.array([a, nan]), Plain])
def test_outputs_that_equality_cannot_compare(make):
    def first(state):
        return (make(state[0]), state[1:]) if state else None

    check_streaming(queue(produce=first), items=[1, 2], effort=0.05)
    stack = queue(produce=lambda s: (Plain(s[-1]), ()) if s else None)
    assert "streaming condition" in report(stack, items=[1, 2])


def test_text_given_out_in_runs_gets_a_hint():
    assert "one item at a time" in report(text_spec(lambda t: (t, "") if t else None), items="a/")


def test_tokens_are_examples_and_their_characters_the_items():
    assert "as cut" in report(text_spec(tag_or_letter), examples=["</think>", "a"], flush=letter)


def test_drawing_from_a_strategy_leaves_hypothesis_as_it_was():
    def check(seed):
        return check_streaming(Queue(), items=st.integers(0, 9), effort=0.01, seed=seed)

    before = dict(vars(configuration))
    with ThreadPoolExecutor(2) as threads:
        assert all("Tested" in repr(law) for law in threads.map(check, range(4)))
    assert vars(configuration) == before
