"""The smart constructor of transducers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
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
from metatyped._support.variables import A, B, C, F, S
from metatyped._testing.runs.cuttings import Cutting
from metatyped._testing.runs.inputs import whole_inputs
from metatyped._testing.runs.oracle import consult, hold_outputs_to
from metatyped._testing.runs.results import Result
from metatyped._testing.runs.runs import warn_of_nothing_compared
from metatyped._testing.runs.transducer_tester import TransducerTester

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
            inputs are grown from them and from the constants in its code.
        expected: From an example, the outputs that it must have. If it gives text, any pieces of
            that text will do. It raises `ValueError` for an example that must be refused.
        same: Replaces `==` on states that have several forms, such as a tuple of chunks.
        effort: Scales the search, which at 1 takes under a second.
        seed: Varies the search. With one seed, a check always tries the same cases.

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
    tester = TransducerTester(name, captured, effort, seed)
    finding = tester.check(wholes, code=transducer)
    results = [tester.result(Cutting(whole)) for whole in wholes]
    errors = [result.error for result in results if result.error is not None]
    outputs = _all_outputs(results)
    if expected is not None:
        for example, whole in zip(inputs, wholes, strict=True):
            run = partial(tester.result, Cutting(whole))
            hold_outputs_to(name, whole, consult(expected, example), run)
    elif not outputs and len(errors) == len(results):
        warn_of_nothing_compared(name, errors[0])
    warn_of_missing_brackets(name, captured, wholes)
    if not outputs:
        finding = finding.but("no example gave an output")
    gives_pieces = any(isinstance(text, str | bytes) and len(text) > 1 for text in outputs)
    label = Label("transducer", name, finding, kind, PieceKind.PLAIN if gives_pieces else None)
    return seal(as_metamorphism(captured), label)


def check_captured(
    name: str, captured: CapturedTransducer[A, C, S, B], example: Sequence[A], effort: float
) -> Processor[A, B]:
    """Test one of the catalog's transducers, which are records already, and return evidence."""
    finding = TransducerTester(name, captured, effort, seed=0).check([example])
    return seal(captured, Label("transducer", name, finding, kind_of(example)))


def _all_outputs(results: Sequence[Result]) -> list[object]:
    outputs: list[object] = []
    for result in results:
        assert isinstance(result.value, list)  # `tester.result` always gives a list of outputs
        outputs += result.value
    return outputs
