"""`prove_streaming` and its twins: what they prove, refute and refuse to run."""

import sys
from fractions import Fraction
from types import SimpleNamespace

import pytest
from prover.converters import Tens
from puzzles import Horner, altered, thrice
from support import assert_every_cutting, take
from zoo import spec

from metatyped import (
    InconclusiveError,
    InvalidItemError,
    LawViolationError,
    jigsaw,
    prove_infinite_jigsaw,
    prove_jigsaw,
    prove_left_jigsaw,
    prove_streaming,
    stream,
)
from metatyped.catalog import RationalConversion
from metatyped.catalog._digits.conversion import Conversion
from metatyped.catalog._digits.jigsaws import EndlessFractions, Fractions, Naturals

several_bases = pytest.mark.parametrize("bases", [(10, 2), (3, 10), (36, 7)])
RARE = 738_291_046_573  # one state in 10**12


def positive(state):
    return state[0] >= 0 and state[1] > 0 and state[2] > 0


def inside_the_unit_interval(state):
    (low, width, scale), _ = state
    return 0 <= low < scale and 0 <= width <= scale - low


def natural(number):
    return number >= 0


def proper(value):
    return 0 <= value < 1


def tens(**changes):
    """Adds up its items, and gives an output for each ten."""
    members = {"consume": lambda n, a: n + a, "produce": lambda n: (10, n - 10) if n > 9 else None}
    return spec(**{"initial": 0, **members, **changes})


def refuted(prove, *parts, items=range(10), invariant=natural, **options):
    with pytest.raises(LawViolationError) as caught:
        prove(*parts, items=items, invariant=invariant, **options)
    assert len(str(caught.value).splitlines()) <= 15
    return caught.value


@several_bases
def test_the_papers_cautious_coalgebra(bases):
    paper = RationalConversion(*bases)
    law = prove_streaming(paper, items=range(bases[0]), invariant=positive, flush=paper.flush)
    assert "Proved, the streaming condition, for all states with the invariant" in repr(law)
    assert "tested" not in repr(law)


@several_bases
@pytest.mark.once
def test_the_converter_that_we_really_run(bases):
    ours = Conversion(*bases)
    flushes = {"flush": ours.flush, "flush_block": ours.flush_block}
    law = prove_streaming(
        ours, items=range(bases[0]), invariant=inside_the_unit_interval, **flushes
    )
    assert repr(law).endswith("only tested: consume_block, flush_block, produce_block>")


@several_bases
@pytest.mark.parametrize(
    ("prove", "kind", "invariant"),
    [
        (prove_jigsaw, Fractions, proper),
        (prove_jigsaw, Naturals, natural),
        (prove_infinite_jigsaw, EndlessFractions, proper),
        (prove_left_jigsaw, Horner, natural),
    ],
)
@pytest.mark.once
def test_the_numeric_jigsaws(bases, prove, kind, invariant):
    law = prove(*thrice(kind(*bases)), items=range(bases[0]), invariant=invariant)
    assert "Proved, the closure of piece, " in repr(law)
    assert ("only tested: piece_array" in repr(law)) == (kind is not Horner)
    assert take(9, jigsaw(law, [1, 2], placement="wavefront")) == take(9, jigsaw(law, [1, 2]))
    with pytest.raises(InvalidItemError, match="position 1"):
        jigsaw(law, [0, bases[0]])


@several_bases
def test_the_papers_eager_coalgebra_is_refuted_with_a_real_state(bases):
    paper = RationalConversion(*bases)
    eager = SimpleNamespace(produce=paper.flush)
    error = refuted(
        prove_streaming, paper, eager, items=range(bases[0]), invariant=positive, flush=None
    )
    found = error.counterexample
    assert (found.law, found.steps) == ("the streaming condition", None)
    assert positive(found.state)
    assert paper.flush(found.state)[0] != paper.flush(paper.consume(found.state, *found.items))[0]
    assert "exclude it with invariant=" in str(error)


