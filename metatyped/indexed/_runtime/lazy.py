"""Thunks that may depend on other thunks to any depth, evaluated by a trampoline."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, final

from metatyped._support.variables import T, T_co


@final
class Lazy(Generic[T_co]):
    """A thunk: a result that is computed at most once, when it is forced.

    First `needs` is forced. Then `work` is called, and gives another `Lazy`, the *delegate*, whose
    result becomes this one's. References to all three are dropped after use, to free memory.
    """

    __slots__ = ("_delegate", "_needs", "_result", "_work")

    def __init__(
        self,
        work: Callable[[], Lazy[T_co]] | None,
        needs: Lazy[object] | None = None,
        result: tuple[T_co] | None = None,
    ) -> None:
        self._work = work
        self._needs = needs
        self._result = result  # in a tuple of one, since a result could be `None`
        self._delegate: Lazy[T_co] | None = None

    def force(self) -> T_co:
        """Compute the result, with an explicit stack instead of recursion."""
        waiting: list[Lazy[object]] = [self]
        while self._result is None:
            needed = waiting[-1]._advance()
            if needed is None:
                waiting.pop()
            else:
                waiting.append(needed)
        return self._result[0]

    def _advance(self) -> Lazy[object] | None:
        """Return a thunk that must be forced first, or `None` once this one has its result."""
        if self._needs is not None and self._needs._result is None:
            return self._needs
        if self._work is not None:
            self._delegate = self._work()
            self._work = None
            self._needs = None
        if self._delegate is not None:
            if self._delegate._result is None:
                return self._delegate
            self._result = self._delegate._result
            self._delegate = None
        return None


def ready(result: T) -> Lazy[T]:
    """A thunk that already has its result."""
    return Lazy(None, None, (result,))
