"""The trial of `check_cuts(patience=)`: finding where a converter reads on and gives nothing."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from metatyped._cuts.contrast import run_violation
from metatyped._cuts.cuttings import Cutting, item_by_item, shrink_cutting
from metatyped._cuts.results import Result
from metatyped._laws.report import counted
from metatyped._support.show import show

Feed: TypeAlias = Callable[[Iterator[Sequence[object]], Callable[[object], None]], None]
"""Runs a converter on chunks, and gives each output to a function as it comes."""


class _Vigil:
    """One run, item by item, watched for `patience` items in a row that give no output.

    An item has given none if the converter asks for more, or ends, without one. An error is an
    answer to the item that was read last.
    """

    def __init__(self, feed: Feed, whole: Sequence[object], patience: int) -> None:
        self._patience = patience
        self._read = 0
        self._answered = 0  # how many items had been read at the last output
        self.outputs: list[object] = []
        self.error: Exception | None = None
        self.stall: int | None = None
        """The position of the first item of the first such row."""
        try:
            feed(self._chunks(whole), self._receive)
            self._look()
        except Exception as error:
            self.error = error

    def _chunks(self, whole: Sequence[object]) -> Iterator[Sequence[object]]:
        for chunk in item_by_item(whole).chunks():
            self._read += 1
            yield chunk
            self._look()

    def _receive(self, output: object) -> None:
        if not isinstance(output, str | bytes | bytearray | memoryview) or len(output) > 0:
            self.outputs.append(output)
            self._answered = self._read

    def _look(self) -> None:
        if self.stall is None and self._read - self._answered >= self._patience:
            self.stall = self._answered


def check_patience(name: str, feed: Feed, whole: Sequence[object], patience: int) -> None:
    """Feed an example item by item, and raise if `patience` items in a row give no output."""
    first = _Vigil(feed, whole, patience)
    if first.stall is None:
        return

    def fails(cutting: Cutting[object]) -> bool:
        vigil = _Vigil(feed, cutting.whole, patience)
        return vigil.stall is not None and type(vigil.error) is type(first.error)

    small = shrink_cutting(Cutting(whole), fails).whole
    last = _Vigil(feed, small, patience)
    rows = []
    if last.stall is not None:  # as it is, unless the converter's runs differ
        silent = show(small[last.stall : last.stall + patience])
        where = f"{counted(patience, 'item')} from position {last.stall:,}"
        rows.append(("no output for", f"{silent}, {where}"))
    rows.append(("found by", f"feeding an example item by item (patience={patience})"))
    labelled = {"in the end": Result(last.outputs, last.error)}
    raise run_violation(name, "the limit on patience", item_by_item(small), labelled, more=rows)
