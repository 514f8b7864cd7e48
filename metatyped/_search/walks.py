"""Looking for a state where a law fails, on inputs made of the items in any order."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, cycle, islice, pairwise, product, repeat
from math import ceil
from random import Random
from typing import Generic

from metatyped._laws.law import Takes
from metatyped._search.examiner import Examiner
from metatyped._search.follow import Column, follow
from metatyped._search.pool import Pool
from metatyped._search.steps import Add, Point, Step, advance, is_drained
from metatyped._specs.anatomy import alike
from metatyped._specs.members import Member
from metatyped._support.variables import A, S

# The budgets, at an effort of 1.
_SHORT_RUN_CASES = 1_500  # for each of the three exhaustive searches
_STATES_WITH_BLOCKS = 40  # the first of such a search, at which blocks are tried too
_NOVEL_OUTPUT_CASES = 3_000
_LONG_RUNS = 12
_RUN_LENGTH = 130
_LONGEST_BLOCK = 5_000
_BACKLOG = 1_100  # items, to pass the caps that people choose: 255, 1,000, 1,024
_MOST_CHANGES = 4  # of the next output, in one backlog
_LONGEST_SPELLING = 600
HORIZON = 10_000  # items to wait for a first output
_MOST_PASSED_DOWN = 64
_LONGEST_DRAIN = 128  # outputs in a row, since a coalgebra may never stop
_MOST_UNFINISHED_DRAINS = 32

# Eagerness is the chance that a run takes the next output, and not the next item.
_EAGER = 1.0
_MIXED = 0.5
_LAZY = 0.0


class _Novelty:
    """Tells whether a value is new. One that cannot be hashed always is."""

    def __init__(self, known: Iterable[object] = ()) -> None:
        self._seen: set[Hashable] = set()
        for value in known:
            self(value)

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
        self._examiner = examiner
        self._system = examiner.system
        self._pool = pool
        self._effort = effort
        self._random = Random(seed)
        self._length = min(_RUN_LENGTH, self._budget(2 * _RUN_LENGTH))
        self._burst = min(8, ceil(self._length / 2))  # outputs to follow in a row
        self._longest_drain = min(_LONGEST_DRAIN, 8 + self._budget(4 * _LONGEST_DRAIN))
        self._unfinished_drains = 0
        self._passed_down: list[A] = []  # by the pieces of a jigsaw, and not in the pool
        self._most_passed_down = self._budget(_MOST_PASSED_DOWN)
        self._is_new_item = _Novelty(pool.items)
        self._is_new_output = _Novelty()
        self._novel_cases = self._budget(_NOVEL_OUTPUT_CASES)

    def short(self) -> None:
        """Every input up to the length that the budget allows."""
        self._examiner.try_laws(Takes.INITIAL, self._examiner.root)
        self._short_runs(self._pool.boundary[:3])
        self._short_runs(self._pool.items)
        self._short_eager_runs()

    def long(self) -> None:
        """Seeded inputs of a hundred items and more."""
        inputs = self._inputs()
        spelling = min(len(self._pool.given) + 1, self._budget(_LONGEST_SPELLING))
        self._walk(cycle(self._pool.given), max(self._length, spelling), _EAGER)
        self._walk(next(inputs), 3 * self._length, _EAGER)
        for eagerness in islice(cycle([_LAZY, _MIXED, _EAGER]), max(2, self._budget(_LONG_RUNS))):
            self._walk(next(inputs), self._length, eagerness)
        longest = list(islice(next(self._inputs()), self._budget(_LONGEST_BLOCK)))
        with suppress(RecursionError):
            self._try_block(self._examiner.root, longest)
        self._backlog(cycle(self._pool.given))
        for item in self._pool.boundary[:2]:
            self._backlog(repeat(item))

    def wait_for_output(self) -> None:
        """If nothing has come out yet, a converter with long frames may need a longer run."""
        horizon = ceil(HORIZON * max(1, self._effort))
        for items in (cycle(self._pool.given), next(self._inputs())):
            for column in self._lazily(islice(items, horizon)):
                if self._examiner.cases[self._system.condition]:
                    return
                (point,) = column.points
                if self._examiner.step(point, Member.PRODUCE) is not None:
                    self._visit(point, self._pool.boundary)

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def _visit(self, point: Point[S, A], items: Sequence[A]) -> None:
        """Try the laws at a state: with these items, or with all if its output is a new one."""
        self._examiner.try_laws(Takes.STATE, point)
        after = advance(self._system, point, Member.PRODUCE)
        if after is None:
            self._examiner.end_input(point, 0)
        elif self._novel_cases > 0 and self._is_new_output(after.output):
            items = [*items, *islice(chain(self._passed_down, self._pool.items), self._novel_cases)]
            self._novel_cases -= len(items)
        for item in [*items, *self._passed_down[:1]]:
            self._try_item(point, item)

    def _try_item(self, point: Point[S, A], item: A) -> None:
        """Try the laws with an item. In a jigsaw, what its piece passes down is an item too."""
        self._examiner.try_laws(Takes.ITEM, point, (item,))
        placed = self._system.placed
        if placed is None or len(self._passed_down) >= self._most_passed_down:
            return
        if (piece := placed(point.state, item)) is not None:
            _, south = piece
            if self._is_new_item(south):
                self._passed_down.append(south)
                self._examiner.try_laws(Takes.ITEM, self._examiner.root, (south,))

    def _try_block(self, point: Point[S, A], items: Sequence[A]) -> None:
        self._examiner.try_laws(Takes.BLOCK, point, self._pool.block(items))

    def _try_end(self, point: Point[S, A]) -> None:
        """End the input here, and follow the first steps of what comes out."""
        points = self._examiner.unfold(point, self._burst)
        for after in points[1:]:
            self._examiner.try_laws(Takes.STATE, after)
        self._examiner.end_input(points[-1], self._burst)

    def _drain(self, point: Point[S, A], eagerness: float) -> list[Point[S, A]]:
        """The points from this one on, while it produces and a coin says so."""
        points = [point]
        while len(points) <= self._longest_drain and self._random.random() < eagerness:
            if (after := self._examiner.step(points[-1], Member.PRODUCE)) is None:
                break
            points.append(after)
        if len(points) > self._longest_drain:
            self._unfinished_drains += 1
        if self._unfinished_drains > _MOST_UNFINISHED_DRAINS:  # there is no last output to find
            self._longest_drain = self._burst
        return points

    def _short_runs(self, items: Sequence[A]) -> None:
        """Breadth first, so every schedule of every input up to some length."""
        budget = self._budget(_SHORT_RUN_CASES)
        items = items[:budget]
        blocks = [(), *islice(product(items, repeat=2), 9), *islice(product(items, repeat=1), 3)]
        is_new = _Novelty()
        waiting = deque([self._examiner.root])
        for visited in range(budget // (len(items) + 1) + 1):
            if not waiting:
                return
            point = waiting.popleft()
            self._visit(point, items)
            if visited < self._budget(_STATES_WITH_BLOCKS):
                for block in blocks:
                    self._try_block(point, block)
            steps: list[Step[A]] = [Member.PRODUCE, *map(Add, [*items, *self._passed_down[:1]])]
            for step in steps:
                after = self._examiner.step(point, step)
                if after is not None and is_new(after.state):
                    waiting.append(after)

    def _short_eager_runs(self) -> None:
        """Every short input again, on the one schedule that goes deep: the one that drivers use.

        The last output that a state allows is the one that a wrong guard lets through.
        """
        budget = self._budget(_SHORT_RUN_CASES)
        items = self._pool.items[:budget]
        waiting = deque([self._examiner.root])
        for _ in range(budget // (len(items) + 1)):
            if not waiting:
                return
            points = self._drain(waiting.popleft(), _EAGER)
            before_last_output = points[max(0, len(points) - 2)]
            self._visit(before_last_output, items)
            for item in items:
                if (after := self._examiner.step(points[-1], Add(item))) is not None:
                    waiting.append(after)

    def _inputs(self) -> Iterator[Iterator[A]]:
        """Endless inputs of several textures. Faults hide in repeats and in small alphabets."""
        random = self._random

        def uniform(items: Sequence[A]) -> Iterator[A]:
            return map(random.choice, repeat(items))

        while True:
            everything = [*self._pool.items, *self._passed_down]
            yield uniform(everything)
            yield uniform(self._pool.boundary)
            yield (a for a in uniform(everything) for _ in range(random.choice([1, 1, 2, 4, 40])))
            yield uniform(random.choices(everything, k=3))
            yield repeat(random.choice(self._pool.boundary))

    def _walk(self, endless: Iterator[A], length: int, eagerness: float) -> None:
        """One run of this length, with the laws at every position."""
        items = list(islice(endless, length))

        def unfold(point: Point[S, A], position: int) -> list[Point[S, A]]:
            self._visit_along(point, items, position)  # before `produce` can have changed it
            return self._drain(point, eagerness if position < length else _EAGER)

        columns = follow(self._examiner, items, unfold, takes_outputs=True, skips_refused=True)
        # A state nested as deeply as the run is long can be too much for its own `==`.
        with suppress(RecursionError):
            for column in columns:
                self._visit_column(column, items)
                if eagerness == _EAGER and self._is_refused(column.points[-1]):
                    return  # a strict parser refuses most random input, and all that follows

    def _visit_along(self, point: Point[S, A], items: Sequence[A], position: int) -> None:
        """Visit a state of a walk: with the next item, the extremes, and one by chance."""
        upcoming = items[position % len(items)]  # at the end, the first again
        by_chance = self._random.choice(self._pool.items)
        self._visit(point, [upcoming, *self._pool.boundary[:2], by_chance])

    def _visit_column(self, column: Column[S, A], items: Sequence[A]) -> None:
        """The states after its last two outputs; at times more, a block, and the input's end."""
        position = column.position
        points = column.points
        if not column.ahead:
            leading = len(items)
        elif position % 16 == 0:
            leading = self._burst
        else:
            leading = 0
        after_outputs = points[1:]
        for point in after_outputs[:leading] + after_outputs[leading:][-2:]:
            self._visit_along(point, items, position)
        if column.ahead and position % 4 == 0:
            size = self._random.choice([0, 2, 3, 5, 8, 20, 100])
            self._try_block(points[-1], items[position : position + size])
        if not column.ahead or position % 16 == 0:
            self._try_end(points[-1])

    def _is_refused(self, point: Point[S, A]) -> bool:
        gives_nothing = self._examiner.step(point, Member.PRODUCE) is None
        return gives_nothing and not is_drained(self._system, point.state)

    def _lazily(self, items: Iterable[A]) -> Iterator[Column[S, A]]:
        """A run that takes no output, so each of its columns has one point."""

        def unfold(point: Point[S, A], _: int) -> list[Point[S, A]]:
            return [point]

        return follow(self._examiner, items, unfold, takes_outputs=False, skips_refused=True)

    def _backlog(self, endless: Iterator[A]) -> None:
        """A far longer run with no output taken, and laws only where the next output changes."""
        items = islice(endless, min(self._budget(_BACKLOG), HORIZON))
        with suppress(RecursionError):
            for before, after in islice(self._changes(items), _MOST_CHANGES):
                (item,) = before.ahead
                self._try_item(before.points[0], item)
                self._examiner.try_laws(Takes.STATE, after.points[0])
                self._try_item(after.points[0], item)

    def _changes(self, items: Iterable[A]) -> Iterator[tuple[Column[S, A], Column[S, A]]]:
        """The columns before and after each item that changes what `produce` would give."""
        known: list[object] = []
        for before, after in pairwise(self._lazily(items)):
            try:
                produced = advance(self._system, after.points[0], Member.PRODUCE)
                output = [] if produced is None else [produced.output]
                changed = not alike(known, output)
                known = output
            except Exception:  # the laws will meet it too, and report it
                changed = True
            if changed:
                yield before, after
