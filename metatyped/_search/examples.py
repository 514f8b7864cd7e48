"""Holding a converter to whole inputs: its examples, and others grown from them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from math import ceil, sqrt
from random import Random
from typing import Generic

from metatyped._cuts.cuttings import Cutting, item_by_item, shrink_cutting
from metatyped._cuts.growth import LENGTHS, lengthened, mutated
from metatyped._laws.law import Takes
from metatyped._search.examiner import Examiner, Found
from metatyped._search.follow import Column, follow
from metatyped._search.grid import Grid
from metatyped._search.play import Played, play_chunks
from metatyped._search.pool import Pool
from metatyped._search.steps import Point, is_drained
from metatyped._specs.anatomy import alike
from metatyped._specs.converters import Metamorphism
from metatyped._specs.members import Member
from metatyped._support.variables import A, B, S

# The budgets, at an effort of 1.
_EXACT = 200  # items in an example of which every cutting is covered
_MOST_OUTPUTS = 20_000  # of one example, since a coalgebra may never stop
_MOST_FLUSHED = 600
_LARGEST_SPARE_GRID = 25_000  # points, where the promise does not need the grid
_LONGEST_SAMPLE = 5_000  # items taken from a longer example
_LENGTHENING = 70_000  # items and outputs, for each length
_MUTATING = 40_000
_SPOT_CHECKS = 8  # on one input


class Examples(Generic[S, A, B]):
    """The search along whole inputs. It raises `Found` at a broken law, or at a `culprit`."""

    def __init__(
        self,
        examiner: Examiner[S, A],
        spec: Metamorphism[S, A, B],
        pool: Pool[A],
        effort: float,
        seed: int,
    ) -> None:
        self._examiner = examiner
        self._spec = spec
        self._same = alike if spec.same is None else spec.same
        self._pool = pool
        self._effort = effort
        self._random = Random(seed)
        self._most = 32 + self._budget(_MOST_OUTPUTS)
        self._most_flushed = 8 + self._budget(_MOST_FLUSHED)
        self._grid = Grid(examiner, spec, self._most)
        self.covered = 0
        """Of how many examples every cutting is known to agree."""
        self.culprit: Cutting[A] | None = None
        """A small input whose result depends on its cuts."""

    def given(self) -> None:
        """Cover each short example, and sample each long one."""
        exact = ceil(_EXACT * sqrt(self._effort))
        longest = max(exact + 1, self._budget(_LONGEST_SAMPLE))
        for example in self._pool.examples:
            whole = self._pool.block(list(islice(example, longest)))
            with suppress(RecursionError):  # a state nested too deeply for its own `==`
                if len(whole) <= exact:
                    if self._cover(whole):
                        self.covered += 1
                elif not isinstance(example, range):
                    self._sample(whole, 16 * _SPOT_CHECKS)

    def grown(self) -> None:
        """Sample inputs that are grown from the examples."""
        # A range is no message, and the walks do all that could be grown from it.
        messages = [list(one) for one in self._pool.examples if not isinstance(one, range)]
        longest = self._budget(LENGTHS[-1])
        self._sample_some(mutated(messages, longest, self._random), _MUTATING)
        shorter = [length for length in LENGTHS[:-1] if length < longest]
        for length in [*shorter, longest]:
            self._sample_some(lengthened(messages, length, self._random), _LENGTHENING)

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def _cover(self, whole: Sequence[A]) -> bool:
        """Try the laws everywhere. The answer is whether that has covered every cutting."""
        outputs = self._compare(whole, self._most)
        if outputs == self._most:
            self._sample(whole, _SPOT_CHECKS)
            return False
        end = self._examine_everywhere(whole, self._most)
        # Without `consume_block` a driver has just one path, whatever the cuts.
        needs_grid = self._spec.consume_block is not None
        if needs_grid or outputs * len(whole) <= 2 * self._budget(_LARGEST_SPARE_GRID):
            self._grid.search(whole)
        return end is not None and self._flush_is_covered(end)

    def _flush_is_covered(self, end: Point[S, A]) -> bool:
        """`flush` starts from one state under every cutting, so only its block form can differ."""
        flush = self._spec.flush
        if flush is None or flush.block is None or not is_drained(self._examiner.system, end.state):
            return True
        flushed = self._examiner.unfold(end, self._most_flushed, Member.FLUSH)
        return len(flushed) <= self._most_flushed

    def _sample_some(self, inputs: Iterator[list[A]], amount: int) -> None:
        """Sample inputs until so many items and outputs have been spent."""
        budget = self._budget(amount)
        while budget > 0 and (items := next(inputs, None)) is not None:
            budget -= len(items) + 20
            with suppress(RecursionError):
                budget -= self._sample(self._pool.block(items), 1)

    def _sample(self, whole: Sequence[A], spots: int) -> int:
        """Compare two cuttings, and try the laws in so many spots. Gives the number of outputs."""
        most = min(self._most, 32 + 8 * len(whole))
        outputs = self._compare(whole, most)
        if spots > len(whole):
            self._examine_everywhere(whole, most)
        else:
            positions = set(self._random.sample(range(len(whole) + 1), spots))
            self._examine_at(positions, whole, most)
        return outputs

    def _compare(self, whole: Sequence[A], most: int) -> int:
        """Item by item against the definition. Gives the number of outputs."""
        at_once = self._play([whole], most)
        singly = self._play([(), *zip(whole)], most)
        if self._differ(at_once, singly, in_states=True):
            self._blame(whole, most, outputs_differ=not at_once.result.agrees(singly.result))
        if singly.result.crashed:
            self._examine_everywhere(whole, most)
        outputs = at_once.result.value
        return len(outputs) if isinstance(outputs, list) else 0

    def _blame(self, whole: Sequence[A], most: int, *, outputs_differ: bool) -> None:
        """The input depends on its cuts. Shrink it, and look for the law that it breaks."""

        def fails(cutting: Cutting[A], *, in_states: bool) -> bool:
            at_once = self._play([cutting.whole], most)
            as_cut = self._play([(), *cutting.chunks()], most)
            return self._differ(at_once, as_cut, in_states=in_states)

        small = shrink_cutting(item_by_item(whole), partial(fails, in_states=not outputs_differ))
        self.culprit = small
        items = small.whole

        def fails_within(length: int) -> bool:
            return fails(item_by_item(items[:length]), in_states=True)

        # The law breaks at an item before which all is well, and after which it is not.
        end = bisect_left(range(len(items)), True, key=fails_within)
        self._grid.search(items[:end], end - 1)
        self._grid.search(items)
        self._examine_everywhere(items, most)
        if outputs_differ:
            raise Found
        self.culprit = None

    def _play(self, chunks: Iterable[Sequence[A]], most: int) -> Played[S]:
        played = play_chunks(self._spec, chunks, most, min(most // 8, self._most_flushed))
        if isinstance(played.result.error, RecursionError):
            raise played.result.error
        return played

    def _differ(self, one: Played[S], other: Played[S], *, in_states: bool) -> bool:
        """Whether two runs differ in their results, or else, if asked, in their last states."""
        if not one.result.agrees(other.result):
            return True
        return in_states and not all(map(self._same, one.last, other.last))

    def _as_driven(self, items: Sequence[A], most: int) -> Iterator[Column[S, A]]:
        """The columns on the drivers' path. The last is empty if `most` outputs have come."""
        remaining = most

        def unfold(point: Point[S, A], _: int) -> list[Point[S, A]]:
            nonlocal remaining
            points = self._examiner.unfold(point, remaining)
            remaining -= len(points) - 1
            return points if remaining > 0 else []

        return follow(self._examiner, items, unfold, takes_outputs=True, skips_refused=False)

    def _examine_everywhere(self, whole: Sequence[A], most: int) -> Point[S, A] | None:
        """The laws at each state on the drivers' path. Gives its end, if that comes in time."""
        for column in self._as_driven(whole, most):
            if not column.points:
                return None
            flushed = 2 if column.ahead else self._most_flushed
            self._examine(column.points, whole[column.position :], flushed)
        return column.points[-1]

    def _examine_at(self, positions: set[int], whole: Sequence[A], most: int) -> None:
        """The laws at the last two states of these columns, where a wrong guard shows."""
        for column in self._as_driven(whole[: max(positions)], most):
            if not column.points:
                return
            if column.position in positions:
                self._examine(column.points[-2:], whole[column.position :], 2)

    def _examine(self, points: Sequence[Point[S, A]], rest: Sequence[A], flushed: int) -> None:
        """The laws at some states of a column, with the rest of the input, and with its end."""
        for point in points:
            self._examiner.visit(point, rest[:1])
        size = self._random.choice([2, 8, len(rest)])
        self._examiner.try_laws(Takes.BLOCK, points[-1], rest[:size])
        self._examiner.end_input(points[-1], flushed)
