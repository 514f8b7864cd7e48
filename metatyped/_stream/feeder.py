"""The streaming algorithm, pushed."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Generic, final

from metatyped._errors import MetatypedError
from metatyped._evidence.witness import Streaming, converter_of
from metatyped._stream.core import Run
from metatyped._variables import A_contra, B_co

_BURST = 1 << 16
_BURST_PER_ITEM = 16


class _ClosedError(MetatypedError, ValueError):
    """A `ValueError`, as for a closed file."""


@final
class Feeder(Generic[A_contra, B_co]):
    r"""One run of a converter, for code that is handed its chunks.

    >>> from metatyped.catalog import lines
    >>> feeder = Feeder(lines())
    >>> feeder.feed("a\r"), feeder.feed("\nb"), list(feeder.close())
    (['a'], [], ['b'])
    """

    def __init__(self, law: Streaming[A_contra, B_co]) -> None:
        spec = converter_of(law)
        self._run: Run[object, A_contra, B_co] = Run(spec, spec.initial)
        self._rest: Iterator[B_co] | None = None

    @property
    def finished(self) -> bool:
        """Whether no further input can matter, so that the caller may stop reading."""
        return self._run.finished

    def feed(self, chunk: Sequence[A_contra]) -> Sequence[B_co]:
        """The outputs that this chunk settles.

        If an error follows some outputs, they are returned and the next `feed` or `close` raises.

        A coalgebra may never stop, so `feed` returns once a single item or block has given 65,536
        outputs (and 16 for each item in the chunk). The rest come from the next calls, which may
        feed an empty chunk.
        """
        if self._rest is not None:
            raise _ClosedError("this Feeder is closed: make a new one for further input")
        run = self._run
        run.push(chunk)
        outputs: list[B_co] = []
        position, burst = run.position, 0
        try:
            for batch in run.batches():
                outputs += batch
                burst = burst + len(batch) if run.position == position else 0
                position = run.position
                if burst >= _BURST + _BURST_PER_ITEM * len(chunk):
                    run.absorb()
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
            self._run.end()
            self._rest = chain.from_iterable(self._run.batches(most=1))
            # In a second step, so that it is closed even if this `pull` raises.
            self._rest = chain(self._run.pull(most=1), self._rest)
        return self._rest
