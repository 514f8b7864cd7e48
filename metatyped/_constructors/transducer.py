"""The smart constructor of transducers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, overload

from metatyped._constructors.brackets import warn_of_missing_brackets
from metatyped._constructors.capture import capture_transducer
from metatyped._constructors.tags import TaggedTransducer
from metatyped._core.algebra import Transducer
from metatyped._core.evidence.label import Label, PieceKind
from metatyped._core.evidence.seal import seal
from metatyped._core.evidence.witness import Processor, StreamingEvidence
from metatyped._core.laws.finding import Tested
from metatyped._core.specs.queued import as_metamorphism
from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._support.alphabet import BINARY, TEXT, Chunking, Lists
from metatyped._support.chunks import as_chunk, immutable_copy, kind_of
from metatyped._support.tracebacks import ShortTraceback
from metatyped._support.variables import A, B, C, F, S
from metatyped._testing.runs.inputs import whole_inputs
from metatyped._testing.runs.oracle import consult, warn_of_nothing_compared
from metatyped._testing.runs.transducers import try_transducer

# mypy takes our word: `Any`, because each value has the item and chunk types that go with its key,
# which the type of a dict cannot express.
_CHUNKINGS: dict[type, Chunking[Any, Any]] = {str: TEXT, bytes: BINARY, list: Lists()}


@overload
def check_transducer(
    transducer: TaggedTransducer[F, S, str, B],
    *,
    examples: Iterable[str],
    expected: Callable[[str], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[str, B, F, F, Tested]: ...
@overload
def check_transducer(
    transducer: TaggedTransducer[F, S, bytes, B],
    *,
    examples: Iterable[bytes],
    expected: Callable[[bytes], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[int, B, F, F, Tested]: ...
@overload
def check_transducer(
    transducer: TaggedTransducer[F, S, list[A], B],
    *,
    examples: Iterable[list[A]],
    expected: Callable[[list[A]], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, F, F, Tested]: ...
@overload
def check_transducer(
    transducer: Transducer[S, str, B],
    *,
    examples: Iterable[str],
    expected: Callable[[str], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[str, B, object, object, Tested]: ...
@overload
def check_transducer(
    transducer: Transducer[S, bytes, B],
    *,
    examples: Iterable[bytes],
    expected: Callable[[bytes], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[int, B, object, object, Tested]: ...
@overload
def check_transducer(
    transducer: Transducer[S, list[A], B],
    *,
    examples: Iterable[list[A]],
    expected: Callable[[list[A]], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, object, object, Tested]: ...
def check_transducer(
    transducer: Transducer[S, C, B],
    *,
    examples: Iterable[C],
    expected: Callable[[C], Iterable[object]] | None = None,
    same: Callable[[S, S], bool] | None = None,
    effort: float = 1,
    seed: int = 0,
) -> StreamingEvidence[A, B, F, F, Tested]:
    r"""Test a chunk parser, and return evidence that the drivers, `|` and `through` take.

    >>> from metatyped import stream_chunks
    >>> class Frames:
    ...     initial = b""
    ...     def step(self, buffer, chunk):
    ...         *frames, rest = (buffer + chunk).split(b";")
    ...         return frames, rest
    ...     def finish(self, buffer):
    ...         return [buffer] if buffer else []
    >>> frames = check_transducer(Frames(), examples=[b"ab;c"])
    >>> list(stream_chunks(frames, [b"x", b"y;z"]))
    [[b'xy'], [b'z']]

    The law is that a step over `x + y` gives the outputs and the state of a step over `x` and then
    one over `y`, and raises exactly if they do. The streaming condition follows from it. The check
    warns if every example is refused before any output and there is no `expected`. It also warns if
    `step` gives whole pieces but `finish` returns `buffer` instead of `[buffer]`, or if one of them
    gives `str` and the other returns `bytes`.

    Args:
        transducer: Has `initial`, `step(state, chunk)` and `finish(state)`. States are immutable
            values.
        examples: Whole inputs: all `str`, all `bytes`, or all lists. `step` gets chunks of that
            type. Every cutting of each is covered, up to 200 items at the default effort, and more
            inputs are grown from them and from the constants in its code. Each number there from
            1,000 to 4 MiB is tried as a limit, with a token just under and just over it.
        expected: From an example, the outputs that it must have. If it gives text, any pieces of
            that text will do. It raises `ValueError` for an example that must be refused.
        same: Replaces `==` on states that have several forms, such as a tuple of chunks.
        effort: Scales the search, which at 1 takes under a second, and up to another if the code
            has large numbers.
        seed: Varies the search. With one seed, a check always tries the same cases, except that it
            leaves out long tokens for which it has no time.

    Returns:
        Evidence of grade `Tested`, about a private copy of `transducer`. `Streaming[A, B]` is its
        short annotation.

    Raises:
        LawViolationError: The law failed, a member crashed or mutated its state, or an example did
            not give what was expected. The report has a shrunk input, its cuts and both results.
        TypeError: A member is missing, `transducer` cannot be copied, or `examples` is not a list
            of sequences.
        ValueError: The examples have no item or differ in type, or `effort` is not positive.
    """
    name = type(transducer).__name__
    inputs = whole_inputs(examples)
    wholes = [as_chunk(kind_of(example), immutable_copy(example)) for example in inputs]
    kinds = {kind_of(whole) for whole in wholes}
    if len(kinds) != 1 or not any(wholes):
        raise ValueError("give some examples that are not empty: all str, all bytes, or all lists")
    (kind,) = kinds
    captured = capture_transducer(transducer, _CHUNKINGS[kind], same)
    wanted = None if expected is None else (consult(expected, example) for example in inputs)
    with ShortTraceback():
        summary = try_transducer(name, captured, wholes, wanted, effort, seed, code=transducer)
    if expected is None and summary.refusals:
        warn_of_nothing_compared(name, summary.refusals[0])
    warn_of_missing_brackets(name, captured, wholes)
    pieces = PieceKind.PLAIN if summary.gives_pieces else None
    label = Label("transducer", name, summary.finding, kind, pieces)
    return seal(as_metamorphism(captured), label)


def check_captured(
    name: str, captured: CapturedTransducer[A, C, S, B], example: Sequence[A], effort: float
) -> Processor[A, B]:
    """Test one of the catalog's transducers, which are records already, and return evidence."""
    finding = try_transducer(name, captured, [example], effort=effort).finding
    return seal(captured, Label("transducer", name, finding, kind_of(example)))
