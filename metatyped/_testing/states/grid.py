"""Testing every way to split one input into chunks, by a quadratic search (figure 2).

A state on the way through an input is fixed by two numbers: j items consumed, k outputs produced.
These form a grid, with a column for each j. If the streaming condition holds for the next item
everywhere in the grid, then by the streaming lemma all paths to the same (j, k) agree.
`consume_block` and `produce_block` jump across the grid, so they are tested on every jump that a
real run can make.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic

from metatyped._core.laws.law import Takes
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.introspection import alike
from metatyped._support.variables import A, B, S
from metatyped._testing.states.examiner import Examiner
from metatyped._testing.states.follow import follow
from metatyped._testing.states.steps import SearchNode, is_drained


@dataclass(frozen=True)
class _ChunkStart(Generic[S, A]):
    """A state in which a run waits for input, and so from which `consume_block` may be called."""

    consumed: int
    produced: int
    node: SearchNode[S, A]


class Grid(Generic[S, A, B]):
    """Searches all states (items consumed, outputs produced) of an input, up to `most` outputs.

    The result of each block method is compared with the state that single steps reach. Only if they
    differ are the laws tested, to get a report.
    """

    def __init__(self, examiner: Examiner[S, A], spec: Metamorphism[S, A, B], most: int) -> None:
        self._examiner = examiner
        self._spec = spec
        self._most = most
        self._same = alike if spec.same is None else spec.same

    def search(self, whole: Sequence[A], first: int = 0) -> None:
        """Test the states that have consumed at least `first` items of `whole`."""
        examiner = self._examiner

        def unfold(top: SearchNode[S, A], position: int) -> list[SearchNode[S, A]]:
            return examiner.unfold(top, self._most) if position >= first else []

        chunk_starts: list[_ChunkStart[S, A]] = []
        for column in follow(examiner, whole, unfold, takes_outputs=False, skips_refused=False):
            nodes = column.nodes
            if not nodes:
                continue
            if column.ahead:
                for node in nodes:
                    examiner.try_law(examiner.system.condition, node, column.ahead)
            self._try_produce_block(nodes)
            self._try_consume_block(chunk_starts, whole[: column.position], nodes)
            examiner.try_laws(Takes.STATE, nodes[-1])
            if is_drained(examiner.system, nodes[-1].state):
                chunk_starts.append(_ChunkStart(column.position, len(nodes) - 1, nodes[-1]))
        # If an item was rejected, the loop stopped there. A block that contains it must fail too.
        for position in range(column.position + 1, len(whole) + 1):
            self._try_consume_block(chunk_starts, whole[:position], [])

    def _try_produce_block(self, nodes: list[SearchNode[S, A]]) -> None:
        """Check `produce_block` from each of these nodes, which are one output apart."""
        produce_block = self._spec.produce.block
        if produce_block is None:
            return
        outputs = [node.output for node in nodes[1:]]
        for start, node in enumerate(nodes[:-1]):
            with suppress(Exception):
                block, state = produce_block(node.state)
                found = list(block)
                end = start + len(found)
                right_outputs = len(found) > 0 and alike(found, outputs[start:end])
                if right_outputs and self._same(state, nodes[end].state):
                    continue
            self._examiner.try_laws(Takes.STATE, node)

    def _try_consume_block(
        self,
        chunk_starts: list[_ChunkStart[S, A]],
        read: Sequence[A],
        nodes: list[SearchNode[S, A]],
    ) -> None:
        """Check `consume_block` from each earlier chunk start to the end of `read`.

        `nodes` has the expected states: those after all of `read` and 0, 1, 2... outputs.
        """
        consume_block = self._spec.consume_block
        if consume_block is None:
            return
        for start in chunk_starts:
            block = read[start.consumed :]
            has_goal = start.produced < len(nodes)
            try:
                state = consume_block(start.node.state, block)
                landed = has_goal and self._same(state, nodes[start.produced].state)
            except Exception:
                landed = not has_goal
            if not landed:
                self._examiner.try_laws(Takes.BLOCK, start.node, block)
