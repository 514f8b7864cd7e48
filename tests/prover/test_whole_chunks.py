"""A proof lets the drivers take whole chunks, and that changes nothing but the time."""

import asyncio
import io
import sys
from dataclasses import InitVar, dataclass, replace
from functools import cache
from random import Random
from typing import NamedTuple

import pytest
from prover import buffered
from prover.buffered import Frames, Lines, UntilStop, UntilStopInBlocks
from support import cut, cuttings, words

from metatyped import (
    Feeder,
    InvalidItemError,
    LawViolationError,
    LimitError,
    StalledError,
    astream_chunks,
    catalog,
    check_processor,
    open_stream,
    prove_jigsaw,
    prove_streaming,
    stream,
    stream_chunks,
    stream_file,
)
from metatyped._core.figure3 import figure3

BYTES = range(256)
APPENDS = "it appends whole chunks"


def proved(cls, items=str, *arguments, **options):
    return _proved(cls, items, *arguments, **options)


@cache
def _proved(cls, items, *arguments, **options):
    spec = cls(*arguments)
    return prove_streaming(spec, items=items, flush=getattr(spec, "flush", None), **options)


def result(outputs):
    """The outputs, and then the class, message and position of the error if there is one."""
    found = []
    try:
        found.extend(outputs)
    except (ValueError, LimitError, StalledError) as error:
        return found, type(error), str(error), getattr(error, "position", None)
    return found


def in_chunks(law, chunks, **options):
    return result(one for batch in stream_chunks(law, chunks, **options) for one in batch)


def assert_as_item_by_item(law, whole):
    expected = result(stream(law, whole))
    for chunks in cuttings(whole):
        assert in_chunks(law, chunks) == expected, chunks


class Named(NamedTuple):
    other: str
    text: str


@dataclass(frozen=True, slots=True)
class Record:
    text: str
    count: int


@dataclass(frozen=True)
class Seeded:
    text: str
    seed: InitVar[int]
    count: int = 0

    def __post_init__(self, seed):
        if seed != 7:
            raise ValueError(seed)


class InNamedTuple:
    initial = Named("!", "")

    def consume(self, state, letter):
        return state._replace(text=state.text + letter)

    def produce(self, state):
        line, end, rest = state.text.partition("\n")
        return (state.other + line, Named(line, rest)) if end else None


class InDataclass:
    initial = Record("", 0)

    def consume(self, state, letter):
        return replace(state, text=state.text + letter)

    def produce(self, state):
        line, end, rest = state.text.partition("\n")
        return ((state.count, line), Record(rest, state.count + 1)) if end else None


class WithInitVar:
    initial = Seeded("", 7)

    def consume(self, state, letter):
        return Seeded(state.text + letter, 7, state.count)

    def produce(self, state):
        line, end, rest = state.text.partition("\n")
        return ((state.count, line), Seeded(rest, 7, state.count + 1)) if end else None


@pytest.mark.parametrize(
    "cls", [Lines, buffered.NumberedLines, InNamedTuple, InDataclass, WithInitVar]
)
def test_a_buffer_is_found_and_gives_what_figure_3_does(cls):
    law = proved(cls)
    assert APPENDS in repr(law)
    for word in words("a\n", 5):
        expected = list(figure3(cls(), cls(), word))
        assert all(in_chunks(law, chunks) == expected for chunks in cuttings(word))


class DropsNul(Lines):
    def consume(self, text, letter):
        return text if letter == "\0" else text + letter


class RefusesNul(Lines):
    def consume(self, text, letter):
        if letter == "\0":
            raise ValueError("NUL")
        return text + letter


class CountsItems(buffered.NumberedLines):
    def consume(self, state, letter):
        number, text = state
        return number + (letter == "\0"), text + letter

    def produce(self, state):
        number, text = state
        return (text[0], (number, text[1:])) if text else None


class InATuple:
    initial = ()

    def consume(self, ready, item):
        return (*ready, item)

    def produce(self, ready):
        return (ready[0], ready[1:]) if ready else None


@pytest.mark.parametrize(
    ("cls", "items", "whole"),
    [
        (DropsNul, str, "a\0\nb\n"),
        (RefusesNul, str, "a\n\0b\n"),
        (CountsItems, str, "a\0b"),
        (buffered.LineMachine, str, "a\n\nb"),
        (InATuple, BYTES, [1, True, 2]),
    ],
)
def test_a_consume_that_only_nearly_appends_runs_item_by_item(cls, items, whole):
    law = proved(cls, items, may_refuse=True)
    assert APPENDS not in repr(law)
    assert_as_item_by_item(law, whole)


def test_a_refusal_has_the_message_that_it_has_item_by_item():
    law = proved(buffered.LimitedLines, str, 2, may_refuse=True)
    outputs, _, message, _ = result(stream(law, "a\nbcdef\n"))
    assert (outputs, message) == (["a"], "a line is too long, with 3 characters unread")
    assert_as_item_by_item(law, "a\nbcdef\n")


