"""Timing, and a row of the report."""

import gc
import subprocess
import sys
import time
import tracemalloc
from collections import deque
from dataclasses import dataclass
from itertools import chain
from math import inf

from metatyped import stream_chunks


@dataclass
class Row:
    work: str
    top: float
    bottom: float
    at_least: float = 0
    at_most: float = inf
    unit: str = "s"

    @property
    def missed(self):
        return not self.at_least <= self.top / self.bottom <= self.at_most

    def __str__(self):
        target = f">= {self.at_least}" if self.at_least else f"<= {self.at_most}"
        target = "" if target == "<= inf" else target + " MISSED" * self.missed
        parts = f"{self.top:.3g} / {self.bottom:.3g} {self.unit}"
        return f"  {self.work:<62}{self.top / self.bottom:8.2f}  {parts:<24}{target}"


def exhaust(iterable):
    deque(iterable, maxlen=0)


SIZES = {"64 kB": 65_536, "20 B": 20}


def cut(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


def chunked(law, chunks):
    exhaust(chain.from_iterable(stream_chunks(law, chunks)))


def timed(work):
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best(*works, rounds=5, clock=timed):
    """The least time of each. They take turns, so that a busy moment falls on all alike."""
    return list(
        map(min, zip(*([clock(work) for work in works] for _ in range(rounds)), strict=True))
    )


def tenfold(run, make, size, rounds=5):
    """The times for an input of this size, and for one of a tenth of it.

    The small one runs ten times over, so that a busy machine slows both sides alike.
    """
    large, small = make(size), make(size // 10)
    times = best(lambda: run(large), lambda: exhaust(map(run, [small] * 10)), rounds=rounds)
    return times[0], times[1] / 10


def peak(work):
    """The most memory in use, in MB, as `tracemalloc` sees it."""
    tracemalloc.start()
    work()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most / 1e6


def fresh(setup, work):
    """In a new process: the seconds that `work` takes, and the MB by which it raises the peak."""
    code = f"""
import time
def resident():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1000
{setup}
before, start = resident(), time.perf_counter()
{work}
print(time.perf_counter() - start, resident() - before)
"""
    done = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, check=True)
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes


def best_fresh(*programs, rounds=3):
    return best(*programs, rounds=rounds, clock=lambda program: fresh(*program)[0])
