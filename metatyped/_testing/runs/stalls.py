"""The trial of `check_cuts(patience=)`: finding a stretch of input that gives no output."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from metatyped._core.laws.report import counted
from metatyped._support.show import show
from metatyped._testing.runs.contrast import run_violation
from metatyped._testing.runs.cuttings import Cutting, item_by_item, shrink_cutting
from metatyped._testing.runs.results import Result

Feed: TypeAlias = Callable[[Iterator[Sequence[object]], Callable[[object], None]], None]
"""Runs a converter on chunks, and gives each output to a function as it comes."""


class _WatchedRun:
    """One run, fed item by item, that notes the first stall: `patience` items with no output.

    An item has given no output if the converter asks for more, or ends, without one. An exception
    counts as an output for the item that was read last.
    """

    def __init__(self, feed: Feed, whole: Sequence[object], patience: int) -> None:
        self._patience = patience
        self._read = 0
        self._read_at_last_output = 0
        self.outputs: list[object] = []
        self.error: Exception | None = None
        self.stall: int | None = None
        """The position in the input where the first stall starts, if there is one."""
        try:
            feed(self._chunks(whole), self._receive)
            self._check_for_stall()
        except Exception as error:
            self.error = error

    def _chunks(self, whole: Sequence[object]) -> Iterator[Sequence[object]]:
        for chunk in item_by_item(whole).chunks():
            self._read += 1
            yield chunk
            self._check_for_stall()

    def _receive(self, output: object) -> None:
        if not isinstance(output, str | bytes | bytearray | memoryview) or len(output) > 0:
            self.outputs.append(output)
            self._read_at_last_output = self._read

    def _check_for_stall(self) -> None:
        if self.stall is None and self._read - self._read_at_last_output >= self._patience:
            self.stall = self._read_at_last_output


def check_patience(name: str, feed: Feed, whole: Sequence[object], patience: int) -> None:
    """Feed an example item by item, and raise if `patience` items in a row give no output."""
    first = _WatchedRun(feed, whole, patience)
    if first.stall is None:
        return

    def fails(cutting: Cutting[object]) -> bool:
        run = _WatchedRun(feed, cutting.whole, patience)
        return run.stall is not None and type(run.error) is type(first.error)

    small = shrink_cutting(Cutting(whole), fails).whole
    last = _WatchedRun(feed, small, patience)
    rows = []
    if last.stall is not None:  # always true, unless the converter is not deterministic
        silent = show(small[last.stall : last.stall + patience])
        where = f"{counted(patience, 'item')} from position {last.stall:,}"
        rows.append(("no output for", f"{silent}, {where}"))
    rows.append(("found by", f"feeding an example item by item (patience={patience})"))
    labelled = {"in the end": Result(last.outputs, last.error)}
    raise run_violation(name, "the limit on patience", item_by_item(small), labelled, more=rows)
