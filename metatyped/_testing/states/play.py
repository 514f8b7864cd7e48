"""A reference run of a metamorphism on chunked input, which uses none of its block methods."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Generic

from metatyped._core.colist import unfoldr
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.specs.converters import Metamorphism
from metatyped._support.variables import A, B, S
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.results import Result, collect


@dataclass(frozen=True)
class Played(Generic[S]):
    """The result of a reference run, and its final state."""

    result: Result
    last: list[S]
    """The state at the end of the input, before any flush. Empty if the run did not get there."""


def play_chunks(
    spec: Metamorphism[S, A, B], chunks: Iterable[Sequence[A]], most: int, most_flushed: int
) -> Played[S]:
    """Consume a chunk, produce all outputs, and repeat. With one chunk this is the definition.

    If an item is rejected, the outputs that were ready before it come out before the exception.
    """
    last: list[S] = []

    def outputs() -> Iterator[B]:
        consume = spec.consume
        produce = spec.produce.one
        state = spec.initial
        for chunk in chunks:
            refusal = None
            try:
                for item in chunk:
                    state = consume(state, item)
            except REFUSALS as error:
                refusal = error
            while (step := produce(state)) is not None:
                output, state = step
                yield output
            if spec.finished is not None and spec.finished(state):
                return
            if refusal is not None:
                raise refusal
        last.append(state)
        if spec.flush is not None:
            yield from islice(unfoldr(spec.flush.one, state), most_flushed)

    result = collect(outputs(), most)
    return Played(result, last)


def play(spec: Metamorphism[S, A, B], cutting: Cutting[A], most: int) -> Result:
    """The result of a reference run on the chunks of `cutting`, up to `most` outputs."""
    chunks = cutting.chunks()
    if not chunks:
        chunks.append(())  # run one empty chunk, since the initial state may have outputs
    return play_chunks(spec, chunks, most, most).result
