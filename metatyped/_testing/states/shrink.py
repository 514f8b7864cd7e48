"""Shrinking a counterexample: finding fewer steps and simpler items that break the same law."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Generic

from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.law import Takes
from metatyped._core.specs.copies import snapshot
from metatyped._core.specs.members import Member
from metatyped._support.variables import A, S, T
from metatyped._testing.states.examiner import Breach
from metatyped._testing.states.pool import Pool
from metatyped._testing.states.steps import Add, SearchNode, Step, advance, is_drained
from metatyped._testing.states.system import System

_BUDGET = 150_000  # steps to replay in total
_COST_PER_CANDIDATE = 10  # charged besides a candidate's steps, so that short ones count too
# Slices up to this long are deleted at every offset. For longer slices the length is halved each
# time, and they do not overlap.
_SHORT_SLICE = 4
# How many of the simplest items to try. Each costs a replay, so these are small.
_ITEMS_WITHOUT_OUTPUTS = 3  # as the law's item, once the outputs are removed from the steps
_REPLACEMENT_ITEMS = 10  # in place of each item of the counterexample
_ITEMS_FOR_OUTPUTS = 16  # once at the end, to make outputs differ and not only states


@dataclass(frozen=True)
class _Candidate(Generic[A]):
    """What may be a smaller counterexample: steps to take, and the items for the law."""

    steps: Sequence[Step[A]]
    items: Sequence[A]


def shrink_breach(system: System[S, A], pool: Pool[A], found: Breach[S, A]) -> Breach[S, A]:
    """The smallest counterexample to the same law that can be found within the budget."""
    best = _replay(system, found.failure, _Candidate(found.node.steps(), found.failure.items))
    if best is None:
        return found  # an impure method may not fail again
    budget = _BUDGET
    candidates = _candidates(pool, best)
    while budget > 0 and (candidate := next(candidates, None)) is not None:
        budget -= len(candidate.steps) + len(candidate.items) + _COST_PER_CANDIDATE
        if (smaller := _replay(system, found.failure, candidate)) is not None:
            best = smaller
            candidates = _candidates(pool, best)
    return _plainest(system, pool, best)


def _candidates(pool: Pool[A], breach: Breach[S, A]) -> Iterator[_Candidate[A]]:
    """Smaller variants to try: with no outputs taken, then simpler steps, then simpler items."""
    steps = breach.node.steps()
    items = breach.failure.items
    takes = breach.failure.law.takes

    def simpler_steps(step: Step[A]) -> list[Step[A]]:
        if isinstance(step, Add):
            return [Add(item) for item in _simpler_items(pool, step.item)]
        return []

    lazy = [step for step in steps if isinstance(step, Add)]
    if len(lazy) < len(steps):
        yield _Candidate(lazy, items)
        if takes is Takes.ITEM:  # without the output steps, the law may fail on another item
            for item in pool.items[:_ITEMS_WITHOUT_OUTPUTS]:
                yield _Candidate(lazy, (item,))
    for other_steps in _simpler(steps, simpler_steps):
        yield _Candidate(other_steps, items)
    for other_items in _simpler(items, partial(_simpler_items, pool)):
        if takes is Takes.BLOCK:
            yield _Candidate(steps, pool.block(other_items))
        elif other_items:
            yield _Candidate(steps, other_items)


def _simpler(values: Sequence[T], replacements: Callable[[T], list[T]]) -> Iterator[list[T]]:
    """Copies of the list with a slice deleted, the longest first, then with one value replaced."""
    size = len(values)
    while size:
        is_long = size > _SHORT_SLICE
        for start in range(0, len(values) - size + 1, size if is_long else 1):
            yield [*values[:start], *values[start + size :]]
        size = size // 2 if is_long else size - 1
    for index, value in enumerate(values):
        for replacement in replacements(value):
            yield [*values[:index], replacement, *values[index + 1 :]]


def _simpler_items(pool: Pool[A], item: A) -> list[A]:
    """Some items that are simpler than this one: the simplest few, the median, and the nearest."""
    rank = next((at for at, other in enumerate(pool.items) if other is item), len(pool.items))
    if rank == 0:
        return []
    ranks = {*range(min(rank, _REPLACEMENT_ITEMS)), rank // 2, rank - 1}
    return [pool.items[at] for at in sorted(ranks)]


def _reach(system: System[S, A], steps: Sequence[Step[A]]) -> SearchNode[S, A]:
    """Replay steps from the initial state, skipping any that is rejected or has no output.

    It starts from a fresh copy each time, since the bug may be that states are mutated.
    """
    node: SearchNode[S, A] = SearchNode(snapshot(system.initial))
    for step in steps:
        if (after := advance(system, node, step)) is not None:
            node = after
    return node


def _replay(
    system: System[S, A], failure: Failure[S, A], candidate: _Candidate[A]
) -> Breach[S, A] | None:
    """Replay a candidate, and return it as a counterexample if it fails as `failure` did."""
    with suppress(Exception):  # a different exception means a different bug
        node = _reach(system, candidate.steps)
        # `flush` only runs once `produce` has nothing left.
        if failure.law.takes is Takes.END:
            unflushed = [step for step in node.steps() if step is not Member.FLUSH]
            if not is_drained(system, _reach(system, unflushed).state):
                return None
        verdict = judge(failure.law, node.state, candidate.items, system.same)
        if isinstance(verdict, Failure) and type(verdict.error) is type(failure.error):
            untouched = _reach(system, candidate.steps)  # the law may have mutated the state
            return Breach(untouched, verdict)
    return None


def _plainest(system: System[S, A], pool: Pool[A], breach: Breach[S, A]) -> Breach[S, A]:
    """If only states differ in `breach`, look for an item that makes the outputs differ too.

    That gives a clearer report.
    """
    if breach.failure.law.takes is Takes.ITEM and breach.failure.only_states_differ():
        steps = breach.node.steps()
        for item in pool.items[:_ITEMS_FOR_OUTPUTS]:
            other = _replay(system, breach.failure, _Candidate(steps, (item,)))
            if other is not None and not other.failure.only_states_differ():
                return other
    return breach
