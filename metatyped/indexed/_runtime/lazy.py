"""A trampoline: results that wait for other results, to any depth, on the heap."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, final

from metatyped._support.variables import T, T_co


@final
class Lazy(Generic[T_co]):
    """`work` is called once `needs` has a result, and says where to get this one."""

    __slots__ = ("_needs", "_result", "_source", "_work")

    def __init__(
        self,
        work: Callable[[], Lazy[T_co]] | None,
        needs: Lazy[object] | None = None,
        result: tuple[T_co] | None = None,
    ) -> None:
        self._work, self._needs, self._result = work, needs, result
        self._source: Lazy[T_co] | None = None

    def force(self) -> T_co:
        waiting: list[Lazy[object]] = [self]
        while self._result is None:
            if (needed := waiting[-1]._advance()) is None:
                waiting.pop()
            else:
                waiting.append(needed)
        return self._result[0]

    def _advance(self) -> Lazy[object] | None:
        """Work until the result is there, or until another is needed first."""
        if self._needs is not None and self._needs._result is None:
            return self._needs
        if self._work is not None:
            self._needs = self._source = self._work()
            self._work = None
            return self._advance()
        if self._source is not None:
            self._result, self._needs, self._source = self._source._result, None, None
        return None


def ready(result: T) -> Lazy[T]:
    return Lazy(None, None, (result,))
