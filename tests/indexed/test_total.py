"""A hypothesis is erased only if it is shown to be total, and otherwise it is run."""

import compileall
import inspect
import os
import re
import shutil
import sys
import warnings
from functools import partial
from textwrap import dedent, indent

import false_lemmas
import pytest
import right_lemmas
from support import ROOT, outcome, python
from zoo import Queue, queue

from metatyped import InconclusiveError, InvalidItemError
from metatyped import indexed as ix
from metatyped.catalog import lines, regroup
from metatyped.indexed._totality import allowed, verdicts
from metatyped.indexed._totality.walk import Totality

QUEUE = Queue()
COUNTER = queue(initial=0, consume=int.__add__, produce=lambda _: None)
IS_RUN = "runs this hypothesis"
pytestmark = pytest.mark.usefixtures("nothing_has_been_checked")


def prove(lemma, items=(1, 2, 3), spec=COUNTER, **options):
    """Use `lemma(f, items, s)` once, in a run."""

    def algorithm(f, g, s, items):
        lemma(f, items, s)
        return ix.cbp(f, g, s, items)

    return ix.run_left(algorithm, spec, spec, items, **options)


def wrong_run(join, items=(1, 2, 3), **options):
    return ix.run_left(partial(false_lemmas.stops_early, join), QUEUE, QUEUE, items, **options)


# False lemmas. `test_examples.py` shows that they pass mypy.


@pytest.mark.filterwarnings(f"ignore:.*{IS_RUN}")
@pytest.mark.parametrize("audit", [False, True])
@pytest.mark.parametrize("join", false_lemmas.LEMMAS, ids=lambda join: join.__name__)
def test_a_false_lemma_gives_an_error_and_no_output(join, audit):
    errors = ValueError, TypeError, AssertionError, SystemExit, StopIteration, NameError
    for _ in range(2):  # the second time, whatever was cached is there
        with pytest.raises((*errors, IndexError, NotImplementedError)):
            wrong_run(join, range(40), audit=audit)


@pytest.mark.parametrize("join", false_lemmas.LEMMAS, ids=lambda join: join.__name__)
def test_check_total_refuses_a_false_lemma(join):
    if join is false_lemmas.has_any_in_an_equation:  # it is total, and its fault is in its types
        assert ix.check_total(join) is join
    else:
        with pytest.raises(InconclusiveError, match=r"\.py, line \d+: "):
            ix.check_total(join)


def test_a_fault_of_types_is_found_by_the_trial_or_else_by_an_audit():
    join = ix.check_total(false_lemmas.is_ill_typed_only_at_the_end)
    with pytest.raises(TypeError, match="two different names"):
        wrong_run(join)
    with pytest.raises(TypeError, match="two different names"):
        wrong_run(join, range(40), audit=True)


def test_the_wrong_algorithm_is_wrong_if_a_hypothesis_is_erased_on_trust(monkeypatch):
    monkeypatch.setattr(verdicts.Site, "check", lambda *_: Totality([], [], loops=True))
    assert list(wrong_run(false_lemmas.raises)) == []


@pytest.mark.parametrize("error", [ValueError, AssertionError])
def test_a_lemma_that_raises_far_down_a_line(error):
    def stays_empty(law, s, items, eq):
        view = law.f.uncons(items)
        before = law.g.cong(view.at(s))

        def hypothesis():
            later = law.f(s, view.head)
            step = law.g.inspect(later)
            if isinstance(step, ix.Yields):
                raise error("cannot happen")
            return stays_empty(law, later, view.rest, step.eq)

        return ix.erased(before, hypothesis, eq.sym().then(eq))

    def stops(law, s, items):
        return ix.done(stays_empty(law, s, items, law.g.inspect(s).eq))

    with pytest.warns(UserWarning, match=IS_RUN), pytest.raises(error, match="cannot happen"):
        ix.run_streaming(stops, lines(), "x" * 30 + "\n")


def test_a_row_that_never_comes_proves_nothing(load):
    lemma = load("def lemma(row: Row, use): return row.unpack(use)").lemma
    with pytest.raises(InconclusiveError, match="`Row` could do anything"):
        ix.check_total(lemma)
    assert not allowed.is_kernel_object(ix.Row(false_lemmas.impossible))
    assert not allowed.is_kernel_object(ix.CoalgList(false_lemmas.impossible))


