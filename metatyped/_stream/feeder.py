"""`Feeder`: the streaming algorithm for callers that pass in each chunk themselves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Generic, final, overload

from metatyped._core.evidence.seal import converter_of
from metatyped._core.evidence.witness import Processor
from metatyped._stream.burst import Burst
from metatyped._stream.joining import Into, check_into, join_block
from metatyped._stream.outputs import Batches, Singly
from metatyped._stream.run import OVER, PushedRun
from metatyped._stream.sources import Source
from metatyped._stream.stage import Pace
from metatyped._stream.stages import stage_of
from metatyped._support.chunks import is_chunk, not_a_chunk
from metatyped._support.errors import MisuseError
from metatyped._support.variables import A_contra, B_co

_FEW_BLOCKS = 16  # blocks of outputs that `feed` takes before it starts to check `Burst`'s limits


@final
class Feeder(Generic[A_contra, B_co]):
    r"""One run of a converter, for code that is handed its chunks.

    >>> from metatyped.catalog import lines
    >>> feeder = Feeder(lines())
    >>> feeder.feed("a\r"), feeder.feed("\nb"), list(feeder.close())
    (['a'], [], ['b'])

    Args:
        law: Evidence for the converter.
    """

    def __init__(self, law: Processor[A_contra, B_co]) -> None:
        self._pace = Pace(pauses=True)
        self._run: PushedRun[A_contra, B_co] = PushedRun(stage_of(converter_of(law), self._pace))
        self._rest: Iterator[object] | None = None  # what `close` has returned
        self._rest_into: Into | None = None
        self._has_dropped_input = False

    @property
    def finished(self) -> bool:
        """Whether no further input can matter, so that the caller may stop reading.

        >>> from metatyped.catalog import until
        >>> feeder = Feeder(until("."))
        >>> feeder.finished, feeder.feed("a.b"), feeder.finished
        (False, ['a'], True)
        """
        return self._rest is not None or (not self.pending and self._run.state is OVER)

    @property
    def pending(self) -> bool:
        r"""Whether work may remain, so that `feed` with an empty chunk may give an output or raise.

        >>> from metatyped.catalog import decode
        >>> feeder = Feeder(decode())
        >>> feeder.feed(b"a\xff"), feeder.pending
        (['a'], True)

        That happens after a burst, and where an error follows some outputs. A callback that may
        never be called again should feed empty chunks while this is true. After `close` it is
        false, since the rest comes from the iterator that `close` has returned. Like `feed`, this
        does only a bounded amount of work.
        """
        try:
            return self._rest is None and (self._run.peek() or self._run.is_busy())
        except BaseException as error:
            # The next `feed` or `close` raises a converter's error. Anything else is raised now.
            is_deferred = isinstance(error, MisuseError) or self._run.has_failed_with(error)
            self._run.fail_unless_misused(error)
            if is_deferred:
                return True
            raise

    @overload
    def feed(self, chunk: Sequence[A_contra], *, into: None = None) -> Sequence[B_co]: ...
    @overload
    def feed(self: Feeder[A_contra, str], chunk: Sequence[A_contra], *, into: type[str]) -> str: ...
    @overload
    def feed(
        self: Feeder[A_contra, int | bytes], chunk: Sequence[A_contra], *, into: type[bytes]
    ) -> bytes: ...
    def feed(self, chunk: Sequence[A_contra], *, into: Into | None = None) -> Sequence[object]:
        r"""Add a chunk to the input.

        >>> from metatyped.catalog import lines
        >>> Feeder(lines()).feed("a\nb\nc")
        ['a', 'b']

        A converter may expand its input without bound, so this returns after a burst: once any
        stage has given 65,536 outputs without using more input, or 262,144 in all, and 16 more for
        each item in the chunk. That holds also if a later stage drops them all. `pending` is then
        true. The rest comes from later calls of `feed`, or from `close`.

        Args:
            chunk: The next items. It may be empty, and the caller may change it afterwards.
            into: `str` or `bytes`, to get the outputs joined, as in `stream_chunks`.

        Returns:
            The outputs that are now settled: a list, or a string of the type `into`.

        Raises:
            MisuseError: After `close`.
            Exception: The converter's error. If outputs come before it, they are returned, and the
                next `feed` or `close` raises it. After an interruption, such as Ctrl-C, every later
                call raises too, since outputs may have been lost.
        """
        try:
            if self._rest is None and is_chunk(chunk) and into in (None, str, bytes):
                return self._convert(chunk, into)
        except BaseException as error:
            self._run.fail_unless_misused(error)
            del chunk  # the stored error's traceback would keep it alive
            raise
        if self._rest is not None:
            raise MisuseError("this Feeder is closed: make a new one for further input")
        check_into(into)
        raise not_a_chunk(chunk)

    def _convert(self, chunk: Sequence[A_contra], into: Into | None) -> Sequence[object]:
        """Push a chunk, and collect outputs until there are no more or `Burst` says to stop."""
        run = self._run
        if run.state is OVER:
            self._has_dropped_input |= len(chunk) > 0
        else:
            run.push(chunk)
        outputs: list[object] = []  # with `into`, each of these is a whole block, joined
        count = blocks = 0
        burst: Burst | None = None  # made only when needed: most calls give few outputs
        while True:
            try:
                block = run.pull() if into is None else run.pull_text(into)
            except Exception as error:
                if not (outputs and run.has_failed_with(error)):
                    raise
                break  # the outputs come first, and the run raises it again at the next call
            if block:
                outputs += block if into is None else [block]
            elif not run.is_busy():
                break
            count += len(block)
            blocks += 1
            if not block or count >= self._pace.most or blocks >= _FEW_BLOCKS:
                burst = burst or Burst(len(chunk))
                if burst.is_over(run.progress(), count):
                    break
        if into is None:
            return outputs
        text, _ = join_block(outputs, into)
        return text

    @overload
    def close(self, *, into: None = None) -> Iterator[B_co]: ...
    @overload
    def close(self: Feeder[A_contra, str], *, into: type[str]) -> Iterator[str]: ...
    @overload
    def close(self: Feeder[A_contra, int | bytes], *, into: type[bytes]) -> Iterator[bytes]: ...
    def close(self, *, into: Into | None = None) -> Iterator[object]:
        r"""End the input.

        >>> from metatyped.catalog import lines
        >>> feeder = Feeder(lines())
        >>> feeder.feed("a"), list(feeder.close())
        ([], ['a'])

        Args:
            into: `str` or `bytes`, to get the outputs in joined batches, as in `stream_chunks`.

        Returns:
            The outputs that are left, or with `into` their batches. They may be endless. Always
            iterate the result: an error may follow them.

        Raises:
            MisuseError: If it was closed before, with another `into`.
            Exception: The converter's error, if no output comes before it.
        """
        check_into(into)
        if self._rest is not None:
            if into is not self._rest_into:
                raise MisuseError("this Feeder was closed with another into=: iterate that result")
            return self._rest
        run = self._run
        try:
            if into is None:
                self._pace.most = 1  # an endless flush must not run ahead of the caller
                outputs: Iterator[B_co] = Singly(run, Source(None))
                self._rest = outputs
            else:
                self._rest = Batches(run, Source(None), into)
            self._rest_into = into
            run.end()
            while not run.peek() and run.state is not OVER:
                pass
        except BaseException as error:
            run.fail_unless_misused(error)
            raise
        return self._rest

    def unread(self) -> Sequence[A_contra]:
        r"""Once it has finished, the items that were fed and not used.

        >>> from metatyped.catalog import until
        >>> feeder = Feeder(until(b"\r\n\r\n"))
        >>> bytes(feeder.feed(b"HEAD\r\n\r\nXY")), feeder.finished, feeder.unread()
        (b'HEAD', True, b'XY')

        Returns:
            Those items, in the type of the chunks. With the chunks not yet fed, they make the same
            remainder under every cutting.

        Raises:
            MisuseError: If they are not known. The message says why.
        """
        if self.pending or self._run.state is not OVER:
            raise MisuseError(
                "it is not known yet what is unread: feed until `finished`, or take all that "
                "`close` gives"
            )
        if self._has_dropped_input:
            raise MisuseError("input was fed after the finish, and dropped: stop at `finished`")
        unread = self._run.unread()
        if unread is None:
            raise MisuseError(
                "it is not known how much of the input was needed: a later stage of a pipeline "
                "finished first, or a `through` without a stretch did not run to its end. Let the "
                "first stage find the end"
            )
        return unread
