"""`flatten`, `blocks`, `each`, the warning at `|`, and `Feeder.pending`."""

import gzip
import warnings

import pytest
from support import assert_every_cutting, flat, words
from zoo import Queue

from metatyped import (
    Feeder,
    InvalidItemError,
    check_processor,
    check_streaming,
    stream,
    stream_chunks,
)
from metatyped.catalog import (
    blocks,
    byte_lines,
    decode,
    decompress,
    each,
    flatten,
    lines,
    split,
    substitute,
)


def test_flatten_gives_the_items_of_each_piece():
    assert_every_cutting(flatten(str), ["ab", "", "c", "de"], "abcde")
    assert_every_cutting(flatten(bytes), [b"ab", bytearray(b"c"), memoryview(b"de")], b"abcde")
    assert_every_cutting(flatten(bytes) | decode(), [b"n\xc3", b"\xa9"], "né")
    assert_every_cutting(flatten(bytes), [b"ab", "c", b"d"], b"ab", InvalidItemError)
    with pytest.raises(InvalidItemError, match="7 at position 1: expected a piece of str"):
        list(stream_chunks(flatten(str), [["a", 7]]))


def test_a_piece_passes_uncopied():
    piece = bytes(1000)
    ((found,),) = stream_chunks(flatten(bytes) | blocks(bytes, 1000), [[piece]])
    assert found is piece


@pytest.mark.parametrize("size", [1, 2, 3, 9])
def test_blocks_are_slices(size):
    for text in words("a", 7):
        text = "".join(map(str, range(len(text))))
        pieces = [text[start : start + size] for start in range(0, len(text), size)]
        assert_every_cutting(blocks(str, size), text, pieces)
        assert_every_cutting(blocks(bytes, size), text.encode(), [*map(str.encode, pieces)])


def test_each_calls_its_function_once_for_each_item_and_never_in_a_check():
    seen = []
    law = each(seen.append)
    assert seen == []
    assert list(flat(stream_chunks(law, [[1], [2, 3]]))) == [None] * 3
    assert seen == [1, 2, 3]
    assert_every_cutting(lines() | each(int), "1\n22\nx\n4", [1, 22], ValueError)


def test_bad_arguments_are_named():
    for call, error, cause in [
        (lambda: flatten(list), TypeError, "bytes or the type str"),
        (lambda: blocks(b"", 1), TypeError, "bytes or the type str"),
        (lambda: blocks(str, 0), ValueError, "at least 1"),
        (lambda: each(3), TypeError, "takes a function"),
        (lambda: decompress("zip"), ValueError, "not 'zip'"),
    ]:
        with pytest.raises(error, match=cause):
            call()


async def _tokens(r):
    while not await r.at_end():
        yield await r.until(" ")


@pytest.mark.parametrize(
    "first",
    [
        lines,
        lambda: split(","),
        lambda: blocks(str, 2),
        lambda: decode() | lines(),
        lambda: check_processor(_tokens, examples=["he llo "]),
    ],
)
def test_pieces_for_a_stage_of_characters_are_warned_of(first):
    first = first()
    for then in substitute("a", "b") | lines(), check_processor(_tokens, examples=["a "]):
        with pytest.warns(UserWarning, match=r"flatten\(str\)") as caught:
            first | then
        assert [warning.filename for warning in caught] == [__file__]
        first | flatten(str) | then


def test_other_joins_are_not_warned_of():
    with warnings.catch_warnings(record=True, action="always") as caught:
        blocks(str, 1) | lines()
        lines() | check_streaming(Queue(), items=["a", "b"], effort=0.02)
        check_processor(_tokens, examples=["a b "]) | lines()
        assert list(stream(lines() | each(str.upper), "ab")) == ["AB"]
    assert caught == []


def test_pending_tells_of_a_burst():
    feeder = Feeder(decompress("gzip") | byte_lines())
    count = len(feeder.feed(gzip.compress(b"a record\n" * 200_000)))
    assert count < 200_000
    while feeder.pending:
        batch = feeder.feed(b"")
        assert batch
        count += len(batch)
    assert (count, feeder.feed(b""), list(feeder.close())) == (200_000, [], [])
    assert not feeder.pending


def test_pending_tells_of_an_error():
    feeder = Feeder(decode())
    assert (feeder.pending, feeder.feed(b"a\xff"), feeder.pending) == (False, ["a"], True)
    with pytest.raises(InvalidItemError):
        feeder.feed(b"")