@pytest.mark.parametrize(
    ("cls", "items", "whole"),
    [
        (Lines, "ab\n", "a\nb\nxa\n"),
        (Frames, range(3), b"\0\1\2\0\0\3\0"),
        (Frames, BYTES, [0, 1, True, 0, 0, 256, 0]),
        (Lines, str, ["a", "\n", "bc", "\n"]),
        (buffered.FramesInBlocks, range(0, 256, 2), b"\0\2\4\6\0\1"),
    ],
)
def test_what_is_settled_before_an_item_outside_the_proof_is_given(cls, items, whole):
    law = proved(cls, items)
    outputs, kind, _, _ = result(stream(law, whole))
    assert (bool(outputs), kind) == (True, InvalidItemError)
    assert_as_item_by_item(law, whole)


@pytest.mark.parametrize(("cls", "items"), [(UntilStop, "a</s>"), (UntilStopInBlocks, str)])
def test_a_run_that_finishes_leaves_the_rest_unread_even_if_it_is_outside_the_proof(cls, items):
    law = proved(cls, items)
    for chunks in cuttings("a<</s>a!"):
        feeder = Feeder(law)
        outputs = []
        while not feeder.finished:
            outputs += feeder.feed(chunks.pop(0))
        assert (outputs, "".join([*feeder.unread(), *chunks])) == (["a", "<"], "a!")


def test_through_takes_only_what_the_converter_used():
    law = proved(UntilStopInBlocks)

    async def halves(r):
        yield "".join([one async for one in r.through(law)])
        yield await r.rest()

    outer = check_processor(halves, examples=["a</s>b"])
    text = "x" * 5000 + "</s>" + "y" * 5000
    for size in 1, 7, 4000, 20_000:
        assert in_chunks(outer, cut(text, size)) == ["x" * 5000, "y" * 5000]


def test_patience_counts_items():
    stalled = in_chunks(proved(Lines), ["a\nbcdef\n"], patience=3)
    assert stalled[:2] == (["a"], StalledError)
    assert stalled == result(stream(proved(Lines), "a\nbcdef\n", patience=3))


