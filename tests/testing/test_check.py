"""`check_streaming`: its verdicts, its reports and its manners."""

import pickle

import pytest
import zoo
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, output_of
from zoo import Queue, Sextets, queue, spec

from metatyped import InconclusiveError, LawViolationError, check_streaming, stream
from metatyped.catalog import RationalConversion


def violation(case, **more):
    arguments, options = case
    with pytest.raises(LawViolationError) as caught:
        check_streaming(*arguments, **options, **more)
    return caught.value


@pytest.mark.parametrize("name", zoo.RIGHT)
@pytest.mark.once
def test_a_lawful_converter_is_accepted(name):
    arguments, options = zoo.RIGHT[name]
    law = check_streaming(*arguments, **options, effort=0.3)
    assert ": Tested, the streaming condition in " in repr(law)


@pytest.mark.parametrize("name", zoo.WRONG)
def test_a_wrong_converter_is_refused_briefly(name):
    law, case = zoo.WRONG[name]
    error = violation(case)
    assert error.counterexample.law == law
    assert len(str(error).splitlines()) <= 15
    assert max(map(len, str(error).splitlines())) < 500


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_small_guard_is_found_under_any_seed(seed):
    assert violation(zoo.guarded(10, 2, 9), seed=seed).counterexample.law == zoo.CONDITION


def test_a_counterexample_replays():
    found = violation(zoo.eager(10, 2)).counterexample
    paper, state = RationalConversion(10, 2), RationalConversion(10, 2).initial
    for verb, value in found.steps:
        state = paper.consume(state, value) if verb == "consume" else paper.flush(state)[1]
    assert state == found.state
    (item,) = found.items
    assert paper.flush(state)[0] != paper.flush(paper.consume(state, item))[0]


def test_a_report_is_shrunk_and_labelled():
    assert str(violation(zoo.WRONG["heapsort"][1])).splitlines()[1:] == [
        "  input:                 [1] | [0]",
        "  as cut:                [1, 0]",
        "  at once:               [0, 1]",
        "  law:                   if a state can produce, then consuming first must give the same "
        "output and state",
        "  steps:                 consume 1",
        "  state:                 (1,)",
        "  next item:             0",
        "  produce, then consume: output 1, state (0,)",
        "  consume, then produce: output 0, state (1,)",
    ]


def test_a_long_run_is_shrunk_to_the_length_that_matters():
    steps = violation(zoo.WRONG["wrong after 100 items"][1]).counterexample.steps
    assert [verb for verb, _ in steps] == ["consume"] * 100


def test_same_is_suggested_only_when_just_the_states_differ():
    assert "same=" in str(violation(zoo.WRONG["states that differ, with no same"][1]))
    assert "same=" not in str(violation(zoo.WRONG["heapsort"][1]))


@pytest.mark.parametrize("member", ["consume", "produce"])
def test_a_report_says_which_impurity(member):
    assert f"{member} changed" in str(violation(zoo.WRONG[f"{member} mutates"][1]))
    error = violation(zoo.WRONG[f"{member} is not deterministic"][1])
    assert f"{member} answered differently" in str(error)


class Box:
    def __init__(self, inside):
        self.inside = inside

    def __eq__(self, other):
        return True


class Slotted:
    __slots__ = ("inside",)
    __init__, __eq__ = Box.__init__, Box.__eq__


def _mutables():
    from array import array
    from collections import deque

    yield {}, lambda inside: inside.update({len(inside): 1.5})
    yield set(), lambda inside: inside.add(len(inside))
    for inside in [], deque(), bytearray(), array("b"):
        yield inside, lambda inside: inside.append(1)


@pytest.mark.parametrize("box", [Box, Slotted])
@pytest.mark.parametrize(("inside", "change"), list(_mutables()))
def test_a_change_is_found_deep_inside_a_state(box, inside, change):
    wrong = spec((box(inside),), lambda s, _: change(s[0].inside) or s, lambda s: (0, s))
    assert "in place" in str(violation(zoo.case(wrong, "a")))


