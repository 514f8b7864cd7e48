"""A proof neither depends on the state of the process, nor changes it."""

import signal
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import z3
from support import output_of
from zoo import queue, spec

from metatyped import LawViolationError, prove_streaming

RARE = -738_291_046_573


def prove(converter):
    return prove_streaming(converter, items=range(10), invariant=lambda _: True, timeout=10)


def counterexample(converter):
    with pytest.raises(LawViolationError) as caught:
        prove(converter)
    return caught.value.counterexample.state


@pytest.mark.parametrize(
    "options",
    [
        {"html_mode": True},
        {"rational_to_decimal": True, "precision": 2},
        {"max_visited": 0},
        {"pp.decimal": True, "model": False},
        {"rlimit": 1, "timeout": 1, "smt.max_conflicts": 0},
    ],
    ids=lambda options: next(iter(options)),
)
def test_the_options_of_z3_have_no_effect(options, monkeypatch):
    monkeypatch.setattr(z3.z3printer, "_Formatter", z3.z3printer.Formatter())
    z3.set_option(**options)
    try:
        assert "Proved" in repr(prove(queue()))
        third = spec(Fraction(0), lambda x, a: x + 1 // (3 * x - 1), lambda x: (0, x))
        assert counterexample(third) == Fraction(1, 3)
        rare = queue(consume=lambda s, a: (*s, a + (s == (RARE,))))
        assert counterexample(rare)[-1] == RARE  # it is all of the state, or all after an output
    finally:
        z3.reset_params()


def test_another_thread_sees_no_change():
    def state():
        options = [z3.get_param(name) for name in ("timeout", "rlimit", "smt.random_seed")]
        hooks = sys.gettrace(), threading.gettrace(), signal.getsignal(signal.SIGINT)
        return options, hooks, list(warnings.filters), sys.getrecursionlimit(), dict(vars(Fraction))

    before = state()
    with ThreadPoolExecutor(2) as threads:
        proofs = [threads.submit(prove, queue()) for _ in range(2)]
        while not all(proof.done() for proof in proofs):
            assert state() == before
            threading.Event().wait(0.002)
    assert all("Proved" in repr(proof.result()) for proof in proofs)


WITHOUT_THE_MAIN_CONTEXT = """
import types, z3
from metatyped import LawViolationError, prove_streaming

stack = types.SimpleNamespace(
    initial=(), consume=lambda s, a: (*s, a), produce=lambda s: (s[-1], s[:-1]) if s else None
)
try:
    prove_streaming(stack, items=range(2), invariant=lambda _: True)
except LawViolationError:
    print(z3.z3._main_ctx)
"""


@pytest.mark.once
def test_the_main_context_of_z3_is_never_used():
    assert output_of(WITHOUT_THE_MAIN_CONTEXT) == "None"
