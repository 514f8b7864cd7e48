"""A specification as a stage: figure 3, by blocks where it has the members for that."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Generic

from metatyped._specs.converters import Converter
from metatyped._stream.stage import Blocks, Pace, Stage, gathered
from metatyped._support.chunks import SETTLED, packed
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S

_WINDOW = 1024  # items
_FEW = 8  # outputs


class Converting(Stage[A, B], Generic[S, A, B]):
    """States are immutable, so a block member that raises has changed nothing. The stage then goes
    over the same ground in smaller steps, and meets the error exactly where it would item by item.
    """

    def __init__(self, spec: Converter[S, A, B], state: S, pace: Pace) -> None:
        self.state, self.ended = state, False  # `stream` may hand over a run in any state
        self.spec, self._pace = spec, pace
        self._one, self._block = spec.produce.one, spec.produce.block
        self._span = _WINDOW if self._block is None else 1 << 62  # the longest block to try
        self._last_step: tuple[S, Sequence[A], int, int] | None = None  # that finished it

    def blocks(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        spec, convert = self.spec, self._convert
        by_blocks = spec.consume_block is not None and self._block is not None
        yield from self._drain()
        if spec.finished is not None and spec.finished(self.state):
            self.finished = True
            return
        for chunk in () if self.ended else chunks:
            if not chunk:
                yield ()
                continue
            yield from convert(chunk) if by_blocks else gathered(convert(chunk), self._pace)
            if self._last_step is not None:
                self.finished = True
                return
        if spec.flush is not None:
            self._one, self._block = spec.flush.one, spec.flush.block
            yield from self._drain()
        self.finished = True

    def _convert(self, chunk: Sequence[A]) -> Blocks[B]:
        spec, stop, size = self.spec, 0, len(chunk)
        items = chunk
        if type(chunk) is not spec.kind and spec.consume_block is not None and size > 1:
            items = packed(spec.kind, chunk)
        while stop < size:
            before, start = self.state, stop
            stop += self._consume(items, start)
            yield from self._drain()
            if spec.finished is not None and spec.finished(self.state):
                self._last_step = before, chunk, start, stop
                return

    def _drain(self) -> Blocks[B]:
        while outputs := self._produce():
            yield outputs

    def _produce(self) -> Sequence[B]:
        """Some settled outputs, or `()`."""
        if self._block is not None:
            try:
                block, state = self._block(self.state)
                outputs = block if type(block) in SETTLED else list(block)
            except Exception:
                self._block = None
            else:
                self.state = state
                return outputs or ()
        batch: list[B] = []
        try:
            while len(batch) < self._pace.most and (step := self._one(self.state)) is not None:
                output, self.state = step
                batch.append(output)
                self._span = _WINDOW
        except Exception:
            if not batch:  # otherwise it will be raised again, once these have gone
                raise
        return batch or ()

    def _consume(self, chunk: Sequence[A], start: int) -> int:
        """Some items from `start` on, and how many."""
        fits = type(chunk) is self.spec.kind and self.spec.consume_block is not None
        size = min(len(chunk) - start, self._span) if fits else 1
        while size > 1 and not self._consume_block(chunk[start : start + size]):
            size = self._span = size // 2
        if size == 1:
            try:
                self.state = self.spec.consume(self.state, chunk[start])
            except InvalidItemError as error:
                error.position = self.position
                raise
        if size == self._span:
            self._span *= 2
        self.position += size
        return size

    def _consume_block(self, block: Sequence[A]) -> bool:
        """All of it or nothing."""
        with suppress(Exception):
            if self.spec.consume_block is not None:
                state = self.spec.consume_block(self.state, block)
                if len(block) <= _WINDOW or self._block is not None or self._gives_few(state):
                    self.state = state
                    return True
        return False

    def _gives_few(self, state: S) -> bool:
        """A plain `produce` copies what is left at each output, and a plain `consume_block` what is
        there at each window. So windows grow while they give little, and are short otherwise.
        """
        for _ in range(_FEW):
            if (step := self._one(state)) is None:
                return True
            _, state = step
        return False

    def unread(self) -> Sequence[A]:
        """A block may have gone past the item that finished it, which is found by bisection."""
        state, chunk, start, stop = self._last_step or (self.state, (), 0, 0)
        while start + 1 < stop:
            probe, middle = Converting(self.spec, state, Pace()), (start + stop) // 2
            deque(probe._convert(chunk[start:middle]), maxlen=0)
            if probe._last_step is not None:
                stop = middle
            else:
                state, start = probe.state, middle
        return chunk[stop:]
