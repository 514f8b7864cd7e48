"""The trial of `check_cuts(patience=)`: finding where a converter reads on and gives nothing."""

from collections.abc import Callable, Sequence

from metatyped._laws.report import counted
from metatyped._search.adapter import Transcript
from metatyped._search.contrast import run_violation
from metatyped._search.cuttings import Cutting, item_by_item, shrink_cutting
from metatyped._search.results import Result
from metatyped._support.show import show
from metatyped._support.variables import B


def check_patience(
    name: str,
    transcribe: Callable[[Cutting[object]], Transcript[B]],
    whole: Sequence[object],
    patience: int,
) -> None:
    """Feed an example item by item, and raise if `patience` items in a row give no output."""
    first = transcribe(item_by_item(whole))
    if _silence(first, len(whole), patience) is None:
        return

    def fails(cutting: Cutting[object]) -> bool:
        transcript = transcribe(item_by_item(cutting.whole))
        stalls = _silence(transcript, len(cutting.whole), patience) is not None
        return stalls and type(transcript.error) is type(first.error)

    small = item_by_item(shrink_cutting(Cutting(whole), fails).whole)
    transcript = transcribe(small)
    rows = [("found by", f"feeding an example item by item (patience={patience})")]
    if (start := _silence(transcript, len(small.whole), patience)) is not None:
        silent = show(small.whole[start : start + patience])
        where = f"{counted(patience, 'item')} from position {start:,}"
        rows.insert(0, ("no output for", f"{silent}: {where}"))
    outputs = [output for output in transcript.outputs if not _is_empty_text(output)]
    labelled = {"in the end": Result(outputs, transcript.error)}
    raise run_violation(name, "the limit on patience", small, labelled, more=rows)


def _silence(transcript: Transcript[B], length: int, patience: int) -> int | None:
    """Where `patience` items in a row gave no output, if anywhere, in a run item by item.

    An item has given no output if the converter asks for more, or ends, without one. An error is
    an answer to the item that was read last.
    """
    answers = [
        requests
        for output, requests in zip(transcript.outputs, transcript.requests_before, strict=True)
        if not _is_empty_text(output)
    ]
    answers.append(transcript.requests + 1 if transcript.error is None else transcript.requests)
    answered = 0
    for requests in answers:
        read_in_silence = min(requests - 1, length) - answered
        if read_in_silence >= patience:
            return answered
        answered = requests
    return None


def _is_empty_text(output: object) -> bool:
    return isinstance(output, str | bytes | bytearray | memoryview) and len(output) == 0
