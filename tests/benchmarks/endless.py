"""Endless input at the default limits: each must end in `LimitError`, within 500 MB."""

import os

from measure import Row, fresh

SETUP = """
import resource, zlib
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from itertools import chain, repeat
from metatyped import *
from metatyped.catalog import *

def reading(read, example):
    async def run(r):
        if await r.skip(example):
            await read(r)
        yield 0
    return check_processor(run, examples=[example[:0]])

async def drained(outputs):
    async for _ in outputs:
        pass

law = {law}
"""
WORK = """
opening, part = {start!a}, {part!a}
chunk = part * max(1, {size} // len(part))
try:
    for _ in stream_chunks(law, chain([opening], (chunk[:1] + chunk[1:] for _ in repeat(0)))):
        pass
except LimitError:
    pass
"""
# At 4 items a chunk, the default limit is 16 million chunks away, so those rows must be asked for.
SIZES = [4] if os.environ.get("TINY_CHUNKS") else [65_536, 1_400]
QUOTED = r'"(?:[^"\\]|\\.)*"'
CASES = [  # the converter, how its input starts, and what comes again and again
    ("lines()", "", "a"),
    ("lines()", "", "😀"),
    ("byte_lines()", b"", b"a"),
    ("split('--')", "", "-😀"),
    ("server_sent_events()", b"", b"data: ab\n"),
    ("server_sent_events()", b"", b"data\n"),
    ("server_sent_events()", b"data:", "😀".encode()),
    ("decode('utf-7')", b"+", b"AGEAYgBj"),
    ("json_values()", '"', "😀"),
    ("json_values()", "[", "[],"),
    ("json_values()", "{", '"a":1,'),
    ("json_values()", "", "1"),
    ("json_values(1)", "", "["),
    ("json_parts()", '{"', "😀"),
    ("json_parts()", "0.", "1"),
    (f"substitute({QUOTED!r}, '')", '"', "a"),
    (r"mark(r'\w+')", "", "a"),
    (r"until(__import__('re').compile(r'(\w+) \1'))", "", "a"),
    ("reading(lambda r: r.until(b'--'), b'!')", b"!", b"a"),
    ("reading(lambda r: r.until('--'), '!')", "!", "😀"),
    ("reading(lambda r: r.rest(), '!')", "!", "😀"),
    (r"reading(lambda r: r.match(r'\w+'), '!')", "!", "a"),
    (r"reading(lambda r: r.match(r'\S+'), '!')", "!", "😀"),
    (f"reading(lambda r: r.match({QUOTED!r}), '!')", '!"', "a"),
    ("reading(lambda r: drained(r.through(lines())), '!')", "!", "😀"),
]


def rows():
    for law, start, part in CASES:
        for size in SIZES:
            work = WORK.format(start=start, part=part, size=size)
            seconds, megabytes = fresh(SETUP.format(law=law), work)
            name = law.removeprefix("reading(lambda r: ")[:26]
            label = f"{name} on {part!a:.12} by {size:,}: {seconds:.1f} s"
            yield Row(label, megabytes, 500, at_most=1, unit="MB")
