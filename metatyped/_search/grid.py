"""Every cutting of one input, by a quadratic search (figure 2).

A state on the way through an input is fixed by two numbers: j items consumed, k outputs produced.
If the streaming condition holds at each point of that grid for the next item, then by the streaming
lemma all paths to a point agree. A block member is a jump between two points, so it is tried on
every jump that a driver can make.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Generic

from metatyped._laws.law import Takes
from metatyped._search.examiner import Examiner
from metatyped._search.steps import Node, is_drained
from metatyped._specs.anatomy import alike
from metatyped._specs.converters import Metamorphism
from metatyped._support.variables import A, B, S


class Grid(Generic[S, A, B]):
    """Each jump is compared with the point where it should land. Only a miss goes to the laws."""

    def __init__(self, examiner: Examiner[S, A], spec: Metamorphism[S, A, B], most: int) -> None:
        self._examiner, self._spec, self._most = examiner, spec, most
        self._same = spec.same or alike

    def search(self, whole: Sequence[A], first: int = 0) -> None:
        """The columns from `first` on: column j has all that comes out after j items."""
        examiner = self._examiner
        top: Node[S, A] | None = examiner.root
        rests: list[tuple[int, int, Node[S, A]]] = []  # the j and k where a driver waits for input
        for j in range(len(whole) + 1):
            column = [] if top is None or j < first else examiner.chain(top, "produce", self._most)
            for node in column if j < len(whole) else ():
                examiner.try_law(examiner.system.condition, node, (whole[j],))
            self._produce_blocks(column)
            for i, k, rest in rests if self._spec.consume_block else ():
                self._consume_block(rest, whole[i:j], column[k : k + 1])
            if column:
                examiner.try_laws(Takes.STATE, column[-1])
                if is_drained(examiner.system, column[-1].state):
                    rests.append((j, len(column) - 1, column[-1]))
            top = examiner.step(top, (whole[j],)) if top and j < len(whole) else None

    def _produce_blocks(self, column: list[Node[S, A]]) -> None:
        if (produce_block := self._spec.produce.block) is None:
            return
        outputs = [node.value for node in column[1:]]
        for k, node in enumerate(column[:-1]):
            with suppress(Exception):
                block, after = produce_block(node.state)
                end = k + len(found := list(block))
                if found and alike(found, outputs[k:end]) and self._same(after, column[end].state):
                    continue
            self._examiner.try_laws(Takes.STATE, node)

    def _consume_block(self, rest: Node[S, A], block: Sequence[A], goal: list[Node[S, A]]) -> None:
        """There is no goal if an item of the block is refused."""
        try:
            after = self._spec.consume_block and [self._spec.consume_block(rest.state, block)]
            landed = bool(after and goal and self._same(after[0], goal[0].state))
        except Exception:
            landed = not goal
        if not landed:
            self._examiner.try_laws(Takes.BLOCK, rest, block)
