"""The figures run, equal the definition, and cannot be cheated at run time."""

from itertools import count

import pytest
from examples.two_at_a_time import stream_pairs
from hypothesis import given
from hypothesis import strategies as st
from puzzles import Horner, altered, thrice
from support import outcome, take
from zoo import Queue, queue

import metatyped
from metatyped import (
    InvalidItemError,
    LawViolationError,
    check_infinite_jigsaw,
    check_jigsaw,
    check_left_jigsaw,
    check_streaming,
    left_metamorphism,
    right_metamorphism,
)
from metatyped import indexed as ix
from metatyped.catalog import (
    RationalConversion,
    fraction_jigsaw,
    infinite_fraction_jigsaw,
    infinite_sorting_jigsaw,
    regroup,
    sorting_jigsaw,
)
from metatyped.catalog._digits.jigsaws import EndlessFractions, Fractions

DIGITS = st.lists(st.sampled_from([0, 5]) | st.integers(0, 9), max_size=8)
PAPER = RationalConversion(10, 2)
LAW = check_streaming(PAPER, items=range(10), flush=PAPER.flush, effort=0.02)
QUEUE = check_streaming(Queue(), items="ab", effort=0.02)
JIGSAWS = {
    "figure 7": (ix.run_infinite_jigsaw, ix.jigsaw_ih, check_infinite_jigsaw, EndlessFractions),
    "figure 9": (ix.run_infinite_jigsaw, ix.jigsaw_iv, check_infinite_jigsaw, EndlessFractions),
    "figure 10": (ix.run_jigsaw, ix.jigsaw, check_jigsaw, Fractions),
    "left": (ix.run_left_jigsaw, ix.jigsaw_left, check_left_jigsaw, Horner),
}
every_jigsaw = pytest.mark.parametrize(
    ("run", "figure", "check", "kind"), JIGSAWS.values(), ids=JIGSAWS
)


def mixed_up():
    return pytest.raises(TypeError, match="two different names")


@given(DIGITS, st.booleans())
def test_the_left_figures_equal_the_definition_and_the_erased_tier(digits, audit):
    expected = take(30, left_metamorphism(PAPER, PAPER, digits, flush=PAPER.flush))
    assert take(30, metatyped.stream(LAW, digits)) == expected
    defined = ix.run_left(ix.cbp, PAPER, PAPER, digits, flush=PAPER.flush, audit=audit)
    assert take(30, defined) == expected
    for algorithm in ix.stream, stream_pairs:
        assert take(30, ix.run_streaming(algorithm, LAW, digits, audit=audit)) == expected


@every_jigsaw
def test_the_jigsaw_figures_equal_the_definition_and_the_erased_tier(run, figure, check, kind):
    spec = kind(10, 2)
    law = check(*thrice(spec), items=range(10), effort=0.02)
    definition = left_metamorphism if kind is Horner else right_metamorphism

    @given(DIGITS, st.booleans())
    def agree(digits, audit):
        expected = take(10, definition(spec, spec, digits))
        assert take(10, run(figure, law, digits, audit=audit)) == expected
        assert take(10, metatyped.jigsaw(law, digits)) == expected

    agree()


def test_an_audit_compares_states_by_same():
    assert list(ix.run_jigsaw(ix.jigsaw, sorting_jigsaw(), "sorted", audit=True)) == list("deorst")
    found = ix.run_infinite_jigsaw(ix.jigsaw_ih, infinite_sorting_jigsaw(), "cab", audit=True)
    assert take(3, found) == list("abc")


@pytest.mark.once
def test_the_left_figures_take_a_long_input_in_linear_work():
    calls = count()

    def consume(total, item):
        next(calls)
        return total + item

    tens = queue(initial=0, consume=consume, produce=lambda n: (1, n - 10) if n > 9 else None)
    law, items = check_streaming(tens, items=[0, 9], effort=0.02), [0] * 6_000 + [5] * 4_000
    for outputs in ix.run_streaming(ix.stream, law, items), ix.run_left(ix.cbp, tens, tens, items):
        before = next(calls)
        assert sum(outputs) == 2_000
        assert next(calls) - before - 1 == len(items)


@pytest.mark.once
@every_jigsaw
def test_the_jigsaw_figures_take_a_long_input(run, figure, check, kind):
    law = check(*thrice(kind(10, 2)), items=range(10), effort=0.02)
    # Recursion in Python fails on 10,000 items. Recursion in C, as when a chain is freed, on more.
    digits = [3] * (100_000 if figure is ix.jigsaw else 10_000)
    assert take(2, run(figure, law, digits)) == take(2, metatyped.jigsaw(law, digits))


def test_an_audit_needs_no_stack_either():
    assert next(ix.run_streaming(ix.stream, regroup(8, 8, pad=True), b"a" * 3000, audit=True)) == 97
    assert next(ix.run_jigsaw(ix.jigsaw, fraction_jigsaw(10, 2), [6] * 1200, audit=True)) == 1


@every_jigsaw
def test_with_proofs_erased_no_state_is_touched(run, figure, check, kind):
    spec, armed = kind(10, 2), []
    # The left jigsaw starts from the colist of a state, which only `produce` can give.
    names = ["consume"] if kind is Horner else ["prepend", "produce"]

    def trap(member):
        return lambda *given: 1 / 0 if armed else member(*given)

    trapped = altered(spec, **{name: trap(getattr(spec, name)) for name in names})
    law = check(*thrice(trapped), items=range(10), effort=0.02)
    expected = take(5, metatyped.jigsaw(law, [6, 2, 5]))
    armed.append(True)
    assert take(5, run(figure, law, [6, 2, 5])) == expected
    with pytest.raises((ZeroDivisionError, LawViolationError)):
        take(5, run(figure, law, [6, 2, 5], audit=True))


