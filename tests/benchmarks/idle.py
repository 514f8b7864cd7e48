"""The memory of 10,000 idle runs, each after one chunk of 64 kB whose outputs were dropped."""

import gc
import tracemalloc

from measure import Row
from stream.test_memory import IDLE

from metatyped import Feeder

RUNS = 10_000
TRACED = 50  # tracing is slow, so it gives the size of a run, and all the runs give the process's


def resident():
    """In kB."""
    with open("/proc/self/status") as status:  # noqa: PTH123
        return int(status.read().split("VmRSS:")[1].split()[0])


def idle_runs(law, data, count):
    feeders = [Feeder(law) for _ in range(count)]
    for feeder in feeders:
        feeder.feed(bytearray(data))
    gc.collect()
    return feeders


def rows():
    sizes = {}
    for name, (law, data) in IDLE.items():
        idle_runs(law, data, 1)
        tracemalloc.start()
        feeders = idle_runs(law, data, TRACED)
        sizes[name] = tracemalloc.get_traced_memory()[0] / len(feeders) / 1000
        tracemalloc.stop()
    name = max(sizes, key=sizes.get)
    yield Row(f"the largest idle run, {name} / 20 kB", sizes[name], 20, at_most=1, unit="kB")
    kept = []  # or the second lot would reuse the memory of the first
    for name in "lines", "events":
        before = resident()
        kept += idle_runs(*IDLE[name], RUNS)
        each = (resident() - before) / RUNS
        yield Row(f"each of 10,000 idle runs, {name} / 20 kB", each, 20, at_most=1, unit="kB")
