"""`patience`: a stage that gives up on another."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from metatyped._stream.stage import Blocks, Pace, Stage, gathered
from metatyped._support.errors import StalledError
from metatyped._support.show import show
from metatyped._support.variables import A, B


class Patient(Stage[A, B]):
    """A block hides which of its items gave output, so the inner stage gets one at a time."""

    def __init__(self, inner: Stage[A, B], pace: Pace, patience: int) -> None:
        if patience < 1:
            raise ValueError(f"patience is a number of items, at least 1, not {show(patience)}")
        self._inner, self._pace, self._patience = inner, pace, patience
        self._last_output = 0

    def blocks(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        return gathered(self._noted(chunks), self._pace)

    def _noted(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        with closing(self._inner.blocks(self._singly(chunks))) as blocks:
            for block in blocks:
                self._last_output = self.position if block else self._last_output
                yield block

    def _singly(self, chunks: Iterator[Sequence[A]]) -> Iterator[Sequence[A]]:
        for chunk in chunks:
            for at in range(len(chunk)):
                self.position += 1
                yield chunk[at : at + 1]
                if self.position - self._last_output == self._patience:
                    raise StalledError(
                        f"no output for {self._patience:,} items in a row ({self.position:,} read "
                        "in all): the next output may never settle. Raise patience, or end the "
                        "input."
                    )
            yield ()  # which ends the batch
