"""A fresh name that escapes gives an error before any wrong output."""

from functools import partial

import escaping_names
import pytest
from escaping_names import ESCAPES, by_induction, directly, skips_an_item
from zoo import Queue

from metatyped import InconclusiveError
from metatyped import indexed as ix
from metatyped.catalog import infinite_fraction_jigsaw, regroup
from metatyped.indexed._runtime import obligations

ITEMS = range(40)  # longer than a trial
IS_RUN = "runs this hypothesis"
pytestmark = pytest.mark.usefixtures("nothing_has_been_checked")


def wrong_run(confuse, join, **options):
    return ix.run_left(partial(skips_an_item, confuse, join), Queue(), Queue(), ITEMS, **options)


def refuted():
    return pytest.raises(TypeError, match="two different names")


@pytest.mark.parametrize("join", [directly, by_induction])
@pytest.mark.parametrize("confuse", ESCAPES)
def test_an_escape_from_match_ends_erasure(confuse, join):
    with pytest.warns(UserWarning, match=f"{IS_RUN}.*a fresh name may escape"), refuted():
        wrong_run(confuse, join)


@pytest.mark.parametrize("confuse", ESCAPES)
def test_each_escape_would_give_a_wrong_output_if_it_went_unnoticed(confuse, monkeypatch):
    monkeypatch.setattr(obligations, "why_a_name_may_escape", lambda _: None)
    assert list(wrong_run(confuse, by_induction)) == list(ITEMS[1:])


def test_an_escape_from_a_row_ends_erasure():
    law = infinite_fraction_jigsaw(10, 2)
    with pytest.warns(UserWarning, match="escape from _leak_from_a_row"), refuted():
        ix.run_infinite_jigsaw(escaping_names.repeats_an_item, law, [6] * 40)


def test_a_name_from_with_vec_is_not_trusted_in_another_run():
    with pytest.warns(UserWarning, match="a name from another run"), refuted():
        wrong_run(escaping_names.from_two_vectors, directly)


def test_nor_is_one_that_a_lemma_reads_from_a_global(load):
    module = load("""
        vec = with_vec([], lambda vec: vec)
        def algorithm(f, g, s, items):
            erased(refl(s), lambda: helper(s), refl(s))
            return cbp(f, g, s, items)
        def helper(s):
            refl(vec.index)
            return refl(s)
    """)
    with pytest.warns(UserWarning, match="a name from another run"):
        ix.run_left(module.algorithm, Queue(), Queue(), ITEMS)


def test_a_lemma_in_which_a_name_escapes_is_refused():
    with pytest.raises(InconclusiveError, match="return type mentions a fresh name"):
        ix.check_total(escaping_names.escapes_inside_a_lemma)


def test_an_escape_that_the_library_cannot_see_needs_a_recursive_lemma_and_no_audit():
    confuse = escaping_names.from_a_callback_of_its_own
    with refuted():
        wrong_run(confuse, directly)
    with refuted():
        wrong_run(confuse, by_induction, audit=True)
    # The known limit, which the manual describes under "What is trusted".
    assert list(wrong_run(confuse, by_induction)) == list(ITEMS[1:])


CASES = """
from typing import Literal, TypeVar
from metatyped import indexed as ix
from metatyped.indexed import Eq as Equal
A, F, M, N, X = map(TypeVar, "AFMNX")
Renamed = M
def make(outer: "Name[N]", items: "AlgList[A, F, N]"):
    def nested{}:
        return 0
    return nested
def at_top_level{}:
    return 0
"""
USUAL = "a: Named[X, A], rest: ix.AlgList[A, F, M], eq: Equal[N, Right[F, X, M]]"


def after_a_match(case):
    def algorithm(law, s, items):
        items.match(None, case)
        return ix.stream(law, s, items)

    return list(ix.run_streaming(algorithm, regroup(8, 8, pad=True), b"ab"))


@pytest.mark.parametrize(
    "signature",
    [
        "(a, rest, eq)",
        f"({USUAL}) -> Eq[N, N]",
        f"({USUAL}) -> tuple[A, AlgList[A, F, N]] | None",
        f"({USUAL}) -> Literal['no type']",
        "(a: object, rest: object, eq: 'Eq[N, Right[F, X, M]]') -> 'Name[N]'",
        "(a: 'Name[X]', rest: 'hidden.Vec[A, M]', eq: object) -> A",
    ],
)
def test_a_case_that_keeps_its_names_leaves_erasure_on(load, signature):
    module = load(CASES.format(signature, signature))
    for case in module.make(None, None), module.at_top_level, lambda *_: 0:
        assert after_a_match(case) == [97, 98]  # and warnings are errors


def test_an_unfamiliar_type_may_mention_the_variables_of_an_enclosing_function(load):
    signature = "(a: object, rest: object, eq: 'Step[N, F, X, M]') -> Name[N]"
    assert after_a_match(load(CASES.format(signature, signature)).make(None, None)) == [97, 98]


@pytest.mark.parametrize("result", ["Name[X]", "'list[Name[M]]'", "Name[Renamed] | None"])
def test_a_right_algorithm_still_runs_after_an_escape(load, result):
    signature = f"({USUAL}) -> {result}"
    case = load(CASES.format(signature, signature)).at_top_level
    with pytest.warns(UserWarning, match=r"escape from at_top_level \(.*lemmas.py, line \d+\)"):
        assert after_a_match(case) == [97, 98]


@pytest.mark.parametrize("statement", ["global kept; kept = eq", "case.kept = eq"])
def test_a_name_may_escape_by_an_assignment(load, statement):
    case = load(f"def case(a, rest, eq): {statement}").case
    with pytest.warns(UserWarning, match="it assigns to an attribute or to an outer variable"):
        assert after_a_match(case) == [97, 98]


def test_a_case_may_count_its_calls(load):
    module = load("calls = 0\ndef case(a, rest, eq): global calls; calls += 1")
    assert (after_a_match(module.case), module.calls) == ([97, 98], 1)


def test_a_case_with_no_source_is_not_trusted():
    namespace = {}
    exec(compile("def case(a, rest, eq): return 0", "<stdin>", "exec"), namespace)
    with pytest.warns(UserWarning, match="its source cannot be read"):
        assert after_a_match(namespace["case"]) == [97, 98]
