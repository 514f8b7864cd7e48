"""A transducer as a stage. A chunk costs one call of `step`, which matters for tiny chunks."""

from collections.abc import Generator, Sequence
from functools import partial
from typing import Generic

from metatyped._core.specs.transducer import CapturedTransducer, End, More, Stepped
from metatyped._stream.stage import PAUSE, Blocks, Chunks
from metatyped._support.chunks import concatenated
from metatyped._support.errors import InvalidItemError
from metatyped._support.repeating import raise_unless_repeated
from metatyped._support.variables import A, B, C, S


class TransducerStage(Generic[A, C, S, B]):
    """A `Stage` that carries the transducer's state from one chunk to the next."""

    def __init__(self, transducer: CapturedTransducer[A, C, S, B]) -> None:
        self._transducer = transducer
        self._state = transducer.initial
        self._position = 0
        self._unread: list[Sequence[A]] | None = None

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:
        # A hot loop: the usual case, a chunk of the right type that `step` accepts, is inline.
        step = self._transducer.step
        kind = self._transducer.chunking.kind
        given: object
        result: Stepped[B, S, A, C] | None
        outputs: Sequence[B]
        for chunk in chunks:
            given = chunk
            if chunk is PAUSE:
                result, outputs = None, ()  # free the last outputs while waiting for input
                yield PAUSE
                continue
            if isinstance(given, kind):
                try:
                    result = step(self._state, given)
                except Exception as error:
                    self._require_own(error, given)
                    result = None
            else:
                result = None
            if type(result) is tuple:
                outputs, self._state = result
                self._position += len(chunk)
                if outputs:
                    yield outputs
            elif (yield from self._carefully(chunk, result)):
                return
        yield from self._end(self._transducer.ending(self._state), [])

    def _carefully(
        self, chunk: Sequence[A], result: Stepped[B, S, A, C] | None
    ) -> Generator[Sequence[B], None, bool]:
        """The slow path: convert a chunk of any type, and halve it wherever `step` raises.

        `result` is what `step` returned for the whole chunk, or `None` if there is no such result.
        Returns whether the transducer has ended.
        """
        chunking = self._transducer.chunking
        good, bad = chunking.valid_prefix(chunk)
        parts = [chunking.items(good)] if good else []  # a stack: the next part is the last
        while parts:
            items = parts.pop()
            if result is None:
                result = self._attempt(items)
            if result is None:
                middle = len(items) // 2
                parts += [items[middle:], items[:middle]]
                continue
            self._position += len(items)
            while isinstance(result, More):
                if result.outputs:
                    yield result.outputs
                result = self._transducer.step(result.state, result.chunk)
            if isinstance(result, End):
                yield from self._end(result, [*reversed(parts), bad])
                return True
            outputs, self._state = result
            result = None
            if outputs:
                yield outputs
        if bad:
            raise chunking.refusal(bad[0], self._position)
        return False

    def _attempt(self, items: Sequence[A]) -> Stepped[B, S, A, C] | None:
        """A step over these items, or `None` if it raises and they can be split further."""
        chunk, _ = self._transducer.chunking.valid_prefix(items)
        try:
            return self._transducer.step(self._state, chunk)
        except Exception as error:
            if len(chunk) > 1:
                self._require_own(error, chunk)
                return None
            if isinstance(error, InvalidItemError):
                error.position = self._position
            raise

    def _require_own(self, error: Exception, chunk: C) -> None:
        """Raise `error`, unless `step` can be retried and raises it again on the same chunk.

        An error that repeats is the transducer's own, so smaller steps are sure to meet it too.
        """
        if not self._transducer.is_repeatable:
            raise error
        raise_unless_repeated(error, partial(self._transducer.step, self._state, chunk))

    def _end(
        self, end: End[A, B], rest: Sequence[Sequence[A]]
    ) -> Generator[Sequence[B], None, None]:
        """Yield the last outputs, then raise any error. `rest` is input that `step` never got."""
        if end.outputs:
            yield end.outputs
        if end.error is not None:
            raise end.error
        self._unread = [end.unread, *rest]

    def progress(self) -> list[int]:
        undecided = self._transducer.undecided
        return [self._position if undecided is None else self._position - undecided(self._state)]

    def unread(self) -> Sequence[A] | None:
        if self._unread is None:
            return None
        chunking = self._transducer.chunking
        empty, _ = chunking.valid_prefix(())  # so that an empty result has the chunks' type too
        return concatenated([chunking.items(empty), *self._unread])
