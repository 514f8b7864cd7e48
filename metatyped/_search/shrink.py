"""Making a counterexample small."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Generic

from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import Outcome, Takes
from metatyped._search.pool import Pool
from metatyped._search.steps import Node, Step, advance, is_drained
from metatyped._search.system import System
from metatyped._specs.copies import snapshot
from metatyped._support.variables import A, S, T

_BUDGET = 150_000  # steps replayed


@dataclass(frozen=True)
class Case(Generic[S, A]):
    """A failure, and the steps that lead to it."""

    steps: Sequence[Step[A]]
    trace: tuple[tuple[str, object], ...]
    """The steps again, each with its item or output."""
    state: S
    failure: Failure[S, A]


def _simpler(values: Sequence[T], replacements: Callable[[T], list[T]]) -> Iterator[list[T]]:
    """The list with a stretch cut out, the longest first, and then with one value replaced."""
    size = len(values)
    while size:
        for start in range(0, len(values) - size + 1, size if size > 4 else 1):
            yield [*values[:start], *values[start + size :]]
        size = size // 2 if size > 4 else size - 1
    for index, value in enumerate(values):
        for replacement in replacements(value):
            yield [*values[:index], replacement, *values[index + 1 :]]


def _follow(
    system: System[S, A], state: S, steps: Sequence[Step[A]]
) -> tuple[list[Step[A]], tuple[tuple[str, object], ...], S]:
    """Take those steps that can be taken."""
    taken: list[Step[A]] = []
    trace: list[tuple[str, object]] = []
    for step in steps:
        if (result := advance(system, state, step)) is not None:
            value, state = result
            taken.append(step)
            trace.append((step if isinstance(step, str) else system.verb, value))
    return taken, tuple(trace), state


def _simpler_items(pool: Pool[A], item: A) -> list[A]:
    rank = next((i for i, other in enumerate(pool.items) if other is item), len(pool.items))
    ranks = {*range(min(rank, 10)), rank // 2, rank - 1} if rank else set()
    return [pool.items[i] for i in sorted(ranks)]


def _candidates(pool: Pool[A], case: Case[S, A]) -> Iterator[tuple[Sequence[Step[A]], Sequence[A]]]:
    def simpler_steps(step: Step[A]) -> list[Step[A]]:
        return [] if isinstance(step, str) else [(a,) for a in _simpler_items(pool, step[0])]

    if len(lazy := [step for step in case.steps if isinstance(step, tuple)]) < len(case.steps):
        yield lazy, case.failure.items
        if (
            case.failure.law.takes is Takes.ITEM
        ):  # with no outputs taken, another item may be needed
            yield from ((lazy, (item,)) for item in pool.items[:3])
    for steps in _simpler(case.steps, simpler_steps):
        yield steps, case.failure.items
    for items in _simpler(case.failure.items, partial(_simpler_items, pool)):
        if case.failure.law.takes is Takes.BLOCK:
            yield case.steps, pool.block(items)
        elif items:
            yield case.steps, items


def _replay(
    system: System[S, A], failure: Failure[S, A], steps: Sequence[Step[A]], items: Sequence[A]
) -> Case[S, A] | None:
    """The case that these steps and items make, if they fail in the same way."""
    with suppress(Exception):  # if they meet some other fault, they are no smaller case
        # From a fresh copy each time: the fault may be that states are changed in place.
        taken, trace, state = _follow(system, snapshot(system.initial), steps)
        if failure.law.takes is Takes.END:  # `flush` must still get this state
            unflushed = [step for step in taken if step != "flush"]
            if not is_drained(system, _follow(system, snapshot(system.initial), unflushed)[2]):
                return None
        verdict = judge(failure.law, state, items, system.same)
        if isinstance(verdict, Failure) and type(verdict.error) is type(failure.error):
            return Case(taken, trace, _follow(system, snapshot(system.initial), steps)[2], verdict)
    return None


def _plainest(system: System[S, A], pool: Pool[A], case: Case[S, A]) -> Case[S, A]:
    """Outputs that differ tell more than states that do, so look for an item that shows them."""
    if case.failure.law.takes is Takes.ITEM and Outcome.looks_like(*case.failure.sides):
        for item in pool.items[:16]:
            other = _replay(system, case.failure, case.steps, (item,))
            if other is not None and not Outcome.looks_like(*other.failure.sides):
                return other
    return case


def as_found(system: System[S, A], node: Node[S, A], failure: Failure[S, A]) -> Case[S, A]:
    path = node.path()
    trace = tuple((step if isinstance(step, str) else system.verb, value) for step, value in path)
    return Case([step for step, _ in path], trace, node.state, failure)


def shrink(system: System[S, A], pool: Pool[A], found: Case[S, A]) -> Case[S, A]:
    """Fewer steps and simpler items that break the same law."""
    if (best := _replay(system, found.failure, found.steps, found.failure.items)) is None:
        return found  # an impure member need not fail again
    budget, candidates = _BUDGET, _candidates(pool, best)
    while budget > 0 and (candidate := next(candidates, None)) is not None:
        budget -= sum(map(len, candidate)) + 10
        if (smaller := _replay(system, found.failure, *candidate)) is not None:
            best, candidates = smaller, _candidates(pool, smaller)
    return _plainest(system, pool, best)
