"""`check_transducer`: what it refuses, what it says, and how its evidence runs."""

import json
import struct
from types import SimpleNamespace

import pytest
from support import DRIVERS, assert_every_cutting, cuttings, outcome
from testing import chunk_parsers, faults

from metatyped import (
    InvalidItemError,
    LawViolationError,
    check_processor,
    check_transducer,
    indexed,
    stream,
    stream_chunks,
)
from metatyped.catalog import each, lines
from metatyped.draw import trace


def transducer(step, initial="", finish=lambda _: []):
    return SimpleNamespace(initial=initial, step=step, finish=finish)


def report(subject, *examples, **options):
    with pytest.raises(LawViolationError) as caught:
        check_transducer(subject, examples=examples, **options)
    return str(caught.value)


def _fields(buffer, chunk):
    *fields, rest = (buffer + chunk).split(";")
    if "!" in chunk:
        raise InvalidItemError("!", "no shouting")
    return fields, rest


FIELDS = check_transducer(
    transducer(_fields, finish=lambda buffer: [buffer] if buffer else []),
    examples=["a;bc"],
    effort=0.1,
)


def test_evidence_names_the_law_that_was_tested():
    for law in FIELDS, lines():
        assert "Tested, the transducer law in" in repr(law)
        assert "streaming condition" not in repr(law)
    assert "every cutting of 1 example" in repr(FIELDS)


def test_every_driver_gives_the_outputs_before_an_error():
    assert_every_cutting(FIELDS, "a;;bc", ["a", "", "bc"])
    assert_every_cutting(FIELDS, "a;b;c!d;", ["a", "b"], InvalidItemError)
    for chunks in cuttings("a;b!;"):
        for driver in DRIVERS.values():
            with pytest.raises(InvalidItemError) as caught:
                list(driver(FIELDS, chunks))
            assert caught.value.position == 3


def test_it_runs_in_pipelines_through_traces_and_the_indexed_tier():
    async def body(r):
        async for field in r.through(FIELDS, until="."):
            yield field

    assert_every_cutting(FIELDS | each(int), "1;22", [1, 22])
    assert_every_cutting(check_processor(body, examples=["a."]), "a;b.c", ["a", "b"])
    assert "produce a" in repr(trace(FIELDS, "a;"))
    assert list(indexed.run_streaming(indexed.stream, FIELDS, "a;b;c", audit=True)) == list("abc")


def test_a_step_gets_a_list_of_its_own_and_never_an_empty_one():
    def totals(total, numbers):
        assert type(numbers) is list
        assert numbers
        found = []
        while numbers:
            total += int(numbers.pop(0))
            found.append(total)
        return found, total

    law = check_transducer(transducer(totals, initial=0), examples=[[1, 2, 3]], effort=0.1)
    assert_every_cutting(law, (1, 2, 3), [1, 3, 6])
    assert_every_cutting(law, [1, 2, "x", 4], [1, 3], ValueError)
    assert list(stream_chunks(law, [[], [1], []])) == [[1]]


def test_a_report_shows_the_cut_and_both_results():
    def unix(state, chunk):
        return chunk.replace("\r\n", "\n"), state

    assert report(transducer(unix), "one\r\ntwo").splitlines()[:4] == [
        "SimpleNamespace breaks the transducer law",
        r"  input:   '\r' | '\n'",
        r"  as cut:  outputs ['\r', '\n'], state ''",
        r"  at once: outputs ['\n'], state ''",
    ]


def test_a_limit_on_the_buffer_is_refused():
    def step(buffer, chunk):
        if len(buffer + chunk) > 64:
            raise ValueError("too long")
        return _fields(buffer, chunk)

    assert "step raises ValueError: too long" in report(transducer(step), "ab;c")


def test_states_may_differ_only_under_same():
    joined = transducer(lambda parts, chunk: ([], (*parts, chunk)), (), lambda p: ["".join(p)])
    assert "give same=" in report(joined, "ab")
    law = check_transducer(
        joined, examples=["ab"], effort=0.1, same=lambda x, y: "".join(x) == "".join(y)
    )
    assert list(stream(law, "xy")) == ["xy"]
    counted = transducer(joined.step, (), lambda parts: [len(parts)])
    assert "the transducer law" in report(counted, "ab", same=lambda x, y: True)


