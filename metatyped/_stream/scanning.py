"""A text converter of the catalog as a stage. A chunk costs one call, which tiny chunks need."""

from collections.abc import Iterator, Sequence
from typing import Generic

from metatyped._specs.converters import End, Scan
from metatyped._stream.stage import Blocks, Stage
from metatyped._support.chunks import Kind, concatenated, not_a_letter, same_items, spelled
from metatyped._support.variables import A, B, S


class Scanning(Stage[A, B], Generic[S, A, B]):
    def __init__(self, scan: Scan[S, B], kind: Kind) -> None:
        self._scan, self._kind = scan, kind

    def blocks(self, chunks: Iterator[Sequence[A]]) -> Blocks[B]:
        held, step, kind = self._scan.start, self._scan.step, self._kind
        refused: Sequence[A] = ()
        for chunk in chunks:
            if type(chunk) is not kind and chunk:
                chunk, refused = spelled(kind, chunk)
            if chunk:
                outputs, after = step(held, chunk)
                self.position += len(chunk)
                if outputs:
                    yield outputs
                if isinstance(after, End):
                    return self._end(after, refused)
                held = after
            elif not refused:
                yield ()
            if refused:
                raise not_a_letter(kind, refused[0], self.position)
        outputs, end = self._scan.close(held)
        if outputs:
            yield outputs
        return self._end(end, ())

    def _end(self, end: End, refused: Sequence[A]) -> None:
        if end.error is not None:
            raise end.error
        self.left = concatenated([same_items(end.unread), refused])
        self.finished = True
