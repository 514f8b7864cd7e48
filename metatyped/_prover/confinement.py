"""Making a proved converter refuse the items that its proof does not cover."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from metatyped._core.specs.converters import Metamorphism
from metatyped._prover.items import ItemDomain
from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, B, S


def confined(spec: Metamorphism[S, A, B], domain: ItemDomain[A]) -> Metamorphism[S, A, B]:
    """The same converter, which raises `InvalidItemError` for an item outside the domain.

    A driver passes `consume_block` only chunks of `spec.kind`. If that type cannot hold an item
    outside the domain, chunks are not checked at all.
    """
    reason = f"the proof covers only {domain.members}"

    def checked_item(consume: Callable[[S, A], S], state: S, item: A) -> S:
        if not domain.has(item):
            raise InvalidItemError(item, reason)
        return consume(state, item)

    def checked_chunk(consume: Callable[[S, Sequence[A]], S], state: S, chunk: Sequence[A]) -> S:
        if outside := domain.outside(chunk):
            raise InvalidItemError(outside[0], reason)
        return consume(state, chunk)

    # The user's methods go in a `partial`, since each run must get its own copy of them, and
    # `copier` cannot see into a closure.
    spec = replace(spec, consume=partial(checked_item, spec.consume))
    if spec.consume_block is None or (spec.kind is domain.text_type and domain.has_all_text):
        return spec
    return replace(spec, consume_block=partial(checked_chunk, spec.consume_block))
