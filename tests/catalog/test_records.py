"""Long lines, last events, `keep`, `Reader.position`, and errors that keep secrets."""

import io
from random import Random

import pytest
from support import DRIVERS, assert_every_cutting, cut, outcome, some_cuttings, words

from metatyped import MisuseError, TruncatedError, check_processor, stream, stream_chunks
from metatyped.catalog import (
    ServerSentEvent,
    byte_lines,
    decode,
    each,
    flatten,
    json_values,
    keep,
    lines,
    mask,
    server_sent_events,
)


@pytest.mark.parametrize("keep_ends", [False, True])
def test_a_long_line_comes_in_parts(keep_ends):
    law = lines(limit=2, overlong="split", keep_ends=keep_ends)
    for text in words("a\r\n", 6):
        expected = []
        for line in io.StringIO(text, newline=""):
            body = line.rstrip("\r\n")
            expected += cut(body, 2) or [""]
            expected[-1] += line[len(body) :] if keep_ends else ""
        for chunks in some_cuttings(text, Random(0), count=2):
            assert list(DRIVERS["stream_chunks"](law, chunks)) == expected, chunks
    assert_every_cutting(
        byte_lines(limit=2, overlong="split"), b"abcde\nf", [b"ab", b"cd", b"e", b"f"]
    )
    for options in {"overlong": "cut"}, {"overlong": "split", "limit": 0}:
        with pytest.raises(ValueError, match="split"):
            lines(**options)


A, B = ServerSentEvent(data="a"), ServerSentEvent(data="b")


@pytest.mark.parametrize(
    ("tail", "given", "is_unfinished"),
    [
        (b"", [], False),
        (b": ping\n", [], False),
        (b": pi", [], True),
        (b"data: b", [B], True),
        (b"data: b\r", [B], True),
        (b"event: x\n", [], True),
        (b"da", [], True),
    ],
)
def test_an_unfinished_block_is_dropped_refused_or_given(tail, given, is_unfinished):
    for chunks in some_cuttings(b"data: a\n\n" + tail, Random(0), count=2):
        for driver in DRIVERS.values():
            found = [
                outcome(driver(server_sent_events(unfinished=how), chunks))
                for how in ("drop", "error", "give")
            ]
            error = TruncatedError if is_unfinished else None
            assert found == [([A], None), ([A], error), ([A, *given], None)]


def test_a_whole_retry_line_counts_at_the_end():
    law = server_sent_events(updates=True, last_id="1")
    assert list(stream(law, b"id: 2\nretry: 5000\n")) == [ServerSentEvent("", "", "1", 5000)]
    assert list(stream(law, b"retry: 50")) == []


def test_a_comment_comes_at_once_and_leaves_its_block_alone():
    batches = stream_chunks(server_sent_events(comments=True), [b"data: a\n: hi\n", b"\n: cut"])
    assert list(batches) == [[ServerSentEvent(":", "hi")], [A]]


def test_a_comment_stands_for_an_update_only_if_it_has_carried_the_id():
    comment, update = ServerSentEvent(":", "hi", "7"), ServerSentEvent("", "", "8")
    both = server_sent_events(updates=True, comments=True)
    assert list(stream(both, comment.encode())) == [comment]
    assert list(stream(both, b"id: 7\n: hi\nid: 8\n\n")) == [comment, update]
    only_updates = server_sent_events(updates=True)
    assert list(stream(only_updates, comment.encode())) == [update._replace(id="7")]


