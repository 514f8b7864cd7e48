"""`stream_chunks` and `stream_flushing` equal the everyday drivers, in linear work."""

from collections import Counter
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st
from paced import stream_paced
from support import cut, cuttings, outcome, take
from zoo import Queue, queue

import metatyped
from metatyped import InconclusiveError, InvalidItemError, LawViolationError, check_streaming
from metatyped import indexed as ix
from metatyped.catalog import RationalConversion, lines, regroup
from metatyped.indexed._runtime.terms import Term

PAPER = RationalConversion(10, 2)
CONVERSION = check_streaming(PAPER, items=range(10), flush=PAPER.flush, effort=0.02)
LAWS = {
    "conversion": (CONVERSION, st.lists(st.sampled_from([0, 5]) | st.integers(0, 9), max_size=4)),
    "lines": (lines(), st.text("a\r\n", max_size=4)),
    # It refuses the item 8, and its flush refuses bits that are left over.
    "refusals": (regroup(3, 2, pad=False), st.lists(st.integers(0, 8), max_size=4)),
    "no flush": (check_streaming(Queue(), items="ab", effort=0.02), st.text("ab", max_size=4)),
}


def first_outputs(outputs):
    """Some outputs, since a conversion may never end, and the class of the error if any."""
    return outcome(output for _, output in zip(range(40), outputs, strict=False))


def mismatch():
    return pytest.raises(TypeError, match="two different names")


@pytest.mark.once
@pytest.mark.parametrize(("law", "chunk"), LAWS.values(), ids=LAWS)
def test_the_theorems_equal_the_everyday_driver(law, chunk):
    @given(st.lists(chunk, max_size=4), st.booleans())
    def agree(chunks, audit):
        expected = first_outputs(chain.from_iterable(metatyped.stream_chunks(law, chunks)))
        items = list(chain.from_iterable(chunks))
        chunked = ix.run_chunks(ix.stream_chunks, law, chunks, audit=audit)
        flushing = ix.run_flushing(ix.stream_flushing, law, items, audit=audit)
        assert (first_outputs(chunked), first_outputs(flushing)) == (expected, expected)

    agree()


@pytest.mark.parametrize("audit", [False, True])
def test_a_refused_item_comes_after_the_same_outputs_under_every_cutting(audit):
    law = regroup(4, 4, pad=True)
    for chunks in cuttings([1, 2, 3, 16, 4]):
        found = []
        with pytest.raises(InvalidItemError, match="position 3"):
            found.extend(ix.run_chunks(ix.stream_chunks, law, chunks, audit=audit))
        assert found == [1, 2, 3]


def test_a_chunk_is_consumed_whole_and_only_when_nothing_can_be_produced():
    log = []

    def consume(state, item):
        log.append(item)
        return (*state, item)

    law = check_streaming(queue(consume=consume), items="ab", effort=0.02)
    log.clear()
    for output in ix.run_chunks(ix.stream_chunks, law, iter(["ab", "", "c"])):
        log.append(output.upper())
    assert "".join(log) == "abABcC"


def test_a_buffer_may_be_used_again_for_the_next_chunk():
    def chunks(buffer):
        for byte in b"ab":
            buffer[0] = byte
            yield buffer

    run = ix.run_chunks(ix.stream_chunks, regroup(8, 8, pad=True), chunks(bytearray(1)))
    assert bytes(run) == b"ab"


@pytest.mark.parametrize("audit", [False, True])
def test_once_the_flush_has_begun_produce_is_not_asked_again(audit):
    def flush(n):  # it leaves states from which `produce` could give an output
        return ("flush", n + 10) if n < 30 else None

    tens = queue(
        initial=0, consume=int.__add__, produce=lambda n: ("ten", n - 10) if n > 9 else None
    )
    law = check_streaming(tens, items=[0, 9], flush=flush, effort=0.02)
    run = ix.run_flushing(ix.stream_flushing, law, [9, 2], audit=audit)
    assert list(run) == ["ten", "flush", "flush", "flush"]


def test_a_flushed_colist_can_be_taken_apart():
    def copy(colist):
        def decon(view):
            if isinstance(view, ix.Done):
                return ix.done(view.eq)
            return ix.emit(view.head, view.eq, copy(view.rest))

        return colist.decon(decon)

    def algorithm(*arguments):
        return copy(ix.stream_flushing(*arguments))

    assert list(ix.run_flushing(algorithm, CONVERSION, [6, 2, 5], audit=True)) == [1, 0, 1]


@pytest.mark.parametrize(
    "run",
    [
        lambda law, items, audit: ix.run_chunks(ix.stream_chunks, law, cut(items, 2), audit=audit),
        lambda law, items, audit: ix.run_flushing(ix.stream_flushing, law, items, audit=audit),
    ],
    ids=["chunks", "flushing"],
)
def test_an_audit_finds_where_a_tested_law_fails(run):
    unlucky = queue(consume=lambda state, item: (item, *state) if item == 13 else (*state, item))
    law = check_streaming(unlucky, items=range(5), effort=0.02)
    assert list(run(law, [1, 2, 13], audit=False)) == [1, 2, 13]
    with pytest.raises(LawViolationError, match="the streaming condition"):
        next(run(law, [1, 2, 13], audit=True))


