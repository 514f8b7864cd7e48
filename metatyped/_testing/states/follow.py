"""The main loop of the search, which runs through an input and yields the states on the way."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import Generic

from metatyped._support.variables import A, S
from metatyped._testing.states.examiner import Examiner
from metatyped._testing.states.steps import Add, SearchNode


@dataclass(slots=True)  # not frozen, since one is made for each item
class RunPosition(Generic[S, A]):
    """The states of a run between two items of its input: one column of the paper's figure 2."""

    position: int
    """How many items have been read."""
    nodes: list[SearchNode[S, A]]
    """The state on arrival at this position, and then the state after each output."""
    ahead: tuple[A, ...]
    """A tuple of the next item, which is empty at the end of the input."""


def follow(
    examiner: Examiner[S, A],
    items: Iterable[A],
    unfold: Callable[[SearchNode[S, A], int], list[SearchNode[S, A]]],
    *,
    takes_outputs: bool,
    skips_refused: bool,
) -> Iterator[RunPosition[S, A]]:
    """Yield the states before each item, and after the last. The caller tests laws on them.

    Args:
        examiner: Takes the steps.
        items: The input, which may be endless.
        unfold: A callback that gets the node on arrival and the position, and returns the nodes to
            yield. So it decides how many outputs are looked at.
        takes_outputs: Whether the next item is consumed after those outputs, as in `stream`, or
            before any of them, as in the definition of a metamorphism.
        skips_refused: Whether to skip an item that the specification rejects, or to stop there.
    """
    source = iter(items)
    arrival = examiner.root
    for position in count():
        nodes = unfold(arrival, position)
        ahead = tuple(islice(source, 1))
        yield RunPosition(position, nodes, ahead)
        if not ahead:
            return
        departure = nodes[-1] if takes_outputs else arrival
        after = examiner.step(departure, Add(ahead[0]))
        if after is not None:
            arrival = after
        elif skips_refused:
            arrival = departure
        else:
            return
