"""The HTTP and upload examples against other parsers, on generated and mutated messages.

An example may refuse a message that a peer accepts, but it must never give other data.
"""

import email
import json
import re
import zlib
from contextlib import suppress
from email.message import Message
from random import Random

import h11
import pytest
from examples import http_response, upload
from project.test_whole_jobs import FIELDS, INVERSES, response
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from support import cut, flat

from metatyped import MetatypedError, stream_chunks

MESSAGES = 600


def mutated(data, tokens, random):
    """With one or two edits, half of them next to a line end or other punctuation."""
    for _ in range(random.randint(1, 2)):
        edges = [edge for found in re.finditer(rb"\r\n|[-:;=]+", data) for edge in found.span()]
        at = random.choice([random.choice(edges), random.randrange(len(data))])
        data = data[:at] + random.choice([b"", *tokens]) + data[at + random.choice([0, 0, 1, 2]) :]
    return data


def run(example, data, size=1_000):
    """The outputs, and the refusal if there is one. A `ValueError` must say what was wrong."""
    outputs = []
    try:
        outputs.extend(flat(stream_chunks(example.law, cut(data, size))))
    except MetatypedError as error:
        return outputs, error
    except ValueError as error:
        causes = "^(bad|unsupported) |boundary|chunk|status|last|coding|kind of compression"
        if not re.search(causes, str(error)):
            raise
        return outputs, error
    return outputs, None


def values_of(fields, body):
    if not body:
        return []
    for coding in reversed(re.findall(r"[^,\s]+", fields.get("content-encoding", "").lower())):
        body = INVERSES[coding.encode()](body)
    charset = re.search(r';\s*charset="?([\w-]+)', fields.get("content-type", ""), re.IGNORECASE)
    text = body.decode(charset[1] if charset else "utf-8")
    values = []
    while text := text.lstrip(" \t\r\n"):
        value, end = json.JSONDecoder().raw_decode(text)
        values.append(value)
        text = text[end:]
    return values


def head_of(event):
    fields = {}
    for name, value in event.headers:
        fields.setdefault(name.decode(), []).append(value.decode("latin-1"))
    joined = {name: ", ".join(values) for name, values in fields.items()}
    return http_response.Head(event.http_version.decode(), event.status_code, joined)


def by_h11(data):
    """The heads that h11 gives, and the body of each; or no bodies, if it refuses the data."""
    peer, heads, bodies = h11.Connection(h11.CLIENT), [], []
    peer.receive_data(data)
    peer.receive_data(b"")
    with suppress(h11.ProtocolError):
        while peer.trailing_data[0]:
            if heads:
                peer.start_next_cycle()
            peer.send(h11.Request(method="GET", target="/", headers=[("Host", "localhost")]))
            peer.send(h11.EndOfMessage())
            while not isinstance(event := peer.next_event(), h11.EndOfMessage):
                if isinstance(event, h11.Data):
                    bodies[-1] += event.data
                else:
                    heads.append(head_of(event))
                    bodies.append(b"")
        return heads, bodies
    return heads, None


def compare_with_h11(data, size=1_000):
    """Assert that the example agrees with h11 or refuses, and return its refusal."""
    outputs, refusal = run(http_response, data, size)
    heads, bodies = by_h11(data)
    ours = [output for output in outputs if isinstance(output, http_response.Head)]
    for head in ours:  # h11 puts this one value in lowercase
        if "transfer-encoding" in head.fields:
            head.fields["transfer-encoding"] = head.fields["transfer-encoding"].lower()
    assert ours == heads[: len(ours)], data
    if refusal is None:
        assert bodies is not None, data
        pairs = zip(heads, bodies, strict=True)
        assert outputs == [*flat([head, *values_of(head.fields, body)] for head, body in pairs)]
    return refusal


HTTP_TOKENS = [
    *(b"\r\n", b"\n", b"\r", b"\r\n ", b" ", b"\t", b"\0", b"\x0b", b"\x85", b"\xa0"),
    *(b":", b",", b";", b"0", b"1", b"+", b"_", b"x", b", chunked", b"identity, "),
    *(b"\r\nContent-Length: 0", b"\r\nContent-Length: 9, 9", b"\r\nTransfer-Encoding: Chunked"),
    *(b"\r\nConnection: close", b"\r\nContent-Encoding: gzip", b"HTTP/1.1 100 Go\r\n\r\n"),
]


