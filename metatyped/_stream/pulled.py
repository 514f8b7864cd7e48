"""The streaming algorithm (figure 3), pulled: by the item and by the chunk."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from metatyped._errors import InvalidItemError
from metatyped._evidence.witness import Streaming, converter_of
from metatyped._stream.core import Run, check_patience, stalled
from metatyped._subjects import Converter
from metatyped._variables import A, B, S


def stream(law: Streaming[A, B], items: Iterable[A], *, patience: int | None = None) -> Iterator[B]:
    """Produce whenever possible, and read an item only when nothing can be produced.

    >>> from metatyped.catalog import regroup
    >>> list(stream(regroup(8, 6, pad=True), b"Man"))
    [19, 22, 5, 46]

    `items` may be endless. After `patience` items in a row with no output, raises `StalledError`.
    """
    check_patience(patience)
    return run_items(converter_of(law), iter(items), patience)


def run_items(spec: Converter[S, A, B], items: Iterator[A], patience: int | None) -> Iterator[B]:
    # `Run` gives the same results, but this loop is as fast as one written by hand.
    consume, produce, finished = spec.consume, spec.produce.one, spec.finished
    watchful = finished is not None or patience is not None
    state, last_output = spec.initial, -1
    while (step := produce(state)) is not None:
        output, state = step
        yield output
    if finished is not None and finished(state):
        return
    for position, item in enumerate(items):
        try:
            state = consume(state, item)
        except InvalidItemError as error:
            error.position = position
            raise
        while (step := produce(state)) is not None:
            output, state = step
            yield output
            last_output = position
        if watchful:
            if finished is not None and finished(state):
                return
            if position - last_output == patience:
                raise stalled(patience, position + 1)
    rest = Run(spec, state)
    rest.end()
    yield from chain.from_iterable(rest.batches(most=1))


def stream_chunks(
    law: Streaming[A, B], chunks: Iterable[Sequence[A]], *, patience: int | None = None
) -> Iterator[Sequence[B]]:
    r"""`stream`, a chunk at a time, by the block members where the specification has them.

    >>> from metatyped.catalog import lines
    >>> list(stream_chunks(lines(), ["a\r", "\nb\nc"]))
    [['a'], ['b'], ['c']]

    No batch is empty. All that a chunk settles comes out before the next chunk is read.
    """
    spec = converter_of(law)
    return _stream_chunks(Run(spec, spec.initial, patience), iter(chunks))


def _stream_chunks(run: Run[S, A, B], chunks: Iterator[Sequence[A]]) -> Iterator[Sequence[B]]:
    # An empty chunk comes first, for what the initial state gives before anything is read.
    first: list[Sequence[A]] = [()]
    for chunk in chain(first, chunks):
        run.push(chunk)
        yield from run.batches()
        if run.finished:
            return
    run.end()
    yield from run.batches()
