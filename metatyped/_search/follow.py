"""Following a run along its input: the one loop of the search."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import Generic

from metatyped._search.examiner import Examiner
from metatyped._search.steps import Add, Point
from metatyped._support.variables import A, S


@dataclass(slots=True)  # not frozen, since one is made for each item
class Column(Generic[S, A]):
    """The states of a run at one position in its input: a column of figure 2."""

    position: int
    """How many items have been read."""
    points: list[Point[S, A]]
    """Where the run arrived, and then where it is after each output."""
    ahead: tuple[A, ...]
    """The next item, or none at the end of the input."""


def follow(
    examiner: Examiner[S, A],
    items: Iterable[A],
    unfold: Callable[[Point[S, A], int], list[Point[S, A]]],
    *,
    takes_outputs: bool,
    skips_refused: bool,
) -> Iterator[Column[S, A]]:
    """The column before each item, and the one after the last. The caller tries laws on them.

    Args:
        examiner: What takes the steps.
        items: The input, which may be endless.
        unfold: From the point of arrival and its position, the points of the column. So it says
            how many outputs are looked at.
        takes_outputs: Whether the next item is added after those outputs, as a driver does, or
            before any of them, as the definition does.
        skips_refused: Whether the run goes on without an item that is refused, or ends there.
    """
    source = iter(items)
    arrival = examiner.root
    for position in count():
        points = unfold(arrival, position)
        ahead = tuple(islice(source, 1))
        yield Column(position, points, ahead)
        if not ahead:
            return
        departure = points[-1] if takes_outputs else arrival
        after = examiner.step(departure, Add(ahead[0]))
        if after is not None:
            arrival = after
        elif skips_refused:
            arrival = departure
        else:
            return
