"""The warning for a transducer whose `finish` returns `buffer` where it means `[buffer]`.

A `str` is a sequence of strings, so no type checker objects, and the law holds. But the last piece
comes out character by character. The same `finish` is right if the outputs are characters, so what
it returns is compared with what `step` gives. In doubt, there is no warning.
"""

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain, pairwise

from metatyped._core.specs.transducer import CapturedTransducer
from metatyped._support.chunks import kind_of
from metatyped._support.show import show
from metatyped._support.variables import A, B, C, S

_LONGEST_PREFIX = 200  # items: each prefix is run from the start, which takes quadratic time

_Text = str | bytes | bytearray


def warn_of_missing_brackets(
    name: str, transducer: CapturedTransducer[A, C, S, B], examples: Sequence[Sequence[A]]
) -> None:
    """Warn at the user's call if `finish` returns a `str` or `bytes` that is unlike the outputs."""
    # An example may end with an empty buffer, so `finish` is also called after its prefixes.
    prefixes = [whole[:n] for whole in examples for n in range(min(len(whole), _LONGEST_PREFIX))]
    _, endings = _run_each(transducer, [*examples, *prefixes])
    tails = [ending for ending in endings if isinstance(ending, _Text) and ending]
    if not tails:
        return
    # An example may have only tags, which `step` gives whole though it passes other characters on.
    # Backwards, such an example is ordinary text.
    steps, _ = _run_each(transducer, [*examples, *(whole[::-1] for whole in examples)])
    kind = kind_of(tails[0])
    other = bytes if kind is str else str
    if steps and all(_is_all(other, outputs) for outputs in steps):
        problem = f"`step` gives {other.__name__}: convert it, and put it in a list if `step` does"
    elif not any(map(_has_characters, steps)) and _begins_a_piece(tails, steps):
        problem = "`step` gives whole pieces: write `return [buffer] if buffer else []`"
    else:
        return
    warnings.warn(
        f"`finish` of {name} returned the {kind.__name__} {show(max(tails, key=len))}, whose items "
        f"come out one by one, but {problem}",
        stacklevel=3,
    )


def _run_each(
    transducer: CapturedTransducer[A, C, S, B], inputs: Iterable[Sequence[A]]
) -> tuple[list[Sequence[B]], list[Sequence[B]]]:
    """Run each input as one chunk. Returns the outputs of `step`, if any, and those of `finish`."""
    steps: list[Sequence[B]] = []
    endings: list[Sequence[B]] = []
    for items in filter(None, inputs):
        chunk, _ = transducer.chunking.valid_prefix(items)
        with suppress(Exception):  # the check has judged the errors; here they only end a run
            result = transducer.step(transducer.initial, chunk)
            if isinstance(result, tuple):
                outputs, state = result
                if len(outputs) > 0:
                    steps.append(outputs)
                endings.append(transducer.ending(state).outputs)
    return steps, endings


def _is_all(kind: type[str] | type[bytes], outputs: Sequence[object]) -> bool:
    """Whether these outputs are a text of this kind, or a list of such texts."""
    return kind_of(outputs) is kind or all(isinstance(output, kind) for output in outputs)


def _has_characters(outputs: Sequence[object]) -> bool:
    """Whether two outputs in a row are characters or bytes. One alone may be a short piece."""
    singles = (isinstance(one, int) or (isinstance(one, str) and len(one) == 1) for one in outputs)
    return any(map(all, pairwise(singles)))


def _begins_a_piece(tails: Sequence[_Text], steps: Iterable[Sequence[object]]) -> bool:
    """Whether `finish` gives singly two items with which `step` begins one of its outputs.

    They are the last two of what `finish` returned, since a buffer may begin with a header.
    """
    pieces = (output for output in chain.from_iterable(steps) if isinstance(output, _Text))
    beginnings = {tuple(piece[:2]) for piece in pieces if len(piece) > 1}
    return any(tuple(tail[-2:]) in beginnings for tail in tails)
