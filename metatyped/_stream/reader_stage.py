"""Running a processor of text or bytes, which gets its input from a `Reader`."""

from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic, final

from metatyped._stream.input_buffer import InputBuffer
from metatyped._stream.processor_stage import ProcessorStage
from metatyped._stream.reader import Reader, reader_of
from metatyped._stream.stage import PAUSE, Chunks, MakesItsStage, Pace, Pause, Stage
from metatyped._support.alphabet import Alphabet
from metatyped._support.chunks import concatenated
from metatyped._support.variables import A, B


@final
@dataclass(frozen=True)
class ReaderProcessor(MakesItsStage[A, B], Generic[A, AnyStr, B]):
    """A processor of characters or bytes, as `check_processor` captures it."""

    function: Callable[[Reader[AnyStr]], AsyncIterator[B]]
    alphabet: Alphabet[A, AnyStr]
    limit: int

    def stage(self, pace: Pace) -> Stage[A, B]:
        return _ReaderStage(self, pace)


class _ReaderStage(ProcessorStage[A, AnyStr, B]):
    """The stage of a `ReaderProcessor`. It shares the reader's buffer, to know its position."""

    def __init__(self, processor: ReaderProcessor[A, AnyStr, B], pace: Pace) -> None:
        empty = processor.alphabet.empty
        ProcessorStage.__init__(self, empty, pace)  # through `super()`, mypy loses `AnyStr`
        self._processor: ReaderProcessor[A, AnyStr, B] = processor
        self._buffer: InputBuffer[AnyStr] = InputBuffer(
            self._mailbox.wait, empty, processor.limit, self._mailbox.hand_over
        )
        self._refused: Sequence[A] = ()  # the rest of a chunk, from its first wrongly typed item

    def _start(self) -> AsyncIterator[B]:
        return self._processor.function(reader_of(self._buffer))

    async def _finish(self) -> None:
        """Skip the remaining input of a `through` that was left early.

        Otherwise the result of `unread` would depend on where the chunks ended.
        """
        if self._buffer.through is not None:
            await self._buffer.through.skip_the_rest()

    def _served(self, chunks: Chunks[A]) -> Iterator[AnyStr | Pause]:
        """The chunks as `str` or `bytes`. At a wrongly typed item, yield what precedes it first."""
        alphabet = self._processor.alphabet
        kind = alphabet.kind
        position = 0
        for chunk in chunks:
            given: object = chunk
            if isinstance(given, kind):
                position += len(given)
                yield given
            elif chunk is PAUSE:
                yield PAUSE
            else:
                text, self._refused = alphabet.valid_prefix(chunk)
                position += len(text)
                if text:
                    yield text
                del text  # free the text while waiting for input
                if self._refused:
                    raise alphabet.refusal(self._refused[0], position)

    def progress(self) -> list[int]:
        buffer = self._buffer
        in_through = 0 if buffer.through is None else buffer.through.work()
        # The second count covers all the stages that `through` runs, so that this list always has
        # the same length.
        return [buffer.position, buffer.position + buffer.used_by_through + in_through]

    def _release_used_input(self) -> None:
        self._buffer.compact()

    def unread(self) -> Sequence[A] | None:
        if not self._has_returned or self._buffer.through is not None:
            return None
        letters = self._processor.alphabet.items(self._buffer.unread())
        return concatenated([letters, self._refused])
