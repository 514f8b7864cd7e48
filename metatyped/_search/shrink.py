"""Making a counterexample small: fewer steps and simpler items that break the same law."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Generic

from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import Takes
from metatyped._search.examiner import Breach
from metatyped._search.pool import Pool
from metatyped._search.steps import Add, Point, Step, advance, is_drained
from metatyped._search.system import System
from metatyped._specs.copies import snapshot
from metatyped._specs.members import Member
from metatyped._support.variables import A, S, T

_BUDGET = 150_000  # steps replayed


@dataclass(frozen=True)
class _Candidate(Generic[A]):
    """What may be a smaller counterexample: steps to take, and the items for the law."""

    steps: Sequence[Step[A]]
    items: Sequence[A]


def shrink_breach(system: System[S, A], pool: Pool[A], found: Breach[S, A]) -> Breach[S, A]:
    """The smallest breach of the same law that the budget finds."""
    best = _replay(system, found.failure, _Candidate(found.point.steps(), found.failure.items))
    if best is None:
        return found  # an impure member need not fail again
    budget = _BUDGET
    candidates = _candidates(pool, best)
    while budget > 0 and (candidate := next(candidates, None)) is not None:
        budget -= len(candidate.steps) + len(candidate.items) + 10
        if (smaller := _replay(system, found.failure, candidate)) is not None:
            best = smaller
            candidates = _candidates(pool, best)
    return _plainest(system, pool, best)


def _candidates(pool: Pool[A], breach: Breach[S, A]) -> Iterator[_Candidate[A]]:
    """The breach with no outputs taken, then with simpler steps, then with simpler items."""
    steps = breach.point.steps()
    items = breach.failure.items
    takes = breach.failure.law.takes

    def simpler_steps(step: Step[A]) -> list[Step[A]]:
        if isinstance(step, Add):
            return [Add(item) for item in _simpler_items(pool, step.item)]
        return []

    lazy = [step for step in steps if isinstance(step, Add)]
    if len(lazy) < len(steps):
        yield _Candidate(lazy, items)
        if takes is Takes.ITEM:  # with no outputs taken, another item may be needed
            for item in pool.items[:3]:
                yield _Candidate(lazy, (item,))
    for other_steps in _simpler(steps, simpler_steps):
        yield _Candidate(other_steps, items)
    for other_items in _simpler(items, partial(_simpler_items, pool)):
        if takes is Takes.BLOCK:
            yield _Candidate(steps, pool.block(other_items))
        elif other_items:
            yield _Candidate(steps, other_items)


def _simpler(values: Sequence[T], replacements: Callable[[T], list[T]]) -> Iterator[list[T]]:
    """The list with a slice taken out, the longest first, and then with one value replaced."""
    size = len(values)
    while size:
        for start in range(0, len(values) - size + 1, size if size > 4 else 1):
            yield [*values[:start], *values[start + size :]]
        size = size // 2 if size > 4 else size - 1
    for index, value in enumerate(values):
        for replacement in replacements(value):
            yield [*values[:index], replacement, *values[index + 1 :]]


def _simpler_items(pool: Pool[A], item: A) -> list[A]:
    """Of the items before this one in the pool: the first few, the middle one and the last."""
    rank = next((at for at, other in enumerate(pool.items) if other is item), len(pool.items))
    if rank == 0:
        return []
    ranks = {*range(min(rank, 10)), rank // 2, rank - 1}
    return [pool.items[at] for at in sorted(ranks)]


def _reach(system: System[S, A], steps: Sequence[Step[A]]) -> Point[S, A]:
    """Take those steps that can be taken.

    It starts from a fresh copy each time: the fault may be that states are changed in place.
    """
    point: Point[S, A] = Point(snapshot(system.initial))
    for step in steps:
        if (after := advance(system, point, step)) is not None:
            point = after
    return point


def _replay(
    system: System[S, A], failure: Failure[S, A], candidate: _Candidate[A]
) -> Breach[S, A] | None:
    """The breach that a candidate makes, if it fails in the same way as `failure`."""
    with suppress(Exception):  # if it meets some other fault, it is no smaller case
        point = _reach(system, candidate.steps)
        if failure.law.takes is Takes.END:  # `flush` must still get this state
            unflushed = [step for step in point.steps() if step is not Member.FLUSH]
            if not is_drained(system, _reach(system, unflushed).state):
                return None
        verdict = judge(failure.law, point.state, candidate.items, system.same)
        if isinstance(verdict, Failure) and type(verdict.error) is type(failure.error):
            untouched = _reach(system, candidate.steps)  # the law may have changed `point`
            return Breach(untouched, verdict)
    return None


def _plainest(system: System[S, A], pool: Pool[A], breach: Breach[S, A]) -> Breach[S, A]:
    """Outputs that differ tell more than states that do, so look for an item that shows them."""
    if breach.failure.law.takes is Takes.ITEM and breach.failure.only_states_differ():
        steps = breach.point.steps()
        for item in pool.items[:16]:
            other = _replay(system, breach.failure, _Candidate(steps, (item,)))
            if other is not None and not other.failure.only_states_differ():
                return other
    return breach
