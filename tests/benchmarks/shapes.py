"""JSON Lines of every shape, against `json.loads` on each line and against ijson's C backend.

Some named shapes have targets. The grid looks for shapes that no one thought of, and gives its
worst cells.
"""

import io
import json
import time
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from random import Random

import ijson
from documents import C_BACKEND, record
from measure import Row, best, chunked, cut, exhaust, tenfold

from metatyped.catalog import decode, json_items, json_values

SIZES = 50, 500, 5_000, 50_000, 500_000, 5_000_000  # bytes in a record, roughly
WIDTHS_AND_DEPTHS = (2, 0), (30, 0), (10**6, 0), (30, 100)
LEAST_INPUT = 500_000  # bytes in one cell
WORDS = ["the", "of", "stream", "and", "reads", "value", "a,", "whole", "[1]", "record", "é"]
ESCAPED = [*WORDS, '"quoted"', "line\n", "C:\\dir", "\t{x}"]
LEAVES = {
    "numbers": lambda random, size: random.choice([random.randrange(9_999), random.random()]),
    "words": lambda random, size: random.choice(WORDS[:6]),
    "prose": lambda random, size: " ".join(random.choices(WORDS[:-1], k=size // 20)),
    "escapes": lambda random, size: " ".join(random.choices(ESCAPED, k=size // 20)),
    "mixed": lambda random, size: random.choice([7, 2.5, None, random.choice(ESCAPED)]),
}


@dataclass(frozen=True)
class Cell:
    size: int
    width: int
    """The most members in an array or object. Narrow records are trees, and wide ones are flat."""
    depth: int
    """How many more levels of objects are put around the record."""
    leaves: str
    container: type

    def __str__(self):
        shape = f"{min(self.width, self.size):,} wide" + f", {self.depth} deep" * bool(self.depth)
        return f"{self.size:,} B, {self.container.__name__}s {shape}, {self.leaves}"

    def line(self, random):
        """One record. A large one repeats a sample of leaves, so as to be made quickly."""
        sample = [LEAVES[self.leaves](random, min(self.size, 500_000)) for _ in range(8)]
        cost = len(json.dumps(sample)) / 8 + 9 * (self.container is dict)
        cost += 4 / self.width * (3 if self.container is dict else 1)
        level = random.choices(sample, k=max(1, int(self.size / cost)))
        while len(level) > 1:
            level = cut(level, self.width)
            if self.container is dict:
                level = [{f"k{n}": one for n, one in enumerate(part)} for part in level]
        body = '{"in": ' * self.depth + json.dumps(level[0]) + "}" * self.depth
        return f'{{"body": {body}, "user": {{"id": 7}}}}\n'


def cells():
    """Objects and arrays take turns, which halves the grid."""
    grid = product(SIZES, WIDTHS_AND_DEPTHS, LEAVES)
    for n, (size, (width, depth), leaves) in enumerate(grid):
        if size > 8 * depth and (size < SIZES[-1] or (width == 30 and not depth)):
            yield Cell(size, width, depth, leaves, dict if (n + n // 20) % 2 else list)


def by_loads(data):
    exhaust(map(json.loads, io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")))


def by_ijson(chunks, prefix):
    found = ijson.sendable_list()
    parser = C_BACKEND.items_coro(found, prefix, use_float=True, multiple_values=True)
    for chunk in chunks:
        parser.send(chunk)
        found.clear()
    parser.close()


def cpu_time(work):
    """Unlike `measure.timed`, it does not collect garbage first, which takes longer than a cell."""
    start = time.process_time()
    work()
    return time.process_time() - start


def times(data, paths, rounds):
    """The time of `json.loads`, and for each path a pair: our time, and ijson's."""
    chunks = cut(data, 65_536)
    works = [partial(by_loads, data)]
    for path in paths:
        works.append(partial(chunked, decode() | json_values(*path), chunks))
        works.append(partial(by_ijson, chunks, ".".join(path)))
    loads, *others = best(*works, rounds=rounds, clock=cpu_time)
    return loads, cut(others, 2)


def named_rows(random):
    def pairs(count):
        return {"points": [[random.randrange(999), n] for n in range(count)]}

    def objects():
        return {"rows": [{"id": n, "ok": random.random() < 0.5} for n in range(700)]}

    source = Path(json.__file__).parent.with_name("argparse.py").read_text().splitlines(True)
    dense = [f'    x[{n}] = f(d["key{n}"], {{"a": b}})\n' for n in range(600)]
    bracketed = [line for line in source if "[" in line or "{" in line] * 9
    for name, make, count, path, at_most in [
        ("900 pairs in each", partial(pairs, 900), 150, (), 2.5),
        ("700 objects in each", objects, 150, (), 2.5),
        ("600 lines of dense code", lambda: {"code": "".join(dense)}, 150, (), 2.5),
        ("600 real lines of code", lambda: {"code": "".join(bracketed[:600])}, 150, (), 2.5),
        ("ten small arrays in each", partial(pairs, 10), 20_000, (), 1.2),
        ("one nested field of each", partial(record, random, 7), 20_000, ("address", "city"), 3),
    ]:
        data = "".join(json.dumps(make()) + "\n" for _ in range(count)).encode()
        loads, [(ours, theirs)] = times(data, [path], rounds=5)
        yield Row(f"json_values / json.loads, {name}", ours, loads, at_most=at_most)
        yield Row("the same / ijson", ours, theirs)


def grid_rows(random):
    """All the rows of the grid, in a list for each job and peer."""
    jobs = {"whole": (), "one field": ("user", "id")}
    tables = {}
    for cell in cells():
        line = cell.line(random).encode()
        data = line * (LEAST_INPUT // len(line) + 1)
        loads, pairs = times(data, jobs.values(), rounds=3)
        for job, (ours, by_peer) in zip(jobs, pairs, strict=True):
            for peer, theirs in ("json.loads", loads), ("ijson", by_peer):
                row = Row(f"{job} / {peer}: {cell}", ours, theirs)
                tables.setdefault((job, peer), []).append(row)
    return tables.values()


def many_paths(count):
    """The document is cut up, or only the smaller one would be whole enough for a fast path."""
    keys = [f"key{n}" for n in range(count)]
    return [(key,) for key in keys], cut(json.dumps(dict.fromkeys(keys, 1)), 1_400)


def rows():
    random = Random(0)
    yield from named_rows(random)
    took = tenfold(lambda job: chunked(json_items(*job[0]), job[1]), many_paths, 5_000)
    yield Row("json_items, ten times the paths", *took, at_most=20)
    for table in grid_rows(random):
        table.sort(key=lambda row: row.top / row.bottom, reverse=True)
        yield from table[:3]
        median = table[len(table) // 2]
        yield Row(f"the median of those {len(table)} cells", median.top, median.bottom)
