"""Making a proved converter refuse the items that its proof does not cover."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from metatyped._core.specs.converters import Metamorphism
from metatyped._prover.items import ItemDomain
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S, T


def confined(spec: Metamorphism[S, A, B], domain: ItemDomain[A]) -> Metamorphism[S, A, B]:
    """The same converter, which raises `InvalidItemError` for an item outside the domain."""
    reason = f"the proof covers only {domain.members}"

    def check(item: A) -> None:
        if not domain.has(item):
            raise InvalidItemError(item, reason)

    def check_all(items: Sequence[A]) -> None:
        for item in items:
            check(item)

    # Use `partial`, since `copier` cannot see into a closure, and each run must get its own copy of
    # the specification's methods.
    spec = replace(spec, consume=partial(_checked, spec.consume, check), kind=domain.kind)
    if spec.consume_block is None:
        return spec
    return replace(spec, consume_block=partial(_checked, spec.consume_block, check_all))


def _checked(consume: Callable[[S, T], S], check: Callable[[T], None], state: S, given: T) -> S:
    check(given)
    return consume(state, given)