def test_a_crash_is_the_cause_of_the_violation():
    error = violation(zoo.WRONG["produce crashes"][1])
    assert isinstance(error.__cause__, IndexError)
    assert "IndexError" in str(error)


def test_a_violation_can_cross_to_another_process():
    error = violation(zoo.WRONG["heapsort"][1])
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
    assert "steps=(('consume', 1),)" in repr(error)


def test_text_in_a_report_stays_text():
    assert "\x1b" not in str(violation(zoo.case(zoo.HEAP, ["\x1b[2J", "\x1b[1J\n" * 500])))


def test_a_premise_that_is_never_met_is_inconclusive():
    with pytest.raises(InconclusiveError, match="never met"):
        check_streaming(spec(0, max, lambda _: None), items=b"ab")


def test_a_sequence_of_items_is_tried_in_its_own_order():
    word = "open sesame, please"

    def produce(text):
        return (1, text.partition(word)[2]) if word in text else None

    law = check_streaming(spec("", str.__add__, produce), items=word, effort=0.1)
    assert list(stream(law, f"x{word}{word}")) == [1, 1]


def test_effort_and_seed_change_the_search_and_nothing_else_does():
    def cases(**options):
        return repr(check_streaming(Sextets(), items=range(256), **options)).split(" cases")[0]

    assert cases(effort=0.1) == cases(effort=0.1)
    assert len({cases(effort=0.1), cases(effort=0.2), cases(effort=0.1, seed=7)}) == 3


@pytest.mark.parametrize(
    ("arguments", "options", "error", "cause"),
    [
        ([Queue], {}, TypeError, r"write Queue\(\)"),
        ([Box(1)], {}, TypeError, "no member `initial`"),
        ([queue(extra=(x for x in ""))], {}, TypeError, "cannot be copied"),
        ([Queue()], {"items": []}, ValueError, "items is empty"),
        ([Queue()], {"items": iter("ab")}, TypeError, "collection or a strategy"),
        ([Queue()], {"effort": 0}, ValueError, "effort"),
        ([Queue()], {"flush_block": len}, TypeError, "give flush as well"),
    ],
)
def test_a_bad_argument_is_named(arguments, options, error, cause):
    with pytest.raises(error, match=cause):
        check_streaming(*arguments, **{"items": "ab", **options})


@settings(max_examples=2)
@given(st.binary(max_size=3))
def test_a_strategy_works_inside_a_property_test(data):
    law = check_streaming(Queue(), items=st.integers(0, 255), effort=0.05)
    assert bytes(stream(law, data)) == data


def test_a_strategy_brings_its_boundary_values():
    wrong = queue(consume=lambda state, a: (a,) if a == 0 else (*state, a))
    assert violation(zoo.case(wrong, st.integers(0, 10**9))).counterexample.items == (0,)


