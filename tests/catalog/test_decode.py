"""`decode`, against `bytes.decode`, and `server_sent_events`, against the standard's rules."""

import codecs
import encodings
import pkgutil
from itertools import repeat
from random import Random

import pytest
from support import DRIVERS, assert_every_cutting, cut, flat, outcome, some_cuttings

from metatyped import InvalidItemError, LimitError, stream_chunks
from metatyped._support.alphabet import BINARY
from metatyped.catalog import ServerSentEvent, decode, server_sent_events
from metatyped.catalog._text.model import modelled
from metatyped.catalog._text.utf7 import Utf7

HANDLERS = "strict", "ignore", "replace", "backslashreplace", "surrogateescape", "surrogatepass"
REFUSED = {
    **dict.fromkeys(["base64", "bz2", "hex", "quopri", "rot-13", "uu", "zlib"], "not give text"),
    **dict.fromkeys(["idna", "punycode", "unicode-escape"], "is cut"),
    "undefined": "not give text",
}


def _standard():
    for module in pkgutil.iter_modules(encodings.__path__):
        try:
            yield codecs.lookup(module.name).name
        except LookupError:
            continue


def _damaged(codec, random):
    data = bytearray("".join(random.choices("aé€한語か゚😀\ufeff~\n", k=5)).encode(codec, "ignore"))
    for _ in range(random.choice([0, 1, 2])):
        at = random.randint(0, len(data))
        data[at : at + random.randint(0, 2)] = random.randbytes(random.randint(0, 1))
    return bytes(data[: random.choice([None, None, random.randint(0, 6)])])


def _found(law, chunks):
    text = []
    try:
        text.extend(flat(stream_chunks(law, chunks)))
    except InvalidItemError as error:
        return "".join(text), error.position, error.item
    return ("".join(text),)


def agree(codec, seed):
    random = Random(seed)
    data, errors = _damaged(codec, random), random.choice([*HANDLERS, "strict", "replace"])
    try:
        expected = (data.decode(codec, errors),)
    except UnicodeDecodeError as error:
        at = error.start + len(data) - len(error.object)  # utf-8-sig does not count its mark
        expected = data[:at].decode(codec, errors), at, data[at]
    for chunks in some_cuttings(data, random, 2):
        assert _found(decode(codec, errors), chunks) == expected, (codec, errors, chunks)


def test_every_standard_codec_is_exact_or_refused():
    names = set(_standard())
    assert len(names) > 100
    for codec in sorted(names - REFUSED.keys()):
        for seed in range(10 if len("語".encode(codec, "ignore")) == 0 else 120):
            agree(codec, seed)
    for codec, cause in REFUSED.items():
        with pytest.raises(ValueError, match=f"{codec} .*{cause}"):
            decode(codec)


def test_a_split_or_truncated_character():
    assert_every_cutting(decode(), b"\xc3\xa9", "é")
    assert_every_cutting(decode(), b"a\xc3", "a", InvalidItemError)
    with pytest.raises(InvalidItemError, match="255 at position 1001: not utf-8"):
        list(stream_chunks(decode(), [b"a" * 1000, b"b\xff"]))


def test_what_is_not_known_to_be_exact_is_refused():
    def search(name):
        return codecs.CodecInfo(None, codecs.latin_1_decode, name=name) if name == "mine" else None

    codecs.register(search)
    try:
        with pytest.raises(ValueError, match="mine is not a standard one"):
            decode("mine")
    finally:
        codecs.unregister(search)
    with pytest.raises(ValueError, match="'xmlcharrefreplace'"):
        decode(errors="xmlcharrefreplace")
    with pytest.raises(LookupError, match="utf-9"):
        decode("utf-9")


def message(data, id="", retry=None):
    return ServerSentEvent("message", data, id, retry)


@pytest.mark.parametrize(
    ("data", "events"),
    [
        (b"data: a\ndata: b\n\n", [message("a\nb")]),
        (b"data:a\r\rdata:  b \r\n\r\n", [message("a"), message(" b ")]),
        (b": ping\n\ndata\n\ndata\ndata\n\ndata: never ended\n", [message(""), message("\n")]),
        (b"event: x\n\ndata: a\n\n", [message("a")]),
        (b"event: x\ndata: a:b\n\ndata: c\n\n", [ServerSentEvent("x", "a:b"), message("c")]),
        (b"id: 1\n\ndata: a\nid: \0\n\nid\ndata: b\n\n", [message("a", "1"), message("b")]),
        ("retry: 5\n\nretry: 1s\nretry: ٣\nretry:\ndata\n\n".encode(), [message("", "", 5)]),
        (b"\xef\xbb\xbfdata: \xff\n\n\xef\xbb\xbfdata: a\n\n", [message("\ufffd")]),
        ("Data: a\ndata : a\ndata: \u2028\x85\n\n".encode(), [message("\u2028\x85")]),
    ],
)
def test_events_follow_the_standard(data, events):
    for chunks in [cut(data, 1), *([data[:at], data[at:]] for at in range(len(data)))]:
        for driver in DRIVERS.values():
            assert list(driver(server_sent_events(), chunks)) == events


def test_an_event_that_never_ends_meets_the_limit():
    law = server_sent_events(limit=100)
    for part in b"data: a\n", b"data\n", b"a":
        assert outcome(stream_chunks(law, repeat(part))) == ([], LimitError)
    assert list(stream_chunks(law, [b": ping\n" * 100, b"data: a\n\n"])) == [[message("a")]]


def test_a_base64_run_of_utf_7_has_a_limit():
    transducer = Utf7(BINARY, "strict", limit=4)
    law = modelled(transducer, model=transducer, example="+AGE-")
    assert_every_cutting(law, b"a+AGE-b", "aab")
    assert_every_cutting(law, b"a+AGEAYg-b", "a", LimitError)