def test_what_is_encoded_reads_back():
    random = Random(0)
    parts = [
        "a",
        " ",
        ":",
        "\n",
        "\n\n",
        "data: x",
        "id: 9",
        "\0",
        "\ufeff",
        "\u2028",
        "\x85",
        "\f",
    ]
    law = server_sent_events(updates=True, comments=True, unfinished="error")
    for _ in range(500):
        event = ServerSentEvent(
            event=random.choice(["message", "add", " a:b", ":"]),
            data="".join(random.choices(parts, k=random.randrange(4))),
            id=random.choice(["", "7", " :"]),
            retry=random.choice([None, 0, 300]),
        )
        assert list(stream(law, event.encode())) == [event]
    for update in ServerSentEvent("", id="7"), ServerSentEvent("", retry=5), ServerSentEvent(""):
        assert list(stream(law, update.encode())) == [update]
    injected = ServerSentEvent(data="a\r\rid: 9\r\nb").encode()
    assert list(stream(law, injected)) == [ServerSentEvent(data="a\n\nid: 9\nb")]


@pytest.mark.parametrize(
    "fields",
    [{"event": "a\nb"}, {"id": "a\r"}, {"id": "\0"}, {"retry": -1}, {"event": "", "data": "a"}],
)
def test_an_event_that_cannot_be_written_is_refused(fields):
    with pytest.raises(ValueError, match=r"cannot|at least"):
        ServerSentEvent(**fields).encode()


def test_keep_is_filter():
    assert_every_cutting(lines() | keep(str.strip), "a\n \nb", ["a", "b"])
    with pytest.raises(TypeError, match="takes a function"):
        keep(None)


@pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
@pytest.mark.parametrize("stage", [each, keep])
def test_a_functions_error_has_the_stage_and_the_item(driver, stage):
    for chunks in some_cuttings("1\n2\nx\n", Random(0), count=2):
        with pytest.raises(ValueError, match="invalid literal") as caught:
            list(driver(lines() | stage(int), chunks))
        assert type(caught.value) is ValueError
        assert caught.value.__notes__ == [
            f"in {stage.__name__}(int), at item 2 (counted from 0)",
            f"in stage 2 of 2 of the pipeline: {stage.__name__}",
        ]


def test_a_readers_position_is_the_same_under_every_cutting():
    async def places(r):
        await r.skip("ax")
        yield r.position
        await r.match("a+")
        yield r.position
        async for _ in r.through(lines(), until=";"):
            with pytest.raises(MisuseError):
                _ = r.position
            break
        await r.at_end()
        yield r.position

    assert_every_cutting(check_processor(places, examples=["a;"]), "aab\nc;d", [0, 2, 6])


def test_an_error_before_mask_quotes_no_secret():
    class Foreign:
        def __repr__(self):
            return "hunter2"

    hidden = mask(["hunter2"])
    for outputs in [
        stream(decode() | hidden, [b"key=hunter2"]),
        stream(decode() | hidden, ["key=hunter2"]),
        stream(flatten(str) | hidden, [b"key=hunter2"]),
        stream_chunks(decode() | hidden, [Foreign()]),
    ]:
        with pytest.raises((ValueError, TypeError), match=r"length 11|Foreign") as caught:
            next(outputs)
        assert "hunter2" not in f"{caught.value} {caught.value!r} {caught.value.args}"


@pytest.mark.parametrize(
    ("secrets", "cause"),
    [
        ({"KEY": "s3"}, "mapping"),
        (["s3\n"], "strip it"),
        ([b"s3\ns3"], "CRLF"),
        (["s3\r\nx"], "CRLF"),
    ],
)
def test_mask_warns_of_secrets_that_are_not_what_was_meant(secrets, cause):
    with pytest.warns(UserWarning, match=cause) as caught:
        mask(secrets)
    assert [(warning.filename, "s3" in str(warning.message)) for warning in caught] == [
        (__file__, False)
    ]
    mask(["s3", "s3\n", "a\nb", "a\r\nb"])  # with every form given, there is no warning


def test_the_advice_after_lines_does_not_join_them():
    with pytest.warns(UserWarning, match="drop the Lines stage, or keep the ends"):
        lines() | json_values()
    assert list(stream(lines(keep_ends=True) | flatten(str) | json_values(), "1\n2\n")) == [1, 2]
