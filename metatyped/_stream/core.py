"""The one machine behind the chunked, pushed and asynchronous drivers.

Chunks go in by `push` and outputs come out by `pull`. It does no reading of its own.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Generic

from metatyped._errors import InvalidItemError, StalledError
from metatyped._show import show
from metatyped._subjects import Converter
from metatyped._variables import A, B, S

BATCH = 4096


def check_patience(patience: int | None) -> None:
    if patience is not None and patience < 1:
        raise ValueError(f"patience is a number of items, at least 1, not {show(patience)}")


def stalled(patience: int, position: int) -> StalledError:
    return StalledError(
        f"no output for {patience:,} items in a row ({position:,} read in all): the next output "
        "may never settle. Raise patience, or end the input."
    )


class Run(Generic[S, A, B]):
    """One run of a converter.

    States are immutable, so a block member that raises has changed nothing. The run then goes over
    the same ground in smaller steps, and meets the error exactly where it would item by item.
    """

    def __init__(self, spec: Converter[S, A, B], state: S, patience: int | None = None) -> None:
        check_patience(patience)
        self.position = 0
        """How many items have been consumed."""
        self._spec, self._state, self._patience = spec, state, patience
        # A block hides which of its items gave output, and patience has to know.
        self._consume_block = spec.consume_block if patience is None else None
        self._producer, self._produce_block = spec.produce, spec.produce.block
        self._waiting: deque[Sequence[A]] = deque()
        self._offset = 0  # into the first waiting chunk
        self._span: int | None = None  # the longest block to try, after one has failed
        self._last_output = 0
        self._ended = False
        self._error: Exception | None = None

    @property
    def finished(self) -> bool:
        """Whether no further input can matter."""
        finished = self._spec.finished
        return self._ended or (finished is not None and finished(self._state))

    def push(self, chunk: Sequence[A]) -> None:
        if not (hasattr(chunk, "__len__") and hasattr(chunk, "__getitem__")):
            raise TypeError(f"a chunk is a sequence of items, not {show(chunk)}")
        if len(chunk):
            self._waiting.append(chunk)

    def end(self) -> None:
        self._ended = True

    def pull(self, most: int = BATCH) -> list[B]:
        """Some settled outputs; none only if there are none. An error waits for those before it."""
        batch: list[B] = []
        if self._error is None:
            try:
                self._fill(batch, most)
            except Exception as error:
                self._error = error
        if self._error is not None and not batch:
            raise self._error
        return batch

    def batches(self, most: int = BATCH) -> Iterator[list[B]]:
        while batch := self.pull(most):
            yield batch

    def absorb(self) -> None:
        """Consume what is waiting and leave the outputs for later, as the law allows."""
        try:
            while self._waiting:
                self._consume()
        except Exception:  # this item will raise again, when the outputs before it have gone
            self._waiting, self._offset = deque([(self._waiting[0][self._offset],)]), 0

    def _fill(self, batch: list[B], most: int) -> None:
        spec = self._spec
        while len(batch) < most:
            if self._produce(batch):
                self._last_output = self.position
                if self._produce_block is not None and not self._waiting:
                    return
            elif spec.finished is not None and spec.finished(self._state):
                self._waiting.clear()
                return
            elif self.position - self._last_output == self._patience:
                raise stalled(self._patience, self.position)
            elif self._waiting:
                self._consume()
            elif self._ended and spec.flush is not None and self._producer is not spec.flush:
                self._producer, self._produce_block = spec.flush, spec.flush.block
            else:
                return

    def _produce(self, batch: list[B]) -> bool:
        if self._produce_block is not None:
            try:
                outputs, self._state = self._produce_block(self._state)
            except Exception:
                self._produce_block = None
            else:
                batch.extend(outputs)
                return len(outputs) > 0
        if (step := self._producer.one(self._state)) is None:
            return False
        output, self._state = step
        batch.append(output)
        return True

    def _consume(self) -> None:
        chunk, start = self._waiting[0], self._offset
        size = min(len(chunk) - start, self._span or len(chunk))
        if self._consume_block is not None and size > 1:
            try:
                block = chunk if size == len(chunk) else chunk[start : start + size]
                self._state = self._consume_block(self._state, block)
            except Exception:
                self._span = size // 2
                return
        else:
            size = 1
            try:
                self._state = self._spec.consume(self._state, chunk[start])
            except InvalidItemError as error:
                error.position = self.position
                raise
        self.position += size
        self._offset += size
        if self._offset == len(chunk):
            self._waiting.popleft()
            self._offset, self._span = 0, None