def test_outside_pytest_a_check_is_deterministic_and_writes_no_files(tmp_path):
    code = f"""
import os, sys; sys.path.insert(0, {str(ROOT / "tests")!r}); sys.dont_write_bytecode = True
from hypothesis import strategies as st
from metatyped import check_streaming
from zoo import Queue, Sextets
print(check_streaming(Sextets(), items=st.integers(0, 255), effort=0.05))
print(check_streaming(Queue(), items={{"one", "two", "three"}}, effort=0.05))
"""
    assert output_of(code, cwd=tmp_path) == output_of(code, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_nothing_heavy_is_imported_until_it_is_needed():
    code = """
import sys, metatyped, metatyped.draw, metatyped.indexed
from metatyped.catalog import *
metatyped.check_streaming(RationalConversion(3, 2), items=range(3), flush=None, effort=0.1)
lines(), fraction_jigsaw(10, 2), list(convert_fraction([5], source=10, target=2))
print({"hypothesis", "numpy", "z3"} & set(sys.modules))
"""
    assert output_of(code) == "set()"


def test_outputs_that_differ_are_shown_in_preference_to_states():
    words = zoo.spec("", lambda s, a: s + a, lambda s: s.partition(" ")[::2] if s else None)
    error = violation(zoo.case(words, " a"))
    assert "output 'aa'" in str(error)
    assert "same=" not in str(error)


def test_a_fault_that_happens_only_once_is_still_reported():
    calls = iter(range(10**9))
    flaky = zoo.queue(consume=lambda s, a: (*s, "x" if next(calls) == 1 else a))
    assert violation(zoo.case(flaky, "ab")).counterexample.law == "the purity of consume"


def test_a_state_may_be_as_deep_as_the_run_is_long():
    def consume(state, item):
        history = state[1]
        for _ in range(300):
            history = item, history
        return (*state[0], item), history

    deep = zoo.spec(((), ()), consume, lambda s: (s[0][0], (s[0][1:], s[1])) if s[0] else None)
    assert "Tested" in repr(check_streaming(deep, items="ab", effort=0.01))


def test_a_refused_item_does_not_count_against_finished_or_same():
    def consume(state, item):
        if item == "b" and item in state[1]:
            raise ValueError("a second b")
        return (state[0], state[1]) if "b" in state[1] else ((*state[0], item), item)

    def produce(state):
        return (state[0][0], (state[0][1:], state[1])) if state[0] else None

    once = zoo.spec(((), ""), consume, produce, finished=lambda s: s == ((), "b"))
    law = check_streaming(once, items="ab", same=lambda x, y: x == y, effort=0.1)
    assert "also tested: `same`, finished" in repr(law)


def test_a_refusal_is_quoted_wherever_it_matters():
    def produce(state):
        if len(state) > 3:
            raise ValueError("too long")
        return Queue().produce(state)

    capped = violation(zoo.case(queue(produce=produce), "ab"))
    assert "produce raises ValueError: too long" in str(capped)
    with pytest.raises(InconclusiveError, match="A step raised ValueError: invalid literal"):
        check_streaming(zoo.queue(consume=lambda s, a: (*s, int(a))), items="ab", effort=0.1)


def test_another_exception_is_blamed_on_its_member_with_a_hint():
    def flush(state):
        raise EOFError("cut short")

    report = str(violation(zoo.case(zoo.Queue(), "ab", flush=flush)))
    for part in "the totality of flush", "EOFError: cut short", "raise a ValueError":
        assert part in report


def test_a_plain_fold_gets_evidence_that_says_so():
    def flush(text):
        return None if text is None else (len(text.split()), None)

    counter = spec("", str.__add__, lambda _: None)
    law = check_streaming(counter, examples=["to be"], flush=flush, effort=0.1)
    assert "all output comes from flush" in repr(law)
    assert list(stream(law, "or not to")) == [3]
    with pytest.raises(InconclusiveError):
        check_streaming(counter, examples=["to be"], flush=lambda _: None, effort=0.1)


def test_a_block_of_another_type_gets_a_warning():
    floats = queue(produce_block=lambda state: (list(map(float, state)), ()))
    with pytest.warns(UserWarning, match="the types of produce_block") as caught:
        check_streaming(floats, items=[1, 2], effort=0.1)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_report_leads_with_the_states_if_the_outputs_agree():
    def produce(state):  # it notes how long the queue was, which no output ever shows
        items, _ = state
        return (items[0], (items[1:], len(items))) if items else None

    noting = spec(((), 0), lambda state, item: ((*state[0], item), state[1]), produce)
    report = str(violation(((noting,), {"items": b"a"}))).splitlines()
    assert "as cut" not in "".join(report)
    assert [line.split(":")[0].strip() for line in report[1:3]] == [
        "produce, then consume",
        "consume, then produce",
    ]


def test_one_slot_for_an_output_is_told_of_transducers():
    def produce(state):
        last, delta = state
        return None if delta is None else (delta, (last, None))

    deltas = spec((0, None), lambda state, item: (item, item - state[0]), produce)
    assert "check_transducer" in str(violation(((deltas,), {"items": range(9)})))
