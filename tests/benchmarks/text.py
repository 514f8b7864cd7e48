"""The text converters of the catalog, in large chunks and in tiny ones."""

import base64
import json
import re
from functools import partial
from random import Random

import httpx
import httpx_sse
from measure import SIZES, Row, best, chunked, cut, exhaust, tenfold

from metatyped import stream_chunks
from metatyped.catalog import byte_lines, decode, lines, regroup, server_sent_events, substitute

ENDINGS = {"LF": [b"\n"], "CRLF": [b"\r\n"], "mixed": [b"\n", b"\r\n", b"\r"]}
KEY, ADDRESS = r"tok_[0-9a-f]{8,}", r"[\w.+-]+@[\w-]+\.[\w.]+"


def response(chunks):
    return httpx.Response(200, headers={"content-type": "text/event-stream"}, content=iter(chunks))


def by_httpx(chunks):
    exhaust(response(chunks).iter_lines())


def by_httpx_sse(chunks):
    exhaust(httpx_sse.EventSource(response(chunks)).iter_sse())


def joined(law, chunks):
    return "".join(stream_chunks(law, chunks, into=str))


def line_rows(random, ending, label, size):
    count, large = (300_000, True) if size > 20 else (20_000, False)
    data = b"".join(b"x" * random.randrange(120) + random.choice(ending) for _ in range(count))
    chunks = cut(data, size)
    theirs, binary, text, piped = best(
        lambda: by_httpx(chunks),
        lambda: chunked(byte_lines(), chunks),
        lambda: chunked(lines(), map(bytes.decode, chunks)),
        lambda: chunked(decode() | lines(), chunks),
        rounds=15,
    )
    yield Row(f"byte_lines / httpx, {label}", binary, theirs, at_most=0.9 if large else 1.5)
    yield Row(f"lines, with decoding / httpx, {label}", text, theirs, at_most=0.9 if large else 1.5)
    yield Row(f"decode | lines / httpx, {label}", piped, theirs)


def event_rows(random, ending, label, size):
    def event(n):
        data = json.dumps({"index": n, "delta": {"content": "x" * random.randrange(12)}})
        end = random.choice(ending)
        return end.join([b"event: delta", b"data: " + data.encode(), b"", b""])

    chunks = cut(b"".join(map(event, range(20_000))), size)
    times = best(partial(chunked, server_sent_events(), chunks), lambda: by_httpx_sse(chunks))
    yield Row(f"server_sent_events / httpx-sse, {label}", *times, at_most=1 if size > 20 else 1.5)


def pattern_rows(random):
    def word():
        letters = "".join(random.choices("etaoinshrdlu", k=random.randint(1, 9)))
        secret = random.choice([f"{letters}@example.org", f"tok_{random.getrandbits(64):x}"])
        return secret if random.random() < 0.01 else letters

    text = " ".join(word() for _ in range(200_000))
    for name, pattern in ("addresses and keys", f"{ADDRESS}|{KEY}"), ("a literal prefix", KEY):
        law, whole = substitute(pattern, "[X]"), partial(re.sub, pattern, "[X]", text)
        for label, size in SIZES.items():
            ours = partial(joined, law, cut(text, size))
            assert ours() == whole()
            target = {"at_most": 2} if size > 20 else {}
            yield Row(f"substitute / re.sub, {name}, {label}", *best(ours, whole), **target)
    for pattern, make in [
        (r"(?s)<think>.*?</think>", lambda n: cut(f"<think>{text[:n]}</think>", 4)),
        (r"\b\w+\b", lambda n: cut(text.replace(" ", "").replace(".", "").replace("@", "")[:n], 4)),
    ]:
        times = tenfold(partial(joined, substitute(pattern, "")), make, 200_000)
        yield Row(f"ten times as long a match, by fours: {pattern}", *times, at_most=20)


def rows():
    random = Random(0)
    for measure in line_rows, event_rows:
        for label, size in SIZES.items():
            for name, ending in ENDINGS.items():
                yield from measure(random, ending, f"{name}, {label}", size)
    yield from pattern_rows(random)
    data = random.randbytes(4_000_001)
    ours = partial(chunked, regroup(8, 6, pad=True), cut(data, SIZES["64 kB"]))
    times = best(ours, lambda: base64.b64encode(data), rounds=9)
    yield Row("regroup(8, 6) / base64.b64encode, 64 kB", *times, at_most=40)
