"""Searching for a state in which a law fails, on inputs that are generated from single items."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, cycle, islice, pairwise, product, repeat
from math import ceil
from random import Random
from typing import Generic

from metatyped._core.laws.law import Takes
from metatyped._core.specs.introspection import alike
from metatyped._core.specs.members import Member
from metatyped._support.variables import A, S
from metatyped._testing.states.examiner import Examiner
from metatyped._testing.states.follow import RunPosition, follow
from metatyped._testing.states.pool import Pool
from metatyped._testing.states.steps import Add, SearchNode, Step, advance, is_drained

# The budgets, at an effort of 1.
_SHORT_RUN_CASES = 1_500  # for each of the three exhaustive searches of short inputs
# Block methods are tested at this many states, at the start of each search.
_STATES_WITH_BLOCKS = 40
_NOVEL_OUTPUT_CASES = 3_000  # extra cases, for states whose next output has not been seen before
_LONG_RUNS = 12
_RUN_LENGTH = 130  # items in a long run
_LONGEST_BLOCK = 5_000  # items in the one very long call of `consume_block`
_BACKLOG = 1_100  # items with no output taken, to exceed common buffer caps: 255, 1,000, 1,024
_LONGEST_GIVEN_RUN = 600  # items in the run that keeps the caller's own order
HORIZON = 10_000  # items to wait for a first output
_MOST_PASSED_DOWN = 64  # new items to collect from the bottom edges of jigsaw pieces
_LONGEST_DRAIN = 128  # outputs to take in a row, since a coalgebra may never stop

# These do not grow with the effort.
_MOST_CHANGES = 4  # how many changes of the next output to test, in a run that takes none
# After this many runs of outputs have reached `_LONGEST_DRAIN`, assume that output is endless.
_MOST_UNFINISHED_DRAINS = 32
_BURST = 8  # outputs to test in a row: enough to get past the first few, and still cheap
_SHORT_PAIRS = 9  # two-item blocks at a state of a short run: all the pairs of three items
_SHORT_SINGLES = 3  # one-item blocks at such a state
_SMALL_ALPHABET = 3  # distinct items in an input in which patterns should recur often
_REPEAT_COUNTS = 1, 1, 2, 4, 40  # mostly short runs of one item, and sometimes a long one

# Blocks and flushes cost many steps each, so a long run tests them only at intervals.
_BLOCK_INTERVAL = 4  # items between tests of `consume_block`
_FLUSH_INTERVAL = 16  # items between tests of the end of input, and of a burst of outputs
# Sizes to test `consume_block` on: the empty block, small sizes that end at different offsets in a
# group of items (such as a UTF-8 character), and long blocks.
_BLOCK_SIZES = 0, 2, 3, 5, 8, 20, 100

# Eagerness is the probability that a run takes the next output rather than the next item.
_EAGER = 1.0
_MIXED = 0.5
_LAZY = 0.0


class _SeenValues:
    """A set of the values seen so far, which tolerates unhashable ones."""

    def __init__(self, known: Iterable[object] = ()) -> None:
        self._seen: set[Hashable] = set()
        for value in known:
            self.add_if_new(value)

    def add_if_new(self, value: object) -> bool:
        """Add a value, and return whether it is new. An unhashable one always counts as new."""
        known = len(self._seen)
        try:
            self._seen.add(value)
        except TypeError:
            return True
        return len(self._seen) > known


class Walks(Generic[S, A]):
    """Tests laws along generated inputs: all the short ones, and long ones at random."""

    def __init__(self, examiner: Examiner[S, A], pool: Pool[A], effort: float, seed: int) -> None:
        self._examiner = examiner
        self._system = examiner.system
        self._pool = pool
        self._effort = effort
        self._random = Random(seed)
        self._length = min(_RUN_LENGTH, self._budget(2 * _RUN_LENGTH))
        self._burst = min(_BURST, ceil(self._length / 2))
        self._longest_drain = min(_LONGEST_DRAIN, _BURST + self._budget(4 * _LONGEST_DRAIN))
        self._unfinished_drains = 0
        self._passed_down: list[A] = []  # items from jigsaw pieces that are not in the pool
        self._most_passed_down = self._budget(_MOST_PASSED_DOWN)
        self._is_new_item = _SeenValues(pool.items).add_if_new
        self._is_new_output = _SeenValues().add_if_new
        self._novel_cases = self._budget(_NOVEL_OUTPUT_CASES)

    def short(self) -> None:
        """Test every input, up to the length that the budget allows."""
        self._examiner.try_laws(Takes.INITIAL, self._examiner.root)
        self._short_runs(self._pool.boundary[:3])  # the least, the greatest and the simplest
        self._short_runs(self._pool.items)
        self._short_eager_runs()

    def long(self) -> None:
        """Test seeded random inputs of a hundred items and more."""
        inputs = self._inputs()
        given_length = min(len(self._pool.given) + 1, self._budget(_LONGEST_GIVEN_RUN))
        self._walk(cycle(self._pool.given), max(self._length, given_length), _EAGER)
        self._walk(next(inputs), 3 * self._length, _EAGER)
        for eagerness in islice(cycle([_LAZY, _MIXED, _EAGER]), max(2, self._budget(_LONG_RUNS))):
            self._walk(next(inputs), self._length, eagerness)
        longest = list(islice(next(self._inputs()), self._budget(_LONGEST_BLOCK)))
        with suppress(RecursionError):
            self._try_block(self._examiner.root, longest)
        self._backlog(cycle(self._pool.given))
        for item in self._pool.boundary[:2]:  # the least and the greatest
            self._backlog(repeat(item))

    def wait_for_output(self) -> None:
        """If there has been no output yet, try far longer inputs: a record may be very long."""
        horizon = ceil(HORIZON * max(1, self._effort))
        for items in (cycle(self._pool.given), next(self._inputs())):
            for here in self._lazily(islice(items, horizon)):
                if self._examiner.cases[self._system.condition]:
                    return
                (node,) = here.nodes
                if self._examiner.step(node, Member.PRODUCE) is not None:
                    self._visit(node, self._pool.boundary)

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def _visit(self, node: SearchNode[S, A], items: Sequence[A]) -> None:
        """Test the laws at `node` with each of `items`.

        If the node's next output has not been seen before, use the whole pool too, within a budget.
        """
        self._examiner.try_laws(Takes.STATE, node)
        after = advance(self._system, node, Member.PRODUCE)
        if after is None:
            self._examiner.end_input(node, 0)
        elif self._novel_cases > 0 and self._is_new_output(after.output):
            items = [*items, *islice(chain(self._passed_down, self._pool.items), self._novel_cases)]
            self._novel_cases -= len(items)
        for item in [*items, *self._passed_down[:1]]:
            self._try_item(node, item)

    def _try_item(self, node: SearchNode[S, A], item: A) -> None:
        """Test the laws with an item. In a jigsaw, also collect the item below its piece."""
        self._examiner.try_laws(Takes.ITEM, node, (item,))
        placed = self._system.placed
        if placed is None or len(self._passed_down) >= self._most_passed_down:
            return
        if (piece := placed(node.state, item)) is not None:
            _, south = piece
            if self._is_new_item(south):
                self._passed_down.append(south)
                self._examiner.try_laws(Takes.ITEM, self._examiner.root, (south,))

    def _try_block(self, node: SearchNode[S, A], items: Sequence[A]) -> None:
        self._examiner.try_laws(Takes.BLOCK, node, self._pool.block(items))

    def _try_end(self, node: SearchNode[S, A]) -> None:
        """Act as if the input ended here, and test the first few outputs that follow."""
        nodes = self._examiner.unfold(node, self._burst)
        for after in nodes[1:]:
            self._examiner.try_laws(Takes.STATE, after)
        self._examiner.end_input(nodes[-1], self._burst)

    def _drain(self, node: SearchNode[S, A], eagerness: float) -> list[SearchNode[S, A]]:
        """Take outputs, each with probability `eagerness`. Returns this node and those after."""
        nodes = [node]
        while len(nodes) <= self._longest_drain and self._random.random() < eagerness:
            if (after := self._examiner.step(nodes[-1], Member.PRODUCE)) is None:
                break
            nodes.append(after)
        if len(nodes) > self._longest_drain:
            self._unfinished_drains += 1
        # The output seems endless: stop early.
        if self._unfinished_drains > _MOST_UNFINISHED_DRAINS:
            self._longest_drain = self._burst
        return nodes

    def _short_runs(self, items: Sequence[A]) -> None:
        """Search breadth first, through every interleaving of these items with outputs."""
        budget = self._budget(_SHORT_RUN_CASES)
        items = items[:budget]
        pairs = islice(product(items, repeat=2), _SHORT_PAIRS)
        singles = islice(product(items, repeat=1), _SHORT_SINGLES)
        blocks = [(), *pairs, *singles]
        is_new = _SeenValues().add_if_new
        waiting = deque([self._examiner.root])
        for visited in range(budget // (len(items) + 1) + 1):
            if not waiting:
                return
            node = waiting.popleft()
            self._visit(node, items)
            if visited < self._budget(_STATES_WITH_BLOCKS):
                for block in blocks:
                    self._try_block(node, block)
            steps: list[Step[A]] = [Member.PRODUCE, *map(Add, [*items, *self._passed_down[:1]])]
            for step in steps:
                after = self._examiner.step(node, step)
                if after is not None and is_new(after.state):
                    waiting.append(after)

    def _short_eager_runs(self) -> None:
        """Search the short inputs again, taking all outputs before each item, as `stream` does.

        With only one interleaving, this gets deeper. It tests the state before the last output,
        since if `produce` gives an output too early, it is the last one.
        """
        budget = self._budget(_SHORT_RUN_CASES)
        items = self._pool.items[:budget]
        waiting = deque([self._examiner.root])
        for _ in range(budget // (len(items) + 1)):
            if not waiting:
                return
            nodes = self._drain(waiting.popleft(), _EAGER)
            before_last_output = nodes[max(0, len(nodes) - 2)]
            self._visit(before_last_output, items)
            for item in items:
                if (after := self._examiner.step(nodes[-1], Add(item))) is not None:
                    waiting.append(after)

    def _inputs(self) -> Iterator[Iterator[A]]:
        """Endless random inputs of several styles. Repeats and small alphabets expose many bugs."""
        random = self._random

        def uniform(items: Sequence[A]) -> Iterator[A]:
            return map(random.choice, repeat(items))

        while True:
            everything = [*self._pool.items, *self._passed_down]
            yield uniform(everything)
            yield uniform(self._pool.boundary)
            yield (a for a in uniform(everything) for _ in range(random.choice(_REPEAT_COUNTS)))
            yield uniform(random.choices(everything, k=_SMALL_ALPHABET))
            yield repeat(random.choice(self._pool.boundary))

    def _walk(self, endless: Iterator[A], length: int, eagerness: float) -> None:
        """Run `length` items of an input, and test the laws at every position."""
        items = list(islice(endless, length))

        def unfold(node: SearchNode[S, A], position: int) -> list[SearchNode[S, A]]:
            self._visit_along(node, items, position)  # before `produce` can mutate the state
            return self._drain(node, eagerness if position < length else _EAGER)

        positions = follow(self._examiner, items, unfold, takes_outputs=True, skips_refused=True)
        # A state nested as deeply as the run is long can overflow the stack in its own `==`.
        with suppress(RecursionError):
            for here in positions:
                self._visit_position(here, items)
                if eagerness == _EAGER and self._is_refused(here.nodes[-1]):
                    # A strict parser rejects most random input, and then all that follows, so stop
                    # here.
                    return

    def _visit_along(self, node: SearchNode[S, A], items: Sequence[A], position: int) -> None:
        """Test a state with the next item, the least and greatest items, and a random one."""
        upcoming = items[position % len(items)]  # at the end of the input, wrap to the first item
        by_chance = self._random.choice(self._pool.items)
        self._visit(node, [upcoming, *self._pool.boundary[:2], by_chance])

    def _visit_position(self, here: RunPosition[S, A], items: Sequence[A]) -> None:
        """Test the states after the last two outputs at one position of the input.

        At intervals, also test the first few outputs, a block of items, and the end of the input.
        """
        position = here.position
        nodes = here.nodes
        if not here.ahead:
            leading = len(items)
        elif position % _FLUSH_INTERVAL == 0:
            leading = self._burst
        else:
            leading = 0
        after_outputs = nodes[1:]
        for node in after_outputs[:leading] + after_outputs[leading:][-2:]:
            self._visit_along(node, items, position)
        if here.ahead and position % _BLOCK_INTERVAL == 0:
            size = self._random.choice(_BLOCK_SIZES)
            self._try_block(nodes[-1], items[position : position + size])
        if not here.ahead or position % _FLUSH_INTERVAL == 0:
            self._try_end(nodes[-1])

    def _is_refused(self, node: SearchNode[S, A]) -> bool:
        """Whether `produce` raises in this state, to reject the input."""
        gives_nothing = self._examiner.step(node, Member.PRODUCE) is None
        return gives_nothing and not is_drained(self._system, node.state)

    def _lazily(self, items: Iterable[A]) -> Iterator[RunPosition[S, A]]:
        """Consume items without taking any output, so that each position has just one node."""

        def unfold(node: SearchNode[S, A], _: int) -> list[SearchNode[S, A]]:
            return [node]

        return follow(self._examiner, items, unfold, takes_outputs=False, skips_refused=True)

    def _backlog(self, endless: Iterator[A]) -> None:
        """Consume many items without taking outputs. Test only where the next output changes."""
        items = islice(endless, min(self._budget(_BACKLOG), HORIZON))
        with suppress(RecursionError):
            for before, after in islice(self._changes(items), _MOST_CHANGES):
                (item,) = before.ahead
                self._try_item(before.nodes[0], item)
                self._examiner.try_laws(Takes.STATE, after.nodes[0])
                self._try_item(after.nodes[0], item)

    def _changes(self, items: Iterable[A]) -> Iterator[tuple[RunPosition[S, A], RunPosition[S, A]]]:
        """The positions before and after each item that changes what `produce` would return."""
        known: list[object] = []
        for before, after in pairwise(self._lazily(items)):
            try:
                produced = advance(self._system, after.nodes[0], Member.PRODUCE)
                output = [] if produced is None else [produced.output]
                changed = not alike(known, output)
                known = output
            except Exception:  # the laws make the same call, and will report it
                changed = True
            if changed:
                yield before, after
