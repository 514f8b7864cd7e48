"""Many tiny parts take little more memory than their items, so that a limit comes first.

The limits here are small. `benchmarks/endless.py` tries the defaults.
"""

import tracemalloc
from itertools import count

import pytest

from metatyped import LimitError, check_processor, stream_chunks
from metatyped.catalog import byte_lines, decode, json_values, server_sent_events, split

LIMIT = 80_000


def reading(read):
    async def run(r):
        yield await read(r)

    return check_processor(run, examples=[b"a;"], limit=LIMIT)


@pytest.mark.parametrize(
    ("make", "part"),
    [
        (lambda: reading(lambda r: r.until(b";")), b"%04d"),
        (lambda: reading(lambda r: r.rest()), b"%04d"),
        (lambda: reading(lambda r: r.match(rb"\w+")), b"%04d"),
        (lambda: byte_lines(limit=LIMIT), b"%04d"),
        (lambda: split(b"--", limit=LIMIT), b"%04d"),
        (lambda: decode() | json_values(limit=LIMIT), b"1%03d"),
        (lambda: server_sent_events(limit=LIMIT), b"data:%03d\n"),
    ],
    ids=["until", "rest", "match", "lines", "split", "json", "events"],
)
def test_endless_tiny_parts_end_in_a_limit_error(make, part):
    law, chunks = make(), (part % (n % 1000) for n in count())
    tracemalloc.start()
    with pytest.raises(LimitError):
        list(stream_chunks(law, chunks))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 5 * LIMIT  # kept apart, the parts would take over 10 times their items
