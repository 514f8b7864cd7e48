"""Run hypotheses that nest as deep as the input is long, without overflowing the stack.

A hypothesis is the function passed to `erased`, and its goal is the equation that `erased` returns.
One that is not known to be total must return before its goal is handed out. It cannot be queued for
later, because it might then use that very equation to prove itself. So nested hypotheses are real
nested calls, up to a small depth. At that depth an exception unwinds the stack, and the innermost
hypothesis is run from the top level. Then the interrupted ones are restarted, and find its goal
already proved.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import final

# How many hypotheses may be on the call stack at once. Each takes several frames.
_MAX_ON_STACK = 16

# Past this depth a proof is taken to be endless. Induction on the input nests once for each item,
# and the factor leaves room for helper lemmas.
_BASE_DEPTH_LIMIT = 10_000
_DEPTH_LIMIT_PER_ITEM = 16


@dataclass(frozen=True)
class Obligation:
    """One call of `erased` whose hypothesis has to be run."""

    goal: Hashable
    """Identifies the hypothesis and its equation, so that a restarted call is recognised."""
    prove: Callable[[], object]


@final
class _Unwind(BaseException):
    """Unwinds the stack. It is a `BaseException`, so a lemma's `except Exception` lets it pass."""

    def __init__(self, owner: object, obligation: Obligation) -> None:
        self.owner = owner
        self.obligation = obligation


@final
class Nesting:
    """Tracks the hypotheses of one run that have started and not yet returned."""

    def __init__(self) -> None:
        self.input_length: int = 0
        self._on_stack: set[Hashable] = set()
        self._interrupted: set[Hashable] = set()
        self._proved: set[Hashable] = set()

    def run(self, obligation: Obligation) -> None:
        """Run a hypothesis to its end. Any exception that it raises propagates."""
        if obligation.goal in self._proved:
            return
        if obligation.goal in self._on_stack or obligation.goal in self._interrupted:
            raise TypeError(
                "a proof is circular: an erased hypothesis needs the goal that it proves"
            )
        if not self._on_stack:
            self._run_outermost(obligation)
        elif len(self._on_stack) < _MAX_ON_STACK:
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
                depth = _MAX_ON_STACK * (len(waiting) - 1)
                if depth > _BASE_DEPTH_LIMIT + _DEPTH_LIMIT_PER_ITEM * self.input_length:
                    raise TypeError(f"a proof does not end: its hypotheses nest {depth:,} deep")
                try:
                    self._prove(waiting[-1])
                except _Unwind as unwind:
                    # A hypothesis may start a run of its own, so this may be an outer run's.
                    if unwind.owner is not self:
                        raise
                    self._interrupted.add(waiting[-1].goal)
                    waiting.append(unwind.obligation)
                else:
                    self._interrupted.discard(waiting.pop().goal)
        finally:
            self._interrupted.clear()
            self._proved.clear()
