"""Holding a converter to whole inputs: its examples, and others grown from them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from math import ceil, sqrt
from random import Random
from typing import Generic

from metatyped._laws.law import REFUSALS, Takes
from metatyped._paper.colist import unfoldr
from metatyped._search.cuttings import Cutting, item_by_item, shrunk
from metatyped._search.examiner import Examiner, Found
from metatyped._search.grid import Grid
from metatyped._search.growth import mutated, stretched
from metatyped._search.pool import Pool
from metatyped._search.results import Result, collect
from metatyped._search.steps import Node, is_drained
from metatyped._specs.anatomy import alike
from metatyped._specs.converters import Metamorphism
from metatyped._support.variables import A, B, S

# The budgets, at an effort of 1.
_EXACT = 200  # items in an example of which every cutting is covered
_MOST_OUTPUTS = 20_000  # of one example, since a coalgebra may never stop
_MOST_FLUSHED = 600
_LARGEST_SPARE_GRID = 25_000  # points, where the promise does not need the grid
_LONGEST_SAMPLE = 5_000  # items taken from a longer example
_STRETCHES = 70, 300, 1_100  # items, to pass the caps that people choose: 64, 256, 1,024
_STRETCHING = 70_000  # items and outputs, for each length
_MUTATING = 40_000
_SPOT_CHECKS = 8  # on one input

Chunks = Iterable[Sequence[A]]


def _outputs(
    spec: Metamorphism[S, A, B], chunks: Chunks[A], flushed: int, last: list[S]
) -> Iterator[B]:
    """Consume a chunk, produce all, and so on. With one chunk this is the definition.

    What was settled before a refused item comes out before its error. `last` gets the final state.
    """
    state, consume, produce, finished = spec.initial, spec.consume, spec.produce.one, spec.finished
    for chunk in chunks:
        refusal = None
        try:
            for item in chunk:
                state = consume(state, item)
        except REFUSALS as error:
            refusal = error
        while (step := produce(state)) is not None:
            output, state = step
            yield output
        if finished is not None and finished(state):
            return
        if refusal is not None:
            raise refusal
    last.append(state)
    if spec.flush is not None:
        yield from islice(unfoldr(spec.flush.one, state), flushed)


def play(spec: Metamorphism[S, A, B], cutting: Cutting[A], most: int) -> Result:
    """The result of a cutting, by the members that take one item at a time."""
    return collect(_outputs(spec, cutting.chunks() or [()], most, []), most)


class Examples(Generic[S, A, B]):
    def __init__(
        self,
        examiner: Examiner[S, A],
        spec: Metamorphism[S, A, B],
        pool: Pool[A],
        effort: float,
        seed: int,
    ) -> None:
        self._examiner, self._spec, self._pool, self._effort = examiner, spec, pool, effort
        self._random = Random(seed)
        self._most = 32 + self._budget(_MOST_OUTPUTS)
        self._flushed = 8 + self._budget(_MOST_FLUSHED)
        self._grid = Grid(examiner, spec, self._most)
        self.covered = 0
        """Of how many examples every cutting is known to agree."""
        self.culprit: Cutting[A] | None = None
        """A small input whose result depends on its cuts."""

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def given(self) -> None:
        """Stops at a broken law, or at a `culprit` on which no law is seen to break."""
        exact, longest = ceil(_EXACT * sqrt(self._effort)), self._budget(_LONGEST_SAMPLE)
        for example in self._pool.examples:
            whole = self._pool.block(list(islice(example, max(exact + 1, longest))))
            with suppress(RecursionError):  # a state nested too deeply for its own `==`
                if len(whole) <= exact:
                    self.covered += self._cover(whole)
                elif not isinstance(example, range):
                    self._sample(whole, 16 * _SPOT_CHECKS)

    def grown(self) -> None:
        # A range is no message, and the walks do all that could be grown from it.
        seeds = [list(example) for example in self._pool.examples if not isinstance(example, range)]
        self._grow(mutated(seeds, self._budget(_STRETCHES[-1]), self._random), _MUTATING)
        for length in sorted({*_STRETCHES[:-1], self._budget(_STRETCHES[-1])}):
            if length <= self._budget(_STRETCHES[-1]):
                self._grow(stretched(seeds, length, self._random), _STRETCHING)

    def _grow(self, inputs: Iterator[list[A]], amount: int) -> None:
        budget = self._budget(amount)
        while budget > 0 and (items := next(inputs, None)) is not None:
            budget -= len(items) + 20
            with suppress(RecursionError):
                budget -= self._sample(self._pool.block(items), 1)

    def _run(self, chunks: Chunks[A], most: int) -> tuple[Result, list[S]]:
        last: list[S] = []
        result = collect(_outputs(self._spec, chunks, min(most // 8, self._flushed), last), most)
        if isinstance(result.error, RecursionError):
            raise result.error
        return result, last

    def _compare(self, whole: Sequence[A], most: int) -> int:
        """Item by item against the definition. Gives the number of outputs."""
        at_once, last = self._run([whole], most)
        singly, other = self._run([(), *zip(whole)], most)
        same, outputs_differ = self._spec.same or alike, not at_once.agrees(singly)

        def fails(cutting: Cutting[A], states: bool = not outputs_differ) -> bool:
            one, last = self._run([cutting.whole], most)
            cut, other = self._run([(), *cutting.chunks()], most)
            return not one.agrees(cut) or (states and not all(map(same, last, other)))

        if outputs_differ or not all(map(same, last, other)):
            self.culprit = small = shrunk(item_by_item(whole), fails)
            # The law breaks at an item before which all is well, and after which it is not.
            lengths, items = range(len(small.whole)), small.whole
            end = bisect_left(lengths, True, key=lambda n: fails(item_by_item(items[:n]), True))
            self._grid.search(items[:end], end - 1)
            self._grid.search(small.whole)
            self._follow(small.whole, most, len(whole) + 1)
            if outputs_differ:
                raise Found
            self.culprit = None
        if singly.crashed:
            self._follow(whole, most, len(whole) + 1)
        return len(at_once.value) if isinstance(at_once.value, list) else 0

    def _follow(self, whole: Sequence[A], most: int, spots: int) -> bool:
        """All the laws, at so many places on the drivers' path. True if that is all of it."""
        examiner, random, node = self._examiner, self._random, self._examiner.root
        places = set(random.sample(range(len(whole) + 1), min(spots, len(whole) + 1)))
        for j in range(max(places) + 1):
            nodes = examiner.chain(node, "produce", most)
            if (most := most - len(nodes) + 1) <= 0:
                return False
            node, everywhere = nodes[-1], spots > len(whole)
            for after in (nodes if everywhere else nodes[-2:]) if j in places else ():
                examiner.try_laws(Takes.STATE, after)
                if j < len(whole):
                    examiner.try_laws(Takes.ITEM, after, (whole[j],))
            if j in places:
                examiner.try_laws(
                    Takes.BLOCK, node, whole[j : j + random.choice([2, 8, len(whole)])]
                )
                examiner.end_input(node, self._flushed if j == len(whole) and everywhere else 2)
            if j == len(whole) or (later := examiner.step(node, (whole[j],))) is None:
                break
            node = later
        return spots > len(whole) and self._flush_is_covered(node)

    def _flush_is_covered(self, node: Node[S, A]) -> bool:
        """`flush` starts from one state under every cutting, so only its block form can differ."""
        flush, examiner = self._spec.flush, self._examiner
        if flush is None or flush.block is None or not is_drained(examiner.system, node.state):
            return True
        return len(examiner.chain(node, "flush", self._flushed)) <= self._flushed

    def _sample(self, whole: Sequence[A], spots: int) -> int:
        most = min(self._most, 32 + 8 * len(whole))
        count = self._compare(whole, most)
        self._follow(whole, most, spots)
        return count

    def _cover(self, whole: Sequence[A]) -> bool:
        """Without `consume_block` a driver has just one path, whatever the cuts."""
        count = self._compare(whole, self._most)
        if count == self._most:
            self._sample(whole, _SPOT_CHECKS)
            return False
        reached = self._follow(whole, self._most, len(whole) + 1)
        if self._spec.consume_block or count * len(whole) <= 2 * self._budget(_LARGEST_SPARE_GRID):
            self._grid.search(whole)
        return reached