@pytest.mark.once
def test_mutated_responses_are_those_of_h11_or_are_refused():
    random, accepted = Random(0), 0
    for _ in range(MESSAGES):
        framings = random.choices(["chunked", "length", "none"], k=random.randint(0, 2))
        framings.append(random.choice(["chunked", "length", "end"]))
        data = b"".join(response(random, framing) for framing in framings)
        assert compare_with_h11(data) is None
        size = random.choice([7, 1_000])
        accepted += compare_with_h11(mutated(data, HTTP_TOKENS, random), size) is None
    assert MESSAGES / 20 < accepted < MESSAGES  # or else the comparison would show little


OK = b"HTTP/1.1 200 OK\r\n"
CHUNKS = b"\r\n\r\n2\r\n7\n\r\n0\r\n\r\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (OK + b"Transfer-Encoding: identity, chunked" + CHUNKS, "unsupported Transfer-Encoding"),
        (OK + b"Transfer-Encoding: chunked," + CHUNKS, "unsupported Transfer-Encoding"),
        (OK + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\n12", "bad Content-Length: '1, 2'"),
        (OK + b"Content-Length : 1\r\n\r\n1", "bad header field: 'Content-Length : 1'"),
        (OK + b"no colon\r\n\r\n", "bad header field"),
        (OK + b" A: 1\r\n\r\n", "bad header field"),
        (b"HTTP/1.1\r\n\r\n", "bad status line"),
        (b"HTTP/1.1 101 Switching\r\n\r\n" + OK + b"\r\n", "not HTTP"),
        (b"HTTP/1.1 100 Continue\r\n\r\n", "cut short"),
        (b"HTTP/1.0 204 None\r\n\r\n" + OK + b"\r\n", "after the last response"),
    ],
)
def test_a_response_that_h11_refuses_is_refused_with_its_reason(data, message):
    assert by_h11(data)[1] is None
    assert message in str(compare_with_h11(data))


@pytest.mark.parametrize(
    "rest",
    [
        b"A: one\r\n\t two\r\nTransfer-Encoding:\r\n chunked" + CHUNKS,
        b"Content-Length: 1\r\nContent-Length: 1\r\nA: 1\r\nA: 2\r\n\r\n7",
        b"Content-Length: 1\n\n7",
        b"Content-Encoding: deflate\r\nContent-Length: 0\r\n\r\n",
        b"Content-Encoding: deflate\r\nTransfer-Encoding: chunked\r\n\r\n00;a\r\n\r\n",
        b"Content-Encoding: deflate\r\n\r\n",
        b"Content-Encoding: deflate\r\n\r\n" + zlib.compress(b""),
    ],
)
def test_folded_lines_repeated_fields_and_empty_coded_bodies_are_as_in_h11(rest):
    assert compare_with_h11(OK + rest, size=1) is None


def test_a_head_cannot_grow_without_end():
    with pytest.raises(ValueError, match="more than 200 lines"):
        run(http_response, OK + b"A: 1\r\n" * 201)


def part_of(fields, content):
    """A part in the form that is compared. The parsers differ in the blanks that they strip."""
    return [(name, value.strip(b" \t")) for name, value in fields], content


def raw_fields(message):
    return [
        (name.encode(), value.encode("ascii", "surrogateescape"))
        for name, value in message.raw_items()
    ]


def by_email(data):
    message = email.message_from_bytes(data)
    if message.defects or not message.is_multipart():
        return None
    parts = message.get_payload()
    return [part_of(raw_fields(part), part.get_payload(decode=True)) for part in parts]


def by_python_multipart(data):
    head, _, body = data.partition(b"\r\n\r\n")
    content_type = dict(raw_fields(email.message_from_bytes(head)))[b"Content-Type"]
    parts, field, ends = [], [bytearray(), bytearray()], []

    def end_field():
        parts[-1][0].append(tuple(map(bytes, field)))
        field[:] = bytearray(), bytearray()

    callbacks = {
        "on_part_begin": lambda: parts.append(([], bytearray())),
        "on_header_field": lambda data, start, stop: field[0].extend(data[start:stop]),
        "on_header_value": lambda data, start, stop: field[1].extend(data[start:stop]),
        "on_header_end": end_field,
        "on_part_data": lambda data, start, stop: parts[-1][1].extend(data[start:stop]),
        "on_end": lambda: ends.append(True),
    }
    with suppress(FormParserError):
        MultipartParser(parse_options_header(content_type)[1][b"boundary"], callbacks).write(body)
    return [part_of(*part) for part in parts] if ends else None


