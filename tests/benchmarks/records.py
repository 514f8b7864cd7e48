"""`json_items` against ijson's C backend, and going on after a bad record."""

import json
from functools import partial
from random import Random

import ijson
from documents import C_BACKEND, by_ijson, record
from measure import Row, best, chunked, cut, exhaust

from metatyped import check_processor
from metatyped.catalog import byte_lines, decode, json_items


def by_kvitems(chunks):
    found = ijson.sendable_list()
    parser = C_BACKEND.kvitems_coro(found, "", use_float=True)
    for chunk in chunks:
        parser.send(chunk)
        exhaust(found)
        found.clear()
    parser.close()


async def parse_lines(lines):
    """The recipe's processor, with plain values for its typed records."""
    number = 0
    async for line in lines:
        number += 1
        try:
            if line.strip():
                yield json.loads(line)
        except ValueError as error:
            yield number, line, str(error)


def by_a_loop(chunks):
    rest = b""
    for chunk in chunks:
        *lines, rest = (rest + chunk).split(b"\n")
        for line in lines:
            try:  # noqa: SIM105 (`suppress` would slow the peer)
                json.loads(line)
            except ValueError:
                pass


def rows():
    random = Random(0)
    records = [record(random, n) for n in range(20_000)]
    law = decode() | json_items((...,))
    for name, document, peer in [
        ("items", records, partial(by_ijson, prefix="item")),
        ("kvitems", {f"id{n}": one for n, one in enumerate(records)}, by_kvitems),
    ]:
        chunks = cut(json.dumps(document).encode(), 65_536)
        times = best(partial(chunked, law, chunks), partial(peer, chunks), rounds=9)
        yield Row(f"json_items / ijson's {name}, records of 150 B", *times, at_most=0.8)

    lines = [json.dumps(one)[: 70 if random.random() < 0.01 else None] for one in records]
    chunks = cut("\n".join(lines).encode(), 65_536)
    tolerant = byte_lines() | check_processor(parse_lines, examples=[[b"1", b"", b"["]])
    times = best(partial(chunked, tolerant, chunks), partial(by_a_loop, chunks), rounds=9)
    yield Row("going on after a bad record / a loop of json.loads", *times, at_most=1.5)
