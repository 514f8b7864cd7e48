"""JSON, against ijson's C backend and jsonriver."""

import json
from functools import partial
from random import Random

import ijson
import jsonriver
from measure import Row, best, chunked, cut, exhaust, peak, tenfold
from support import drain, source

from metatyped import astream_chunks
from metatyped.catalog import decode, json_parts, json_text, json_values

C_BACKEND = ijson.get_backend("yajl2_c")


def record(random, n):
    return {
        "id": n,
        "name": f"user {random.getrandbits(32):x}",
        "tags": random.sample(["red", "green", "blue", "été"], 2),
        "score": round(random.random() * 100, 3),
        "active": random.random() < 0.5,
        "address": {"city": "Paris", "zip": f"{random.randrange(100_000):05}"},
    }


def by_ijson(chunks, prefix):
    """Pushed, which is the fastest way to give it chunks, and with floats, as `json` gives."""
    found = ijson.sendable_list()
    parser = C_BACKEND.items_coro(found, prefix, use_float=True)
    for chunk in chunks:
        parser.send(chunk)
        if found:
            exhaust(found)
            found.clear()
    parser.close()


def against_ijson(work, document, size, *path, prefix="item", **target):
    chunks = cut(document.encode(), size)
    ours = partial(chunked, decode() | json_values(*path), chunks)
    return Row(
        f"json_values / ijson, {work}", *best(ours, partial(by_ijson, chunks, prefix)), **target
    )


def rows():
    random = Random(0)
    records = [record(random, n) for n in range(20_000)]
    documents = {
        "flat records of 40 B": json.dumps([{"id": r["id"], "name": r["name"]} for r in records]),
        "records of 150 B": json.dumps(records),
        "the same, indented": json.dumps(records, indent=2),
        "records of 1.5 kB": json.dumps([{"rows": rows} for rows in cut(records, 10)]),
        "records of 15 kB": json.dumps([{"rows": rows} for rows in cut(records, 100)]),
    }
    for name, document in documents.items():
        yield against_ijson(f"{name}, 64 kB", document, 65_536, ..., at_most=0.6)
        yield against_ijson(f"{name}, 20 B", document, 20, ..., at_most=4)
    for name, make in ("integers", partial(random.randrange, 10**6)), ("floats", random.random):
        document = json.dumps([make() for _ in range(300_000)])
        yield against_ijson(f"{name}, 64 kB", document, 65_536, ..., at_most=2.5)
    for name, skipped in ("records", records), ("one string", "a line\n" * 500_000):
        document = json.dumps({"skipped": skipped, "k": 1})
        yield against_ijson(f"skipping {name}, 64 kB", document, 65_536, "k", prefix="k")

    answer = " ".join(random.choices(["the", "a", '"quoted"', "line\n", "café", "word"], k=4_000))
    tokens = cut(json.dumps({"answer": answer}), 4)
    times = best(
        lambda: exhaust(drain(astream_chunks(json_text("answer"), source(tokens)))),
        lambda: exhaust(drain(jsonriver.parse(source(tokens)))),
    )
    yield Row("json_text / jsonriver, 4-character tokens", *times, at_most=0.5)

    for name, law, make in [
        ("json_values, one string", json_values(), lambda n: json.dumps("x" * n)),
        ("json_values, one array", json_values(), lambda n: json.dumps([1.5] * (n // 5))),
        ("json_values, one number", json_values(), lambda n: "0." + "1" * n),
        ("json_parts, one string", json_parts(), lambda n: json.dumps("x" * n)),
    ]:
        times = tenfold(partial(chunked, law), lambda n, f=make: cut(f(n), 4), 400_000, rounds=3)
        yield Row(f"ten times the input, by fours: {name}", *times, at_most=20)

    for name, part in ("string", "x" * 64), ("array", '{"a": [1, 2.5, "text"]}, '):
        block = part * (65_536 // len(part))
        opening, closing = ('"', '"') if name == "string" else ("[", "0]")
        chunks = ['{"s": ' + opening, *[block] * 611, closing + ', "k": 1}']
        used = peak(partial(chunked, json_values("k"), chunks))
        yield Row(f"memory for skipping a 40 MB {name} / 4 MB", used, 4, at_most=1, unit="MB")
