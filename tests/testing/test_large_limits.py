"""Limits that are too large for any example or ordinary grown input to reach."""

import re
from dataclasses import dataclass
from itertools import cycle

import pytest
from testing.limited import FAULTS, FRAMINGS, is_faulty, limited

from metatyped import LawViolationError, check_cuts, check_transducer
from metatyped._testing.runs import limits, trials

MEBIBYTE = 1 << 20


@pytest.fixture
def only_limits(monkeypatch):
    """Skip the other grown inputs, so that they can neither find the fault nor take time."""
    monkeypatch.setattr(trials.Trials, "grow", lambda *_, **__: 0)


def by_transducer(parser, example):
    return check_transducer(parser, examples=[example])


def by_cuts(parser, example):
    check_cuts(parser, examples=[example], grow=True)


def result(parser, chunks):
    try:
        return list(parser(chunks))
    except ValueError:
        return None


@pytest.mark.usefixtures("only_limits")
@pytest.mark.parametrize(("name", "check"), list(zip(FRAMINGS, cycle([by_transducer, by_cuts]))))
def test_only_a_limit_on_the_frame_is_accepted(name, check):
    check(*limited(name, "the frame", 20_000))
    for fault in [fault for fault in FAULTS if is_faulty(name, fault)]:
        parser, example = limited(name, fault, 20_000)
        with pytest.raises(LawViolationError, match="a constant in the code") as caught:
            check(parser, example)
        chunks = [chunk for _, chunk in caught.value.counterexample.steps]
        assert len(chunks) == 2
        assert result(parser, chunks) != result(parser, [example[:0].join(chunks)])
        assert len(str(caught.value)) < 800


class Lines:
    initial = b""

    def step(self, buffer, chunk):
        *lines, rest = (buffer + chunk).split(b"\n")
        if self.is_too_long(len(rest)):
            raise ValueError("too long")
        return lines, rest

    def finish(self, buffer):
        return []

    def __call__(self, chunks):
        buffer = b""
        for chunk in chunks:
            lines, buffer = self.step(buffer, chunk)
            yield from lines


class Literal(Lines):
    def is_too_long(self, size):
        return size > 65_536


class Shifted(Lines):
    def is_too_long(self, size):
        return size >= 1 << 22


class Global(Lines):
    def is_too_long(self, size):
        return size > MEBIBYTE


@dataclass(slots=True)
class Field(Lines):
    limit: float

    def is_too_long(self, size):
        return size > self.limit


@pytest.mark.usefixtures("only_limits")
@pytest.mark.parametrize("check", [by_transducer, by_cuts])
@pytest.mark.parametrize("parser", [Literal(), Shifted(), Global(), Field(100_000), Field(1e6)])
def test_a_limit_is_found_however_it_is_written(check, parser):
    with pytest.raises(LawViolationError, match=r"(?s)items\) \| .*too long"):
        check(parser, b"one\n")


def test_without_grow_or_a_constant_in_range_no_long_token_is_tried():
    check_cuts(Global(), examples=[b"one\n"])
    assert "inputs of" not in repr(check_transducer(Field(1 << 23), examples=[b"a\n"], effort=0.1))


@pytest.mark.usefixtures("only_limits")
def test_a_right_parser_may_crash_or_forget_beyond_its_limit():
    class Truncating(Lines):
        """Its state keeps a long line's start, and a varying part of the rest."""

        def step(self, buffer, chunk):
            *lines, rest = (buffer + chunk).split(b"\n")
            return [line[:50_000] for line in lines], rest[:50_000] if len(rest) > 50_004 else rest

    class Crashing(Lines):
        def step(self, buffer, chunk):
            *lines, rest = (buffer + chunk).split(b"\n")
            return [len(line).to_bytes(2) for line in lines if len(line) < 100_000], rest

    assert re.search("inputs of up to 50,0", repr(by_transducer(Truncating(), b"one\n")))
    by_transducer(Crashing(), b"one\n")


@pytest.mark.usefixtures("only_limits")
@pytest.mark.parametrize("slow_part", ["chunk", "leftover"])
def test_a_quadratic_parser_is_not_run_for_longer_than_the_budget(slow_part, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(limits, "process_time", lambda: clock[0])

    class Slow(Lines):
        def step(self, buffer, chunk):
            *lines, rest = (buffer + chunk).split(b"\n")
            clock[0] += 1e-10 * len(chunk if slow_part == "chunk" else rest) ** 2
            if max(map(len, [*lines, rest])) > MEBIBYTE:
                raise ValueError("too long")
            return lines, rest

    law = by_transducer(Slow(), b"one\n")
    assert 0.1 < clock[0] < 1
    assert re.search(r"inputs of up to \d\d,\d\d\d items", repr(law))
