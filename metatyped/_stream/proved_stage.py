"""The stage of a proved specification: it consumes many items at once, and then produces.

By the streaming condition, that gives the same outputs as producing after each item. The part of a
chunk that is consumed at once is called a window. A typical `produce` copies the rest of the buffer
at each output, so a window costs its length times its number of outputs. The stage doubles the
window while that cost is low.

One rule covers everything else. If a window gives too many outputs, raises or finishes the run, the
stage throws its result away and tries half of it. States are immutable, so that is safe. A window
of one item is left to `MetamorphismStage`. So errors, their positions and the unread input are
exactly those of a run item by item.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice, repeat

from metatyped._core.colist import unfoldr
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.specs.converters import Metamorphism
from metatyped._stream.metamorphism_stage import LastStep, MetamorphismStage, next_block
from metatyped._stream.stage import PAUSE, Blocks, Chunks, Pace
from metatyped._support.chunks import as_chunk
from metatyped._support.repeating import raise_unless_repeated
from metatyped._support.variables import A, B, S, T

_FIRST_WINDOW = 1024  # items
_MOST_COPYING = 1 << 18  # the most that a window's length times its number of outputs may be
_ALWAYS_ALLOWED = 16  # outputs that a window may give, however long it is


class ProvedStage(MetamorphismStage[S, A, B]):
    """The `Stage` of a metamorphism that `has_proved_blocks`."""

    def __init__(self, spec: Metamorphism[S, A, B], pace: Pace) -> None:
        super().__init__(spec, spec.initial, pace)
        assert spec.consume_block is not None
        self._consume_window = spec.consume_block
        self._resize(_FIRST_WINDOW)

    def _resize(self, size: int) -> None:
        """Set the length of the next window, and with it how many outputs it may give."""
        self._size = size
        self._most = min(max(_MOST_COPYING // size, _ALWAYS_ALLOWED), self._pace.most)

    def _convert_all(self, chunks: Chunks[A]) -> Blocks[B]:
        """Like the method that it overrides, with a fast path for a chunk that fits in a window.

        That path repeats `_take`, since with short chunks every call counts.
        """
        spec, consume, produce = self._spec, self._consume_window, self._spec.produce.one
        kind: type[object] = spec.kind
        has_no_block = spec.produce.block is None
        for chunk in chunks:
            if chunk is PAUSE:
                yield PAUSE
                continue
            if has_no_block and type(chunk) is kind and len(chunk) <= self._size:
                outputs: list[B] = []
                try:
                    state = consume(self._state, chunk)
                    while (step := produce(state)) is not None and len(outputs) < self._most:
                        output, state = step
                        outputs.append(output)
                except REFUSALS as error:
                    raise_unless_repeated(error, partial(self._repeat, chunk, produce))
                else:
                    if step is None and (spec.finished is None or not spec.finished(state)):
                        self._state = state
                        self._position += len(chunk)
                        if outputs:
                            yield outputs
                        continue
            yield from self._batches(chunk)
            if self._last_step is not None:
                return

    def _convert(self, chunk: Sequence[A]) -> Blocks[B]:
        produce = self._spec.produce
        items = as_chunk(self._spec.kind, chunk)
        is_text = type(items) is self._spec.kind  # false if an item does not fit in that type
        start = 0
        while start < len(items):
            if self._size == 1 or not is_text:
                before = self._state
                self._consume_item(items[start])
                yield from self._drain()
                start += 1
                if self._has_finished():
                    self._last_step = LastStep(before, chunk, start - 1, start)
                    return
                self._resize(2)
            elif produce.block is None:
                outputs, start = self._take_windows(items, start, produce.one)
                if outputs:
                    yield outputs
            else:
                blocks, start = self._take_windows(items, start, partial(next_block, produce.block))
                yield from blocks

    def _take_windows(
        self, items: Sequence[A], start: int, produce: Callable[[S], tuple[T, S] | None]
    ) -> tuple[list[T], int]:
        """Take windows from `start` on, until the items end, or there are enough outputs to yield.

        Returns what `produce` gave, and where the next window starts. It also returns if the window
        has shrunk to one item.
        """
        found: list[T] = []
        while self._size > 1 and start < len(items) and len(found) < self._pace.most:
            window = items[start : start + self._size]
            before = len(found)
            if not self._take(window, produce, found):
                del found[before:]
                self._resize(max(len(window) // 2, 1))
                continue
            start += len(window)
            # A window twice as long gives twice the outputs, and is allowed half as many. Another
            # factor of two leaves room for pieces that vary in length.
            if 8 * (len(found) - before) < self._most and len(window) == self._size:
                self._resize(2 * self._size)
        return found, start

    def _take(
        self, window: Sequence[A], produce: Callable[[S], tuple[T, S] | None], found: list[T]
    ) -> bool:
        """Consume a window, and add all that `produce` then gives to `found`.

        Returns false, and leaves the state as it was, if a shorter window is needed.
        """
        try:
            state = self._consume_window(self._state, window)
            for _ in repeat(None, self._most + 1):
                if (step := produce(state)) is None:
                    break
                output, state = step
                found.append(output)
            else:
                return False
        except REFUSALS as error:
            raise_unless_repeated(error, partial(self._repeat, window, produce))
            return False
        if self._spec.finished is not None and self._spec.finished(state):
            return False
        self._state = state
        self._position += len(window)
        return True

    def _repeat(self, window: Sequence[A], produce: Callable[[S], tuple[T, S] | None]) -> None:
        """Make the calls of `_take` again, to see whether they raise again."""
        outputs = unfoldr(produce, self._consume_window(self._state, window))
        deque(islice(outputs, self._most + 1), maxlen=0)
