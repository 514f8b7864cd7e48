"""A metamorphism as a stage: figure 3, using `consume_block` and `produce_block` if it has them.

States are immutable, so a block method that raises has changed nothing. The stage then repeats the
work in smaller steps, and meets the error exactly where it would item by item.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple

from metatyped._core.specs.converters import Metamorphism, Producer
from metatyped._stream.stage import PAUSE, Blocks, Chunks, Pace, gathered
from metatyped._support.chunks import IMMUTABLE, as_chunk
from metatyped._support.errors import InvalidItemError
from metatyped._support.repeating import is_interruption, raise_unless_repeated
from metatyped._support.variables import A, B, S

_WINDOW = 1024  # items to consume at once, if there is no `produce_block`
_UNBOUNDED = 1 << 62
# A block longer than `_WINDOW` must give fewer outputs than this, or the calls of `produce` could
# take quadratic time. See `_gives_few`.
_FEW = 8


class LastStep(NamedTuple, Generic[S, A]):
    """The step that finished a stage: it consumed `chunk[start:stop]` in this state."""

    state: S
    chunk: Sequence[A]
    start: int
    stop: int


class MetamorphismStage(Generic[S, A, B]):
    """The `Stage` of a metamorphism. It can start from any state, to take over from `stream`."""

    def __init__(
        self, spec: Metamorphism[S, A, B], state: S, pace: Pace, position: int = 0
    ) -> None:
        self._spec = spec
        self._state = state
        self._pace = pace
        self._position = position
        self._has_returned = False
        self._last_step: LastStep[S, A] | None = None
        self._produce_with(spec.produce)
        self._span = _WINDOW if self._block is None else _UNBOUNDED  # the longest block to try

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        spec = self._spec
        yield from self._drain()
        if not self._has_finished():
            yield from self._convert_all(chunks)
            if self._last_step is None and spec.flush is not None:
                self._produce_with(spec.flush)
                yield from self._drain()
        self._has_returned = True

    def progress(self) -> list[int]:
        return [self._position]

    def unread(self) -> Sequence[A] | None:
        """The items after the one that made `spec.finished` true.

        The last block consumed may have gone past that item, so it is found by bisection.
        """
        if not self._has_returned:
            return None
        if self._last_step is None:
            return ()
        state, chunk, start, stop = self._last_step
        while start + 1 < stop:
            middle = (start + stop) // 2
            probe = MetamorphismStage(self._spec, state, Pace())
            deque(probe._convert(chunk[start:middle]), maxlen=0)
            if probe._last_step is not None:
                stop = middle
            else:
                state = probe._state
                start = middle
        return chunk[stop:]

    def _has_finished(self) -> bool:
        return self._spec.finished is not None and self._spec.finished(self._state)

    def _convert_all(self, chunks: Chunks[A]) -> Blocks[B]:
        """Convert each chunk, until the input ends or `spec.finished`."""
        for chunk in chunks:
            if chunk is PAUSE:
                yield PAUSE
            else:
                yield from self._batches(chunk)
            if self._last_step is not None:
                return

    def _batches(self, chunk: Sequence[A]) -> Blocks[B]:
        """`_convert`, with small blocks of outputs merged, unless `produce_block` makes them."""
        if self._spec.consume_block is not None and self._spec.produce.block is not None:
            return self._convert(chunk)
        return gathered(self._convert(chunk), self._pace)

    def _convert(self, chunk: Sequence[A]) -> Blocks[B]:
        """Alternately consume items and yield outputs, until the chunk ends or `spec.finished`."""
        spec = self._spec
        items = chunk
        if type(chunk) is not spec.kind and spec.consume_block is not None and len(chunk) > 1:
            items = as_chunk(spec.kind, chunk)
        stop = 0
        while stop < len(chunk):
            before = self._state
            start = stop
            stop += self._consume(items, start)
            yield from self._drain()
            if self._has_finished():
                self._last_step = LastStep(before, chunk, start, stop)
                return

    def _produce_with(self, producer: Producer[S, B]) -> None:
        self._one = producer.one
        self._block = producer.block

    def _drain(self) -> Blocks[B]:
        """Yield all the outputs that are ready: in blocks if possible, or else one at a time."""
        while self._block is not None:
            try:
                next_step = next_block(self._block, self._state)
            except Exception as error:
                raise_unless_repeated(error, partial(next_block, self._block, self._state))
                self._block = None  # single steps will come to the same error
                break
            if next_step is None:
                return
            outputs, self._state = next_step
            yield outputs
        found: list[B] = []
        try:
            while (step := self._one(self._state)) is not None:
                output, self._state = step
                found.append(output)
                self._span = _WINDOW
                if len(found) >= self._pace.most:
                    full, found = found, []
                    yield full
        except Exception as error:
            if found and not is_interruption(error):
                yield found
            raise
        if found:
            yield found

    def _consume(self, chunk: Sequence[A], start: int) -> int:
        """Consume some items from `start` on, and tell how many."""
        size = 1
        if type(chunk) is self._spec.kind and self._spec.consume_block is not None:
            size = min(len(chunk) - start, self._span)
        while size > 1 and not self._consume_block(chunk[start : start + size]):
            size //= 2
            self._span = size
        if size == 1:
            self._consume_item(chunk[start])
        else:
            self._position += size
        if size == self._span:
            self._span *= 2
        return size

    def _consume_item(self, item: A) -> None:
        try:
            self._state = self._spec.consume(self._state, item)
        except InvalidItemError as error:
            error.position = self._position
            raise
        self._position += 1

    def _consume_block(self, block: Sequence[A]) -> bool:
        """Try `consume_block`. False, with the state unchanged, if a smaller block is needed."""
        try:
            return self._try_block(block)
        except Exception as error:
            raise_unless_repeated(error, partial(self._try_block, block))
            return False  # smaller steps will come to the same error

    def _try_block(self, block: Sequence[A]) -> bool:
        assert self._spec.consume_block is not None
        state = self._spec.consume_block(self._state, block)
        if len(block) <= _WINDOW or self._block is not None or self._gives_few(state):
            self._state = state
            return True
        return False

    def _gives_few(self, state: S) -> bool:
        """Whether `state` has fewer than `_FEW` outputs ready. If not, a long block is rejected.

        This matters when there is no `produce_block`. A typical `produce` copies the rest of the
        state at each output, and a typical `consume_block` copies the state at each block. So
        blocks grow while they give few outputs, and are short otherwise.
        """
        for _ in range(_FEW):
            step = self._one(state)
            if step is None:
                return True
            _, state = step
        return False


def next_block(
    member: Callable[[S], tuple[Sequence[B], S]], state: S
) -> tuple[Sequence[B], S] | None:
    """Call `produce_block` or `flush_block`, and copy mutable outputs. `None` if there are none."""
    outputs, after = member(state)
    if type(outputs) not in IMMUTABLE:
        outputs = list(outputs)
    return (outputs, after) if outputs else None
