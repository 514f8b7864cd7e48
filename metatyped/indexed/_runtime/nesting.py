"""Running hypotheses that nest as deep as a list is long, on a short stack.

A hypothesis that is not shown to be total must return before anyone has its equation. It cannot
wait in a queue while the lemma goes on, for it might then use that very equation. So hypotheses
really nest, but only a few deep. One that would go deeper unwinds the stack, and is run from the
bottom of it. Then those that were cut short start again, and this time find its goal proved.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import final

_ON_STACK = 16  # hypotheses, one inside another
_DEEPEST = 10_000  # in all,
_DEEPER = 16  # and so many more for each item of the input


@dataclass(frozen=True)
class Obligation:
    """One use of a hypothesis."""

    goal: Hashable
    """The same each time that this hypothesis is asked for this equation."""
    prove: Callable[[], object]


@final
class _Unwind(BaseException):
    """Clears the stack for an obligation. A lemma's `except Exception` does not catch it."""

    def __init__(self, owner: object, obligation: Obligation) -> None:
        self.owner = owner
        self.obligation = obligation


@final
class Nesting:
    """The hypotheses of one run that have started, and have not yet returned."""

    def __init__(self) -> None:
        self.items: int = 0
        """The length of the input."""
        self._on_stack: set[Hashable] = set()
        self._cut_short: set[Hashable] = set()
        self._proved: set[Hashable] = set()

    def run(self, obligation: Obligation) -> None:
        """Return once it is proved. Whatever it raises is passed on."""
        if obligation.goal in self._proved:
            return
        if obligation.goal in self._on_stack or obligation.goal in self._cut_short:
            raise TypeError(
                "a proof is circular: an erased hypothesis needs the goal that it proves"
            )
        if not self._on_stack:
            self._run_outermost(obligation)
        elif len(self._on_stack) < _ON_STACK:
            self._prove(obligation)
        else:
            raise _Unwind(self, obligation)

    def _prove(self, obligation: Obligation) -> None:
        self._on_stack.add(obligation.goal)
        try:
            obligation.prove()
        finally:
            self._on_stack.remove(obligation.goal)
        self._proved.add(obligation.goal)

    def _run_outermost(self, outermost: Obligation) -> None:
        waiting = [outermost]
        try:
            while waiting:
                depth = _ON_STACK * (len(waiting) - 1)
                if depth > _DEEPEST + _DEEPER * self.items:
                    raise TypeError(f"a proof does not end: its hypotheses nest {depth:,} deep")
                try:
                    self._prove(waiting[-1])
                except _Unwind as unwind:
                    if unwind.owner is not self:  # a hypothesis may start a run of its own
                        raise
                    self._cut_short.add(waiting[-1].goal)
                    waiting.append(unwind.obligation)
                else:
                    self._cut_short.discard(waiting.pop().goal)
        finally:
            self._cut_short.clear()
            self._proved.clear()
