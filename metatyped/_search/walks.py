"""Looking for a state where a law fails, on inputs made of the items in any order."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, cycle, islice, product, repeat
from math import ceil
from random import Random
from typing import Generic

from metatyped._laws.law import Takes
from metatyped._search.examiner import Examiner, Found
from metatyped._search.pool import Pool
from metatyped._search.steps import Node, Step, advance, is_drained
from metatyped._specs.anatomy import alike
from metatyped._support.variables import A, S

# The budgets, at an effort of 1.
_SHORT_RUN_CASES = 1_500  # for each of the three exhaustive searches
_NOVEL_OUTPUT_CASES = 3_000
_LONG_RUNS = 12
_RUN_LENGTH = 130
_LONGEST_BLOCK = 5_000
_BACKLOG = 1_100  # items, to pass the caps that people choose: 255, 1,000, 1,024
_LONGEST_SPELLING = 600
HORIZON = 10_000  # items to wait for a first output
_MOST_EMITTED = 64
_LONGEST_DRAIN = 128  # outputs in a row, since a coalgebra may never stop
_MOST_UNFINISHED_DRAINS = 32


class _Novelty:
    """Tells whether a value is new. One that cannot be hashed always is."""

    def __init__(self) -> None:
        self._seen: set[Hashable] = set()

    def __call__(self, value: object) -> bool:
        known = len(self._seen)
        try:
            self._seen.add(value)
        except TypeError:
            return True
        return len(self._seen) > known


class Walks(Generic[S, A]):
    """Short runs exhaustively, and long ones at random; the laws at every state on the way."""

    def __init__(self, examiner: Examiner[S, A], pool: Pool[A], effort: float, seed: int) -> None:
        self._examiner, self._pool, self._effort = examiner, pool, effort
        self._system, self._root = examiner.system, examiner.root
        self._try, self._step = examiner.try_laws, examiner.step
        self._random = Random(seed)
        self._length = min(_RUN_LENGTH, self._budget(2 * _RUN_LENGTH))
        self._burst = min(8, ceil(self._length / 2))  # outputs to follow in a row
        self._longest_drain = min(_LONGEST_DRAIN, 8 + self._budget(4 * _LONGEST_DRAIN))
        self._unfinished_drains = 0
        self._emitted: list[A] = []
        self._is_new_item, self._is_new_output = _Novelty(), _Novelty()
        self._novel_cases = self._budget(_NOVEL_OUTPUT_CASES)
        for item in pool.items:
            self._is_new_item(item)

    def short(self) -> None:
        self._try(Takes.INITIAL, self._root)
        self._short_runs(self._pool.boundary[:3])
        self._short_runs(self._pool.items)
        self._short_eager_runs()

    def long(self) -> None:
        self._long_runs()
        self._backlogs()

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def _try_items(self, node: Node[S, A], items: Iterable[A]) -> None:
        emitted = self._system.emitted
        for item in items:
            self._try(Takes.ITEM, node, (item,))
            if emitted is None or len(self._emitted) >= self._budget(_MOST_EMITTED):
                continue
            if (edges := emitted(node.state, item)) is not None and self._is_new_item(edges[1]):
                self._emitted.append(edges[1])
                self._try(Takes.ITEM, self._root, (edges[1],))

    def _visit(self, node: Node[S, A], items: Sequence[A]) -> None:
        """Try the laws at a state: with these items, or with all if its output is a new one."""
        self._try(Takes.STATE, node)
        if (step := advance(self._system, node.state, "produce")) is None:
            self._examiner.end_input(node, 0)
        elif self._novel_cases > 0 and self._is_new_output(step[0]):
            items = [*items, *islice(chain(self._emitted, self._pool.items), self._novel_cases)]
            self._novel_cases -= len(items)
        self._try_items(node, [*items, *self._emitted[:1]])

    def _flush(self, node: Node[S, A]) -> None:
        """End the input here, and follow the first steps of what comes out."""
        nodes = self._examiner.chain(node, "produce", self._burst)
        for after in nodes[1:]:
            self._try(Takes.STATE, after)
        self._examiner.end_input(nodes[-1], self._burst)

    def _short_runs(self, items: Sequence[A]) -> None:
        """Breadth first, so every schedule of every input up to some length."""
        budget = self._budget(_SHORT_RUN_CASES)
        items = items[:budget]
        blocks = [(), *islice(product(items, repeat=2), 9), *islice(product(items, repeat=1), 3)]
        is_new, waiting = _Novelty(), deque([self._root])
        for visited in range(budget // (len(items) + 1) + 1):
            if not waiting:
                return
            node = waiting.popleft()
            self._visit(node, items)
            for block in blocks if visited < self._budget(40) else []:
                self._try(Takes.BLOCK, node, self._pool.block(block))
            steps: list[Step[A]] = ["produce", *((item,) for item in [*items, *self._emitted[:1]])]
            for step in steps:
                if (after := self._step(node, step)) is not None and is_new(after.state):
                    waiting.append(after)

    def _drain(self, node: Node[S, A], eagerness: float = 1) -> list[Node[S, A]]:
        """The states from this one on, while it produces and a coin says so."""
        nodes = [node]
        while len(nodes) <= self._longest_drain and self._random.random() < eagerness:
            if (after := self._step(nodes[-1], "produce")) is None:
                break
            nodes.append(after)
        self._unfinished_drains += len(nodes) > self._longest_drain
        if self._unfinished_drains > _MOST_UNFINISHED_DRAINS:  # there is no last output to find
            self._longest_drain = self._burst
        return nodes

    def _short_eager_runs(self) -> None:
        """Every short input again, on the one schedule that goes deep: the one that drivers use.

        The last output that a state allows is the one that a wrong guard lets through.
        """
        budget = self._budget(_SHORT_RUN_CASES)
        items, waiting = self._pool.items[:budget], deque([self._root])
        for _ in range(budget // (len(items) + 1)):
            if not waiting:
                return
            nodes = self._drain(waiting.popleft())
            self._visit(nodes[-2:][0], items)
            waiting.extend(filter(None, (self._step(nodes[-1], (item,)) for item in items)))

    def _inputs(self) -> Iterator[Iterator[A]]:
        """Endless inputs of several textures. Faults hide in runs and in small alphabets."""
        pool, random = self._pool, self._random

        def uniform(items: Sequence[A]) -> Iterator[A]:
            return map(random.choice, repeat(items))

        while True:
            everything = [*pool.items, *self._emitted]
            yield uniform(everything)
            yield uniform(pool.boundary)
            yield (a for a in uniform(everything) for _ in range(random.choice([1, 1, 2, 4, 40])))
            yield uniform(random.choices(everything, k=3))
            yield repeat(random.choice(pool.boundary))

    def _long_runs(self) -> None:
        length, inputs = self._length, self._inputs()
        self._walk(islice(cycle(self._pool.given), max(length, self._spelled())), 1)
        self._walk(islice(next(inputs), 3 * length), 1)
        for eagerness in islice(cycle([0, 0.5, 1]), max(2, self._budget(_LONG_RUNS))):
            self._walk(islice(next(inputs), length), eagerness)
        longest = list(islice(next(self._inputs()), self._budget(_LONGEST_BLOCK)))
        with suppress(RecursionError):
            self._try(Takes.BLOCK, self._root, self._pool.block(longest))

    def _spelled(self) -> int:
        """Enough items to run once through the examples as they were given."""
        return min(len(self._pool.given) + 1, self._budget(_LONGEST_SPELLING))

    def _walk(self, items: Iterable[A], eagerness: float) -> None:
        """One run: after each item, produce while a coin says so. 1 is eager, 0 is lazy."""
        pool, random, node = self._pool, self._random, self._root
        items = list(items)

        def visit(node: Node[S, A], item: A) -> None:
            self._visit(node, [item, *pool.boundary[:2], random.choice(pool.items)])

        def drain(node: Node[S, A], item: A, eagerness: float, first: int) -> Node[S, A]:
            """Visit the first few states, and the last two."""
            nodes = self._drain(node, eagerness)[1:]
            for after in nodes[:first] + nodes[first:][-2:]:
                visit(after, item)
            return nodes[-1] if nodes else node

        # A state nested as deeply as the run is long can be too much for its own `==`.
        with suppress(RecursionError):
            for index, item in enumerate(items):
                visit(node, item)
                node = drain(node, item, eagerness, 0 if index % 16 else self._burst)
                if index % 4 == 0:
                    block = items[index : index + random.choice([0, 2, 3, 5, 8, 20, 100])]
                    self._try(Takes.BLOCK, node, pool.block(block))
                if index % 16 == 0:
                    self._flush(node)
                if eagerness == 1 and self._is_refused(node):
                    return  # a strict parser refuses most random input, and all that follows
                node = self._step(node, (item,)) or node
            visit(node, items[0])
            self._flush(drain(node, items[0], 1, len(items)))

    def _is_refused(self, node: Node[S, A]) -> bool:
        return self._step(node, "produce") is None and not is_drained(self._system, node.state)

    def _backlogs(self) -> None:
        """Far longer runs with no output taken, and laws only where the next output changes."""
        length = min(self._budget(_BACKLOG), HORIZON)
        for items in (cycle(self._pool.given), *map(repeat, self._pool.boundary[:2])):
            with suppress(RecursionError):
                for node, item, after in islice(self._changes(islice(items, length)), 4):
                    self._try_items(node, [item])
                    self._try(Takes.STATE, after)
                    self._try_items(after, [item])

    def _changes(self, items: Iterable[A]) -> Iterator[tuple[Node[S, A], A, Node[S, A]]]:
        node, last = self._root, None
        for item in items:
            after = node
            try:
                after = self._step(node, (item,)) or node
                step = advance(self._system, after.state, "produce")
                changed = not alike(last, last := None if step is None else step[:1])
            except Found:
                raise
            except Exception:  # the laws will meet it too, and report it
                changed = True
            if changed:
                yield node, item, after
            node = after

    def wait_for_output(self) -> None:
        """If nothing has come out yet, a converter with long frames may need a longer run."""
        horizon = ceil(HORIZON * max(1, self._effort))
        for items in (cycle(self._pool.given), next(self._inputs())):
            node = self._root
            for item in islice(items, horizon):
                if self._examiner.cases[self._system.condition]:
                    return
                node = self._step(node, (item,)) or node
                if self._step(node, "produce") is not None:
                    self._visit(node, self._pool.boundary)