def uneven_lines(seed):
    """Lines whose lengths jump about, so that the window both grows and shrinks."""
    random = Random(seed)
    lengths = [random.choice([0, 3, 900, 40_000]) for _ in range(12)]
    return ["x" * length for length in lengths for _ in range(1 + 3000 // (length + 1))]


@pytest.mark.parametrize("size", [20, 1024, 65_536, 10**9])
def test_every_chunked_driver_on_uneven_lines(size):
    lines = uneven_lines(size)
    text = "".join(line + "\n" for line in lines)
    law, chunks = proved(Lines), cut(text, size)

    async def source():
        for chunk in chunks:
            yield chunk

    async def awaited():
        return [one async for batch in astream_chunks(law, source()) for one in batch]

    feeder = Feeder(law)
    assert [*(one for chunk in chunks for one in feeder.feed(chunk)), *feeder.close()] == lines
    assert in_chunks(law, chunks) == asyncio.run(awaited()) == lines
    in_bytes = catalog.decode() | law | catalog.each(str.encode)
    assert in_chunks(in_bytes, cut(text.encode(), size)) == list(map(str.encode, lines))
    assert list(stream_file(catalog.decode() | law, io.BytesIO(text.encode()))) == lines
    assert open_stream(in_bytes, io.BytesIO(text.encode())).read() == "".join(lines).encode()


def test_the_calls_of_consume_and_the_copying_stay_in_proportion():
    seen = []

    def profile(frame, event, _):
        if event == "call" and frame.f_code in (Lines.consume.__code__, Lines.produce.__code__):
            seen.append((frame.f_code.co_name, len(frame.f_locals["text"])))

    law, text = proved(Lines), "x" * 300_000 + "\n" * 20_000
    sys.setprofile(profile)
    try:
        outputs = in_chunks(law, [text])
    finally:
        sys.setprofile(None)
    assert len(outputs) == 20_000
    assert [name for name, _ in seen].count("consume") == 0
    assert sum(length for _, length in seen) < 1_000 * len(outputs)


class Endless(Lines):
    def produce(self, text):
        return ("!", text) if "!" in text else None


def test_endless_outputs_come_in_batches():
    batches = stream_chunks(proved(Endless), ["a" * 3000 + "!" + "a" * 3000])
    assert [set(next(batches)) for _ in range(3)] == [{"!"}] * 3


@pytest.mark.parametrize(
    ("cls", "items", "said"),
    [
        (UntilStopInBlocks, str, f"also proved: produce_block; {APPENDS}>"),
        (buffered.UntilStopAllInBlocks, str, f"consume_block, produce_block; {APPENDS}>"),
        (buffered.FramesInBlocks, BYTES, f"also proved: consume_block; {APPENDS}>"),
        (buffered.SplitLines, str, "also proved: consume_block; only tested: produce_block>"),
    ],
)
def test_the_evidence_says_which_block_members_are_proved(cls, items, said):
    law = proved(cls, items)
    assert repr(law).endswith(said)
    assert_as_item_by_item(law, "a\n<</s>b" if items is str else b"\0\1a\0\0\0")


class RefusesNulInBlocks(RefusesNul):
    def consume_block(self, text, chunk):
        if "\0" in chunk:
            raise ValueError("NUL somewhere")
        return text + chunk


def test_a_proved_consume_block_serves_where_consume_does_not_append():
    law = proved(RefusesNulInBlocks, may_refuse=True)
    assert repr(law).endswith("also proved: consume_block>")
    assert_as_item_by_item(law, "a\nb\n\0c\n")


class FlushInOneBlock(Lines):
    def flush(self, text):
        return (text[0], text[1:]) if text else None


def test_flush_block_is_proved():
    spec = FlushInOneBlock()
    law = prove_streaming(spec, items=str, flush=spec.flush, flush_block=lambda text: (text, ""))
    assert "also proved: flush_block" in repr(law)
    assert in_chunks(law, ["a\nbc"]) == ["a", "b", "c"]


class WantsAList(Frames):
    def consume_block(self, data, chunk):
        return data + bytes([*chunk[:0], *(chunk + [])])  # noqa: RUF005


class SeesOneLine(Lines):
    """Its block is right, as a run with no proof uses it, and the prover cannot follow it."""

    def produce_block(self, text):
        *lines, rest = text.split("\n")
        assert len(text) < 20_000
        return lines, rest


def test_a_member_that_is_only_tested_gets_what_it_did_without_a_proof():
    law = proved(WantsAList, BYTES)
    assert repr(law).endswith("; only tested: consume_block>")
    assert in_chunks(law, [b"\0\2hi\0\0"]) == [b"hi", b""]
    law = proved(SeesOneLine)
    assert repr(law).endswith(f"{APPENDS}; only tested: produce_block>")
    assert len(in_chunks(law, [("x" * 9_999 + "\n") * 50])) == 50


class DropsARareCharacter(Lines):
    def consume_block(self, text, chunk):
        return text + chunk.removesuffix("\u1234")


class WrongAtOneLength(UntilStop):
    def produce_block(self, text):
        end = text.find(buffered.STOP)
        if end < 0:
            end = max(len(text) - 3, 0) + (len(text) == 1234)
        return text[:end], text[end:]


class EmptyTooSoon(UntilStop):
    def produce_block(self, text):
        step = None if text.startswith("\u1234") else self.produce(text)
        return ("", text) if step is None else step


class ForgetsARefusal(RefusesNul):
    def consume_block(self, text, chunk):
        if chunk.endswith("\0"):
            raise ValueError("NUL")
        return text + chunk


@pytest.mark.parametrize(
    "cls", [DropsARareCharacter, WrongAtOneLength, EmptyTooSoon, ForgetsARefusal]
)
def test_a_faulty_block_member_is_refuted(cls):
    with pytest.raises(LawViolationError, match=r"the law of \w+_block"):
        proved(cls, may_refuse=True)


class TrueForOne:
    """`True == 1`, but formatting tells them apart, and only the block member ever gives `True`."""

    initial = (0, "")

    def consume(self, state, letter):
        return 1, state[1] + letter

    def consume_block(self, state, chunk):
        return True, state[1] + chunk

    def produce(self, state):
        return None

    def flush(self, state):
        return (f"{state[0]}", (0, "")) if state[1] else None


def test_a_block_member_whose_state_has_another_shape_is_not_proved():
    with pytest.raises(LawViolationError, match="the law of consume_block"):
        proved(TrueForOne, invariant=lambda state: 0 <= state[0] <= 1)


class Decimal:
    initial = straight = 0

    def __init__(self, accepts):
        self.accepts = accepts

    def prepend(self, digit, number):
        return digit + 10 * number

    def produce(self, number):
        return (number % 16, number // 16) if number > 0 else None

    def piece(self, digit, edge):
        return divmod(digit + 10 * edge, 16)[::-1]

    def is_flat(self, digit):
        return digit == 0


def prove_decimal(accepts):
    spec = Decimal(accepts)
    return prove_jigsaw(spec, spec, spec, items=range(10), invariant=lambda number: number >= 0)


@pytest.mark.parametrize(
    "accepts",
    [lambda digit: ((1,) * 9)[digit] == 1, lambda digit: str(10**8)[int(digit)] > ""],
)
def test_a_jigsaws_accepts_that_raises_is_refuted(accepts):
    with pytest.raises(LawViolationError, match=r"(?s)totality of accepts.*IndexError"):
        prove_decimal(accepts)


def test_an_accepts_outside_the_subset_is_tested():
    assert "only tested" not in repr(prove_decimal(lambda digit: digit < 10))
    assert "only tested: accepts" in repr(prove_decimal(lambda digit: isinstance(digit, int)))
