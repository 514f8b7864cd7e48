"""What a failed check shows besides its shrunk input: the example's own cut, and the traceback."""

import threading
import traceback
from functools import partial
from types import SimpleNamespace

import pytest
from catalog.test_compression import zstd

import metatyped
from metatyped import (
    InconclusiveError,
    LawViolationError,
    check_cuts,
    check_processor,
    check_streaming,
    check_transducer,
)


def unix(chunks):
    return (chunk.replace("\r\n", "\n") for chunk in chunks)


def report(check, *arguments, **options):
    with pytest.raises(LawViolationError) as caught:
        check(*arguments, **options)
    rows = (line.partition(":") for line in str(caught.value).splitlines())
    return {label.strip(): text.strip() for label, _, text in rows}


def test_a_valid_example_is_shown_where_its_shrunk_input_is_junk():
    def one_frame(chunks):
        decoder = zstd.ZstdDecompressor()
        return [decoder.decompress(chunk) for chunk in chunks]

    example = zstd.compress(b"one") + zstd.compress(b"two")
    rows = report(check_cuts, one_frame, examples=[example], combine=b"".join)
    chunks = [eval(chunk) for chunk in rows["example"].split(" | ")]
    assert (len(chunks), b"".join(chunks)) == (2, example)
    with pytest.raises(EOFError):
        one_frame(chunks)


class Unix:
    initial = ""

    def step(self, state, chunk):
        return chunk.replace("\r\n", "\n"), state

    def finish(self, state):
        return ""

    def consume(self, text, letter):
        return (text + letter).replace("\r\n", "\n")

    def produce(self, text):
        return (text[0], text[1:]) if text else None


@pytest.mark.parametrize(
    "check",
    [
        partial(check_cuts, unix, combine="".join),
        partial(check_transducer, Unix()),
        partial(check_streaming, Unix()),
    ],
)
def test_the_failing_cut_of_an_example_is_shown_unless_it_is_the_input(check):
    assert report(check, examples=["x", "one\r\ntwo"])["example"] == r"'one\r' | '\ntwo'"
    assert "example" not in report(check, examples=["\r\n"])


def test_a_long_example_is_not_searched_again_for_the_report():
    assert report(check_transducer, Unix(), examples=["a\r\n" * 300_000])["input"] == r"'\r' | '\n'"
    rows = report(check_cuts, unix, examples=["a" * 3_000 + "\r\nb"], combine="".join)
    assert rows["example"].endswith(r"a\r' (3,001 items) | '\nb'")


def test_no_example_is_shown_if_it_has_no_failing_cut():
    assert "example" not in report(check_transducer, Unix(), examples=["one two"])


def frames(error):
    return [frame.name for frame in traceback.extract_tb(error.__traceback__)]


def failing_call(name):
    """A call of this check or proof, on a converter whose own function `crash` raises."""

    def crash(*_):
        raise KeyError

    async def processor(_):
        yield crash()

    members = ["consume", "prepend", "produce", "piece", "is_flat", "step", "finish"]
    spec = SimpleNamespace(initial=0, straight=0, **dict.fromkeys(members, crash))
    if name == "check_cuts":
        return partial(check_cuts, lambda chunks: [next(chunks)[1:] or crash()], examples=["ab"])
    if name == "check_processor":
        return partial(check_processor, processor, examples=["ab"])
    if name == "check_transducer":
        return partial(check_transducer, spec, examples=["ab"])
    specs = [spec] if name.endswith("streaming") else [spec] * 3
    options = {"invariant": lambda _: True} if name.startswith("prove") else {}
    return partial(getattr(metatyped, name), *specs, items=range(2), **options)


@pytest.mark.parametrize(
    "name", [name for name in metatyped.__all__ if name.startswith(("check_", "prove_"))]
)
def test_a_traceback_has_only_the_users_frames(name):
    call = failing_call(name)
    with pytest.raises((LawViolationError, InconclusiveError)) as caught:
        call()
    assert frames(caught.value) == ["test_a_traceback_has_only_the_users_frames"]
    assert frames(caught.value.__cause__) in (
        ["crash"],
        ["<lambda>", "crash"],
        ["processor", "crash"],
    )


def test_an_error_that_is_no_verdict_keeps_all_its_frames():
    def expected(text):
        raise KeyError(text)

    with pytest.raises(KeyError) as caught:
        check_cuts(unix, examples=["a"], expected=expected)
    assert (frames(caught.value)[1], frames(caught.value)[-1]) == ("check_cuts", "expected")


def test_a_closure_is_suggested_for_what_cannot_be_copied():
    async def parse(r, decoder):
        with decoder:
            yield await r.rest()

    lock = threading.RLock()
    with pytest.raises(TypeError, match="closure"):
        check_processor(partial(parse, decoder=lock), examples=["a"])
    check_processor(lambda r: parse(r, lock), examples=["a"])
