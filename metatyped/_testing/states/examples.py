"""Testing a converter on whole inputs: the user's examples, and variations of them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from math import ceil, sqrt
from random import Random
from typing import Generic

from metatyped._core.laws.law import Takes
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.introspection import alike
from metatyped._core.specs.members import Member
from metatyped._support.variables import A, B, S
from metatyped._testing.runs.cuttings import Cutting, item_by_item, shrink_cutting
from metatyped._testing.runs.growth import LENGTHS, lengthened, mutated
from metatyped._testing.states.examiner import Examiner, Found
from metatyped._testing.states.follow import RunPosition, follow
from metatyped._testing.states.grid import Grid
from metatyped._testing.states.play import Played, play_chunks
from metatyped._testing.states.pool import Pool
from metatyped._testing.states.steps import SearchNode, is_drained

# The budgets, at an effort of 1.
_EXACT = 200  # up to this many items, an example is tested for every way to split it into chunks
_MOST_OUTPUTS = 20_000  # outputs of one example, since a coalgebra may never stop
_MOST_FLUSHED = 600  # outputs of `flush`, for the same reason
# The most states in a `Grid` search when the converter has no `consume_block`, which makes that
# search optional.
_LARGEST_SPARE_GRID = 25_000
_LONGEST_SAMPLE = 5_000  # items taken from a longer example
_LENGTHENING = 70_000  # items and outputs to spend on lengthened examples, for each length
_MUTATING = 40_000  # items and outputs to spend on mutated examples

# These do not depend on the effort.
_SPOT_CHECKS = 8  # random positions at which to test the laws, in an example with endless output
_LONG_SPOT_CHECKS = 128  # the same for a long example, which has more positions to choose from
_MIN_OUTPUTS = 32  # added to each limit on outputs, so that a low effort still sees some
_MIN_FLUSHED = 8  # the same for the outputs of `flush`
_OUTPUTS_PER_ITEM = 8  # limits the outputs of a sampled input, so that short inputs stay cheap
_FLUSH_SHARE = 8  # `flush` may be endless, so it gets the run's limit on outputs divided by this
_COST_PER_INPUT = 20  # charged to the budget for any input, so that empty ones use it up too
# Steps of `flush` to test at positions before the end of the input. Two steps test `flush` on its
# own result too.
_FLUSHED_MIDWAY = 2
_SMALL_BLOCKS = 2, 8  # sizes for `consume_block`, besides that of the whole remaining input


class Examples(Generic[S, A, B]):
    """The search on whole inputs.

    It raises `Found` when a law fails, or when a result depends on how the input is split into
    chunks. That input is then in `culprit`.
    """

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
        self._most = _MIN_OUTPUTS + self._budget(_MOST_OUTPUTS)
        self._most_flushed = _MIN_FLUSHED + self._budget(_MOST_FLUSHED)
        self._grid = Grid(examiner, spec, self._most)
        self.covered = 0
        """How many examples are known to give the same result however they are split."""
        self.culprit: Cutting[A] | None = None
        """A small input whose result depends on how it is split into chunks."""

    def given(self) -> None:
        """Test each short example exhaustively, and each long one at random positions."""
        exact = ceil(_EXACT * sqrt(self._effort))
        longest = max(exact + 1, self._budget(_LONGEST_SAMPLE))
        for example in self._pool.examples:
            whole = self._pool.block(list(islice(example, longest)))
            with suppress(RecursionError):  # a deeply nested state can overflow the stack in `==`
                if len(whole) <= exact:
                    if self._cover(whole):
                        self.covered += 1
                elif not isinstance(example, range):
                    self._sample(whole, _LONG_SPOT_CHECKS)

    def grown(self) -> None:
        """Test mutated and lengthened copies of the examples."""
        # A range only lists items. It has no structure to vary, and `Walks` covers it already.
        originals = [list(one) for one in self._pool.examples if not isinstance(one, range)]
        longest = self._budget(LENGTHS[-1])
        self._sample_some(mutated(originals, longest, self._random), _MUTATING)
        shorter = [length for length in LENGTHS[:-1] if length < longest]
        for length in [*shorter, longest]:
            self._sample_some(lengthened(originals, length, self._random), _LENGTHENING)

    def _budget(self, amount: int) -> int:
        return ceil(amount * self._effort)

    def _cover(self, whole: Sequence[A]) -> bool:
        """Test the laws at every state. Returns whether that covers every split into chunks."""
        outputs = self._compare(whole, self._most)
        if outputs == self._most:
            self._sample(whole, _SPOT_CHECKS)
            return False
        end = self._examine_everywhere(whole, self._most)
        # Without `consume_block`, a run passes the same states wherever the chunks end.
        needs_grid = self._spec.consume_block is not None
        if needs_grid or outputs * len(whole) <= 2 * self._budget(_LARGEST_SPARE_GRID):
            self._grid.search(whole)
        return end is not None and self._flush_is_covered(end)

    def _flush_is_covered(self, end: SearchNode[S, A]) -> bool:
        """Whether the end of the input has been tested exhaustively.

        `flush` starts from the same state however the input was split, so only `flush_block` can
        make a difference. That is covered if the flush ends within the budget.
        """
        flush = self._spec.flush
        if flush is None or flush.block is None or not is_drained(self._examiner.system, end.state):
            return True
        flushed = self._examiner.unfold(end, self._most_flushed, Member.FLUSH)
        return len(flushed) <= self._most_flushed

    def _sample_some(self, inputs: Iterator[list[A]], amount: int) -> None:
        """Test inputs until their items and outputs have used up a budget of `amount`."""
        budget = self._budget(amount)
        while budget > 0 and (items := next(inputs, None)) is not None:
            budget -= len(items) + _COST_PER_INPUT
            with suppress(RecursionError):
                budget -= self._sample(self._pool.block(items), 1)

    def _sample(self, whole: Sequence[A], spots: int) -> int:
        """Run `_compare`, and test the laws at `spots` random positions. Counts the outputs."""
        most = min(self._most, _MIN_OUTPUTS + _OUTPUTS_PER_ITEM * len(whole))
        outputs = self._compare(whole, most)
        if spots > len(whole):
            self._examine_everywhere(whole, most)
        else:
            positions = set(self._random.sample(range(len(whole) + 1), spots))
            self._examine_at(positions, whole, most)
        return outputs

    def _compare(self, whole: Sequence[A], most: int) -> int:
        """Compare a run item by item with a run in one chunk. Returns the number of outputs."""
        at_once = self._play([whole], most)
        singly = self._play([(), *zip(whole)], most)
        if self._differ(at_once, singly, in_states=True):
            self._blame(whole, most, outputs_differ=not at_once.result.agrees(singly.result))
        if singly.result.crashed:
            self._examine_everywhere(whole, most)
        outputs = at_once.result.value
        return len(outputs) if isinstance(outputs, list) else 0

    def _blame(self, whole: Sequence[A], most: int, *, outputs_differ: bool) -> None:
        """Shrink an input whose chunking matters, and look for the law that it breaks."""

        def fails(cutting: Cutting[A], *, in_states: bool) -> bool:
            at_once = self._play([cutting.whole], most)
            as_cut = self._play([(), *cutting.chunks()], most)
            return self._differ(at_once, as_cut, in_states=in_states)

        small = shrink_cutting(item_by_item(whole), partial(fails, in_states=not outputs_differ))
        self.culprit = small
        items = small.whole

        def fails_within(length: int) -> bool:
            return fails(item_by_item(items[:length]), in_states=True)

        # Bisect for the item at which the two runs start to differ. The law fails there.
        end = bisect_left(range(len(items)), True, key=fails_within)
        self._grid.search(items[:end], end - 1)
        self._grid.search(items)
        self._examine_everywhere(items, most)
        if outputs_differ:
            raise Found
        self.culprit = None

    def _play(self, chunks: Iterable[Sequence[A]], most: int) -> Played[S]:
        most_flushed = min(most // _FLUSH_SHARE, self._most_flushed)
        played = play_chunks(self._spec, chunks, most, most_flushed)
        if isinstance(played.result.error, RecursionError):
            raise played.result.error
        return played

    def _differ(self, one: Played[S], other: Played[S], *, in_states: bool) -> bool:
        """Whether two runs differ in their results, or else, if asked, in their last states."""
        if not one.result.agrees(other.result):
            return True
        return in_states and not all(map(self._same, one.last, other.last))

    def _as_driven(self, items: Sequence[A], most: int) -> Iterator[RunPosition[S, A]]:
        """The states at each input position, with outputs taken eagerly, as `stream` does.

        Once `most` outputs have been taken, the list of nodes is empty, and the caller must stop.
        """
        remaining = most

        def unfold(node: SearchNode[S, A], _: int) -> list[SearchNode[S, A]]:
            nonlocal remaining
            nodes = self._examiner.unfold(node, remaining)
            remaining -= len(nodes) - 1
            return nodes if remaining > 0 else []

        return follow(self._examiner, items, unfold, takes_outputs=True, skips_refused=False)

    def _examine_everywhere(self, whole: Sequence[A], most: int) -> SearchNode[S, A] | None:
        """Test the laws at every state of an eager run.

        Returns the final node, or `None` if the run reaches `most` outputs first.
        """
        for here in self._as_driven(whole, most):
            if not here.nodes:
                return None
            flushed = _FLUSHED_MIDWAY if here.ahead else self._most_flushed
            self._examine(here.nodes, whole[here.position :], flushed)
        return here.nodes[-1]

    def _examine_at(self, positions: set[int], whole: Sequence[A], most: int) -> None:
        """Test the laws at the last two states of each of these input positions.

        If `produce` gives an output too early, that is where it shows.
        """
        for here in self._as_driven(whole[: max(positions)], most):
            if not here.nodes:
                return
            if here.position in positions:
                self._examine(here.nodes[-2:], whole[here.position :], _FLUSHED_MIDWAY)

    def _examine(self, nodes: Sequence[SearchNode[S, A]], rest: Sequence[A], flushed: int) -> None:
        """Test the laws at these states with the next item.

        At the last of them, also test a block from `rest`, and up to `flushed` steps of `flush`.
        """
        for node in nodes:
            self._examiner.visit(node, rest[:1])
        size = self._random.choice([*_SMALL_BLOCKS, len(rest)])
        self._examiner.try_laws(Takes.BLOCK, nodes[-1], rest[:size])
        self._examiner.end_input(nodes[-1], flushed)
