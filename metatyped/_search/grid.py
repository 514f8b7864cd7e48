"""Every cutting of one input, by a quadratic search (figure 2).

A state on the way through an input is fixed by two numbers: j items consumed, k outputs produced.
If the streaming condition holds at each point of that grid for the next item, then by the streaming
lemma all paths to a point agree. A block member is a jump between two points, so it is tried on
every jump that a driver can make.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic

from metatyped._laws.law import Takes
from metatyped._search.examiner import Examiner
from metatyped._search.follow import follow
from metatyped._search.steps import Point, is_drained
from metatyped._specs.anatomy import alike
from metatyped._specs.converters import Metamorphism
from metatyped._support.variables import A, B, S


@dataclass(frozen=True)
class _Wait(Generic[S, A]):
    """A point where a driver waits for input, and so from which `consume_block` may jump."""

    consumed: int
    produced: int
    point: Point[S, A]


class Grid(Generic[S, A, B]):
    """The search of every point of one input's grid, with columns of up to `most` outputs.

    Each jump is compared with the point where it should land. Only a miss goes to the laws.
    """

    def __init__(self, examiner: Examiner[S, A], spec: Metamorphism[S, A, B], most: int) -> None:
        self._examiner = examiner
        self._spec = spec
        self._most = most
        self._same = alike if spec.same is None else spec.same

    def search(self, whole: Sequence[A], first: int = 0) -> None:
        """The columns from `first` on: column j has all that comes out after j items."""
        examiner = self._examiner

        def unfold(top: Point[S, A], position: int) -> list[Point[S, A]]:
            return examiner.unfold(top, self._most) if position >= first else []

        waits: list[_Wait[S, A]] = []
        for column in follow(examiner, whole, unfold, takes_outputs=False, skips_refused=False):
            points = column.points
            if not points:
                continue
            if column.ahead:
                for point in points:
                    examiner.try_law(examiner.system.condition, point, column.ahead)
            self._try_produce_block(points)
            self._try_consume_block(waits, whole[: column.position], points)
            examiner.try_laws(Takes.STATE, points[-1])
            if is_drained(examiner.system, points[-1].state):
                waits.append(_Wait(column.position, len(points) - 1, points[-1]))
        # If an item was refused there are no columns after it, and a block must not get past it.
        for position in range(column.position + 1, len(whole) + 1):
            self._try_consume_block(waits, whole[:position], [])

    def _try_produce_block(self, points: list[Point[S, A]]) -> None:
        """The jump from each point of a column, down that column."""
        produce_block = self._spec.produce.block
        if produce_block is None:
            return
        outputs = [point.output for point in points[1:]]
        for start, point in enumerate(points[:-1]):
            with suppress(Exception):
                block, state = produce_block(point.state)
                found = list(block)
                end = start + len(found)
                right_outputs = len(found) > 0 and alike(found, outputs[start:end])
                if right_outputs and self._same(state, points[end].state):
                    continue
            self._examiner.try_laws(Takes.STATE, point)

    def _try_consume_block(
        self, waits: list[_Wait[S, A]], read: Sequence[A], points: list[Point[S, A]]
    ) -> None:
        """The jump from each earlier wait, to the column of `points`, which comes after `read`."""
        consume_block = self._spec.consume_block
        if consume_block is None:
            return
        for wait in waits:
            block = read[wait.consumed :]
            has_goal = wait.produced < len(points)
            try:
                state = consume_block(wait.point.state, block)
                landed = has_goal and self._same(state, points[wait.produced].state)
            except Exception:
                landed = not has_goal
            if not landed:
                self._examiner.try_laws(Takes.BLOCK, wait.point, block)
