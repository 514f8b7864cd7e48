"""A false lemma inside `erased` is an error before any wrong output."""

from functools import partial
from itertools import count

import pytest
from support import outcome
from zoo import HEAP, Queue

from metatyped import check_streaming
from metatyped import indexed as ix


def eager(lemma):
    """Figure 3 with no law, on a sort, which does not stream."""

    def stream(f, g, s, items):
        def decon():
            step = g.inspect(s)
            if isinstance(step, ix.Yields):
                proof = lemma(f, g, items, step.eq)
                return ix.emit(step.output, proof, stream(f, g, step.state, items))
            view = f.uncons(items)
            if isinstance(view, ix.Nil):
                return ix.done(step.eq).along(view.at(s))
            return stream(f, g, f(s, view.head), view.rest).along(view.at(s))

        return ix.CoalgList(decon)

    return stream


def lemma_with(hypothesis):
    def lemma(f, g, items, eq):
        (s, b, t), view = ix.implicit(eq), f.uncons(items)
        before, after = g.cong(view.at(s)), ix.in_just(b, view.at(t).sym())
        if isinstance(view, ix.Nil):
            return before.then(eq).then(after)
        return hypothesis(partial(lemma, f, g), before, after, items, view.rest, eq)

    return lemma


def circular(lemma, before, after, items, _, eq):
    return ix.erased(before, lambda: before.sym().then(lemma(items, eq)).then(after.sym()), after)


def hidden(lemma, before, after, _, rest, eq):
    return ix.erased(before, partial(lemma, rest, eq), after)


@pytest.mark.parametrize("audit", [False, True])
@pytest.mark.parametrize(("step", "cause"), [(circular, "circular"), (hidden, "different names")])
def test_a_false_lemma_gives_no_output(step, cause, audit):
    with pytest.raises(TypeError, match=cause):
        next(ix.run_left(eager(lemma_with(step)), HEAP, HEAP, [3, 1, 2], audit=audit))


def test_an_audit_ends_though_each_goal_is_new():
    def runaway(f, g, s, items):
        view = f.uncons(items)

        def same(name):
            eq = view.at(name)

            def hypothesis():
                same(f.name(name, view.head))
                return eq.sym().then(eq)

            return ix.erased(eq, hypothesis, eq.sym())

        same(s)
        return ix.cbp(f, g, s, items)

    counting = type(HEAP)(initial=0, consume=int.__add__, produce=lambda _: None)
    with pytest.raises(TypeError, match="does not end"):
        ix.run_left(runaway, counting, counting, [1], audit=True)


def test_unfolding_costs_a_constant(monkeypatch):
    law, condition, calls = (
        check_streaming(Queue(), items="ab", effort=0.02),
        ix.StreamingLaw.condition,
        count(),
    )
    monkeypatch.setattr(ix.StreamingLaw, "condition", lambda *a: (next(calls), condition(*a))[1])
    assert outcome(ix.run_streaming(ix.stream, law, "a" * 2_000)) == (["a"] * 2_000, None)
    assert 0 < next(calls) < 100
