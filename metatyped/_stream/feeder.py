"""The streaming algorithm, pushed."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Generic, NamedTuple, final

from metatyped._evidence.seal import converter_of
from metatyped._evidence.witness import Processor
from metatyped._stream.pulled import Batches, Singly
from metatyped._stream.run import Run
from metatyped._stream.sources import SourceHealth
from metatyped._stream.stage import Pace
from metatyped._stream.stages import stage_of
from metatyped._support.errors import MisuseError
from metatyped._support.variables import A_contra, B_co

_BURST = 1 << 16  # outputs
_BURST_PER_ITEM = 16
_MANY_BLOCKS = 16  # from one chunk: a few outputs, too, can be large


class _Mark(NamedTuple):
    """How many outputs a stage had given when it was first seen to have used this many items."""

    used: int
    given: int


def _longest_burst(counts: list[int], marks: dict[int, _Mark]) -> int:
    """The most outputs that one stage has given since it last used an item.

    `counts` has the items that each stage has used, and then the outputs of the last. `marks`
    keeps, from one call to the next, a mark for each stage.
    """
    if len(marks) != len(counts) - 1:  # a `through` has begun or ended, and with it some stages
        marks.clear()
    longest = 0
    for stage, (used, given) in enumerate(pairwise(counts)):
        if stage not in marks or marks[stage].used != used:
            marks[stage] = _Mark(used, given)
        longest = max(longest, given - marks[stage].given)
    return longest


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
        self._pace = Pace()
        self._run: Run[A_contra, B_co] = Run(stage_of(converter_of(law), self._pace))
        self._early: list[B_co] = []  # outputs that were found by looking ahead
        self._rest: Iterator[B_co] | None = None  # what `close` has returned
        self._has_dropped_input = False

    @property
    def finished(self) -> bool:
        """Whether no further input can matter, so that the caller may stop reading.

        >>> from metatyped.catalog import until
        >>> feeder = Feeder(until("."))
        >>> feeder.finished, feeder.feed("a.b"), feeder.finished
        (False, ['a'], True)
        """
        if self._rest is not None:
            return True
        return not self.pending and self._run.over

    @property
    def pending(self) -> bool:
        r"""Whether `feed` with an empty chunk would give an output or raise.

        >>> from metatyped.catalog import decode
        >>> feeder = Feeder(decode())
        >>> feeder.feed(b"a\xff"), feeder.pending
        (['a'], True)

        That happens after a burst, and where an error follows some outputs. A callback that may
        never be called again should feed empty chunks while this is true. After `close` it is
        false, since the rest comes from the iterator that `close` has returned.
        """
        if self._rest is not None:
            return False
        if not self._early:
            try:
                self._early += self._run.pull()
            except Exception:  # the run keeps it for the next `feed` or `close`
                return True
        return bool(self._early)

    def feed(self, chunk: Sequence[A_contra]) -> Sequence[B_co]:
        r"""Add a chunk to the input.

        >>> from metatyped.catalog import lines
        >>> Feeder(lines()).feed("a\nb\nc")
        ['a', 'b']

        A converter may never stop, so this returns after a burst: once a single item or block has
        given 65,536 outputs, and 16 more for each item in the chunk. `pending` then says so.

        Args:
            chunk: The next items. It may be empty, and the caller may change it afterwards.

        Returns:
            The outputs that are now settled.

        Raises:
            MisuseError: After `close`.
            Exception: The converter's error. If outputs come before it, they are returned, and the
                next `feed` or `close` raises it.
        """
        if self._rest is not None:
            raise MisuseError("this Feeder is closed: make a new one for further input")
        run = self._run
        if run.over:
            if len(chunk) > 0:
                self._has_dropped_input = True
            return []
        run.push(chunk)
        outputs = self._early
        self._early = []
        marks: dict[int, _Mark] = {}
        blocks = 0
        try:
            while block := run.pull():
                outputs += block
                blocks += 1
                if len(outputs) >= self._pace.most or blocks >= _MANY_BLOCKS:
                    burst = _longest_burst([*run.stage.progress(), len(outputs)], marks)
                    if burst >= _BURST + _BURST_PER_ITEM * len(chunk):
                        break
        except Exception:
            if not outputs:
                raise
        return outputs

    def close(self) -> Iterator[B_co]:
        r"""End the input.

        >>> from metatyped.catalog import lines
        >>> feeder = Feeder(lines())
        >>> feeder.feed("a"), list(feeder.close())
        ([], ['a'])

        Returns:
            The outputs that are left, which may be endless. Always iterate it: an error may follow
            them.

        Raises:
            Exception: The converter's error, if no output comes before it.
        """
        if self._rest is None:
            self._pace.most = 1
            self._run.end()
            later = Singly(Batches(self._run, SourceHealth(None)))
            self._rest = later  # so that it is closed even if the `pull` below raises
            first = self._early if self._early else self._run.pull()
            self._rest = chain(first, later)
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
        if self.pending or not self._run.over:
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
