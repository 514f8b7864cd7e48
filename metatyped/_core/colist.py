"""Lists that may never end (section 2)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Generic, final

from metatyped._support.show import show
from metatyped._support.variables import B, B_co, S

_MOST_SHOWN = 8  # elements in a `repr`, which must end even for a cyclic list
_LONGEST_SHOWN = 20  # characters for each of them


@final
class CoList(Generic[B_co]):
    """A lazy, persistent list, defined by what `decon` observes. It is also an iterable.

    >>> ones = CoList(lambda: (1, ones))
    >>> head, rest = ones.decon()
    >>> head, rest is ones
    (1, True)

    A cell is computed when first asked for, and kept. `repr` shows only such cells.

    Args:
        observe: Gives the head and the rest, or `None` if the list is empty.
    """

    __slots__ = ("_cell", "_observe")

    def __init__(self, observe: Callable[[], tuple[B_co, CoList[B_co]] | None], /) -> None:
        self._observe: Callable[[], tuple[B_co, CoList[B_co]] | None] | None = observe
        self._cell: tuple[B_co, CoList[B_co]] | None = None

    def decon(self) -> tuple[B_co, CoList[B_co]] | None:
        """Take the list apart.

        >>> unfoldr(lambda n: (n, n + 1), 7).decon()
        (7, CoList(...))

        Returns:
            The head and the rest, or `None` if the list is empty.
        """
        observe = self._observe
        if observe is not None:
            self._cell = observe()
            self._observe = None
        return self._cell

    def __iter__(self) -> Iterator[B_co]:
        # Rebinding `self` lets the cells already passed be freed.
        while (cell := self.decon()) is not None:
            head, self = cell
            yield head

    def __repr__(self) -> str:
        heads: list[str] = []
        rest = self
        while rest._cell is not None and len(heads) < _MOST_SHOWN:
            head, rest = rest._cell
            heads.append(show(head, _LONGEST_SHOWN))
        if rest._observe is not None or rest._cell is not None:
            heads.append("...")
        return f"CoList({', '.join(heads)})"


def unfoldr(produce: Callable[[S], tuple[B, S] | None], state: S, /) -> CoList[B]:
    """Unfold a colist from a state.

    >>> list(unfoldr(lambda n: (n % 10, n // 10) if n else None, 625))
    [5, 2, 6]

    Args:
        produce: Gives an output and the next state, or `None` at the end.
        state: Where to start.

    Returns:
        The outputs, each worked out when it is first asked for.
    """

    def observe() -> tuple[B, CoList[B]] | None:
        step = produce(state)
        if step is None:
            return None
        output, after = step
        return output, unfoldr(produce, after)

    return CoList(observe)