def test_a_rule_cannot_be_replaced_on_one_of_the_kernels_objects():
    classes = [kind for kind in vars(ix).values() if inspect.isclass(kind)]
    for kind in filter(allowed.is_marked, classes):
        assert kind.__dictoffset__ == 0 or kind.__dataclass_params__.frozen, kind


def test_every_member_of_the_kernel_is_allowed_or_left_out_on_purpose():
    classes = [kind for kind in vars(ix).values() if inspect.isclass(kind)]
    methods, properties = set(), set()
    for kind in filter(allowed.is_marked, classes):
        properties |= getattr(kind, "__dataclass_fields__", {}).keys()
        for name, member in inspect.getmembers(kind):
            if not name.startswith("_"):
                (methods if inspect.isfunction(member) else properties).add(name)
    assert methods == allowed.METHODS
    assert properties == allowed.PROPERTIES | {"value"}


# What the check says

RECURSION = "structurally smaller.*`view.rest`"
REFUSED = {
    "assert isinstance(eq, Eq)": "only assignments",
    "for _ in items: pass": "Write a loop as recursion",
    "global lemma": "only assignments",
    "import os": "only assignments",
    "return lemma(f, items, eq)": RECURSION,
    "return lemma(f, items.along(eq), eq)": RECURSION,
    "return lemma(f, view.rest.prepend(view.head), eq)": RECURSION,
    "return lemma(view.rest, items, eq)": RECURSION,
    "return lemma(f, eq=view.rest, items=items)": RECURSION,
    "return erased(eq, lambda: lemma(f, items, eq), eq)": RECURSION,
    "return items.match(lambda e: lemma(f, items, e), lemma)": RECURSION,
    "return items.match(lambda e: e, lambda a, rest, e: e)": "does not check a lambda",
    "items = view.rest": "`items` is bound twice",
    "view.rest = items": "only to plain local names",
    "one = other = eq": "write a plain",
    "return": "write a plain",
    "if view: return eq": "only `isinstance",
    "if isinstance(view, int): return eq": "only `isinstance",
    "return view.head.value": "not one of the kernel's",
    "return eq._left": "not one of the kernel's",
    "return print(eq)": "not one of the kernel's",
    "return (again := eq)": "not one of the kernel's",
    "return lemma(*items)": "not one of the kernel's",
    "yield eq": "not one of the kernel's",
    "return lemma(f, view.rest, lambda: eq)": "given to `erased` or `match`",
    "return lemma(f, view.rest, lemma)": "given to `erased` or `match`",
    "return erased(eq, eq, eq)": "given to `erased` or `match`",
    "return erased(eq, middle=lambda: eq)": "by position",
    "return items.match(nil=eq)": "by position",
    "return eq()": "calls a parameter",
    "return erased(eq, lambda eq=eq: eq, eq)": "has a default",
    "return erased(eq, lambda: later, eq); later = eq": "`later` is not bound yet",
    "return cong_just(eq); cong_just = eq": "`cong_just` is not bound yet",
    "def inner(): return eq; eq = view": "`eq` is not bound yet",
    "return missing(eq)": "`missing` is not bound yet",
    "return __mangled(eq)": "not bound yet",
    "other: object = eq": "`object` could do anything",
    "def empty(): 'No more.'": "returns nothing",
}


@pytest.mark.parametrize("statement", REFUSED)
def test_the_error_has_the_line_and_the_reason(load, statement):
    text = f"def lemma(f, items, eq):\n    view = f.uncons(items)\n    {statement}\n    return eq"
    with pytest.raises(InconclusiveError) as caught:
        ix.check_total(load(text).lemma)
    said, quoted = str(caught.value).split("\n")
    assert re.search(rf"lemmas\.py, line 4: .*{REFUSED[statement]}", said)
    assert quoted.strip() == statement


def test_lists_that_take_turns_to_shrink_may_still_go_round(load):
    text = """
        def lemma(f, xs, ys, big):
            if isinstance(f.uncons(xs), Cons):
                return lemma(f, f.uncons(xs).rest, big, big)
            return lemma(f, big, f.uncons(ys).rest, big)
    """
    with pytest.raises(InconclusiveError, match=RECURSION):
        ix.check_total(load(text).lemma)
    ix.check_total(load(text.replace("(f, big,", "(f, xs,"), "lexicographic").lemma)


