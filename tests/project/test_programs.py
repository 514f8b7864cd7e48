"""The converters in `examples/`, against independent results, under every cutting."""

import ssl
import struct
from itertools import groupby
from random import Random

import hiredis
import pytest
from examples import frames, redis_replies, run_length, tls_records, utf8
from support import DRIVERS, ROOT, assert_every_cutting, python, some_cuttings, words

from metatyped import LimitError, TruncatedError


def test_run_length_is_groupby():
    for word in words("ab", 5):
        runs = [(letter, len(list(run))) for letter, run in groupby(word)]
        assert_every_cutting(run_length.law, word, runs)


def test_frames_undo_struct():
    payloads = [b"hi", b"", b"\0"]
    data = b"".join(struct.pack(">H", len(payload)) + payload for payload in payloads)
    assert_every_cutting(frames.law, data, payloads)
    assert_every_cutting(frames.law, data[:-1], payloads[:-1], TruncatedError)


def test_tls_records_are_those_that_ssl_writes():
    sent = ssl.MemoryBIO()
    received = ssl.MemoryBIO()
    client = ssl.create_default_context().wrap_bio(received, sent, server_hostname="localhost")
    with pytest.raises(ssl.SSLWantReadError):
        client.do_handshake()
    hello = sent.read()
    received.write(b"\x16\3\3\0\4\xff\0\0\0")  # no such message, so the client sends an alert
    with pytest.raises(ssl.SSLError):
        client.do_handshake()
    alert = sent.read()
    for chunks in some_cuttings(hello + alert, Random(0)):
        for driver in DRIVERS.values():
            assert list(driver(tls_records.law, chunks)) == [(22, hello[5:]), (21, alert[5:])]


@pytest.mark.parametrize(
    ("bad", "error"),
    [(b"GET /", ValueError), (b"\x17\3\3\x48\1", LimitError), (b"\x17\3", TruncatedError)],
)
def test_a_bad_tls_record_is_refused_after_the_good(bad, error):
    assert_every_cutting(tls_records.law, b"\x17\3\3\0\0" + bad, [(23, b"")], error)


def _reply(random, depth=3):
    kind, data = random.choice("+-:$$**" if depth else "+:$"), random.randbytes(random.randrange(6))
    if kind in "$*" and random.random() < 0.1:
        return kind.encode() + b"-1\r\n"
    if kind == "$":
        return b"$%d\r\n%b\r\n\r\n" % (len(data) + 2, data)
    if kind == "*":
        return b"*%d\r\n" % len(data) + b"".join(_reply(random, depth - 1) for _ in data)
    return b"%b%d\r\n" % (kind.encode(), random.randint(-99, 99))


@pytest.mark.parametrize("seed", range(10))
def test_redis_replies_are_those_of_hiredis(seed):
    random, peer = Random(seed), hiredis.Reader(notEnoughData=...)
    peer.feed(data := b"".join(_reply(random) for _ in range(6)))

    def ours(value):
        if isinstance(value, hiredis.ReplyError):
            return redis_replies.Error(str(value))
        return list(map(ours, value)) if isinstance(value, list) else value

    expected = list(map(ours, iter(peer.gets, ...)))
    assert len(expected) == 6
    for chunks in some_cuttings(data, random):
        for driver in DRIVERS.values():
            assert list(driver(redis_replies.law, chunks)) == expected


def test_utf8_is_decode():
    assert_every_cutting(utf8.law, "é€😀".encode(), "é€😀")


@pytest.mark.parametrize("bad", [b"\xe2\x82", b"\x80z", b"\xc0\x80", b"\xed\xa0\x80", b"\xe2zzz"])
def test_bad_utf8_is_refused_after_the_good(bad):
    assert_every_cutting(utf8.law, "aé".encode() + bad, "aé", UnicodeDecodeError)


TOOL_CALL = """\
'Let me look. ' None
'Let me look. ' {'city': 'Par'}
'Let me look. ' {'city': 'Paris </call>', 'days': []}
'Let me look.  Done.' {'city': 'Paris </call>', 'days': [12]}"""
TLS_RECORDS = (
    r"[[Record(content_type=21, fragment=b'\x01\x00'), Record(content_type=23, fragment=b'')]]"
)
GATEWAY = """\
data: {"choices": [{"index": 0, "delta": {"content": "Use "}}]}
data: {"choices": [{"index": 0, "delta": {"content": "***, or "}}]}
data: {"choices": [{"index": 0, "delta": {"content": "hunt"}, "finish_reason": "stop"}]}
data: [DONE]"""


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("run_length", "[[('a', 3)], [('b', 2)], [('c', 1)]]"),
        ("frames", "[] [b'hi'] [b''] []"),
        ("tls_records", TLS_RECORDS),
        ("slip", r"[[b'a\xc0b'], [b'c']]"),
        ("base64_codec", "b'TWFueQ==' b'Many'"),
        ("utf8", r"[['a'], ['\u20ac']]"),
        ("redis_replies", "[[b'OK'], [[b'hi', 7]]]"),
        ("http_response", "200\n{'n': 1}\n{'n': 2}\n404"),
        ("upload", "[('0-pear.txt', b'x\\r\\n--Bz')]"),
        ("gateway", GATEWAY),
        ("tool_call", TOOL_CALL),
        ("chat", "\n".join([r"{'thought': 'Use [KEY]?', 'speech': 'Caf\xe9 tok_ok'}"] * 2)),
        ("balanced_ternary", "[] [-1, -1, 1]"),
        ("redactor", "['use ', '[KEY] now']"),
        ("two_at_a_time", "[19, 22, 5, 46]"),
        ("sextets", "[19, 22, 5, 46]\nno evidence, no run"),
    ],
)
def test_an_example_runs(name, printed):
    assert python(ROOT / f"tests/examples/{name}.py").stdout.strip() == printed
