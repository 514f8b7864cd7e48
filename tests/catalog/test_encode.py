"""`encode`, against `str.encode`."""

from random import Random

import pytest
from catalog.test_decode import REFUSED, _standard
from support import DRIVERS, outcome, some_cuttings

from metatyped import InvalidItemError, stream_chunks
from metatyped.catalog import encode

# Scripts that shift an ISO-2022 encoder, pairs that some codecs join, and what none can encode.
CHARACTERS = "a+~\\\né€梨한かｱ\u309aÊ\u0304æ\u0300😀\ud83d\ude00\udc80"
HANDLERS = ["strict", "ignore", "replace", "xmlcharrefreplace", "namereplace", "backslashreplace"]


@pytest.mark.parametrize("codec", sorted({*_standard()} - {*REFUSED, "utf-7"} | {"unicode-escape"}))
def test_every_codec_is_str_encode(codec):
    random = Random(codec)
    for errors in [*HANDLERS, "surrogateescape", "surrogatepass"] * 4:
        text = "".join(random.choices(CHARACTERS, k=random.randrange(7)))
        law = encode(codec, errors)
        results = [
            outcome(DRIVERS["stream_chunks"](law, chunks))
            for chunks in some_cuttings(text, random, count=2)
        ]
        assert all(result == results[0] for result in results), (text, errors)
        try:
            expected = list(text.encode(codec, errors)), None
        except UnicodeEncodeError:
            assert results[0][1] is InvalidItemError, (text, errors)
        else:
            assert results[0] == expected, (text, errors)


@pytest.mark.parametrize("codec", ["utf-16", "iso2022_jp", "shift_jis_2004"])
def test_stateful_codecs_under_every_driver(codec):
    for driver in DRIVERS.values():
        assert bytes(driver(encode(codec), ["a梨", "", "かか"])) == "a梨かか".encode(codec)


def test_an_error_has_its_place_and_comes_after_the_bytes_before_it():
    batches = stream_chunks(encode("ascii"), ["ab", "céd"], into=bytes)
    assert [next(batches), next(batches)] == [b"ab", b"c"]
    with pytest.raises(InvalidItemError, match=r"position 3: ascii cannot encode U\+00E9"):
        next(batches)


@pytest.mark.parametrize("codec", ["utf-7", "idna", "punycode", "hex", "rot13"])
def test_a_codec_that_cannot_stream_is_refused(codec):
    with pytest.raises(ValueError, match=r"depends on where|does not give text"):
        encode(codec)
