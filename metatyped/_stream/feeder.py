"""The streaming algorithm, pushed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, pairwise
from typing import Generic, final

from metatyped._evidence.seal import converter_of
from metatyped._evidence.witness import Processor
from metatyped._stream.pulled import Batches, Singly
from metatyped._stream.run import Run
from metatyped._stream.stage import Pace
from metatyped._stream.stages import stage_of
from metatyped._support.errors import MisuseError
from metatyped._support.variables import A_contra, B_co

_BURST = 1 << 16
_BURST_PER_ITEM = 16


def _burst(counts: list[int], marks: dict[int, tuple[int, int]]) -> int:
    """The most outputs that one stage has given since it last used an item, which `marks` keeps."""
    for stage, (used, given) in enumerate(pairwise(counts)):
        if stage not in marks or marks[stage][0] != used:
            marks[stage] = used, given
    return max(given - marks[stage][1] for stage, given in enumerate(counts[1:]))


@final
class Feeder(Generic[A_contra, B_co]):
    r"""One run of a converter, for code that is handed its chunks.

    >>> from metatyped.catalog import lines
    >>> feeder = Feeder(lines())
    >>> feeder.feed("a\r"), feeder.feed("\nb"), list(feeder.close())
    (['a'], [], ['b'])
    """

    def __init__(self, law: Processor[A_contra, B_co]) -> None:
        self._pace = Pace()
        self._run: Run[A_contra, B_co] = Run(stage_of(converter_of(law), self._pace))
        self._early: list[B_co] = []  # outputs that were found by asking if it is over
        self._rest: Iterator[B_co] | None = None
        self._dropped = False

    @property
    def finished(self) -> bool:
        """Whether no further input can matter, so that the caller may stop reading."""
        return self._rest is not None or self._is_over()

    def _is_over(self) -> bool:
        if not self._early:
            with suppress(Exception):  # the next `feed` or `close` raises it
                self._early += self._run.pull()
        return self._run.over

    def feed(self, chunk: Sequence[A_contra]) -> Sequence[B_co]:
        """The outputs that this chunk settles.

        If an error follows some outputs, they are returned and the next `feed` or `close` raises.

        A converter may never stop, so `feed` returns once a single item or block has given 65,536
        outputs (and 16 for each item in the chunk). The rest come from the next calls, which may
        feed an empty chunk.
        """
        if self._rest is not None:
            raise MisuseError("this Feeder is closed: make a new one for further input")
        run = self._run
        if run.over:
            self._dropped |= len(chunk) > 0
            return []
        run.push(chunk)
        outputs, self._early = self._early, []
        marks: dict[int, tuple[int, int]] = {}
        try:
            while block := run.pull():
                outputs += block
                if len(outputs) >= self._pace.most:
                    burst = _burst([*run.stage.progress(), len(outputs)], marks)
                    if burst >= _BURST + _BURST_PER_ITEM * len(chunk):
                        break
        except Exception:
            if not outputs:
                raise
        return outputs

    def close(self) -> Iterator[B_co]:
        """End the input. The result gives what is left, which may be endless: do not drop it.

        An error is raised here if no output comes before it, and otherwise by the result.
        """
        if self._rest is None:
            self._pace.most = 1
            self._run.end()
            self._rest = later = Singly(Batches(self._run, None))
            # In a second step, so that it is closed even if this `pull` raises.
            self._rest = chain(self._early or self._run.pull(), later)
        return self._rest

    def unread(self) -> Sequence[A_contra]:
        r"""Once it has finished, the items that were fed and not used.

        >>> from metatyped.catalog import until
        >>> feeder = Feeder(until(b"\r\n\r\n"))
        >>> bytes(feeder.feed(b"HEAD\r\n\r\nXY")), feeder.finished, feeder.unread()
        (b'HEAD', True, b'XY')

        With the chunks not yet fed, they make the same remainder under every cutting. Raises a
        `ValueError` if they are not known.
        """
        if not (self._run.over if self._rest is not None else self._is_over()):
            raise MisuseError(
                "it is not known yet what is unread: feed until `finished`, or take all that "
                "`close` gives"
            )
        if self._dropped:
            raise MisuseError("input was fed after the finish, and dropped: stop at `finished`")
        unread = self._run.unread()
        if unread is None:
            raise MisuseError(
                "a later stage of the pipeline finished first, so it is not known how much of the "
                "input was needed: let the first stage find the end"
            )
        return unread
