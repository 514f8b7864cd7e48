"""A transducer as a metamorphism: `consume` steps over one item, and its outputs wait in a queue.

More input only adds to the back of the queue, so the streaming condition holds whatever `step`
does. `stream`, `draw.trace` and the indexed tier use this form. The chunked drivers call `step`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias

from metatyped._core.specs.converters import Metamorphism, Producer
from metatyped._core.specs.introspection import alike
from metatyped._core.specs.members import Member
from metatyped._core.specs.transducer import CapturedTransducer, End
from metatyped._support.variables import A, B, C, S

State: TypeAlias = tuple[Sequence[B], int, S | End[A, B]]
"""`(queue, taken, inner)`: outputs, how many of them were produced, and the transducer's state.

It is a plain tuple, always unpacked by these names, because `stream` makes one for each item.
"""


@dataclass(frozen=True)
class _Queued(Generic[A, C, S, B]):
    """`consume`, `produce` and the other members, written in terms of `step` and `finish`."""

    transducer: CapturedTransducer[A, C, S, B]

    def consume(self, state: State[B, S, A], item: A) -> State[B, S, A]:
        queue, taken, inner = state
        if isinstance(inner, End):
            return state
        transducer = self.transducer
        result = transducer.step(inner, transducer.chunking.one(item))
        if not isinstance(result, tuple):
            result = transducer.completed(result)
            if isinstance(result, End):
                return [*queue[taken:], *result.outputs], 0, result
        outputs, after = result
        if taken < len(queue):
            return [*queue[taken:], *outputs], 0, after
        return outputs, 0, after

    def produce(self, state: State[B, S, A]) -> tuple[B, State[B, S, A]] | None:
        queue, taken, inner = state
        if taken < len(queue):
            return queue[taken], (queue, taken + 1, inner)
        if isinstance(inner, End) and inner.error is not None:
            raise inner.error
        return None

    def flush(self, state: State[B, S, A]) -> tuple[B, State[B, S, A]] | None:
        _, _, inner = state
        if isinstance(inner, End):
            return self.produce(state)
        end = self.transducer.ending(inner)
        return self.produce((end.outputs, 0, end))

    def finished(self, state: State[B, S, A]) -> bool:
        queue, taken, inner = state
        return taken == len(queue) and isinstance(inner, End) and inner.error is None

    def same(self, one: State[B, S, A], other: State[B, S, A]) -> bool:
        """Whether two states are equivalent, ignoring queued outputs that were already produced."""
        queue, taken, inner = one
        other_queue, other_taken, other_inner = other
        if not alike(list(queue[taken:]), list(other_queue[other_taken:])):
            return False
        if isinstance(inner, End):
            return isinstance(other_inner, End) and repr(inner.error) == repr(other_inner.error)
        same = alike if self.transducer.same is None else self.transducer.same
        return not isinstance(other_inner, End) and same(inner, other_inner)


def as_metamorphism(
    transducer: CapturedTransducer[A, C, S, B],
) -> Metamorphism[State[B, S, A], A, B]:
    """The transducer as a metamorphism, which is the form that `Streaming` evidence holds."""
    members = _Queued(transducer)
    return Metamorphism(
        initial=((), 0, transducer.initial),
        consume=members.consume,
        consume_block=None,
        produce=Producer(Member.PRODUCE, members.produce, None),
        flush=Producer(Member.FLUSH, members.flush, None),
        finished=members.finished if transducer.can_end_early else None,
        same=members.same,
        transducer=transducer,
    )
