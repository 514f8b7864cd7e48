"""A scanner as a stage. A chunk costs one call of `step`, which tiny chunks need."""

from collections.abc import Sequence
from typing import AnyStr, Generic

from metatyped._specs.scanner import End, More, Scanner
from metatyped._stream.stage import PAUSE, Blocks, Chunks
from metatyped._support.chunks import concatenated
from metatyped._support.variables import A, B, S


class ScannerStage(Generic[A, AnyStr, S, B]):
    """A `Stage` that keeps what the scanner holds from one chunk to the next."""

    def __init__(self, scanner: Scanner[A, AnyStr, S, B]) -> None:
        self._scanner: Scanner[A, AnyStr, S, B] = scanner
        self._held = scanner.start
        self._position = 0
        self._unread: Sequence[A] | None = None

    def blocks(self, chunks: Chunks[A]) -> Blocks[B]:  # noqa: C901
        # A hot loop, so it is not split: it keeps what it needs in locals, and calls only `step`.
        step = self._scanner.step
        alphabet = self._scanner.alphabet
        kind = alphabet.kind
        text: AnyStr
        refused: Sequence[A] = ()  # the items of a chunk from the first that is not a letter
        for chunk in chunks:
            given: object = chunk
            if isinstance(given, kind):
                text = given
            elif chunk is PAUSE:
                yield PAUSE
                continue
            else:
                text, refused = alphabet.spell(chunk)
            if text:
                self._position += len(text)
                outputs, after = step(self._held, text)
                if outputs:
                    yield outputs
                while type(after) is More:
                    outputs, after = step(after.held, after.text)
                    if outputs:
                        yield outputs
                if type(after) is End:
                    self._end(after, refused)
                    return
                self._held = after
            if refused:
                raise alphabet.refusal(refused[0], self._position)
        outputs, end = self._scanner.close(self._held)
        if outputs:
            yield outputs
        self._end(end, ())

    def _end(self, end: End[A], refused: Sequence[A]) -> None:
        if end.error is not None:
            raise end.error
        self._unread = concatenated([end.unread, refused])

    def progress(self) -> list[int]:
        return [self._position - self._scanner.undecided(self._held)]

    def unread(self) -> Sequence[A] | None:
        return self._unread