def test_an_audit_evaluates_the_steps_of_the_flush():
    answers = []

    def impure(state):
        return answers.pop() if answers else None

    law = check_streaming(Queue(), items="ab", flush=impure, effort=0.02)
    answers.append(("z", ()))
    with pytest.raises(LawViolationError, match="the one that the definition gives"):
        list(ix.run_flushing(ix.stream_flushing, law, "", audit=True))


@pytest.mark.parametrize(
    "algorithm",
    [
        lambda law, flush, s, items: ix.stream(law, s, items),
        lambda law, flush, s, items: ix.cbp(law.f, flush, s, items),
        lambda law, flush, s, items: ix.stream_flushing(law, law.g, s, items),
        lambda law, flush, s, items: law.condition(
            law.f.uncons(items).head, flush.inspect(law.f.fold(s, items)).eq
        ),
        lambda law, flush, s, items: ix.unfoldr(flush, law.f.fold(s, items)).after(
            law.g.inspect(s).eq
        ),
    ],
)
def test_untyped_code_cannot_confuse_the_two_coalgebras(algorithm):
    with mismatch():
        list(ix.run_flushing(algorithm, CONVERSION, [5]))


def test_untyped_code_cannot_drop_a_chunk():
    def drops(law, s, chunks):
        return ix.stream_chunks(law, s, chunks.split(law.f).rest)

    with mismatch():
        list(ix.run_chunks(drops, CONVERSION, [[6], [2, 5]]))


def test_the_append_lemma_is_total_and_a_lemma_may_recurse_on_chunks(load):
    assert ix.check_total(ix.append_lemma) is ix.append_lemma
    text = """
        def lemma(f, chunks, s):
            view = chunks.split(f)
            if isinstance(view, Nil):
                return refl(s)
            return erased(refl(s), lambda: lemma(f, view.rest, s), refl(s))
    """
    ix.check_total(load(text).lemma)
    with pytest.raises(InconclusiveError, match="structurally smaller"):
        ix.check_total(load(text.replace("view.rest", "chunks"), "circular").lemma)


def test_the_congruences_move_a_colist_between_equal_states():
    def algorithm(law, s, items):
        """The input is two items. `h s` is `(s ▷ a) ▷ b`, by a long way round."""
        f = law.f
        first = f.uncons(items)
        second = f.uncons(first.rest)
        nil = f.uncons(second.rest)
        same = f.fold(s, second.rest)  # equal to s, but under another name
        after_one = f.cong(nil.at(s).sym(), first.head)
        after_two = f.cong_fold(after_one, first.rest)
        colist = ix.stream(law, f(same, first.head), first.rest)
        return colist.along(first.at(s).then(after_two)).along(ix.refl(f.fold(s, items)))

    assert list(ix.run_streaming(algorithm, CONVERSION, [7, 5], audit=True)) == [1, 1]


@given(st.lists(st.integers(0, 7), max_size=8), st.booleans())
def test_a_users_algorithm_equals_the_everyday_driver(items, audit):
    law = regroup(3, 1, pad=True)
    found = ix.run_streaming(stream_paced, law, items, audit=audit)
    assert list(found) == list(metatyped.stream(law, items))


LONG_RUNS = {
    "one chunk": lambda law, items: ix.run_chunks(ix.stream_chunks, law, [items]),
    "single items": lambda law, items: ix.run_chunks(ix.stream_chunks, law, cut(items, 1)),
    "empty chunks": lambda law, items: ix.run_chunks(
        ix.stream_chunks, law, [[]] * len(items) + cut(items, 7)
    ),
    "flushing": lambda law, items: ix.run_flushing(ix.stream_flushing, law, items),
}


@pytest.mark.once
@pytest.mark.parametrize("run", LONG_RUNS.values(), ids=LONG_RUNS)
def test_ten_times_the_input_takes_ten_times_the_steps_and_no_stack(run, monkeypatch):
    steps = Counter()

    def counted(kind, function):
        def counting(*arguments):
            steps[kind] += 1
            return function(*arguments)

        return counting

    # A state is (sum, number of items). The flush gives an output for each item.
    tens = queue(
        initial=(0, 0),
        consume=counted("consume", lambda state, item: (state[0] + item, state[1] + 1)),
        produce=lambda state: (1, (state[0] - 10, state[1])) if state[0] > 9 else None,
    )
    law = check_streaming(
        tens,
        items=[0, 9],
        flush=lambda state: (0, (state[0], state[1] - 1)) if state[1] else None,
        effort=0.02,
    )
    monkeypatch.setattr(Term, "__init__", counted("terms", Term.__init__))

    def terms_made(size):
        steps.clear()
        assert Counter(run(law, [0] * size + [5] * size)) == {1: size // 2, 0: 2 * size}
        assert steps["consume"] == 2 * size
        return steps["terms"]

    assert terms_made(2_000) <= 10 * terms_made(200)


def test_an_audit_needs_no_stack_either():
    law, items = regroup(8, 8, pad=True), b"a" * 1500
    for chunks in [items], cut(items, 1):
        assert take(1, ix.run_chunks(ix.stream_chunks, law, chunks, audit=True)) == [97]
    assert take(1, ix.run_flushing(ix.stream_flushing, law, items, audit=True)) == [97]