def test_a_parameter_of_a_case_is_not_the_lemmas_list_of_that_name(load):
    text = """
        def lemma(items):
            def cons(a, rest, eq):
                return eq
            return items.match(lambda items: lemma(items.rest), cons)
    """
    with pytest.raises(InconclusiveError, match=RECURSION):
        ix.check_total(load(text).lemma)


def test_only_a_plain_function_can_be_checked():
    with pytest.raises(InconclusiveError, match="not a plain function"):
        ix.check_total(partial(ix.streaming_lemma))


# Right lemmas


@pytest.mark.parametrize("name", ["by_a_lambda", "even", "by_an_inner_function", "by_match"])
@pytest.mark.parametrize("audit", [False, True])
def test_a_total_lemma_is_erased_with_no_warning(name, audit):
    lemma = getattr(right_lemmas, name)
    assert ix.check_total(lemma) is lemma
    use = (lambda f, items, s: lemma(items)) if name == "by_match" else lemma
    assert list(prove(use, range(1100), audit=audit)) == []


def test_the_lemmas_of_the_figures_are_total():
    for lemma in ix.streaming_lemma, ix.vec_cons, right_lemmas.by_absurdity:
        assert ix.check_total(lemma) is lemma


@pytest.mark.parametrize("audit", [False, True])
def test_a_total_lemma_that_meets_a_refused_item_loses_no_output(audit):
    def algorithm(law, s, items):
        right_lemmas.even(law.f, items, s)
        return ix.stream(law, s, items)

    run = ix.run_streaming(algorithm, regroup(4, 4, pad=True), [1, 16], audit=audit)
    assert outcome(run) == ([1], InvalidItemError)


# The longest is past the depth of 10,000 that would be allowed if the input were empty.
@pytest.mark.parametrize(
    "length", [1, 15, 16, 17, 50, pytest.param(12_000, marks=pytest.mark.once)]
)
def test_any_other_is_run_to_its_end(length, monkeypatch):
    monkeypatch.setattr(right_lemmas, "ends", [])
    monkeypatch.delattr(sys, "setrecursionlimit")
    with pytest.warns(UserWarning, match=f"{IS_RUN}.*`ends.append` is not"):
        prove(right_lemmas.notes_its_end, [0] * length)
    assert right_lemmas.ends == ["reached"]


def test_there_is_one_warning_for_each_place_and_it_points_there():
    def twice(f, items, s):
        eq = f.uncons(items).at(s)
        ix.erased(eq, lambda: [eq.sym()][0], eq)
        ix.erased(eq, lambda: [eq.sym()][-1], eq)

    with warnings.catch_warnings(record=True, action="always") as caught:
        prove(twice)
        prove(twice)
    first = twice.__code__.co_firstlineno
    assert [(w.filename, w.lineno - first) for w in caught] == [(__file__, 2), (__file__, 3)]


def test_a_hypothesis_may_start_a_run_of_its_own(monkeypatch):
    def inside_another_run(f, items, s):
        def inner(other_f, other_items, other_s):
            eq = other_f.uncons(other_items).at(other_s)
            ix.erased(eq, lambda: (right_lemmas.notes_its_end(f, items, s), eq.sym())[1], eq)

        eq = f.uncons(items).at(s)
        ix.erased(eq, lambda: (prove(inner), eq.sym())[1], eq)

    monkeypatch.setattr(right_lemmas, "ends", [])
    with pytest.warns(UserWarning, match=IS_RUN):
        prove(inside_another_run, range(100))
    assert right_lemmas.ends == ["reached"]


# The source that is read is the code that runs

LEMMA = """
def helper(eq):
    return eq.sym()
def lemma(f, items, s):
    eq = f.uncons(items).at(s)
    return erased(eq, lambda: helper(eq), eq)
"""


def raises(_):
    raise ValueError("cannot happen")


def assert_is_run_and_raises(lemma, why):
    with pytest.warns(UserWarning, match=why), pytest.raises(ValueError, match="cannot happen"):
        prove(lemma)


def test_a_global_is_rebound_after_the_check(load):
    module = load(LEMMA)
    prove(module.lemma)
    module.helper = raises
    assert_is_run_and_raises(module.lemma, "raises is not shown")


