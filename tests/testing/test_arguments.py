"""What the checks take, and what they leave alone."""

import ctypes
import os
import random
import sys
from math import inf

import pytest
from hypothesis import configuration
from hypothesis import strategies as st
from support import output_of
from zoo import Queue

from metatyped import LimitError, check_processor, check_streaming, stream
from metatyped.catalog import substitute


async def fields(r):
    while not await r.at_end():
        yield await r.until(b";")


@pytest.mark.parametrize("limit", [1e6, inf])
def test_a_limit_may_be_a_float(limit):
    law = check_processor(fields, examples=[b"a;"], limit=limit)
    assert list(stream(law, b"abc;")) == [b"abc"]


def test_a_float_is_still_a_limit():
    with pytest.raises(LimitError):
        list(stream(check_processor(fields, examples=[b"a;"], limit=1e1), b"a" * 20))


@pytest.mark.parametrize(
    "example", [bytearray(b"a;"), memoryview(b"a;"), memoryview((ctypes.c_ubyte * 2)(97, 59))]
)
def test_an_example_may_be_a_buffer(example):
    law = check_processor(fields, examples=[example, b"a;"], expected=lambda _: [b"a"])
    assert list(stream(law, b"b;")) == [b"b"]


def test_a_processor_that_gives_pieces_is_known_at_a_join():
    with pytest.warns(UserWarning, match=r"flatten\(bytes\)"):
        check_processor(fields, examples=[b"a;", b"ab;"]) | substitute(b"a", b"b")
    letters = check_processor(fields, examples=[b"a;"]) | substitute(b"a", b"b")
    assert "pipeline of fields" in repr(letters)


def test_a_warning_says_that_no_example_of_a_processor_was_accepted():
    async def numbers(r):
        while not await r.at_end():
            yield int(await r.until(";"))

    with pytest.warns(UserWarning, match="nothing was compared") as caught:
        check_processor(numbers, examples=["x;", "1"])
    assert [warning.filename for warning in caught] == [__file__]
    assert "no example gave an output" in repr(check_processor(numbers, examples=["1"]))
    check_processor(numbers, examples=["1;x;"])
    check_processor(numbers, examples=["x;", ""])
    check_processor(numbers, examples=["x;"], expected=int)


def test_type_hints_need_no_hypothesis():
    code = """
import sys, typing, metatyped
checks = [getattr(metatyped, name) for name in metatyped.__all__ if name.startswith("check_")]
variants = [one for check in checks for one in (check, *typing.get_overloads(check))]
print(len(checks), all(map(typing.get_type_hints, variants)), "hypothesis" in sys.modules)
"""
    assert output_of(code) == "8 True False"


def test_drawing_restores_random_and_the_recursion_limit():
    before = random.getstate(), sys.getrecursionlimit()
    check_streaming(Queue(), items=st.integers(0, 9), effort=0.01)
    assert (random.getstate(), sys.getrecursionlimit()) == before


def test_a_home_that_is_set_during_the_drawing_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(configuration, "__hypothesis_home_directory", None)
    moving = st.just(tmp_path).map(configuration.set_hypothesis_home_dir)
    check_streaming(Queue(), items=moving, effort=0.01)
    assert tmp_path in vars(configuration).values()


DRAW = """
import threading
from hypothesis import strategies as st
from metatyped import check_cuts, check_streaming

class Copy:
    initial = ()
    def consume(self, state, item): return (*state, item)
    def produce(self, state): return (state[0], state[1:]) if state else None

def draw():
    print("Tested" in repr(check_streaming(Copy(), items=st.integers(0, 9), effort=0.01)))
"""


def test_checks_work_in_a_thread_that_outlives_the_main_one(tmp_path):
    code = """
async def joined(chunks):
    yield "".join([chunk async for chunk in chunks])

def later():
    threading.main_thread().join()
    check_cuts(joined, examples=["ab"])
    draw()

threading.Thread(target=later).start()
"""
    assert output_of(DRAW + code, cwd=tmp_path) == "True"


@pytest.mark.once
def test_drawing_works_while_hypothesis_logs_its_cases(tmp_path):
    environment = {**os.environ, "HYPOTHESIS_EXPERIMENTAL_OBSERVABILITY": "1"}
    assert output_of(DRAW + "draw()", cwd=tmp_path, env=environment) == "True"
