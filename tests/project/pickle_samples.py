"""Pickle public values, for `test_pickles.py` to load in later releases. For each release, run

cd tests && python -m project.pickle_samples VERSION
"""

import asyncio
import inspect
import json
import pickle
import sys
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import metatyped as mt
from metatyped import catalog, draw

MODULES = ["metatyped", "metatyped.catalog", "metatyped.draw", "metatyped.indexed"]


def names():
    """For each module that a pickle may name, its classes and functions, by their public names."""
    found = defaultdict(list)
    for module in map(import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isclass(thing) or inspect.isfunction(thing):
                found[thing.__module__].append(f"{module.__name__}:{name}")
    return found


class Eager(catalog.RationalConversion):
    produce = catalog.RationalConversion.flush


class ChunkLengths:
    initial = 0

    def step(self, state, chunk):
        return [len(chunk)], state

    def finish(self, state):
        return []


async def sleeper(reader):
    while not await reader.at_end():
        if await reader.take(1) == chr(9731):  # a check does not think of this
            await asyncio.sleep(0)
        yield 1


def run(law, *chunks):
    return [output for batch in mt.stream_chunks(law, chunks) for output in batch]


FAILURES = [
    lambda: mt.check_streaming(Eager(10, 2), items=range(10), flush=None),
    lambda: mt.check_transducer(ChunkLengths(), examples=["ab"]),
    lambda: mt.check_cuts(lambda chunks: map(len, chunks), examples=["ab"]),
    lambda: mt.check_cuts(lambda chunks: chunks.read(), examples=["ab"]),
    lambda: run(mt.check_processor(sleeper, examples=["ab"]), "\N{SNOWMAN}"),
    lambda: run(catalog.decode() | catalog.json_values(), b"[1, x]"),  # it has a note
    lambda: run(catalog.decompress("gzip") | catalog.decode(), b"\x1f"),
    lambda: run(catalog.lines(limit=3), "abcdef"),
    lambda: list(mt.stream(catalog.lines(), ["ab"])),
    lambda: list(mt.stream(catalog.lines(), "abcdef", patience=3)),
    lambda: mt.Feeder(catalog.lines()).unread(),
]


def error_of(failure):
    try:
        failure()
    except mt.MetatypedError as error:
        return error
    raise AssertionError("it did not fail")


def values():
    yield from map(error_of, FAILURES)
    yield error_of(FAILURES[0]).counterexample
    yield from run(catalog.server_sent_events(), b"event: e\nid: 1\nretry: 2\ndata: d\n\n")
    yield from run(catalog.json_parts("a", ...), '{"a": [1.5]}')
    yield catalog.Mark("x", "n")
    yield catalog.Infinity.INFINITY
    conversion = catalog.RationalConversion(10, 2)
    yield from (conversion, conversion.consume(conversion.initial, 6))
    yield draw.board(catalog.sorting_jigsaw(), [2, 1])
    yield draw.trace(catalog.regroup(8, 6, pad=True), b"a")


def description(value):
    """What must be the same after loading."""
    found = {"type": type(value).__name__, "str": str(value)}
    if isinstance(value, Exception):
        found["attributes"] = repr(dict(sorted(vars(value).items())))
    return found


if __name__ == "__main__":
    samples = [
        {**description(value), "pickle": pickle.dumps(value, 0).decode("latin-1")}
        for value in values()
    ]
    text = json.dumps({"names": names(), "values": samples}, indent=1)
    Path(__file__).with_name(f"pickles_{sys.argv[1]}.json").write_text(text + "\n", "utf-8")