def test_a_builtin_is_shadowed_after_the_check(load):
    module = load(
        LEMMA.replace("    return eq.sym()", "    if isinstance(eq, Eq): return eq.sym()")
    )
    prove(module.lemma)
    module.isinstance = lambda eq, _: raises(eq)
    assert_is_run_and_raises(module.lemma, "only `isinstance")


def test_code_is_replaced_after_the_check(load):
    module = load(LEMMA)
    prove(module.lemma)
    module.helper.__code__ = raises.__code__
    assert_is_run_and_raises(module.lemma, "raises is not shown")


def test_one_place_captures_another_function(load):
    make = load(
        f"def make(helper):{indent(LEMMA.replace('def helper', 'def _'), '  ')}  return lemma"
    ).make
    prove(make(lambda eq: eq.sym()))
    assert_is_run_and_raises(make(raises), "raises is not shown")


def test_a_cell_of_a_helper_is_rebound_after_the_check(load):
    module = load(LEMMA)
    inner = module.helper
    module.helper = lambda eq: inner(eq)
    prove(module.lemma)
    inner = raises
    assert_is_run_and_raises(module.lemma, "raises is not shown")


def test_one_file_is_imported_twice(load):
    first, second = load(LEMMA), load(LEMMA)
    second.helper = raises
    prove(first.lemma)
    assert_is_run_and_raises(second.lemma, "raises is not shown")


@pytest.mark.parametrize("edited", [LEMMA, "", "def (", "\0"])
def test_the_file_is_edited_after_the_import(load, edited):
    module = load(LEMMA.replace("return eq.sym()", "raise ValueError('cannot happen')"))
    with open(module.__file__, "w", encoding="utf-8") as file:  # noqa: PTH123
        file.write("\n" + edited)
    # From Python 3.14 on, `linecache` gives no lines for a file with a null byte.
    assert_is_run_and_raises(module.lemma, "not the code that runs|it has no source")


def test_two_lambdas_on_a_line_are_told_apart(load):
    module = load("pair = (lambda eq: eq.sym()), (lambda eq: eq.value), (lambda eq: eq.sym())")
    ix.check_total(module.pair[0])
    ix.check_total(module.pair[2])
    with pytest.raises(InconclusiveError, match=r"`eq\.value`"):
        ix.check_total(module.pair[1])


def test_as_a_decorator_it_is_not_misled_by_an_older_function_of_that_name(load):
    text = "def lemma(eq): return eq\n@check_total\ndef lemma(eq):\n    return lemma(eq)"
    with pytest.raises(InconclusiveError, match=RECURSION):
        load(text)


def test_a_lemma_with_no_source_is_run():
    namespace = {"erased": ix.erased}
    exec(compile(LEMMA, "<stdin>", "exec"), namespace)
    with pytest.warns(UserWarning, match="it has no source"):
        assert list(prove(namespace["lemma"], spec=QUEUE)) == [1, 2, 3]
    with pytest.raises(InconclusiveError, match="it has no source"):
        ix.check_total(namespace["lemma"])


@pytest.mark.once
def test_the_figures_run_in_linear_work_from_bytecode_alone(tmp_path):
    package = tmp_path / "metatyped"
    shutil.copytree(ROOT / "metatyped", package, ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(package, quiet=1, legacy=True)
    for source in list(package.rglob("*.py")):
        source.unlink()
    code = """
        from metatyped import catalog, indexed as ix
        assert ix.__file__.endswith(".pyc")
        condition, calls = ix.StreamingLaw.condition, []
        ix.StreamingLaw.condition = lambda *given: calls.append(1) or condition(*given)
        print(sum(ix.run_streaming(ix.stream, catalog.regroup(8, 8, pad=True), [1] * 500)))
        print(len(calls), *ix.run_jigsaw(ix.jigsaw, catalog.fraction_jigsaw(10, 2), [6, 2, 5]))
        print(*ix.run_chunks(ix.stream_chunks, catalog.lines(), ["a", "b\\nc"]))
    """
    environment = {**os.environ, "PYTHONPATH": ""}
    done = python("-W", "error", "-c", dedent(code), cwd=tmp_path, env=environment)
    assert (done.stdout.split(), done.stderr) == (["500", "64", "1", "0", "1", "ab", "c"], "")
