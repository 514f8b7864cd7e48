"""The further trials of `check_cuts`, on small converters with the faults of real ones."""

import codecs
import re

import pytest

from metatyped import LawViolationError, check_cuts

KEY = re.compile("sk-[a-z0-9]{20,}")
WITH_A_KEY = "use sk-" + "a1b2c" * 8 + " now"


def refusal(convert, **options):
    with pytest.raises(LawViolationError) as caught:
        check_cuts(convert, **options)
    assert len(str(caught.value).splitlines()) <= 8
    return caught.value


def chunks_of(error):
    return [chunk for _, chunk in error.counterexample.steps]


def windowed(chunks):
    held = ""
    for chunk in chunks:
        held += chunk
        if len(held) > 128:
            held = KEY.sub("#", held)
            yield held[:-128]
            held = held[-128:]
    yield KEY.sub("#", held)


def lines(chunks):
    held = b""
    for chunk in chunks:
        *whole, held = (held + chunk).split(b"\n")
        yield from whole
    yield held


def crlf_in_each_chunk(chunks):
    return lines(chunk.replace(b"\r\n", b"\n") for chunk in chunks)


def limit_on_the_buffer(chunks):
    held = b""
    for chunk in chunks:
        *whole, held = (held + chunk).split(b"\n")
        if len(held) > 8190:
            raise ValueError("too long")
        yield from whole


def full_block(chunks):
    """It drops a line of just 23 bytes, if the line end comes first in a chunk."""
    held = b""
    for chunk in chunks:
        if len(held) == 23 and chunk.startswith(b"\n"):
            held = b""
        *whole, held = (held + chunk).split(b"\n")
        yield from whole


def one_frame_for_each_chunk(chunks):
    """A second frame is read only if it starts in the chunk that ends the first."""
    text = b""
    for chunk in chunks:
        if text.endswith(b">"):
            break
        text += chunk
    if not re.fullmatch(rb"(<\w+>)+", text):
        raise ValueError("not frames")
    return text.split(b">")


def long_line_before_a_delimiter(chunks):
    """It lets go of a CR at the end of a chunk, if an LF came long before."""
    held = b""
    for chunk in chunks:
        if re.search(rb"=\n\w{16,}\r\Z", held) and chunk.startswith(b";"):
            held = held[:-1]
        held += chunk
    return [held]