def test_an_audit_finds_where_a_tested_law_fails():
    unlucky = queue(consume=lambda state, item: (item, *state) if item == 13 else (*state, item))
    law = check_streaming(unlucky, items=range(5), effort=0.02)
    assert list(ix.run_streaming(ix.stream, law, [1, 2, 13])) == [1, 2, 13]
    assert list(left_metamorphism(unlucky, unlucky, [1, 2, 13])) == [13, 1, 2]
    with pytest.raises(LawViolationError, match="the streaming condition") as caught:
        next(ix.run_streaming(ix.stream, law, [1, 2, 13], audit=True))
    assert caught.value.counterexample.items == (13,)


@every_jigsaw
def test_an_audit_finds_where_a_tested_jigsaw_fails(run, figure, check, kind):
    spec = kind(10, 2)
    unlucky = altered(spec, piece=lambda a, b: (0, 0) if a == 13 else spec.piece(a, b))
    law = check(*thrice(unlucky), items=range(10), effort=0.02)
    with pytest.raises(LawViolationError, match="the jigsaw condition"):
        take(3, run(figure, law, [1, 13, 1], audit=True))


@pytest.mark.parametrize("audit", [False, True])
def test_a_refused_item_comes_after_the_outputs_before_it(audit):
    def run():
        return ix.run_streaming(ix.stream, regroup(4, 4, pad=True), [1, 2, 16, 3], audit=audit)

    assert outcome(run()) == ([1, 2], InvalidItemError)
    with pytest.raises(InvalidItemError, match="position 2"):
        list(run())


def test_vectors():
    def use(vec):
        def cons(a, rest, _):
            head, tail = ix.vec_uncons(ix.vec_cons(a, ix.vec_cons(a, rest)))
            return head, list(tail)

        return vec.match(lambda _: None, cons)

    assert ix.with_vec(range(100_000), use) == (0, list(range(100_000)))
    assert ix.with_vec("", use) is None
    with mixed_up():
        ix.with_vec("", ix.vec_uncons)


def _skips_the_lemma(law, s, items):
    view = law.f.uncons(items)
    step = law.g.inspect(law.f(s, view.head))
    return ix.emit(step.output, step.eq, ix.stream(law, step.state, view.rest))


def _emits_another_value(law, s, items):
    step = law.g.inspect(law.f(s, law.f.uncons(items).head))
    return ix.emit(s, step.eq, None)


@pytest.mark.parametrize(
    "algorithm",
    [
        lambda law, s, items: ix.done(law.g.inspect(s).eq),
        lambda law, s, items: ix.stream(law, s, law.f.uncons(items).rest),
        lambda law, s, items: ix.done(law.f.uncons(items).at(s)),
        lambda law, s, items: law.g.inspect(s).eq.then(law.g.inspect(s).eq),
        lambda law, s, items: ix.implicit(law.g.inspect(s).eq),
        lambda law, s, items: ix.absurd(law.g.inspect(s).eq),
        lambda law, s, items: ix.stream(law, s, items).along(law.f.uncons(items).at(s)),
        _skips_the_lemma,
        _emits_another_value,
    ],
)
def test_an_untyped_callback_cannot_mix_up_names(algorithm):
    with mixed_up():
        list(ix.run_streaming(algorithm, QUEUE, "ab"))


def test_a_name_that_escapes_is_of_no_use_elsewhere():
    def first(vec):
        return vec.match(None, lambda a, rest, eq: (a, rest, eq))

    (a, rest, eq), (b, other, _) = ix.with_vec("ab", first), ix.with_vec("ab", first)
    assert list(rest.prepend(a).along(eq)) == ["a", "b"]
    for mistake in lambda: rest.prepend(b), lambda: other.along(eq), lambda: ix.in_just(b, eq):
        with mixed_up():
            mistake()


def test_a_proof_about_one_item_is_none_about_another():
    def cheat(law, items):
        a, rest = items.match(None, lambda a, rest, _: (a, rest))
        zero = rest.match(None, lambda zero, *_: zero)
        with mixed_up():
            law.flat(a)(law.nothing_from_e)
        return law.straight_condition(zero, law.nothing_from_e, law.flat(a))

    with mixed_up():
        ix.run_jigsaw(cheat, fraction_jigsaw(10, 2), [5, 0])


def test_only_the_kernel_makes_equations_and_names():
    for forge in (
        lambda: ix.Eq(None, None, None),
        lambda: ix.Named(None, None, 1),
        lambda: ix.AlgList(None, None, None, None),
        lambda: ix.NotFlat(None, None),
        lambda: ix.LeftAlg(None, max),
        lambda: ix.Chunks(None, None, None),
    ):
        with pytest.raises(TypeError, match="only the kernel"):
            forge()
    with pytest.raises(AttributeError):
        ix.with_vec("a", lambda vec: vec.match(None, lambda a, *_: setattr(a, "value", 1)))


def test_each_entry_takes_its_own_kind_of_evidence():
    finite, endless = fraction_jigsaw(10, 2), infinite_fraction_jigsaw(10, 2)
    for run, law in [
        (ix.run_jigsaw, endless),
        (ix.run_infinite_jigsaw, finite),
        (ix.run_left_jigsaw, endless),
        (ix.run_streaming, finite),
        (ix.run_chunks, finite),
        (ix.run_flushing, finite),
    ]:
        with pytest.raises(TypeError, match="expected evidence from check_"):
            run(None, law, [])


def test_a_hole_does_not_run():
    with pytest.raises(NotImplementedError, match="hole"):
        ix.hole()