def test_mutation_and_memory_are_refused():
    def appends(buffer, chunk):
        buffer += chunk
        return [], buffer

    class Remembers:
        initial, buffer = None, ""

        def step(self, state, chunk):
            fields, self.buffer = _fields(self.buffer, chunk)
            return fields, state

        def finish(self, state):
            return []

    assert "mutated" in report(transducer(appends, initial=[]), "ab")
    assert "the purity of step" in report(Remembers(), "a;b")


def test_a_crash_is_refused_in_step_and_in_finish():
    assert "IndexError" in report(transducer(lambda s, chunk: ([chunk[1]], s)), "abc")
    assert "IndexError" in report(transducer(_fields, finish=lambda buffer: [buffer[0]]), "a;b")
    assert "in a sequence" in report(transducer(lambda s, chunk: (iter(chunk), s)), "ab")


def test_expected_is_compared():
    assert "the expected result" in report(
        transducer(_fields), "a;b", expected=lambda _: "ab", effort=0.1
    )


def test_wrong_arguments_are_named():
    with pytest.raises(TypeError, match="no member `finish`"):
        check_transducer(SimpleNamespace(initial="", step=_fields), examples=["a"])
    for examples in [], [""], ["a", b"a"]:
        with pytest.raises(ValueError, match="examples"):
            check_transducer(transducer(_fields), examples=examples)
    with pytest.warns(UserWarning, match="nothing was compared"):
        check_transducer(transducer(_fields), examples=["!"], effort=0.1)


def test_a_wrong_item_comes_after_the_outputs_before_it():
    batches = stream_chunks(FIELDS, [["a", ";", 1, ";"]])
    assert outcome(batches) == ([["a"]], InvalidItemError)


@pytest.mark.parametrize("name", chunk_parsers.NAMES)
def test_a_right_chunk_parser_passes(name):
    assert faults.verdict(getattr(chunk_parsers, name)(), effort=0.3) is None


@pytest.mark.parametrize("name", ["Lines", "Csv", "Percent", "Ansi"])  # no mutant of these loops
def test_each_planted_fault_that_shows_in_the_example_is_found(name):
    mutants = [spec for _, spec in faults.mutants(name, chunk_parsers, "step")]
    faulty = [spec for spec in mutants if faults.depends_on_cuts(spec, spec.message)]
    assert faulty
    assert [spec for spec in faulty if faults.verdict(spec) is None] == []


def test_input_that_growth_nests_too_deeply_is_skipped():
    def step(buffer, chunk):
        *whole, rest = (buffer + chunk).split("\n")
        return [json.loads(line) for line in whole], rest

    law = check_transducer(transducer(step), examples=['{"a":1}\n[2]\n'])
    assert_every_cutting(law, "[1]\n2\n", [[1], 2])


def test_shrinking_makes_no_count_that_would_exhaust_memory():
    def step(digits, chunk):
        outputs = []
        for character in chunk:
            if character in "0123456789":
                digits += character
            else:
                count, digits = int(digits or 1), ""
                assert not 10**6 <= count < 10**20
                outputs.append(character * count)
        return outputs, digits

    assert "OverflowError" in report(transducer(step), "3a2b")


def test_a_transducer_may_keep_a_struct():
    class Shorts:
        initial = b""
        layout = struct.Struct(">H")

        def step(self, buffer, chunk):
            data = buffer + chunk
            end = len(data) - len(data) % self.layout.size
            return [number for (number,) in self.layout.iter_unpack(data[:end])], data[end:]

        def finish(self, buffer):
            return []

    law = check_transducer(Shorts(), examples=[b"\1\0\0\2"], effort=0.1)
    assert_every_cutting(law, b"\0\1\1\0", [1, 256])


def test_a_step_that_forgets_its_state_is_told_so():
    assert "a tuple (outputs, state)" in report(transducer(lambda _, chunk: [chunk]), "ab")