@pytest.mark.parametrize(
    ("convert", "example", "combine"),
    [
        (windowed, WITH_A_KEY, "".join),
        (crlf_in_each_chunk, b"one\ntwo\n", list),
        (limit_on_the_buffer, b"one\ntwo\n", list),
        (full_block, b"one\ntwo\n", list),
        (one_frame_for_each_chunk, b"<one>", list),
        (long_line_before_a_delimiter, b"a=one;", list),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_growth_finds_what_the_example_does_not(convert, example, combine):
    check_cuts(convert, examples=[example], combine=combine)
    error = refusal(convert, examples=[example], combine=combine, grow=True)
    assert "grow=True" in str(error)
    chunks = chunks_of(error)
    at_once = combine(list(convert(iter([example[:0].join(chunks)]))))
    try:
        as_cut = combine(list(convert(iter(chunks))))
    except ValueError:
        as_cut = None
    assert as_cut != at_once


def test_a_grown_input_is_shrunk():
    error = refusal(full_block, examples=[b"one\ntwo\n"], grow=True)
    assert [len(chunk) for chunk in chunks_of(error)] == [23, 1]


@pytest.mark.once
def test_growth_leaves_expected_alone_and_makes_no_large_size():
    seen = set()

    def named(chunks):
        seen.add(text := "".join(chunks))
        if not text.startswith("n="):
            raise ValueError("no name")
        return [text]

    check_cuts(named, examples=["n=12"], expected={"n=12": ["n=12"]}.__getitem__, grow=True)
    assert {"=12", "n=122222", "n=12\r"} <= seen
    assert not any(re.search(r"(?<!\d)\d{7,20}(?!\d)", text) for text in seen)


@pytest.mark.parametrize("example", [bytearray(b"a\nb"), (1, 2), [[1], [2]], ""])
def test_every_trial_keeps_the_type_of_the_example(example):
    kinds = set()

    def first_items(chunks):
        items = []
        for chunk in chunks:
            kinds.add(type(chunk))
            items += chunk
        if len(items) > 4:
            raise ValueError("long")
        return items

    check_cuts(first_items, examples=[example], grow=True, empty=True, patience=9)
    assert kinds == {type(example)}


def afresh_at_an_empty_chunk(chunks):
    decoder = codecs.getincrementaldecoder("shift_jis")("replace")
    for chunk in chunks:
        if not chunk:
            decoder.reset()
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def test_empty_chunks():
    options = {"examples": ["a日本".encode("shift_jis")], "combine": "".join}
    check_cuts(afresh_at_an_empty_chunk, **options)
    error = refusal(afresh_at_an_empty_chunk, empty=True, **options)
    assert "empty=True" in str(error)
    assert b"" in chunks_of(error)
    assert len(chunks_of(error)) <= 3
    check_cuts(lambda chunks: codecs.iterdecode(chunks, "shift_jis"), empty=True, **options)


@pytest.mark.parametrize("place", [0, -1])
def test_an_empty_chunk_at_either_end(place):
    def touchy(chunks):
        chunks = list(chunks)
        return ["".join(chunks), chunks[place] == ""]

    assert chunks_of(refusal(touchy, examples=["abc"], empty=True))[place] == ""


def all_at_the_end(chunks):
    yield "".join(chunks).replace("a", "b")


def empty_until_the_end(chunks):
    held = ""
    for chunk in chunks:
        held += chunk
        yield ""
    yield held


async def async_all_at_the_end(chunks):
    yield "".join([chunk async for chunk in chunks])


@pytest.mark.parametrize("convert", [all_at_the_end, empty_until_the_end, async_all_at_the_end])
def test_patience(convert):
    options = {"examples": ["a long text"], "combine": "".join}
    check_cuts(convert, **options)
    check_cuts(convert, patience=12, **options)
    for patience in 4, 11:
        error = refusal(convert, patience=patience, **options)
        assert f"patience={patience}" in str(error)
        assert len(error.counterexample.items) == patience


def test_patience_counts_from_the_last_output_and_an_error_is_an_answer():
    check_cuts(lines, examples=[b"abc\nabc\nabc"], patience=4)
    refusal(lines, examples=[b"a\nabc\na"], patience=3)

    def third_is_bad(chunks):
        if len(text := next(chunks)) < 3:
            for chunk in chunks:
                if len(text := text + chunk) >= 3:
                    break
        return [int(text)]

    check_cuts(third_is_bad, examples=["1", "12x"], patience=3)
    with pytest.raises(ValueError, match="at least 1"):
        check_cuts(lines, examples=[b"a"], patience=0)


def test_a_warning_says_that_nothing_was_compared():
    def number(chunks):
        return [int("".join(chunks))]

    with pytest.warns(UserWarning, match="nothing was compared.*invalid literal") as caught:
        check_cuts(number, examples=["x", "y"])
    assert [warning.filename for warning in caught] == [__file__]
    check_cuts(number, examples=["x", "1"])
    check_cuts(number, examples=["x"], expected=int)


def unix(chunks):
    return (chunk.replace("\r\n", "\n") for chunk in chunks)


def spare_empty_line(chunks):
    held = ""
    for chunk in chunks:
        *whole, held = re.split("\r\n|\r|\n", held + chunk)
        yield from whole
    yield held


def test_combine_is_suggested_only_where_it_would_help():
    assert "combine=" in str(refusal(unix, examples=["ab"]))
    assert "combine=" not in str(refusal(unix, examples=["ab"], combine=sorted))
    # Joining would hide this fault.
    assert "combine=" not in str(refusal(spare_empty_line, examples=["ab\r\ncd"]))
    # Joining would not mend this one, so the report is of the cut that matters.
    error = refusal(unix, examples=["ab\r\ncd"])
    assert "combine=" not in str(error)
    assert chunks_of(error) == ["\r", "\n"]


def test_a_missing_equality_is_blamed_only_if_the_outputs_look_the_same():
    class Piece:
        def __init__(self, text):
            self.text = text

    assert "of its own" not in str(refusal(lambda chunks: map(Piece, chunks), examples=["ab"]))
    matches = refusal(lambda chunks: [re.match("a", "".join(chunks))], examples=["ab"])
    assert "A Match has no `==` of its own" in str(matches)