def uploaded(data, size=1_000):
    """The parts that the example gives, and its refusal."""
    outputs, refusal = run(upload, data, size)
    parts = []
    for output in outputs:
        if isinstance(output, Message):
            parts.append(part_of(raw_fields(output), bytearray()))
        else:
            parts[-1][1].extend(output)
    return parts, refusal


CONTENT = [b"", b"x", b"\r\n", b"\r", b"\n", b"--", b"x--B", b"\r\n--Bz", b"\xff", b"A: 1"]
UPLOAD_TOKENS = [
    *(b"\r\n", b"\n", b"\r", b" ", b"\t", b"\0", b"\x0c", b"\x85", b":", b";", b'"', b"-", b"x"),
    *(b"--", b"--B", b"\r\n--B", b"\n--B\n", b"\r\n--B\r\n", b"\r\n--B--", b"; boundary=C"),
    *(b"\r\n ", b"\r\nFrom x", b"\r\nContent-Transfer-Encoding: base64"),
]


def form(random):
    data = FIELDS + random.choice([b"", b"\r\n", b"a preamble\r\n"])
    for _ in range(random.randint(1, 3)):
        fields = [b'Content-Disposition: form-data; name="f"\r\n', b"A: 1\r\n"]
        data += b"--B\r\n%b\r\n" % b"".join(random.sample(fields, random.randint(0, 2)))
        data += b"".join(random.choices(CONTENT, k=random.randint(0, 4))) + b"\r\n"
    return data + b"--B--" + random.choice([b"", b"\r\n", b"\r\nan epilogue"])


@pytest.mark.once
def test_mutated_uploads_are_those_of_every_peer_that_accepts_them_or_are_refused():
    random, accepted = Random(0), 0
    for _ in range(MESSAGES):
        data = form(random)
        assert uploaded(data) == (by_email(data), None)
        data = mutated(data, UPLOAD_TOKENS, random)
        parts, refusal = uploaded(data, random.choice([3, 1_000]))
        if refusal is None:
            accepted += 1
            answers = [by_email(data), by_python_multipart(data)]
            assert parts in answers, data
            assert all(answer in (parts, None) for answer in answers), data
    assert MESSAGES / 20 < accepted < MESSAGES  # or else the comparison would show little


def test_a_lost_opening_boundary_does_not_pass_for_an_empty_form():
    assert uploaded(FIELDS + b"--B--\r\n") == ([], None)
    assert "no opening boundary" in str(uploaded(FIELDS + b"-B\r\n\r\nx\r\n--B--\r\n")[1])


def test_a_part_with_no_body():
    data = FIELDS + b"--B\r\nA: 1\r\n\r\n--B\r\nA: 2\r\n\r\nx\r\n--B--\r\n"
    assert by_email(data) == [([(b"A", b"1")], b""), ([(b"A", b"2")], b"x")]
    assert uploaded(data, size=1) == (by_email(data), None)


@pytest.mark.parametrize("past_a_block", range(-3, 2))
def test_the_line_end_before_a_boundary_may_span_two_blocks(past_a_block):
    content = b"x" * (upload.BLOCK + past_a_block)
    assert uploaded(FIELDS + b"--B\r\n\r\n%b\r\n--B--" % content) == ([([], content)], None)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (b"\r\nx\n--B\r\n\r\ny", "after a bare CR or LF"),
        (b"\r\nx\r\n--B\n\r\ny", "followed by a bare CR or LF"),
        (b"\r\nx\r\n--B--y", "closing boundary"),
        (b"A: 1\r\n--B\r\n\r\nx", "bad header field"),
        (b"A : 1\r\n\r\nx", "bad header field"),
        (b"Content-Transfer-Encoding: base64\r\n\r\neA==", "unsupported Content-Transfer"),
    ],
)
def test_an_upload_that_parsers_read_differently_is_refused_with_its_reason(part, message):
    data = FIELDS + b"--B\r\n%b\r\n--B--\r\n" % part
    assert by_email(data) != by_python_multipart(data)
    assert message in str(uploaded(data)[1])
