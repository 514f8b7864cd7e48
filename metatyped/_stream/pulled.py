"""`stream` and `stream_chunks`: the streaming algorithm (figure 3) over an iterable."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import overload

from metatyped._core.evidence.seal import converter_of, label_of
from metatyped._core.evidence.witness import Processor
from metatyped._stream.first_item import first_item_check
from metatyped._stream.item_by_item import item_by_item
from metatyped._stream.joining import Into, check_into
from metatyped._stream.outputs import Batches
from metatyped._stream.outputs import Outputs as Outputs  # old pickles name it here
from metatyped._stream.patience import patient_stage_of
from metatyped._stream.run import Run
from metatyped._stream.sources import Source
from metatyped._stream.stage import Pace
from metatyped._support.variables import A, B


def stream(law: Processor[A, B], items: Iterable[A], *, patience: int | None = None) -> Outputs[B]:
    """Produce whenever possible, and read an item only when nothing can be produced.

    >>> from metatyped.catalog import regroup
    >>> list(stream(regroup(8, 6, pad=True), b"Man"))
    [19, 22, 5, 46]

    This is the paper's streaming algorithm (figure 3). An error of the converter comes after the
    outputs that were settled before it, and is raised again at every later read.

    After an error in `items`, iteration goes on with nothing lost if `items` survives it. A
    generator does not, nor do most wrappers from `itertools`, and then every later read raises
    `TruncatedError`. So it does after `KeyboardInterrupt`, `SystemExit` or `MemoryError`.

    Args:
        law: Evidence for the converter.
        items: The input. It may be endless, and is never read ahead. If a specification was checked
            on text, and the first item is a longer string, there is a warning: use `stream_chunks`.
        patience: How many items in a row may give no output. By default there is no bound.

    Returns:
        The outputs, each as soon as it is settled.

    Raises:
        TypeError: If `law` is not evidence.
        StalledError: From a read, once `patience` has run out.
    """
    converter = converter_of(law)
    check = first_item_check(converter, label_of(law), "stream")
    return item_by_item(converter, iter(items), patience, check)


@overload
def stream_chunks(
    law: Processor[A, B],
    chunks: Iterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: None = None,
) -> Outputs[Sequence[B]]: ...
@overload
def stream_chunks(
    law: Processor[A, str],
    chunks: Iterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: type[str],
) -> Outputs[str]: ...
@overload
def stream_chunks(
    law: Processor[A, int | bytes],
    chunks: Iterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: type[bytes],
) -> Outputs[bytes]: ...
def stream_chunks(
    law: Processor[A, object],
    chunks: Iterable[Sequence[A]],
    *,
    patience: int | None = None,
    into: Into | None = None,
) -> Outputs[Sequence[object]]:
    r"""`stream`, a chunk at a time, by the block members where a specification has them.

    >>> from metatyped.catalog import lines
    >>> list(stream_chunks(lines(), ["a\r", "\nb\nc"]))
    [['a'], ['b'], ['c']]
    >>> from metatyped.catalog import decode
    >>> list(stream_chunks(decode(), [b"caf\xc3", b"\xa9!"], into=str))
    ['caf', 'é!']

    The outputs, and any error, are those of `stream`, however the input is cut. All that a chunk
    settles comes out before the next chunk is read.

    Args:
        law: Evidence for the converter.
        chunks: The input, as sequences of items. A buffer may be used again once the next is asked
            for.
        patience: As in `stream`. It has to count single items, so it turns `consume_block` off.
        into: `str` or `bytes`, to get each batch joined. The outputs may be characters, bytes as
            ints, or whole strings of that type. This is far faster than joining a list.

    Returns:
        The outputs in batches, which are never empty: lists, or strings of the type `into`.

    Raises:
        TypeError: If `law` is not evidence; or from a read, at an output that does not fit `into`.
        StalledError: From a read, once `patience` has run out.
    """
    check_into(into)
    stage = patient_stage_of(converter_of(law), Pace(), patience)
    reads = iter(chunks)
    source = Source(reads)
    return Batches(Run(stage.blocks(source.chunks(reads))), source, into)