@pytest.mark.parametrize(
    ("changes", "law", "state"),
    [
        (
            {"consume": lambda n, a: n + a + (n == RARE and a == 3)},
            "the streaming condition",
            {RARE, RARE + 10},
        ),
        ({"consume": lambda n, a: -1 if n == RARE else n + a}, "the invariant", {RARE}),
        ({"consume": lambda n, a: n + a + 0 // (n - RARE)}, "the totality of consume", {RARE}),
        ({"consume": lambda n, a: n + a + (0,)[n == RARE]}, "the totality of consume", {RARE}),
        ({"finished": lambda n: n == RARE}, "the law of finished", {RARE}),
        ({"initial": -1}, "the invariant", {-1}),
    ],
)
def test_a_fault_at_a_single_state_is_found(changes, law, state):
    found = refuted(prove_streaming, tens(**changes)).counterexample
    assert found.law == law
    assert found.state in state


def test_a_refusal_is_raising_too():
    def consume(n, a):
        if n == RARE:
            raise InvalidItemError(a, f"no {a}" if a is None else "no")
        return n + a

    assert "consume never raises" in str(refuted(prove_streaming, tens(consume=consume)))


def test_flush_must_keep_the_invariant():
    error = refuted(prove_streaming, tens(), flush=lambda n: (1, n - 2) if n else None)
    assert "flush keeps the invariant" in str(error)


def test_an_invariant_that_raises_is_not_taken_for_false():
    error = refuted(prove_streaming, tens(), invariant=lambda n: 0 // (n - RARE) == 0)
    assert "ZeroDivisionError" in str(error)


def test_negative_operands_follow_python():
    def sign(remainder):
        return tens(consume=lambda n, a: n + a + (remainder(n) > 0) * n)

    never_positive = sign(lambda n: n % -3)
    assert "Proved" in repr(prove_streaming(never_positive, items=range(10), invariant=natural))
    assert refuted(prove_streaming, sign(lambda n: -n % 3)).counterexample.law.endswith("condition")


@pytest.mark.parametrize(
    ("changes", "items", "law"),
    [
        ({}, range(9), "the closure of piece"),
        ({"straight": 1}, range(10), "the jigsaw condition at a straight edge"),
        ({"initial": 1}, range(10), "nothing-from-e"),
        ({"is_flat": lambda a: a < 2}, range(10), "flat? (is_flat is true)"),
        ({"is_flat": lambda a: False}, range(10), "flat? (is_flat is false)"),
        ({"prepend": lambda a, n: a + 10 * n + (n == RARE)}, range(10), "the jigsaw condition"),
    ],
)
def test_a_wrong_jigsaw_is_refuted(changes, items, law):
    wrong = altered(Naturals(10, 3), **changes)
    assert refuted(prove_jigsaw, *thrice(wrong), items=items).counterexample.law == law


def test_a_wrong_block_member_is_still_caught():
    error = refuted(prove_streaming, tens(consume_block=lambda n, items: n + sum(items[:99])))
    assert error.counterexample.law == "the law of consume_block"


@pytest.mark.parametrize("blocks", [{}, {"consume_block": lambda n, items: n + sum(items)}])
def test_an_item_outside_the_domain_is_refused(blocks):
    law = prove_streaming(tens(**blocks), items=range(9, 0, -2), invariant=natural)
    for outside in 11, -1, 4, 3.0, Fraction(3), "3", None:
        assert_every_cutting(law, [9, True, outside, 9], [10], InvalidItemError)
    with pytest.raises(InvalidItemError, match=r"position 1: .* range\(9, 0, -2\)"):
        list(stream(law, [1, 2]))


def test_slots_class_variables_and_inherited_protocols():
    law = prove_streaming(Tens(), items=range(10), invariant=lambda count: count.total >= 0)
    assert "Proved, the streaming condition, the law of finished, for all" in repr(law)
    assert_every_cutting(law, [9, 9, 9], [1, 1])


def test_a_vacuous_proof_is_inconclusive():
    with pytest.raises(InconclusiveError, match="meets its premise"):
        prove_streaming(tens(produce=lambda n: None), items=range(3), invariant=natural)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"items": [1, 2]}, TypeError, "a range"),
        ({"items": range(0)}, ValueError, "empty"),
        ({"timeout": 0}, ValueError, "timeout"),
    ],
)
def test_a_bad_argument_is_named(options, error, cause):
    with pytest.raises(error, match=cause):
        prove_streaming(tens(), **{"items": range(3), "invariant": natural, **options})


def test_the_items_of_a_jigsaw_are_a_range():
    with pytest.raises(TypeError, match="a range, not 'ab'"):
        prove_jigsaw(*thrice(Naturals(10, 3)), items="ab", invariant=natural)


def test_without_z3_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(ImportError, match="pip install z3-solver"):
        prove_streaming(tens(), items=range(3), invariant=natural)
