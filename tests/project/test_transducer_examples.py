"""SLIP and base64 in `examples/`, against a plain loop and the standard library."""

import base64
import re
from random import Random

from examples import base64_codec, slip
from support import DRIVERS, outcome, some_cuttings

from metatyped import TruncatedError


def slip_by_a_loop(data):
    frames, frame, escaped, is_bad = [], bytearray(), False, False
    for byte in data:
        if byte == 0xC0:
            if is_bad or escaped:
                return frames, ValueError
            frames += [bytes(frame)] if frame else []
            frame.clear()
        elif escaped:
            is_bad |= byte not in (0xDC, 0xDD)
            frame.append(0xC0 if byte == 0xDC else 0xDB)
            escaped = False
        elif byte == 0xDB:
            escaped = True
        else:
            frame.append(byte)
    return frames, TruncatedError if frame or escaped else None


def results(law, data, random):
    return [
        outcome(driver(law, chunks))
        for chunks in some_cuttings(data, random, count=2)
        for driver in DRIVERS.values()
    ]


def test_slip_is_a_plain_loop():
    random = Random(0)
    parts = [b"a", b"\xc0", b"\xc0", b"\xdb\xdc", b"\xdb\xdd", b"\xdc", b"\xdd", b"\xdb"]
    for _ in range(200):
        data = b"".join(random.choices(parts, k=random.randrange(1, 9)))
        assert all(found == slip_by_a_loop(data) for found in results(slip.law, data, random))


def test_base64_is_the_standard_librarys():
    random = Random(0)
    for size in range(1, 70):
        data = random.randbytes(size)
        encoded = results(base64_codec.encoder, data, random)
        assert all(found == (list(base64.b64encode(data)), None) for found in encoded)
        decoded = results(base64_codec.decoder, base64.encodebytes(data), random)
        assert all(found == (list(data), None) for found in decoded)


def test_bad_base64_is_refused_alike_under_every_cutting():
    random = Random(0)
    grammar = rb"(?:[A-Z]{4})*(?:[A-Z]{2}==|[A-Z]{3}=)?"
    for _ in range(300):
        text = b"".join(random.choices([b"QUFB", b"QQ", b"Q", b"=", b"==", b"*"], k=4))
        first, *others = results(base64_codec.decoder, text, random)
        assert all(other == first for other in others)
        assert (first[1] is None) == bool(re.fullmatch(grammar, text)), text
